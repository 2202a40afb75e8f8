:- module(pyndr_outcomes,
          [ observed_outcomes/4,        % +Store, +Naming, +Constants, -Pairs
            outcome_cover/5             % +Store, +Naming, +Effects, -Cover, -Consistent
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2]).
:- use_module(bits).
:- use_module(concepts, [relation_goal/5]).
:- use_module(literals).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> Outcomes over a set of examples (section 5.1.3)

outcome_cover/5 mirrors apply_outcome/3 of state.pl: an outcome covers an
example when applying it gives the next state. A naming says which object each
variable names in each example (see cover.pl).
*/

%!  observed_outcomes(+Store, +Naming, +Constants:boolean, -Pairs:list(pair)) is det.
%
%   Pairs holds Effects-Set: in the examples Set, Effects is exactly what
%   changed, with variables put for objects. An object that has no variable is
%   written as a constant if Constants is `true`; otherwise the example is left
%   out, as noise. Where several variables name one object the change is
%   written twice, with the earliest of them and with the latest.

observed_outcomes(Store, Naming, Constants, Pairs) :-
    reverse(Naming, Reversed),
    sort([Naming, Reversed], Orders),
    findall(Pair,
            ( member(Order, Orders),
              lift_changes(Store, Order, Constants, Lifted),
              member(Pair, Lifted)
            ),
            All),
    merge_pairs(All, Pairs).

lift_changes(Store, Naming, Constants, Outcomes) :-
    findall(Effect-Set,
            ( effect(Store, Sign, Symbol, Things, Changed),
              lift(Things, Store, Naming, Constants, Terms, Changed, Set),
              effect_literal(Terms, Sign, Symbol, Effect)
            ),
            Pairs),
    merge_pairs(Pairs, Effects0),
    all_examples(Store, All),
    (   Effects0 = [inexpressible-Noise|Effects]
    ->  Expressible is All xor Noise
    ;   Effects = Effects0,
        Expressible = All
    ),
    findall(Outcome-Set, same_effects(Effects, Expressible, Outcome, Set), Outcomes).

lift([], _, _, _, [], Set, Set).
lift([Thing|Things], Store, Naming, Constants, [Term|Terms], Within, Set) :-
    thing_term(Thing, Store, Naming, Constants, Term, Within, Part),
    Part =\= 0,
    lift(Things, Store, Naming, Constants, Terms, Part, Set).

thing_term(n(N), _, _, _, N, Set, Set) :-
    !.
thing_term(Symbol, _, _, _, Symbol, Set, Set) :-
    atom(Symbol),
    !.
thing_term(Slot, Store, [Variable-Key|Naming], Constants, Term, Within, Set) :-
    denotation(Store, Key, Pairs),
    (   memberchk(Slot-Named, Pairs)
    ->  (   Term = Variable,
            Set is Within /\ Named
        ;   Rest is Within /\ \Named,
            Rest =\= 0,
            thing_term(Slot, Store, Naming, Constants, Term, Rest, Set)
        )
    ;   thing_term(Slot, Store, Naming, Constants, Term, Within, Set)
    ).
thing_term(Slot, Store, [], Constants, Term, Within, Set) :-
    (   Constants == true
    ->  slot_name(Store, Slot, Term, Named),
        Set is Within /\ Named
    ;   Term = unnamed(Slot),
        Set = Within
    ).

effect_literal(Terms, _, _, inexpressible) :-
    memberchk(unnamed(_), Terms),
    !.
effect_literal(Terms, add, Symbol, Literal) :-
    row_literal(Symbol, Terms, Literal),
    !.
effect_literal(Terms, delete, Symbol, not(Literal)) :-
    row_literal(Symbol, Terms, Literal).

row_literal(predicate(Name, _), Args, atom(Name, Args)).
row_literal(function(Name, _), Terms, compare(=, apply(Name, Args), term(Value))) :-
    append(Args, [Value], Terms),
    !.

% Splits the examples by which of the effects they show.
same_effects([], Set, [], Set) :-
    Set =\= 0.
