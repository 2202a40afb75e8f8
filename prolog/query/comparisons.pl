:- module(pyndr_comparisons,
          [ comparison/2                % +Query, -Test
          ]).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2]).
:- use_module(language, [query_formula/2, users_function/2]).
:- use_module(names).
:- use_module(session, [look_up/1, true_now/1]).

/** <module> Users' functions and names in Prolog's comparisons and arithmetic
*/

%!  comparison(+Query, -Test) is semidet.
%
%   Query needs more than Prolog's own meaning. Test is a goal of this module.

comparison(Query, Test) :-
    compound(Query),
    compound_name_arguments(Query, Op, [Left, Right]),
    (   memberchk(Op, [=, ==, \=, \==])
    ->  (   ( users_function(Left, _) ; users_function(Right, apply(_, [_|_])) )
        ->  Test = formula(Query)
        ;   integer(Right),
            misspelt_function(Left)
        ->  Test = formula(Query)
        ;   ( spelled_loosely(Left) ; spelled_loosely(Right) )
        ->  Test = same_name(Op, Left, Right)
        )
    ;   memberchk(Op, [<, =<, <=, >, >=, =:=, =\=, is]),
        (   Op == (<=)
        ->  once(( comparison(Left =< Right, Test) ; Test = (Left =< Right) ))
        ;   functions(Query, _, [_|_], [])
        ->  Test = arithmetic(Query)
        ;   misspelt_function(Left),
            \+ current_arithmetic_function(Left),
            Test = formula(Query)
        )
    ).

% Prolog could make no sense of it either, and query_formula/2 will say what is unknown.
misspelt_function(Term) :-
    compound(Term),
    named(Term, _, Args),
    arguments(Args, _).

formula(Query) :-
    query_formula(Query, Formula),
    look_up(Formula).

spelled_loosely(Term) :-
    \+ atom(Term),
    name_atom(Term, _).

% The object '7' equals the 7 that a user types.
same_name(Op, Left, Right) :-
    (   ( atom(Left) ; atom(Right) ),
        name_atom(Left, Name),
        name_atom(Right, Name),
        true_now(object(Name))
    ->  call(Op, Name, Name)
    ;   call(Op, Left, Right)
    ).

arithmetic(Query) :-
    functions(Query, Goal, Lookups, []),
    look_up(and(Lookups)),
    forall(member(compare(_, _, term(Value)), Lookups), integer(Value)),
    call(Goal).

% Plain is Term with a variable for each function, and the formulas give those their values.
functions(Term, Plain) -->
    (   { \+ number(Term), users_function(Term, Side) }
    ->  [ compare(=, Side, term(Plain)) ]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Args) },
        foldl(functions, Args, Plains),
        { compound_name_arguments(Plain, Name, Plains) }
    ;   { Plain = Term }
    ).
