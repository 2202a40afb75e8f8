:- module(pyndr_set_outcomes,
          [ outcome_cover/5             % +Store, +Env, +Effects, -Cover, -Consistent
          ]).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2]).
:- use_module(bits).
:- use_module(formula, [relation_row/4, solution/3]).
:- use_module(literals, [keyed/4]).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> Which examples an outcome covers

An outcome covers an example when applying it gives the next state. This gives the
answers of apply_outcome/3 in ../state.pl for many examples at once.
*/

%!  outcome_cover(+Store, +Env, +Effects:list, -Cover:integer, -Consistent:integer) is det.
%
%   In the examples Consistent, Effects changes nothing that the action did not.
%   In those of them that are in Cover, it changes as many facts, and so the same.

outcome_cover(Store, Env, Effects, Cover, Consistent) :-
    reverse(Effects, LatestFirst),
    findall(Place-(Sign-Value-Set),
            ( member(Effect, LatestFirst),
              ground_effect(Store, Env, Effect, Sign, Place-Value, Set)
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

% In the examples Set, the effect gives Place the Value or takes it away. A place holds
% one value at a time: it is a function with its arguments, or an atom, whose value is `true`.
ground_effect(Store, Env, not(Effect), delete, Row, Set) :-
    ground_effect(Store, Env, Effect, add, Row, Set).
ground_effect(Store, Env, atom(Name, Terms), add, place(predicate(Name, Arity), Args)-true, Set) :-
    length(Terms, Arity),
    elements(Store, Env, Terms, Args, Set).
ground_effect(Store, Env, compare(=, apply(Name, Terms), term(Term)), add, Row, Set) :-
    length(Terms, Arity),
    elements(Store, Env, [Term|Terms], [Value|Args], Set),
    Row = place(function(Name, Arity), Args)-Value.

elements(Store, Env, Terms, Elements, Set) :-
    keyed(Terms, Env, _, Keyed),
    maplist(equation, Keyed, Elements, Equations),
    solution(and(Equations), Store, Set).

equation(Term, Element, compare(=, term(Term), term(Element))).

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
    ->  append(Args, [Value], Tuple)
    ;   Tuple = Args
    ),
    row_set(Store, Symbol, Tuple, Before),
    (   Sign == add
    ->  Made is Set /\ \Before
    ;   Made is Set /\ Before /\ \Assigned
    ),
    Made =\= 0,
    row_set(Store, effects(Sign, Symbol), Tuple, Observed).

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

row_set(Store, Relation, Tuple, Set) :-
    ( relation_row(Store, Relation, Tuple, Set) -> true ; Set = 0 ).
