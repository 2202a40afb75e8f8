:- module(pyndr_examples,
          [ example/4,                  % ?Number, ?State, ?Action, ?Next
            covers_example/2,           % ?Rule, ?Number
            noise_example/2             % ?Rule, ?Number
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../rules', [draws/4, governing_rules/4, modelled_probability/5]).
:- use_module('../state', [changes_between/3]).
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
    governing_rules(Model, State, Action, Pairs),
    distinct(Rule, member(Rule-_, Pairs)).

%!  noise_example(?Rule, ?Number) is nondet.
%
%   Rule governs the example, and no outcomes of the rules that do give the next state.

noise_example(Rule, Number) :-
    current_model(Model),
    current_example(Number, example(State, Action, Next)),
    Next \== none,
    draws(Model, State, Action, Draws),
    distinct(Rule, member(draw(Rule, _, _), Draws)),
    changes_between(State, Next, Changes),
    modelled_probability(Model, State, Draws, Changes, Probability),
    Probability =:= 0.
