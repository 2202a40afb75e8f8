:- module(pyndr_language,
          [ query_formula/2,            % +Goal, -Formula
            users_atom/2,               % +Goal, -Formula
            users_function/2,           % +Term, -Side
            formula_goal/2,             % +Formula, -Goal
            unknown_goal/1              % +Goal
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(names).
:- use_module(session, [current_symbol/1]).

/** <module> Between the goals of a query and the formulas of formula.pl

This is the language of files/goals.pl. It differs in knowing the session's
names, which come first: a predicate called `closure` or `forall` is the user's
whatever its arity, and a name that nothing has is a mistake.
*/

%!  query_formula(+Goal, -Formula) is det.

query_formula(Goal, Formula) :-
    (   var(Goal)
    ->  query_error('a variable cannot be part of a goal', [])
    ;   users_atom(Goal, Formula)
    ->  true
    ;   form(Goal, Formula)
    ->  true
    ;   unknown_goal(Goal)
    ).

form((A, B), and(Formulas)) :-
    query_formula(A, F),
    query_formula(B, G),
    (   G = and(Rest)
    ->  Formulas = [F|Rest]
    ;   Formulas = [F, G]
    ).
form((A ; B), or(Formulas)) :-
    maplist(query_formula, [A, B], Formulas).
form(\+ Goal, not(Formula)) :-
    query_formula(Goal, Formula).
form(not(Goal), not(Formula)) :-
    query_formula(Goal, Formula).
form(forall(If, Then), forall(F, G)) :-
    maplist(query_formula, [If, Then], [F, G]).
form(aggregate_all(How, Goal, N), count(Formula, N)) :-
    How == count,
    query_formula(Goal, Formula).
form(closure(Step, From, To), closure(Name, X, Y)) :-
    step(Step, [From, To], Name, [X, Y]).
form(closure0(Step, From, To), closure0(Name, X, Y)) :-
    step(Step, [From, To], Name, [X, Y]).
form(object(Written), object(X)) :-
    arguments([Written], [X]).
form(Goal, Formula) :-
    compound(Goal),
    compound_name_arguments(Goal, Written, [Left, Right]),
    comparison(Written, Op, compare(Op, L, R), Formula),
    side(Left, L),
    (   Op == (=),
        \+ integer(Right),
        name_atom(Right, Constant)
    ->  R = term(Constant)
    ;   side(Right, R)
    ).

step(Step, Written, Name, Args) :-
    name_atom(Step, Name),
    Goal =.. [Name|Written],
    (   users_atom(Goal, atom(Name, Args))
    ->  true
    ;   unknown_goal(Goal)
    ).

comparison(Written, =, Test, Test) :- memberchk(Written, [=, ==, =:=]).
comparison(Written, =, Test, not(Test)) :- memberchk(Written, [\=, \==, =\=]).
comparison(Op, Op, Test, Test) :- memberchk(Op, [<, =<, >, >=]).
comparison(<=, =<, Test, Test).

side(Term, Side) :-
    (   ( var(Term) ; integer(Term) )
    ->  Side = term(Term)
    ;   users_function(Term, Side)
    ->  true
    ;   name_atom(Term, Name)
    ->  Side = term(Name)
    ;   unknown(function, Term)
    ).

%!  users_atom(+Goal, -Formula) is semidet.
%!  users_function(+Term, -Side) is semidet.
%
%   The session has this name at this arity, and each argument is a variable or a name.

users_atom(Goal, atom(Name, Args)) :-
    named(Goal, Name, Written),
    length(Written, Arity),
    current_symbol(predicate(Name, Arity)),
    arguments(Written, Args).

users_function(Term, apply(Name, Args)) :-
    named(Term, Name, Written),
    length(Written, Arity),
    current_symbol(function(Name, Arity)),
    arguments(Written, Args).

%!  unknown_goal(+Goal)
%
%   Throws the error that best says why Goal is none of the session's.

unknown_goal(Goal) :-
    unknown(predicate, Goal).

unknown(Kind, Term) :-
    (   named(Term, Name, Args)
    ->  length(Args, Arity),
        Wanted =.. [Kind, Name, Arity],
        (   current_symbol(Wanted)
        ->  query_error('the arguments of ~w have to be variables or names; quote a name that \c
                         has capitals, as in \'BLOCK-A\'', [term(Term)])
        ;   current_symbol(Symbol),
            Symbol =.. [Other, Name, OtherArity]
        ->  query_error('unknown ~w ~w/~d; there is the ~w ~w/~d',
                        [Kind, term(Name), Arity, Other, term(Name), OtherArity])
        ;   query_error('unknown ~w ~w/~d', [Kind, term(Name), Arity])
        )
    ;   query_error('~w is not a ~w; quote a name that has capitals, as in \'BLOCK-A\'',
                    [term(Term), Kind])
    ).

%!  formula_goal(+Formula, -Goal) is det.
%
%   Goal is Formula as a person writes it. The two share their variables.

formula_goal(atom(Name, Args), Goal) :-
    Goal =.. [Name|Args].
formula_goal(compare(Op, Left, Right), Goal) :-
    maplist(side_term, [Left, Right], Sides),
    Goal =.. [Op|Sides].
formula_goal(not(Formula), \+ Goal) :-
    formula_goal(Formula, Goal).
formula_goal(and(Formulas), Goal) :-
    joined(Formulas, ',', true, Goal).
formula_goal(or(Formulas), Goal) :-
    joined(Formulas, ;, false, Goal).
formula_goal(forall(F, G), forall(If, Then)) :-
    maplist(formula_goal, [F, G], [If, Then]).
formula_goal(closure(Name, X, Y), closure(Name, X, Y)).
formula_goal(closure0(Name, X, Y), closure0(Name, X, Y)).
formula_goal(count(Formula, N), aggregate_all(count, Goal, N)) :-
    formula_goal(Formula, Goal).
formula_goal(object(X), object(X)).

side_term(term(Term), Term).
side_term(apply(Name, Args), Term) :-
    Term =.. [Name|Args].

joined([], _, Empty, Empty).
joined([Formula|Formulas], Op, Empty, Goal) :-
    formula_goal(Formula, First),
    (   Formulas == []
    ->  Goal = First
    ;   joined(Formulas, Op, Empty, Rest),
        Goal =.. [Op, First, Rest]
    ).
