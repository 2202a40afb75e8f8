:- module(pyndr_numbers,
          [ compare_numbers/3,          % +Op, +Left, +Right
            calculate/3,                % +Op, +Operands, -Result
            normal_number/2             % +Number, -Normal
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).

/** <module> The numbers that functions have as values

A number has one spelling, so that equal ones unify: a whole number is an integer,
and any other is a float of 12 significant digits. So 0.1 + 0.2 is 0.3.
*/

%!  compare_numbers(+Op, +Left, +Right) is semidet.
%
%   Op is one of `<`, `=<`, `>` and `>=`. Symbols and objects have no order.

compare_numbers(Op, Left, Right) :-
    number(Left),
    number(Right),
    ordered(Op, Left, Right).

ordered(<, Left, Right) :- Left < Right.
ordered(=<, Left, Right) :- Left =< Right.
ordered(>, Left, Right) :- Left > Right.
ordered(>=, Left, Right) :- Left >= Right.

%!  calculate(+Op, +Operands:list, -Result:number) is semidet.
%
%   Op is `+`, `-`, `*`, `/` or `^` for two operands, or `logistic` for one. It fails for
%   what is not a number, on overflow, and on division by zero. A whole number overflows where
%   a float does, or repeated squaring would fill the memory in one uninterruptible step.

calculate(Op, Operands, Result) :-
    maplist(number, Operands),
    maplist(decimal, Operands, Exact),
    expression(Op, Exact, Expression),
    catch(( Number is Expression, _ is float(Number), normal_number(Number, Result) ),
          error(evaluation_error(_), _), fail).

expression(logistic, [X], exp(min(X, 0)) / (1 + exp(-abs(X)))) :-
    !.
expression(^, [Base, Power], float(Base) ** float(Power)) :-
    !.
expression(Op, [Left, Right], Expression) :-
    Expression =.. [Op, Left, Right].

% The fraction that the 12 digits spell. A difference would show any error in a later digit.
decimal(Number, Fraction) :-
    (   float(Number)
    ->  format(string(Text), '~11e', [Number]),
        split_string(Text, ".e", "", [Whole, Rest, Power]),
        string_concat(Whole, Rest, Joined),
        number_string(Digits, Joined),
        number_string(Exponent, Power),
        Fraction is Digits * 10^max(Exponent - 11, 0) rdiv 10^max(11 - Exponent, 0)
    ;   Fraction = Number
    ).

%!  normal_number(+Number, -Normal:number) is det.
%
%   Number is finite. normal_number in pyndr/logic/facts.py does the same.

normal_number(Number, Normal) :-
    (   integer(Number)
    ->  Normal = Number
    ;   Float is float(Number),
        format(atom(Digits), '~11e', [Float]),
        atom_number(Digits, Rounded),
        ( Rounded =:= truncate(Rounded), abs(Rounded) < 1.0e15
        ->  Normal is truncate(Rounded)
        ;   Normal = Rounded
        )
    ).
