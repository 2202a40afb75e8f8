:- module(pyndr_examples,
          [ example/4,                  % ?Number, ?State, ?Action, ?Next
            covers_example/2,           % ?Rule, ?Number
            noise_example/2             % ?Rule, ?Number
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../rules', [covering_rule/5, successors/5]).
:- use_module('../state', [state_facts/2]).
:- use_module(language, [asked_action/2]).
:- use_module(session, [current_example/2, current_model/1]).
:- use_module(states, [state_list/2]).

/** <module> The examples, and what the rules make of them

Examples are numbered from 1, in the order in which they were loaded.
*/

%!  example(?Number, ?State:list, ?Action, ?Next) is nondet.
%
%   Next is `none` if the example has no next state.

example(Number, Before, Written, After) :-
    current_example(Number, example(State, Action, Next)),
    asked_action(Written, Action),
    state_list(State, Before),
    (   ( Next == none ; After == none )
    ->  After = Next
    ;   state_list(Next, After)
    ).

%!  covers_example(?Rule, ?Number) is nondet.

covers_example(Rule, Number) :-
    current_model(Model),
    current_example(Number, example(State, Action, _)),
    covering_rule(Model, State, Action, Governing, _),
    Rule = Governing.

%!  noise_example(?Rule, ?Number) is nondet.
%
%   Rule covers the example, but none of its outcomes gives the next state.

noise_example(Rule, Number) :-
    current_model(Model),
    current_example(Number, example(State, Action, Next)),
    Next \== none,
    successors(Model, State, Action, Governing, distribution(Successors, _)),
    Rule = Governing,
    state_facts(Next, Facts),
    \+ ( member(_-Successor, Successors), state_facts(Successor, Facts) ).
