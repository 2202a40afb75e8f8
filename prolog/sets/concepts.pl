:- module(pyndr_set_concepts,
          [ relation_goal/5             % +Store, +Relation, ?Things, ?Set, -Goal
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../formula', [compare_integers/3, definition/3]).
:- use_module(bits).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> The concept language over a set of examples

This mirrors holds/3 of formula.pl. Variables are bound to things instead of
names, and each solution carries the set of examples in which it is one. A
concept's rows are computed when they are first needed and then stored, so from
there on it is as quick as a primitive.
*/

%!  relation_goal(+Store, +Relation, ?Things:list, ?Set, -Goal) is det.
%
%   Goal lists the rows of Relation, which is a symbol, closure(Name),
%   closure0(Name) or effects(Sign, Symbol). An unknown symbol has no rows.

relation_goal(Store, Relation, Things, Set, Goal) :-
    (   stored_relation(Store, Relation, Table)
    ->  true
    ;   rows(Relation, Store, Rows),
        add_relation(Store, Relation, Rows, Table)
    ),
    row_goal(Table, Things, Set, Goal).

rows(predicate(Name, Arity), Store, Rows) :-
    length(Args, Arity),
    concept_rows(atom(Name, Args), Args, Store, Rows).
rows(function(Name, Arity), Store, Rows) :-
    length(Args, Arity),
    append(Args, [Value], Things),
    concept_rows(value(Name, Args, Value), Things, Store, Rows).
rows(effects(Sign, Symbol), Store, Rows) :-
    findall(Things-Set, effect(Store, Sign, Symbol, Things, Set), Rows).
rows(closure(Name), Store, Rows) :-
    store_shape(Store, Shape),
    relation_goal(Store, predicate(Name, 2), [X, Y], Set, Steps),
    findall(X-(Y-Set), Steps, Edges),
    keysort(Edges, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(X-Grid, ( member(X-Pairs, Groups), pairs_grid(Shape, Pairs, Grid) ), Reach0),
    foldl(through(Shape), Reach0, Reach0, Reach),
    findall([X, Y]-Set,
            ( member(X-Grid, Reach),
              grid_pairs(Shape, Grid, Pairs),
              member(Y-Set, Pairs)
            ),
            Rows).
rows(closure0(Name), Store, Rows) :-
    relation_goal(Store, closure(Name), [X, Y], Set, Steps),
    objects(Store, Objects),
    findall([X, Y]-Set, ( Steps ; member(X-Set, Objects), Y = X ), Pairs),
    merge_pairs(Pairs, Rows).

% Warshall's step, in all examples at once: whoever reaches Via reaches what Via does.
through(Shape, Via-_, Reach0, Reach) :-
    memberchk(Via-Onward, Reach0),
    maplist(extend(Shape, Via, Onward), Reach0, Reach).

extend(Shape, Via, Onward, X-Grid0, X-Grid) :-
    Shape = shape(Size, _),
    Arrives is (Grid0 >> (Via*Size)) /\ ((1 << Size) - 1),
    (   Arrives =:= 0
    ->  Grid = Grid0
    ;   spread(Shape, Arrives, Mask),
        Grid is Grid0 \/ (Onward /\ Mask)
    ).

concept_rows(Head, Things, Store, Rows) :-
    arg(1, Head, Name),
    (   store_concept(Store, Name, Concept),
        definition(Head, [Concept], Body)
    ->  plan(Body, Store, Plan),
        all_examples(Store, All),
        findall(Things-Set, solve(Plan, All, Set), Pairs),
        merge_pairs(Pairs, Rows)
    ;   Rows = []
    ).

objects(Store, Pairs) :-
    store_shape(Store, Shape),
    all_objects(Store, Grid),
    grid_pairs(Shape, Grid, Pairs).

%!  plan(+Formula, +Store, -Plan) is det.
%
%   Looks up the tables and the constants of Formula once, before the search
%   for solutions.

plan(atom(Name, Args), Store, Plan) :-
    length(Args, Arity),
    lookup(predicate(Name, Arity), Args, Store, Plan).
plan(compare(Op, Left, Right), Store, and([PlanL, PlanR, compare(Op, L, R)])) :-
    operand(Left, Store, L, PlanL),
    operand(Right, Store, R, PlanR).
plan(not(Formula), Store, not(Plan)) :-
    plan(Formula, Store, Plan).
plan(and(Formulas), Store, and(Plans)) :-
    maplist(plan_in(Store), Formulas, Plans).
plan(or(Formulas), Store, or(Plans)) :-
    maplist(plan_in(Store), Formulas, Plans).
plan(forall(If, Then), Store, Plan) :-
    plan(not(and([If, not(Then)])), Store, Plan).
plan(closure(Name, X, Y), Store, Plan) :-
    lookup(closure(Name), [X, Y], Store, Plan).
plan(closure0(Name, X, Y), Store, Plan) :-
    lookup(closure0(Name), [X, Y], Store, Plan).
plan(count(Formula, N), Store, and([count(Plan, Thing)|Constants])) :-
    plan(Formula, Store, Plan),
    thing(Store, N, Thing, Constants, []).
plan(object(X), Store, one_of(X, Pairs)) :-
    objects(Store, Pairs).

plan_in(Store, Formula, Plan) :-
    plan(Formula, Store, Plan).

lookup(Relation, Terms, Store, Plan) :-
    foldl(thing(Store), Terms, Things, Steps, [rows(Goal, Set)]),
    relation_goal(Store, Relation, Things, Set, Goal),
    (   Steps = [Plan]
    ->  true
    ;   Plan = and(Steps)
    ).

operand(term(Term), Store, Thing, and(Steps)) :-
    thing(Store, Term, Thing, Steps, []).
operand(apply(Name, Args), Store, Value, Plan) :-
    length(Args, Arity),
    append(Args, [Value], Terms),
    lookup(function(Name, Arity), Terms, Store, Plan).

thing(_, Term, Term, Steps, Steps) :-
    var(Term),
    !.
thing(Store, Constant, Thing, [one_of(Thing, Pairs)|Steps], Steps) :-
    denotation(Store, constant(Constant), Pairs).

%!  solve(+Plan, +Within:integer, -Set:integer) is nondet.
%
%   Binds the variables of Plan to a solution that holds in the examples Set,
%   a subset of Within that is not empty.

solve(rows(Goal, Row), Within, Set) :-
    call(Goal),
    Set is Within /\ Row,
    Set =\= 0.
solve(one_of(Thing, Pairs), Within, Set) :-
    (   var(Thing)
    ->  member(Thing-Row, Pairs)
    ;   memberchk(Thing-Row, Pairs)
    ),
    Set is Within /\ Row,
    Set =\= 0.
solve(compare(Op, Left, Right), Set, Set) :-
    (   Op == (=)
    ->  Left = Right
    ;   ground(Left-Right),
        Left-Right = n(L)-n(R),
        compare_integers(Op, L, R)
    ).
solve(not(Plan), Within, Set) :-
    findall(Part, solve(Plan, Within, Part), Parts),
    union_of(Parts, Solved),
    Set is Within xor Solved,
    Set =\= 0.
solve(and(Plans), Within, Set) :-
    solve_all(Plans, Within, Set).
solve(or(Plans), Within, Set) :-
    member(Plan, Plans),
    solve(Plan, Within, Set).
solve(count(Plan, Thing), Within, Set) :-
    findall(Part, solve(Plan, Within, Part), Parts),
    count_sets(Parts, Within, Counts),
    member(N-Set, Counts),
    Thing = n(N).

solve_all([], Set, Set).
solve_all([Plan|Plans], Within, Set) :-
    solve(Plan, Within, Set1),
    solve_all(Plans, Set1, Set).