same_effects([Effect-Shown|Effects], Within, Outcome, Set) :-
    (   Part is Within /\ Shown,
        Outcome = [Effect|Rest]
    ;   Part is Within /\ \Shown,
        Outcome = Rest
    ),
    Part =\= 0,
    same_effects(Effects, Part, Rest, Set).

%!  outcome_cover(+Store, +Naming, +Effects:list, -Cover:integer, -Consistent:integer) is det.
%
%   In the examples Consistent, Effects changes nothing that the action did not.
%   In those of them that are in Cover, it changes as many facts, and so the same.

outcome_cover(Store, Naming, Effects, Cover, Consistent) :-
    reverse(Effects, LatestFirst),
    findall(Place-(Sign-Value-Set),
            ( member(Effect, LatestFirst),
              ground_effect(Store, Naming, Effect, Sign, Place-Value, Set)
            ),
            Touches),
    keysort(Touches, Sorted),
    group_pairs_by_key(Sorted, Places),
    findall(Change, ( member(Place-Marks, Places), change(Store, Place, Marks, Change) ), Changes),
    findall(Set, ( member(Made-Observed, Changes), Set is Made /\ \Observed ), Mistakes),
    union_of(Mistakes, Wrong),
    all_examples(Store, All),
    Consistent is All /\ \Wrong,
    pairs_keys(Changes, Predicted),
    count_sets(Predicted, Consistent, Counts),
    observed_counts(Store, Sizes),
    findall(Set, ( member(N-Part, Counts), memberchk(N-Size, Sizes), Set is Part /\ Size ), Sets),
    union_of(Sets, Cover).

observed_counts(Store, Counts) :-
    remember(Store, observed_counts, Counts,
             ( findall(Set, effect(Store, _, _, _, Set), Sets),
               all_examples(Store, All),
               count_sets(Sets, All, Counts)
             )).

ground_effect(Store, Naming, Effect, Sign, Row, Set) :-
    (   Effect = not(Literal)
    ->  Sign = delete
    ;   Sign = add,
        Literal = Effect
    ),
    literal_row(Literal, Symbol, Terms0, Test),
    (   Test = integer(_, N)
    ->  append(Terms0, [N], Terms)
    ;   Terms = Terms0
    ),
    maplist(term_key(Naming), Terms, Keys),
    bind_keys(Keys, Store, Things, -1, Set),
    row(Symbol, Things, Row).

% A place holds one value at a time: a function at its arguments, or an atom, which is `true`.
row(predicate(Name, Arity), Args, place(predicate(Name, Arity), Args)-true).
row(function(Name, Arity), Things, place(function(Name, Arity), Args)-Value) :-
    append(Args, [Value], Things),
    !.

% Made-Observed: where the outcome adds or deletes one value of Place, and where the action did.
change(Store, Place, Marks, Made-Observed) :-
    assignments(Marks, 0, Assigned, Adds),
    findall(Value-Set, member(delete-Value-Set, Marks), Deletes),
    (   Sign = add,
        merge_pairs(Adds, Values)
    ;   Sign = delete,
        merge_pairs(Deletes, Values)
    ),
    member(Value-Set, Values),
    Place = place(Symbol, Args),
    (   Symbol = function(_, _)
    ->  append(Args, [Value], Things)
    ;   Things = Args
    ),
    row_set(Store, Symbol, Things, Before),
    (   Sign == add
    ->  Made is Set /\ \Before
    ;   Made is Set /\ Before /\ \Assigned
    ),
    Made =\= 0,
    row_set(Store, effects(Sign, Symbol), Things, Observed).

% The first `add` among the marks, which is the latest effect, decides the place's value.
assignments([], Assigned, Assigned, []).
assignments([Sign-Value-Set|Marks], Assigned0, Assigned, Adds) :-
    (   Sign == add
    ->  Wins is Set /\ \Assigned0,
        Assigned1 is Assigned0 \/ Set,
        Adds = [Value-Wins|Rest]
    ;   Assigned1 = Assigned0,
        Adds = Rest
    ),
    assignments(Marks, Assigned1, Assigned, Rest).

row_set(Store, Relation, Things, Set) :-
    relation_goal(Store, Relation, Things, Row, Goal),
    (   call(Goal)
    ->  Set = Row
    ;   Set = 0
    ).
