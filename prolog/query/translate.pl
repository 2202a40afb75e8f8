:- module(pyndr_translate,
          [ translate/3,                % +Query, +Module, -Goal
            solve/2,                    % +Query, +Module
            in_state/2                  % +State, :Query
          ]).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [append/3]).
:- use_module(comparisons, [comparison/2]).
:- use_module(database, [edit_database/3, edits_database/1]).
:- use_module(help, [asks_for_help/1]).
:- use_module(language).
:- use_module(names).
:- use_module(session).
:- use_module(slips, [check_state/1]).
:- use_module(states, [list_state/2]).
:- use_module(truth, []).

% As a meta-argument, system:halt could not be told from halt asked in the module system.
:- module_transparent in_state/2.

/** <module> Letting users' names stand among Prolog's goals

A query is rewritten before it runs. Each goal that is one of the session's
predicates, and each comparison with one of its functions, becomes a question to
the evaluator of formula.pl. So `halt` or `call(X)` may be a fact, and is then
never run. A goal with a module, `system:halt`, is left as it is.

Rewriting adds no variable, since bagof/3 would take it for a free one.
*/

%!  solve(+Query, +Module) is nondet.

solve(Query, Module) :-
    (   var(Query)
    ->  query_error('a goal is still an unbound variable when it is called', [])
    ;   translate(Query, Module, Goal),
        call(Module:Goal)
    ).

%!  in_state(+State:list, :Query) is nondet.

in_state(List, Query) :-
    list_state(List, State),
    check_state(State),
    context_module(Module),
    with_state(State, pyndr_translate:solve(Query, Module)).

%!  translate(+Query, +Module, -Goal) is det.

translate(Query, Module, Goal) :-
    (   var(Query)
    ->  Goal = pyndr_translate:solve(Query, Module)
    ;   Query = _:_
    ->  Goal = Query
    ;   users_atom(Query, _),
        \+ asks_what_holds(Query)
    ->  Goal = pyndr_translate:users_goal(Query, Module)
    ;   subsumes_term(some(_:_), Query)
    ->  Goal = pyndr_truth:holds(Query)
    ;   comparison(Query, Test)
    ->  Goal = pyndr_comparisons:Test
    ;   prolog_goal(Query, Module, Goal)
    ).

% Even beside a user's own holds/1, holds(wet) asks whether it is wet.
asks_what_holds(holds(Goal)) :-
    users_atom(Goal, _).

% Decided when the goal runs: if L has become a list, which no fact has, length(L, N) is Prolog's.
users_goal(Query, Module) :-
    (   users_atom(Query, Formula)
    ->  look_up(Formula)
    ;   prolog_goal(Query, Module, Goal),
        call(Module:Goal)
    ).

prolog_goal(Query, Module, Goal) :-
    (   \+ callable(Query)
    ->  Goal = pyndr_language:unknown_goal(Query)
    ;   asks_for_help(Query),
        \+ own_predicate(Module:Query)
    ->  Goal = pyndr_help:give_help(Query, Module)
    ;   \+ predicate_property(Module:Query, defined)
    ->  Goal = pyndr_translate:late_goal(Query, Module)
    ;   module_property(Module, class(temporary)),
        memberchk(Query, [halt, halt(_), abort, break, prolog, trace])
    ->  Goal = pyndr_names:query_error('~w works only in the shell', [term(Query)])
    ;   edits_database(Query)
    ->  Goal = pyndr_translate:edit_database(Query, Module, translate)
    ;   predicate_property(Module:Query, meta_predicate(Modes))
    ->  Query =.. [Name|Args],
        Modes =.. [_|Kinds],
        maplist(meta_argument(Module), Kinds, Args, Goals),
        Goal =.. [Name|Goals]
    ;   Goal = Query
    ).

% An earlier goal of the query may have defined it, or loaded a model that has it.
late_goal(Query, Module) :-
    (   users_atom(Query, Formula)
    ->  look_up(Formula)
    ;   predicate_property(Module:Query, dynamic)
    ->  call(Module:Query)
    ;   predicate_property(Module:Query, defined)
    ->  solve(Query, Module)
    ;   unknown_goal(Query)
    ).

meta_argument(Module, Kind, Arg, Goal) :-
    (   Kind == (^),
        nonvar(Arg),
        Arg = Variables^Inner
    ->  Goal = Variables^Translated,
        meta_argument(Module, ^, Inner, Translated)
    ;   ( Kind == 0 ; Kind == (^) )
    ->  translate(Arg, Module, Goal)
    ;   integer(Kind),
        nonvar(Arg),
        Arg = _>>_
    ->  lambda(Arg, Kind, Module, Goal)
    ;   integer(Kind),
        Kind =< 5
    ->  Goal = pyndr_translate:extended(Arg, Module)
    ;   Goal = Arg
    ).

lambda(Head>>Body, Given, Module, Head>>Goal) :-
    (   ( Head = _/Parameters ; Parameters = Head ),
        is_list(Parameters),
        length(Parameters, Taken),
        Taken =< Given
    ->  Left is Given - Taken,
        meta_argument(Module, Left, Body, Goal)
    ;   Goal = Body
    ).

extended(Closure, Module, A) :- extend(Closure, Module, [A]).
extended(Closure, Module, A, B) :- extend(Closure, Module, [A, B]).
extended(Closure, Module, A, B, C) :- extend(Closure, Module, [A, B, C]).
extended(Closure, Module, A, B, C, D) :- extend(Closure, Module, [A, B, C, D]).
extended(Closure, Module, A, B, C, D, E) :- extend(Closure, Module, [A, B, C, D, E]).

extend(Closure, Module, Extra) :-
    (   named(Closure, Name, Args0),
        \+ memberchk(Name, [:, >>])
    ->  append(Args0, Extra, Args),
        Query =.. [Name|Args],
        solve(Query, Module)
    ;   length(Extra, Given),
        (   subsumes_term(_>>_, Closure)
        ->  lambda(Closure, Given, Module, Goal)
        ;   Goal = Closure
        ),
        Call =.. [call, Module:Goal|Extra],
        call(Call)
    ).
