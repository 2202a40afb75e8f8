:- module(pyndr_bridge_predict,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../rules', [successors/5, transition_probability/4]).
:- use_module('../state', [state_changes/4]).
:- use_module(wire).

/** <module> What Python asks about one state at a time
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(hold_model, [PMin|Wire], prolog(Model)) :-
    maplist(decode_each, Wire, Parts),
    Model =.. [model, [setting(p_min, PMin)]|Parts].
request(predict, [Model, Cases], Predictions) :-
    findall(Prediction, ( member(Case, Cases), once(predict(Model, Case, Prediction)) ), Predictions).

predict(Model, [Before, Name, Args, After], [Number, Noise, Outcomes, Probability]) :-
    decode_state(Before, State),
    successors(Model, State, action(Name, Args), Number, Distribution),
    Distribution = distribution(Successors, Noise),
    maplist(successor_wire(State), Successors, Outcomes),
    (   After == @(none)
    ->  Probability = @(none)
    ;   decode_state(After, Next),
        transition_probability(Model, Distribution, Next, Probability)
    ).

successor_wire(State, P-Next, [P, Add, Delete]) :-
    state_changes(State, Next, Added, Deleted),
    maplist(encode_fact, Added, Add),
    maplist(encode_fact, Deleted, Delete).
