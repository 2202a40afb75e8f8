:- module(pyndr_bridge_predict,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../draws',
              [changes_log_probability/3, likeliest_changes/2, marginals/2, noise_probability/2]).
:- use_module('../model', [new_model/6, with_reward_rules/4]).
:- use_module('../rules', [draws/4, transition_probability/5]).
:- use_module('../unpredicted', [derived_facts/4, governed_changes/4, with_derived_changes/4]).
:- use_module(held, [hold/2]).
:- use_module(wire).

/** <module> What Python asks about one state at a time
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(hold_model, [PMin, Inputs, Derived, Endings|Wire], Key) :-
    maplist(decode_each, Wire, [Vocabulary, Concepts, Rules, Defaults, Rewards, Ends]),
    findall(Term,
            (   member(Name, Inputs), Term = input(Name)
            ;   member(Name, Derived), Term = derived(Name)
            ;   member(Name, Endings), Term = ending(Name)
            ),
            Unpredicted),
    new_model([setting(p_min, PMin)|Unpredicted], Vocabulary, Concepts, Rules, Defaults, Unpaid),
    with_reward_rules(Rewards, Ends, Unpaid, Model),
    hold(Model, Key).
request(derive, [Model, Wire], Listed) :-
    decode_state(Wire, State),
    findall(Fact, ( derived_facts(Model, State, _, Facts), member(Fact, Facts) ), All),
    maplist(encode_fact, All, Listed).
request(predict, [Model, Cases], Predictions) :-
    findall(Prediction, ( member(Case, Cases), once(predict(Model, Case, Prediction)) ), Predictions).

predict(Model, [Before, Name, Args, Observed],
        [Numbers, Noise, Outcomes, Chances, Probability, Log]) :-
    decode_state(Before, State),
    draws(Model, State, action(Name, Args), Draws),
    findall(Number, member(draw(Number, _, _), Draws), Numbers),
    noise_probability(Draws, Noise),
    likeliest_changes(Draws, Made),
    with_derived_changes(Model, State, Made, Listed),
    maplist(successor_wire, Listed, Outcomes),
    marginals(Draws, Marginals),
    maplist(marginal_wire, Marginals, Chances),
    (   Observed == @(none)
    ->  Probability = @(none),
        Log = @(none)
    ;   decode_changes(Observed, Changes),
        transition_probability(Model, State, Draws, Changes, Probability),
        (   governed_changes(Model, State, Changes, Governed),
            changes_log_probability(Draws, Governed, Log)
        ->  true
        ;   Log = @(none)
        )
    ).

marginal_wire(P-Change, [Wire, P]) :-
    arg(1, Change, Fact),
    encode_fact(Fact, Wire).

successor_wire(P-Changes, [P, Add, Delete]) :-
    findall(Wire, ( member(+Fact, Changes), encode_fact(Fact, Wire) ), Add),
    findall(Wire, ( member(-Fact, Changes), encode_fact(Fact, Wire) ), Delete).
