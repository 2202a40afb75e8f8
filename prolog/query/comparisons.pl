:- module(pyndr_comparisons,
          [ comparison/2                % +Query, -Test
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../files/syntax', [is_count/1]).
:- use_module(language, [query_formula/2, users_function/2]).
:- use_module(names).
:- use_module(session, [look_up/1, true_now/1]).

/** <module> Users' functions, counts and names in Prolog's comparisons and arithmetic
*/

%!  comparison(+Query, -Test) is semidet.
%
%   Query needs more than Prolog's own meaning. Test is a goal of this module.

comparison(Query, Test) :-
    compound(Query),
    compound_name_arguments(Query, Op, [Left, Right]),
    (   memberchk(Op, [=, ==, \=, \==])
    ->  (   (   users_function(Left, _) ; users_function(Right, apply(_, [_|_]))
            ;   is_count(Left) ; is_count(Right)
            )
        ->  Test = formula(Query)
        ;   number(Right),
            ( misspelt_function(Left) ; calculation(Left) )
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

% Term looks like a function, but the session has none such. query_formula/2 will report it.
misspelt_function(Term) :-
    compound(Term),
    named(Term, _, Args),
    arguments(Args, _).

calculation(Term) :-
    compound(Term),
    compound_name_arity(Term, Op, 2),
    memberchk(Op, [+, -, *]),
    functions(Term, _, [_|_], []).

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
    functions(Query, Goal, Equations, []),
    maplist(query_formula, Equations, Lookups),
    look_up(and(Lookups)),
    forall(member(compare(_, _, term(Value)), Lookups), number(Value)),
    (   member(compare(_, _, term(Real)), Lookups),
        float(Real)
    ->  Goal =.. [Op, Left, Right],
        ( Op == is -> L = Left ; real_value(Left, L) ),
        real_value(Right, R),
        call(Op, L, R)
    ;   call(Goal)
    ).

% As rules calculate (../numbers.pl), so that 0.2 + 0.1 is 0.3.
real_value(Expression, Value) :-
    mapsubterms(exact, Expression, Exact),
    Number is Exact,
    written_number(Number, Value).

exact(Float, rationalize(Float)) :-
    float(Float).

without_brackets(Term, Bare) :-
    ( compound(Term), compound_name_arity(Term, Name, 0) -> Bare = Name ; Bare = Term ).

% Plain is Term with a variable for each function or count, and the goals give those their values.
functions(Term, Plain) -->
    (   { \+ number(Term), without_brackets(Term, Bare) },
        { users_function(Bare, _) ; is_count(Bare) }
    ->  [ Bare = Plain ]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Args) },
        foldl(functions, Args, Plains),
        { compound_name_arguments(Plain, Name, Plains) }
    ;   { Plain = Term }
    ).
