:- module(pyndr_sums,
          [ combined/4,                 % +Op, +Left, +Right, -Value
            as_sum/2,                   % +Value, -Sum
            bounds/5                    % +Op, +Left, +Right, +Negated, -Disjuncts
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../numbers', [calculate/3]).

/** <module> Numbers that the goal heuristic cannot list

A function that outcomes compute, as in `n = n + 1`, may take endlessly many values.
So it stays a symbol in a _sum_: sum(Terms, Constant), where Terms holds
Function-Weight. A comparison becomes bound(Sum, Strict, Negated): Sum is at least 0,
or above 0 if Strict is `true`. If Negated is, it also holds where Sum has no value.
*/

%!  combined(+Op, +Left, +Right, -Value) is semidet.
%
%   As calculate/3, but for sums too. What is not linear is unknown(value).

combined(Op, Left, Right, Value) :-
    (   \+ compound(Left),
        \+ compound(Right)
    ->  calculate(Op, [Left, Right], Value)
    ;   as_sum(Left, L),
        as_sum(Right, R),
        linear(Op, L, R, Sum)
    ->  Value = Sum
    ;   Value = unknown(value)
    ).

%!  as_sum(+Value, -Sum) is semidet.

as_sum(Value, Sum) :-
    (   number(Value)
    ->  Sum = sum([], Value)
    ;   subsumes_term(sum(_, _), Value),
        Sum = Value
    ).

linear(+, sum(Left, A), sum(Right, B), sum(Terms, C)) :-
    append(Left, Right, Terms),
    calculate(+, [A, B], C).
linear(-, Left, Right, Sum) :-
    linear(*, sum([], -1), Right, Opposite),
    linear(+, Left, Opposite, Sum).
linear(*, Left, Right, sum(Terms, C)) :-
    ( Left = sum([], K) -> Right = sum(Unscaled, A) ; Right-Left = sum([], K)-sum(Unscaled, A) ),
    findall(Function-Scaled, ( member(Function-W, Unscaled), Scaled is K*W ), Terms),
    calculate(*, [K, A], C).

%!  bounds(+Op, +Left, +Right, +Negated:boolean, -Disjuncts:list) is semidet.
%
%   Where the comparison holds, or its negation if Negated, so do all the bounds of
%   one of Disjuncts. It fails unless both sides are sums or numbers.

bounds(Op, Left, Right, Negated, Disjuncts) :-
    as_sum(Left, L),
    as_sum(Right, R),
    linear(-, L, R, Excess),
    linear(-, R, L, Lack),
    once(signs(Negated, Op, Excess, Lack, Disjuncts)).

signs(false, >=, Excess, _, [[bound(Excess, false, false)]]).
signs(false, >, Excess, _, [[bound(Excess, true, false)]]).
signs(false, =, Excess, Lack, [[bound(Excess, false, false), bound(Lack, false, false)]]).
signs(true, >=, _, Lack, [[bound(Lack, true, true)]]).
signs(true, >, _, Lack, [[bound(Lack, false, true)]]).
signs(true, =, Excess, Lack, [[bound(Excess, true, true)], [bound(Lack, true, true)]]).
signs(Negated, =<, Excess, Lack, Disjuncts) :- signs(Negated, >=, Lack, Excess, Disjuncts).
signs(Negated, <, Excess, Lack, Disjuncts) :- signs(Negated, >, Lack, Excess, Disjuncts).
