:- module(pyndr_translate,
          [ translate/2,                % :Query, -Goal
            solve/1,                    % :Query
            in_state/2                  % +State, :Query
          ]).
:- use_module(library(apply), [foldl/5, maplist/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(language).
:- use_module(names).
:- use_module(session).
:- use_module(states, [list_state/2]).

:- meta_predicate
    translate(:, -),
    solve(:),
    in_state(+, :).

/** <module> Letting users' names stand among Prolog's goals

A query is rewritten before it runs. Each goal that is one of the session's
predicates, and each comparison with one of its functions, becomes a question to
the evaluator of formula.pl. So `halt` or `call(X)` may be a fact, and is then
never run. A goal with a module, `system:halt`, is left as it is.

Rewriting adds no variable, since bagof/3 would take it for a free one.
*/

%!  solve(:Query) is nondet.

solve(Module:Query) :-
    (   var(Query)
    ->  query_error('a goal is still an unbound variable when it is called', [])
    ;   goal(Query, Module, Goal),
        call(Module:Goal)
    ).

%!  in_state(+State:list, :Query) is nondet.

in_state(List, Query) :-
    list_state(List, State),
    with_state(State, solve(Query)).

%!  translate(:Query, -Goal) is det.

translate(Module:Query, Goal) :-
    goal(Query, Module, Goal).

goal(Query, Module, Goal) :-
    (   var(Query)
    ->  Goal = pyndr_translate:solve(Module:Query)
    ;   Query = _:_
    ->  Goal = Query
    ;   users_atom(Query, _),
        \+ asks_what_holds(Query)
    ->  Goal = pyndr_translate:users_goal(Query, Module)
    ;   comparison(Query, Test)
    ->  Goal = pyndr_translate:Test
    ;   prolog_goal(Query, Module, Goal)
    ).

% Even beside a user's own holds/1, holds(wet) asks whether it is wet.
asks_what_holds(holds(Goal)) :-
    users_atom(Goal, _).

% By now an argument may be a list, which no fact has: then length(L, N) is Prolog's after all.
users_goal(Query, Module) :-
    (   users_atom(Query, Formula)
    ->  true_now(Formula)
    ;   prolog_goal(Query, Module, Goal),
        call(Module:Goal)
    ).

prolog_goal(Query, Module, Goal) :-
    (   \+ callable(Query)
    ->  Goal = pyndr_language:unknown_goal(Query)
    ;   \+ predicate_property(Module:Query, defined)
    ->  Goal = pyndr_translate:late_goal(Query, Module)
    ;   module_property(Module, class(temporary)),
        memberchk(Query, [halt, halt(_), abort, break, prolog, trace])
    ->  Goal = pyndr_names:query_error('~w works only in the shell', [term(Query)])
    ;   asserts_clause(Query, Assert, Head, Body)
    ->  goal(Body, Module, Translated),
        Goal =.. [Assert, (Head :- Translated)]
    ;   predicate_property(Module:Query, meta_predicate(Modes))
    ->  Query =.. [Name|Args],
        Modes =.. [_|Kinds],
        maplist(meta_argument(Module), Kinds, Args, Goals),
        Goal =.. [Name|Goals]
    ;   Goal = Query
    ).

asserts_clause(Query, Assert, Head, Body) :-
    member(Assert, [assert, asserta, assertz]),
    Query =.. [Assert, Clause],
    nonvar(Clause),
    Clause = (Head :- Body).

% An earlier goal of the query may have defined it, or loaded a model that has it.
late_goal(Query, Module) :-
    (   ( users_atom(Query, _) ; predicate_property(Module:Query, defined) )
    ->  solve(Module:Query)
    ;   unknown_goal(Query)
    ).

meta_argument(Module, Kind, Arg, Goal) :-
    (   Kind == (^),
        nonvar(Arg),
        Arg = Variables^Inner
    ->  Goal = Variables^Translated,
        meta_argument(Module, ^, Inner, Translated)
    ;   ( Kind == 0 ; Kind == (^) )
    ->  goal(Arg, Module, Goal)
    ;   integer(Kind),
        nonvar(Arg),
        Arg = Parameters>>Body
    ->  Goal = Parameters>>Translated,
        goal(Body, Module, Translated)
    ;   integer(Kind),
        Kind =< 5
    ->  Goal = pyndr_translate:extended(Module:Arg)
    ;   Goal = Arg
    ).

extended(Closure, A) :- extend(Closure, [A]).
extended(Closure, A, B) :- extend(Closure, [A, B]).
extended(Closure, A, B, C) :- extend(Closure, [A, B, C]).
extended(Closure, A, B, C, D) :- extend(Closure, [A, B, C, D]).
extended(Closure, A, B, C, D, E) :- extend(Closure, [A, B, C, D, E]).

extend(Module:Closure, Extra) :-
    (   named(Closure, Name, Args0),
        Name \== (:)
    ->  append(Args0, Extra, Args),
        Query =.. [Name|Args],
        solve(Module:Query)
    ;   Goal =.. [call, Module:Closure|Extra],
        call(Goal)
    ).

comparison(Query, Test) :-
    compound(Query),
    compound_name_arguments(Query, Op, [Left, Right]),
    (   memberchk(Op, [=, ==, \=, \==])
    ->  (   ( users_function(Left, _) ; users_function(Right, apply(_, [_|_])) )
        ->  Test = equality(Query)
        ;   ( spelled_loosely(Left) ; spelled_loosely(Right) )
        ->  Test = same_name(Op, Left, Right)
        )
    ;   memberchk(Op, [<, =<, <=, >, >=, =:=, =\=, is]),
        (   Op == (<=)
        ->  Test = arithmetic(Left =< Right)
        ;   functions(Query, _, [_|_], []),
            Test = arithmetic(Query)
        )
    ).

equality(Query) :-
    query_formula(Query, Formula),
    true_now(Formula).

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
    true_now(and(Lookups)),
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
