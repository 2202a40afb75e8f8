:- module(pyndr_bridge_predict,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../draws', [likeliest_changes/2, noise_probability/2]).
:- use_module('../rules', [draws/4, transition_probability/4]).
:- use_module(wire).

/** <module> What Python asks about one state at a time
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(hold_model, [PMin|Wire], prolog(Model)) :-
    maplist(decode_each, Wire, Parts),
    Model =.. [model, [setting(p_min, PMin)]|Parts].
request(predict, [Model, Cases], Predictions) :-
    findall(Prediction, ( member(Case, Cases), once(predict(Model, Case, Prediction)) ), Predictions).

predict(Model, [Before, Name, Args, Observed], [Numbers, Noise, Outcomes, Probability]) :-
    decode_state(Before, State),
    draws(Model, State, action(Name, Args), Draws),
    findall(Number, member(draw(Number, _, _), Draws), Numbers),
    noise_probability(Draws, Noise),
    likeliest_changes(Draws, Listed),
    maplist(successor_wire, Listed, Outcomes),
    (   Observed == @(none)
    ->  Probability = @(none)
    ;   decode_changes(Observed, Changes),
        transition_probability(Model, Draws, Changes, Probability)
    ).

successor_wire(P-Changes, [P, Add, Delete]) :-
    findall(Wire, ( member(+Fact, Changes), encode_fact(Fact, Wire) ), Add),
    findall(Wire, ( member(-Fact, Changes), encode_fact(Fact, Wire) ), Delete).
