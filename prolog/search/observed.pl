:- module(pyndr_observed,
          [ observed_outcomes/5         % +Store, +Substitution, +Ranges, +Constants, -Outcomes
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, foldl/6, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2, selectchk/4]).
:- use_module(library(occurs), [contains_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../effects', [changed_symbol/2]).
:- use_module('../sets/bits').
:- use_module('../sets/formula', [row_literal/3]).
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/outcomes', [outcome_cover/6]).
:- use_module('../sets/rules', [restriction_grid/4]).
:- use_module('../sets/store').
:- use_module(changes, [changed_examples/2, role_grid/3]).
:- autoload(assignments, [assignments/6]).
:- set_prolog_flag(optimise, true).

/** <module> The outcomes that InduceOutcomes starts from (section 5.1.3)

They are the changes of each example, with variables put for objects. changes.pl
explains a substitution and a range.
*/

% So many of the commonest changes are written with each range; a rare one would not pay.
most_quantified(12).

%!  observed_outcomes(+Store, +Substitution, +Ranges:list, +Constants:boolean,
%!                    -Outcomes:list) is det.
%
%   Outcomes holds [Effects, Origin, Cover, Consistent, Shares]. In the examples Origin,
%   Effects is what changed; the rest is as for outcome_cover/6. An object that has no
%   variable is written as a constant if Constants is `true`; otherwise the example is
%   left out, as noise.

observed_outcomes(Store, Substitution, Ranges, Constants, Outcomes) :-
    lifted_changes(Store-Constants, Substitution, [], Plain),
    findall(Effects-any, quantified_change(Store, Substitution, Ranges, Effects), Found),
    sort(Found, Quantified),
    changed_examples(Store, Changed),
    findall([Effects, Origin, Cover, Consistent, Shares],
            ( ( member(Effects-Seen, Plain) ; member(Effects-Seen, Quantified) ),
              outcome_cover(Store, Substitution, Effects, Cover, Consistent, Shares),
              ( Seen == any -> Origin is Cover /\ Changed ; Origin = Seen ),
              Origin =\= 0
            ),
            Outcomes).

% Where several variables name one object, the change is written with the earliest of them,
% with the latest, and beyond the paper with the one that most often stands in that place.
% Bound has the variables of ranges.
lifted_changes(Source, Substitution, Bound, Pairs) :-
    append(Substitution, Bound, Order),
    reverse(Order, Reversed),
    Source = Store-_,
    ( Order = [_, _, _|_], store_option(Store, wider) -> More = [usual(Order)] ; More = [] ),
    sort([Order, Reversed|More], Orders),
    findall(Pair,
            ( member(Each, Orders),
              lift_changes(Source, Substitution, Each, Lifted),
              member(Pair, Lifted)
            ),
            All),
    merge_pairs(All, Pairs).

lift_changes(Source, Env, Order, Outcomes) :-
    Source = Store-_,
    findall(Effect-Set,
            ( effect(Store, Sign, Symbol, Tuple, Changed),
              foldl(order_at(Store, Order, role(Sign, Symbol)), Tuple, Orders, 0, _),
              foldl(lift(Source), Orders, Tuple, Terms, Changed, Set),
              row_literal(Symbol, Terms, Literal),
              written(Store, Sign, Tuple, Terms, Literal, Effect)
            ),
            Rows),
    partition(is_number_row, Rows, Numeric, Others),
    findall(Function-(Row-Set), member(number(Function, Row)-Set, Numeric), Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, ByFunction),
    findall(Pair,
            ( member(Function-Values, ByFunction),
              assignments(Store, Env, lift_tuple(Source, Env), Function, Values, Assigned),
              member(Pair, Assigned)
            ),
            Pairs,
            Others),
    merge_pairs(Pairs, Effects0),
    all_examples(Store, All),
    (   Effects0 = [inexpressible-Noise|Effects]
    ->  Expressible is All xor Noise
    ;   Effects = Effects0,
        Expressible = All
    ),
    findall(Outcome-Set, same_effects(Effects, Expressible, Outcome, Set), Outcomes).

is_number_row(number(_, _)-_).

order_at(Store, Order, role(Sign, Symbol), _, Ordered, Position, Next) :-
    Next is Position + 1,
    (   Order = usual(Env)
    ->  Role = role(Sign, Symbol, Position),
        remember(Store, usual(Env, Role), Ordered, usual_first(Store, Env, Role, Ordered))
    ;   Ordered = Order
    ).

usual_first(Store, Env, Role, Ordered) :-
    role_grid(Store, Role, Changed),
    findall(Count-(Variable-Key),
            ( member(Variable-Key, Env), key_grid(Store, Key, Grid), Count is popcount(Grid /\ Changed) ),
            Counted),
    sort(1, @>=, Counted, Sorted),
    pairs_values(Sorted, Ordered).

lift_tuple(Source, Order, Tuple, Terms, Within, Set) :-
    foldl(lift(Source, Order), Tuple, Terms, Within, Set).

% In the examples Set, of those Within, Term is written for an element.
lift(_, _, n(N), N, Set, Set) :-
    !.
lift(_, _, Symbol, Symbol, Set, Set) :-
    atom(Symbol),
    !.
lift(Store-Constants, [Variable-Key|Substitution], Slot, Term, Within, Set) :-
    denotation(Store, Key, Pairs),
    ( memberchk(Slot-Named, Pairs) -> true ; Named = 0 ),
    (   Term = Variable,
        Set is Within /\ Named,
        Set =\= 0
    ;   Rest is Within /\ \Named,
        Rest =\= 0,
        lift(Store-Constants, Substitution, Slot, Term, Rest, Set)
    ).
lift(Store-true, [], Slot, Name, Within, Set) :-
    slot_name(Store, Slot, Name, Named),
    Set is Within /\ Named,
    Set =\= 0.
lift(_-false, [], Slot, unnamed(Slot), Set, Set).

% What each of many objects loses needs no name: they leave "wherever they were".
written(Store, Sign, Tuple, Terms, Literal, Effect) :-
    (   memberchk(unnamed(_), Terms)
    ->  (   Sign-Literal = delete-atom(Name, _),
            member('$VAR'(N), Terms),
            N < 0,
            selectchk(unnamed(_), Terms, '$VAR'(-1), Args),
            \+ memberchk(unnamed(_), Args)
        ->  Effect = every('$VAR'(-1), [atom(Name, Args)], [not(atom(Name, Args))])
        ;   Effect = inexpressible
        )
    ;   Sign == delete
    ->  Effect = not(Literal)
    ;   Literal = compare(=, Function, _),
        append(Args, [n(N)], Tuple),
        store_option(Store, wider)
    ->  Effect = number(Function, Args-n(N))
    ;   Effect = Literal
    ).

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

% The changes are written with each range by itself, and with all of them together.
quantified_change(Store, Substitution, Ranges, Effects) :-
    ( member(One, Ranges), Used = [One] ; Ranges = [_, _|_], Used = Ranges ),
    maplist(range(Store, Substitution), Used, Bound),
    lifted_changes(Store-false, Substitution, Bound, Pairs),
    findall(Count-Flat,
            ( member(Flat-Set, Pairs),
              once(( member(Variable-_, Bound), contains_term(Variable, Flat) )),
              Count is popcount(Set),
              Count > 1
            ),
            Rated),
    most_quantified(Most),
    sort(1, @>=, Rated, Commonest),
    nth1(Rank, Commonest, _-Flat),
    Rank =< Most,
    member(Tie, [none, same_symbol, all]),
    foldl(enclose(Tie), Used, Flat-[], Outside-Enclosed),
    \+ ( member(Quantifier, Enclosed), member(Other, Used),
         arg(1, Quantifier, X), arg(1, Other, Y), X \== Y, contains_term(Y, Quantifier) ),
    \+ include(is_one_of, Enclosed, [_, _|_]),
    append(Outside, Enclosed, Effects).

range(Store, Env, Quantifier, Variable-picked(Id)) :-
    Quantifier =.. [_, Variable, Restriction, _],
    restriction_grid(Store, Env, reference(Variable, Restriction), Grid),
    interned(Store, Grid, Id).

is_one_of(one_of(_, _, _)).

% Effects that do not mention the variable may be tied to it, and then happen only if some
% object fits: a mover leaves its cell only if there is a cell to move to.
enclose(Tie, Quantifier, Flat-Enclosed0, Outside-Enclosed) :-
    Quantifier =.. [Kind, X, Restriction, _],
    include(contains_term(X), Flat, Own),
    (   Own == []
    ->  Outside-Enclosed = Flat-Enclosed0
    ;   partition(is_tied(Tie, X, Own), Flat, Inside, Outside),
        \+ ( Kind == every, member(compare(=, apply(_, Args), Side), Inside),
             contains_term(X, Side), \+ memberchk(X, Args) ),
        Node =.. [Kind, X, Restriction, Inside],
        append(Enclosed0, [Node], Enclosed)
    ).

is_tied(_, X, _, Effect) :-
    contains_term(X, Effect),
    !.
is_tied(all, _, _, _).
is_tied(same_symbol, _, Own, Effect) :-
    changed_symbol(Effect, Symbol),
    changed_symbol(every(_, _, Own), Symbol),
    !.
