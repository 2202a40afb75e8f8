:- module(pyndr_set_formula,
          [ solution/3,                 % +Formula, +Store, -Set
            relation_row/4,             % +Store, +Symbol, ?Tuple, -Set
            row_literal/3               % +Symbol, +Terms, -Literal
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../formula', [definition/3, over_objects/3]).
:- use_module('../numbers', [calculate/3, compare_numbers/3]).
:- use_module(bits).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> The concept language over a set of examples

This is the second and last definition of the concept language: it gives the
answers of holds/3 in ../formula.pl for many examples at once. Variables are
bound to elements (see store.pl) instead of names, and each solution carries the
set of examples in which it is one. A concept's rows are computed when they are
first needed and then stored, so from there on it is as quick as a primitive.
*/

%!  solution(+Formula, +Store, -Set:integer) is nondet.
%
%   Binds the variables of Formula to a solution that holds in the examples Set,
%   which is not empty. A term of Formula may also be key(Key), and a part of it
%   may be a rule's reference(Variable, Restriction).

solution(Formula, Store, Set) :-
    plan(Formula, Store, Plan),
    all_examples(Store, All),
    solve(Plan, All, Set).

%!  relation_row(+Store, +Symbol, ?Tuple:list, -Set:integer) is nondet.
%
%   Symbol has the row Tuple in the examples Set. It may also be effects(Sign,
%   Symbol), with a Tuple of known length.

relation_row(Store, Symbol, Tuple, Set) :-
    (   Symbol = predicate(_, Arity)
    ->  length(Tuple, Arity)
    ;   Symbol = function(_, Arity)
    ->  Length is Arity + 1,
        length(Tuple, Length)
    ;   true
    ),
    relation_goal(Store, Symbol, Tuple, Set, Goal),
    call(Goal).

%!  row_literal(+Symbol, +Terms:list, -Literal) is det.
%
%   Literal says that Symbol has the row Terms.

row_literal(predicate(Name, _), Args, atom(Name, Args)).
row_literal(function(Name, _), Terms, compare(=, apply(Name, Args), term(Value))) :-
    once(append(Args, [Value], Terms)).

% Goal lists the rows of Relation, which may also be closure(Name) or closure0(Name).
relation_goal(Store, Relation, Tuple, Set, Goal) :-
    (   stored_relation(Store, Relation, Table)
    ->  true
    ;   rows(Relation, Store, Rows),
        add_relation(Store, Relation, Rows, Table)
    ),
    row_goal(Table, Tuple, Set, Goal).

rows(predicate(Name, Arity), Store, Rows) :-
    length(Args, Arity),
    concept_rows(atom(Name, Args), Args, Store, Rows).
rows(function(Name, Arity), Store, Rows) :-
    length(Args, Arity),
    append(Args, [Value], Tuple),
    concept_rows(value(Name, Args, Value), Tuple, Store, Rows).
rows(effects(Sign, Symbol), Store, Rows) :-
    findall(Tuple-Set, effect(Store, Sign, Symbol, Tuple, Set), Rows).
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
    object_pairs(Store, Objects),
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

concept_rows(Head, Tuple, Store, Rows) :-
    arg(1, Head, Name),
    (   store_concept(Store, Name, Concept),
        definition(Head, [Concept], Body)
    ->  findall(Tuple-Set, solution(Body, Store, Set), Pairs),
        merge_pairs(Pairs, Rows)
    ;   Rows = []
    ).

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
plan(count(Formula, N), Store, and([count(Plan, Element)|Constants])) :-
    plan(Formula, Store, Plan),
    element(Store, N, Element, Constants, []).
plan(reference(X, Restriction), Store, sole(Shape, X, Plan)) :-
    store_shape(Store, Shape),
    over_objects([X], and(Restriction), Formula),
    plan(Formula, Store, Plan).
plan(some(X, Restriction), Store, Plan) :-
    over_objects([X], and(Restriction), Formula),
    plan(not(not(Formula)), Store, Plan).
plan(object(X), Store, among(X, Pairs)) :-
    object_pairs(Store, Pairs).

plan_in(Store, Formula, Plan) :-
    plan(Formula, Store, Plan).

lookup(Relation, Terms, Store, Plan) :-
    foldl(element(Store), Terms, Tuple, Steps, [rows(Goal, Set)]),
    relation_goal(Store, Relation, Tuple, Set, Goal),
    (   Steps = [Plan]
    ->  true
    ;   Plan = and(Steps)
    ).

operand(term(Term), Store, Element, and(Steps)) :-
    element(Store, Term, Element, Steps, []).
operand(arithmetic(Op, Sides), Store, Value, and([and(Plans), calculate(Op, Elements, Value)])) :-
    maplist(operand_in(Store), Sides, Elements, Plans).
operand(how_many(Xs, Restriction), Store, Value, count(Plan, Value)) :-
    over_objects(Xs, and(Restriction), Formula),
    plan(Formula, Store, Plan).
operand(apply(Name, Args), Store, Value, Plan) :-
    length(Args, Arity),
    append(Args, [Value], Terms),
    lookup(function(Name, Arity), Terms, Store, Plan).

operand_in(Store, Side, Element, Plan) :-
    operand(Side, Store, Element, Plan).

element(_, Term, Term, Steps, Steps) :-
    var(Term),
    !.
element(Store, Term, Element, [among(Element, Pairs)|Steps], Steps) :-
    ( Term = key(Key) -> true ; Key = constant(Term) ),
    denotation(Store, Key, Pairs).

%!  solve(+Plan, +Within:integer, -Set:integer) is nondet.
%
%   Binds the variables of Plan to a solution that holds in the examples Set,
%   a subset of Within that is not empty.

solve(rows(Goal, Row), Within, Set) :-
    call(Goal),
    Set is Within /\ Row,
    Set =\= 0.
solve(among(Element, Pairs), Within, Set) :-
    (   var(Element)
    ->  member(Element-Row, Pairs)
    ;   memberchk(Element-Row, Pairs)
    ),
    Set is Within /\ Row,
    Set =\= 0.
solve(compare(Op, Left, Right), Set, Set) :-
    (   Op == (=)
    ->  Left = Right
    ;   ground(Left-Right),
        Left-Right = n(L)-n(R),
        compare_numbers(Op, L, R)
    ).
solve(calculate(Op, Elements, Value), Set, Set) :-
    ground(Elements),
    maplist(number_element, Operands, Elements),
    calculate(Op, Operands, Result),
    Value = n(Result).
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
solve(count(Plan, Element), Within, Set) :-
    findall(Part, solve(Plan, Within, Part), Parts),
    count_sets(Parts, Within, Counts),
    member(N-Set, Counts),
    Element = n(N).
solve(sole(Shape, Slot, Plan), Within, Set) :-
    findall(Slot-Part, solve(Plan, Within, Part), Candidates),
    pairs_grid(Shape, Candidates, Grid),
    sole_objects(Shape, Grid, Sole, _),
    grid_pairs(Shape, Sole, Pairs),
    member(Slot-Set, Pairs).

number_element(Number, n(Number)).

solve_all([], Set, Set).
solve_all([Plan|Plans], Within, Set) :-
    solve(Plan, Within, Set1),
    solve_all(Plans, Set1, Set).
