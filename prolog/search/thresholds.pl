:- module(pyndr_thresholds,
          [ number_test/5,              % +Table, +Most, -Op, -Bound, -Bits
            roundest/3                  % +Above, +AtMost, -Number
          ]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../numbers', [normal_number/2]).
:- use_module('../sets/bits', [union_of/2]).
:- set_prolog_flag(optimise, true).

/** <module> The comparisons of a function with a number that the search tries
*/

%!  number_test(+Table:list(pair), +Most, -Op, -Bound:number, -Bits:integer) is nondet.
%
%   Table holds Number-Bits for the values of a function, in rising order. As in the
%   paper, a few integers give `=<`, `>=` and `=` with each. Reals, or more than Most
%   integers, give `>=` and `<` with at most Most thresholds between them, so that a
%   split leaves no gap. Of tests that agree on the examples the first is kept, so
%   inequalities come before equalities, and round thresholds before others.

number_test(Table, Most, Op, Bound, Bits) :-
    length(Table, Count),
    (   ( Count > Most ; member(Value-_, Table), float(Value) )
    ->  Stride is ceiling(Count/min(Most, Count)),
        pairs_values(Table, Parts),
        union_of(Parts, All),
        findall(Rank-(Threshold-Below), threshold(Table, Stride, Rank, Threshold, Below), Ranked),
        keysort(Ranked, Sorted),
        member(_-(Bound-Lower), Sorted),
        ( Op = (>=), Bits is All xor Lower ; Op = (<), Bits = Lower )
    ;   integer_test(Table, Op, Bound, Bits)
    ).

% Each threshold is the roundest number within a run of Stride values.
threshold(Table, Stride, Rank, Threshold, Below) :-
    thresholds(Table, Stride, 0, Found),
    member(Rank-Threshold-Below, Found).

thresholds([Low-Part|Table], Stride, Bits0, Found) :-
    (   last_of(Stride, Table, High)
    ->  roundest(Low, High, Threshold, Power),
        Rank is -Power,
        Found = [Rank-Threshold-Below|Rest],
        up_to([Low-Part|Table], Threshold, Bits0, Below, _),
        up_to([Low-Part|Table], High, Bits0, Bits, Later),
        thresholds(Later, Stride, Bits, Rest)
    ;   Found = []
    ).

last_of(Count, [Value-_|Table], Last) :-
    (   Count > 1,
        Table \== []
    ->  Left is Count - 1,
        last_of(Left, Table, Last)
    ;   Last = Value
    ).

up_to(Table, Limit, Bits0, Bits, Later) :-
    (   Table = [Value-Part|Rest],
        Value < Limit
    ->  Bits1 is Bits0 \/ Part,
        up_to(Rest, Limit, Bits1, Bits, Later)
    ;   Bits-Later = Bits0-Table
    ).

%!  roundest(+Above:number, +AtMost:number, -Number:number) is det.
%
%   ```
%   ?- roundest(869.7, 871.2, N).
%   N = 870.
%   ```

roundest(Above, AtMost, Number) :-
    roundest(Above, AtMost, Number, _).

roundest(Above, AtMost, Number, Power) :-
    Start is ceiling(log10(max(abs(Above), abs(AtMost)))) + 1,
    Low is rationalize(Above),
    High is rationalize(AtMost),
    between(0, inf, Digits),
    Power is Start - Digits,
    ( Power >= 0 -> Unit is 10^Power ; Unit is 1 rdiv 10^(-Power) ),
    Exact is floor(High rdiv Unit)*Unit,
    Exact > Low,
    !,
    normal_number(Exact, Number).

integer_test(Table, =<, Bound, Bits) :-
    running_union(Table, 0, Bound, Bits).
integer_test(Table, >=, Bound, Bits) :-
    reverse(Table, Falling),
    running_union(Falling, 0, Bound, Bits).
integer_test(Table, =, Value, Bits) :-
    member(Value-Bits, Table).

running_union([N-Part|Table], Bits0, Bound, Bits) :-
    Bits1 is Bits0 \/ Part,
    (   Bound = N,
        Bits = Bits1
    ;   running_union(Table, Bits1, Bound, Bits)
    ).
