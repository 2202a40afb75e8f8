:- module(pyndr_numbers,
          [ compare_numbers/3,          % +Op, +Left, +Right
            calculate/4,                % +Op, +Left, +Right, -Result
            normal_number/2             % +Number, -Normal
          ]).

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

%!  calculate(+Op, +Left, +Right, -Result:number) is semidet.
%
%   Op is `+`, `-` or `*`. It fails for what is not a number, and on overflow.

calculate(Op, Left, Right, Result) :-
    number(Left),
    number(Right),
    Exact =.. [Op, rationalize(Left), rationalize(Right)],
    Number is Exact,
    catch(normal_number(Number, Result), error(evaluation_error(_), _), fail).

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
