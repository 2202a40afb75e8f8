:- module(pyndr_thinning,
          [ thin/5,                     % +Pairs, +Within, :Measure, -Merit, -Literals
            least_typical_first/5,      % +Pairs, +Bit, +Wanted, +Within, -True
            shortest/5                  % +Pairs, +Within, :Measure, -Merit, -Literals
          ]).
:- use_module(library(apply), [convlist/3, foldl/4]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(heuristics, [best/3]).
:- set_prolog_flag(optimise, true).
:- meta_predicate thin(+, +, 2, -, -), shortest(+, +, 2, -, -).

/** <module> Shortening a conjunction in one pass

Each literal is weighed against the conjunction of those kept before it and of
all after it. Both are running totals, so the pass takes linear time.
*/

%!  thin(+Pairs:list(pair), +Within:integer, :Measure, -Merit, -Literals:list) is semidet.
%
%   Goes through the Literal-Bits in order, and drops each whose loss does not
%   lower the merit of the conjunction, which call(Measure, Bits, Merit) gives.
%   Literals are those kept, the last first. Fails if Measure rejects the whole.

thin(Pairs, Within, Measure, Merit, Literals) :-
    with_suffixes(Pairs, Within, Entries, Whole),
    call(Measure, Whole, Merit0),
    foldl(weigh(Measure), Entries, kept([], Within)-(Whole-Merit0), kept(Literals, _)-(_-Merit)).

with_suffixes([], Within, [], Within).
with_suffixes([Literal-Bits|Pairs], Within, [entry(Literal, Bits, Later)|Entries], Whole) :-
    with_suffixes(Pairs, Within, Entries, Later),
    Whole is Later /\ Bits.

weigh(Measure, entry(Literal, Bits, Later), kept(Kept, Earlier)-(Now-Merit0), State) :-
    Without is Earlier /\ Later,
    (   ( Without =:= Now -> Merit = Merit0 ; call(Measure, Without, Merit), Merit >= Merit0 )
    ->  State = kept(Kept, Earlier)-(Without-Merit)
    ;   With is Earlier /\ Bits,
        State = kept([Literal|Kept], With)-(Now-Merit0)
    ).

%!  least_typical_first(+Pairs:list(pair), +Bit:integer, +Wanted:integer, +Within:integer,
%!                      -True:list(pair)) is det.
%
%   True lists the literals that have Bit. First come those that hold in the fewest
%   of Wanted, and among equals those that rule out the least of Within.

least_typical_first(Literals, Bit, Wanted, Within, True) :-
    reverse(Literals, PlainestLast),
    convlist(typicality(Bit, Wanted, Within), PlainestLast, Ranked),
    keysort(Ranked, Sorted),
    pairs_values(Sorted, True).

typicality(Bit, Wanted, Within, Literal-Bits, rank(Typical, Strict)-(Literal-Bits)) :-
    getbit(Bits, Bit) =:= 1,
    Typical is popcount(Bits /\ Wanted),
    Strict is popcount(Within /\ \Bits).

%!  shortest(+Pairs:list(pair), +Within:integer, :Measure, -Merit, -Literals:list) is semidet.
%
%   What thin/5 keeps, or else one literal that does as well by itself.

shortest(Pairs, Within, Measure, Merit, Literals) :-
    thin(Pairs, Within, Measure, Thinned, Kept),
    (   Kept = [_, _|_],
        reverse(Pairs, BestFirst),
        findall(Alone-(Alone-[Literal]),
                ( member(Literal-Bits, BestFirst),
                  Only is Bits /\ Within,
                  call(Measure, Only, Alone),
                  Alone >= Thinned
                ),
                Singles),
        best(1, Singles, [Merit-Literals])
    ->  true
    ;   Merit-Literals = Thinned-Kept
    ).
