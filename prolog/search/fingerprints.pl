:- module(pyndr_fingerprints,
          [ fingerprint/3               % +Store, +Symbol, -Fingerprint
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../sets/formula', [relation_row/4]).
:- use_module('../sets/store').
:- set_prolog_flag(optimise, true).

/** <module> Telling cheaply which proposed concepts are the same (section 5.2)
*/

% A prime so large that different concepts all but never share a hash.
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
    ->  Tuple = Args,
        Value = n(1)
    ;   append(Args, [Value], Tuple)
    ),
    findall(N-Hashes,
            ( relation_row(Store, Symbol, Tuple, Set), Value = n(N), row_hashes(Args, Set, Hashes) ),
            Rows),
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
    object_pairs(Store, Objects),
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
