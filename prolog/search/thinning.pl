:- module(pyndr_thinning,
          [ thin/5                      % +Pairs, +Within, :Measure, -Merit, -Literals
          ]).
:- use_module(library(apply), [foldl/4]).
:- set_prolog_flag(optimise, true).
:- meta_predicate thin(+, +, 2, -, -).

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
