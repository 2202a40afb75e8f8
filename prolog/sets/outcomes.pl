:- module(pyndr_set_outcomes,
          [ outcome_cover/6,            % +Store, +Env, +Effects, -Cover, -Consistent, -Shares
            outcome_choice/4,           % +Store, +Effects, -Certain, -Set
            ground_effect/5             % +Effect, +Store, -Sign, -Row, -Set
          ]).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [append/2, append/3, member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../formula', [over_objects/3]).
:- use_module(bits).
:- use_module(formula, [relation_row/4, solution/3]).
:- use_module(literals, [keyed/4]).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> Which examples an outcome covers

An outcome covers an example when applying it gives the next state. This gives the
answers of ../effects.pl and of apply_outcome/3 in ../state.pl for many examples at once.
*/

%!  outcome_cover(+Store, +Env, +Effects:list, -Cover:integer, -Consistent:integer,
%!                -Shares:list(pair)) is det.
%
%   In the examples Consistent, Effects changes nothing that the action did not.
%   In those of them that are in Cover, it changes as many facts, and so the same.
%   Shares holds Share-Set where only that share of the choices of a one_of/3 does so.

outcome_cover(Store, Env, Effects, Cover, Consistent, Shares) :-
    keyed(Effects, Env, _, Keyed),
    remember(Store, outcome(Keyed), Cover-Consistent-Shares,
             keyed_cover(Store, Keyed, Cover, Consistent, Shares)).

keyed_cover(Store, Keyed, Cover, Consistent, Shares) :-
    (   memberchk(one_of(_, _, _), Keyed)
    ->  findall(Set-(Covered-Agrees),
                ( outcome_choice(Store, Keyed, Certain, Set),
                  certain_cover(Store, Certain, Set, Covered, Agrees)
                ),
                Choices),
        pairs_keys_values(Choices, Offered, Results),
        pairs_keys_values(Results, Covers, Agreeing),
        union_of(Covers, Cover),
        union_of(Agreeing, Consistent),
        shares(Covers, Offered, Cover, Shares)
    ;   all_examples(Store, All),
        certain_cover(Store, Keyed, All, Cover, Consistent),
        Shares = []
    ).

%!  outcome_choice(+Store, +Effects:list, -Certain:list, -Set:integer) is multi.
%
%   In the examples Set, the keyed Effects may come to Certain, which has no one_of/3.
%   All the choices that an example has are equally likely.

outcome_choice(Store, Effects, Certain, Set) :-
    all_examples(Store, All),
    (   append(Before, [one_of(X, Restriction, Inner)|After], Effects)
    ->  findall(X-Part, fits(Store, X, Restriction, Part), Pairs),
        merge_pairs(Pairs, Choices),
        (   member(Slot-Set, Choices),
            copy_term(X-Inner, key(slot(Slot))-Chosen)
        ;   pairs_values(Choices, Offered),
            union_of(Offered, Some),
            Set is All xor Some,
            Chosen = []
        ),
        append([Before, Chosen, After], Certain)
    ;   Certain-Set = Effects-All
    ).

fits(Store, X, Restriction, Set) :-
    over_objects([X], and(Restriction), Formula),
    solution(Formula, Store, Set).

shares(Covers, Offered, Cover, Shares) :-
    count_sets(Covers, Cover, Right),
    count_sets(Offered, Cover, Possible),
    findall(Share-Set,
            ( member(K-Some, Right),
              member(N-Others, Possible),
              K < N,
              Set is Some /\ Others,
              Set =\= 0,
              Share is float(K)/N
            ),
            Pairs),
    merge_pairs(Pairs, Shares).

certain_cover(Store, Effects, Within, Cover, Consistent) :-
    reverse(Effects, LatestFirst),
    findall(Place-(Sign-Value-Set),
            ( member(Effect, LatestFirst),
              ground_effect(Effect, Store, Sign, Place-Value, Whole),
              Set is Whole /\ Within,
              Set =\= 0
            ),
            Touches),
    keysort(Touches, Sorted),
    group_pairs_by_key(Sorted, Places),
    findall(Change, ( member(Place-Marks, Places), change(Store, Place, Marks, Change) ), Changes),
    findall(Set, ( member(Made-Observed, Changes), Set is Made /\ \Observed ), Mistakes),
    union_of(Mistakes, Wrong),
    Consistent is Within /\ \Wrong,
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

%!  ground_effect(+Effect, +Store, -Sign, -Row, -Set:integer) is nondet.
%
%   Row is Place-Value. In the examples Set, the keyed Effect gives Place the Value or
%   takes it away. A place holds one value at a time: it is a function with its
%   arguments, or an atom, whose value is `true`. Later effects come first.

ground_effect(not(Effect), Store, delete, Row, Set) :-
    ground_effect(Effect, Store, add, Row, Set).
ground_effect(atom(Name, Terms), Store, add, place(predicate(Name, Arity), Args)-true, Set) :-
    length(Terms, Arity),
    maplist(equation, Terms, Args, Equations),
    solution(and(Equations), Store, Set).
ground_effect(compare(=, apply(Name, Terms), Side), Store, add, Row, Set) :-
    length(Terms, Arity),
    maplist(equation, Terms, Args, Equations),
    Row = place(function(Name, Arity), Args)-Value,
    Goal = and([compare(=, Side, term(Value))|Equations]),
    % A sum of two functions joins all their values, which is too slow to do twice.
    remember(Store, assigns(Name, Terms, Side), Rows,
             findall(Row-Part, solution(Goal, Store, Part), Rows)),
    member(Row-Set, Rows).
ground_effect(every(X, Restriction, Effects), Store, Sign, Row, Set) :-
    findall(X-Part, fits(Store, X, Restriction, Part), Pairs),
    merge_pairs(Pairs, Objects),
    reverse(Effects, LatestFirst),
    member(Effect, LatestFirst),
    member(Slot-Fits, Objects),
    copy_term(X-Effect, key(slot(Slot))-Instance),
    ground_effect(Instance, Store, Sign, Row, Whole),
    Set is Whole /\ Fits,
    Set =\= 0.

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
