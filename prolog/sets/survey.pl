:- module(pyndr_survey,
          [ fingerprint/3,              % +Store, +Symbol, -Fingerprint
            telling_symbols/5           % +Store, +Antecedent, +Classes, +Count, -Pairs
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(bits).
:- use_module(concepts, [relation_goal/5]).
:- use_module(cover, [cover/4]).
:- use_module(literals, [context_literals/4]).
:- use_module(merit, [purity/3]).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> Sizing up proposed concepts (section 5.2)

Concept invention proposes far more than the rule search could be given. These
predicates say cheaply which proposals are the same, and which look useful.
*/

modulus(1000000000000000003).

%!  fingerprint(+Store, +Symbol, -Fingerprint:list) is det.
%
%   Fingerprint holds [Value, Hash, Mirror] for each value that Symbol takes; a
%   predicate takes 0 and 1. Hash stands for the arguments and examples at which
%   it takes that value, and Mirror for the same with the arguments reversed.
%   A hash is a sum over rows, so what is false needs no rows of its own.

fingerprint(Store, Symbol, Fingerprint) :-
    arg(2, Symbol, Arity),
    length(Args, Arity),
    (   Symbol = predicate(_, _)
    ->  Things = Args,
        Value = n(1)
    ;   append(Args, [Value], Things)
    ),
    relation_goal(Store, Symbol, Things, Set, Goal),
    findall(N-Hashes, ( Goal, Value = n(N), row_hashes(Args, Set, Hashes) ), Rows),
    keysort(Rows, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall([N, Hash, Mirror], ( member(N-Parts, Groups), sum(Parts, Hash-Mirror) ), Taken),
    (   Symbol = predicate(_, _)
    ->  with_false(Store, Arity, Taken, Fingerprint)
    ;   Fingerprint = Taken
    ).

with_false(Store, Arity, Taken, [[0, Hash, Mirror]|Taken]) :-
    remember(Store, whole(Arity), Whole-Whole2, whole(Store, Arity, Whole-Whole2)),
    (   Taken = [[_, True, True2]]
    ->  true
    ;   True-True2 = 0-0
    ),
    modulus(P),
    Hash is (Whole - True) mod P,
    Mirror is (Whole2 - True2) mod P.

whole(Store, Arity, Hashes) :-
    store_shape(Store, Shape),
    all_objects(Store, Grid),
    grid_pairs(Shape, Grid, Objects),
    all_examples(Store, All),
    length(Args, Arity),
    findall(Part, ( foldl(object(Objects), Args, All, Set), row_hashes(Args, Set, Part) ), Parts),
    sum(Parts, Hashes).

object(Objects, Slot, Set0, Set) :-
    member(Slot-Present, Objects),
    Set is Set0 /\ Present.

row_hashes(Args, Set, Hash-Mirror) :-
    modulus(P),
    Residue is Set mod P,
    reverse(Args, Reversed),
    term_hash(Args, Forward),
    term_hash(Reversed, Backward),
    Hash is Residue*(Forward + 1),
    Mirror is Residue*(Backward + 1).

sum(Parts, Hash-Mirror) :-
    sum(Parts, 0, 0, Hash, Mirror).

sum([], Hash0, Mirror0, Hash, Mirror) :-
    modulus(P),
    Hash is Hash0 mod P,
    Mirror is Mirror0 mod P.
sum([H-M|Parts], Hash0, Mirror0, Hash, Mirror) :-
    Hash1 is Hash0 + H,
    Mirror1 is Mirror0 + M,
    sum(Parts, Hash1, Mirror1, Hash, Mirror).

%!  telling_symbols(+Store, +Antecedent, +Classes:list(integer), +Count:integer,
%!                  -Pairs:list(pair)) is det.
%
%   Classes are disjoint sets of examples. Pairs holds Name-Gain for the Count
%   symbols with a literal over the variables of Antecedent that tells them apart
%   best. Gain is in base-10 log likelihood. Among equals the earlier symbol wins.

telling_symbols(Store, Antecedent, Classes, Count, Pairs) :-
    cover(Store, Antecedent, Env, _),
    context_literals(Store, Env, [], Literals),
    union_of(Classes, All),
    purity([All], Classes, Before),
    findall(Name-Gain,
            ( member(Literal-Set, Literals),
              literal_name(Literal, Name),
              Inside is All /\ Set,
              Inside =\= 0,
              Outside is All xor Inside,
              Outside =\= 0,
              purity([Inside, Outside], Classes, After),
              Gain is After - Before
            ),
            Gains),
    sort(2, @>=, Gains, Ranked),
    first_names(Ranked, Count, [], Pairs).

literal_name(atom(Name, _), Name).
literal_name(compare(_, apply(Name, _), _), Name).

first_names([Name-Gain|Ranked], Count, Seen, Pairs) :-
    Count > 0,
    !,
    (   memberchk(Name, Seen)
    ->  first_names(Ranked, Count, Seen, Pairs)
    ;   Pairs = [Name-Gain|Rest],
        Left is Count - 1,
        first_names(Ranked, Left, [Name|Seen], Rest)
    ).
first_names(_, _, _, []).
