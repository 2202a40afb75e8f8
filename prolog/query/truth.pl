:- module(pyndr_truth,
          [ holds/1,                    % ?Goal
            holds/2,                    % ?Goal, +State
            object/1,                   % ?Object
            closure/3,                  % ?Name, ?From, ?To
            closure0/3,                 % ?Name, ?From, ?To
            state/1,                    % ?State
            use_state/1,                % +State
            concept/2                   % ?Head, -Body
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../files/syntax', [formula_goal/2]).
:- use_module(language).
:- use_module(names, [name_atom/2]).
:- use_module(session).
:- use_module(slips, [check_state/1]).
:- use_module(states).

/** <module> What holds in a state
*/

%!  holds(?Goal) is nondet.
%!  holds(?Goal, +State:list) is nondet.
%
%   Goal, in the concept language, is true. It is never run as Prolog. An unbound
%   Goal ranges over the facts, the concepts and the values of functions.

holds(Goal) :-
    asked_formula(Goal, Formula),
    true_now(Formula).

holds(Goal, List) :-
    list_state(List, State),
    check_state(State),
    with_state(State, holds(Goal)).

%!  object(?Object) is nondet.

object(Written) :-
    (   var(Written)
    ->  Object = Written
    ;   name_atom(Written, Object)
    ),
    true_now(object(Object)).

%!  closure(?Name, ?From, ?To) is nondet.
%!  closure0(?Name, ?From, ?To) is nondet.
%
%   One or more steps of the predicate Name lead from From to To; zero or more do.

closure(Name, From, To) :-
    chain(closure, Name, From, To).

closure0(Name, From, To) :-
    chain(closure0, Name, From, To).

chain(Kind, Name, From, To) :-
    (   var(Name)
    ->  current_symbol(predicate(Name, 2))
    ;   true
    ),
    (   users_step([Name, From, To], Terms)
    ->  Formula =.. [Kind|Terms],
        true_now(Formula)
    ;   unknown_goal(Name)
    ).

%!  state(?State:list) is semidet.

state(List) :-
    current_state(State),
    state_list(State, List).

%!  use_state(+State:list) is det.
%
%   Later queries are about State.

use_state(List) :-
    list_state(List, State),
    check_state(State),
    keep_state(State).

%!  concept(?Head, -Body) is nondet.
%
%   The model defines `Head :- Body`.

concept(Head, Body) :-
    current_concepts(Concepts),
    member(Concept, Concepts),
    copy_term(Concept, concept(Defined, Formula)),
    (   Defined = value(Name, Args, Value)
    ->  Literal = compare(=, apply(Name, Args), term(Value))
    ;   Literal = Defined
    ),
    (   var(Head)
    ->  formula_goal(Literal, Head)
    ;   query_formula(Head, Asked),
        Asked = Literal
    ),
    formula_goal(Formula, Body).
