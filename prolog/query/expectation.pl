:- module(pyndr_expectation,
          [ expected_reward/4,          % +Model, +State, +Action, -Reward
            expected_offers/4,          % +Model, +State, +Action, -Offers
            offers_total/2              % +Offers, -Reward
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [nth1/3]).
:- use_module('../model', [model_concepts/2, model_rewards/2]).
:- use_module('../reward', [offer/5]).
:- use_module('../rules', [draws/4]).
:- use_module(chances, [marginal_chance/5]).

/** <module> The reward that an action pays on average

The mean of a sum is the sum of the means, so each way in which a reward rule covers is
weighed by itself, and no next state has to be listed.
*/

%!  expected_reward(+Model, +State, +Action, -Reward:float) is det.

expected_reward(Model, State, Action, Reward) :-
    expected_offers(Model, State, Action, Offers),
    offers_total(Offers, Reward).

%!  offers_total(+Offers:list, -Reward:float) is det.

offers_total(Offers, Reward) :-
    foldl(add_offer, Offers, 0.0, Reward).

add_offer(offer(_, _, Value, Probability), Sum0, Sum) :-
    Sum is Sum0 + Value*Probability.

%!  expected_offers(+Model, +State, +Action, -Offers:list) is det.
%
%   Offers has offer(Number, RewardRule, Value, Probability) for each way in which a reward
%   rule covers, with its variables bound. That way pays Value with Probability.

expected_offers(Model, State, Action, Offers) :-
    model_concepts(Model, Concepts),
    model_rewards(Model, Rules),
    (   memberchk(reward_rule(_, _, [_|_]), Rules)
    ->  draws(Model, State, Action, Draws)
    ;   Draws = []
    ),
    findall(offer(Number, Rule, Value, Probability),
            (   nth1(Number, Rules, Rule),
                offer(Rule, Concepts, State, Action, Value),
                Rule = reward_rule(_, _, After),
                marginal_chance(After, Concepts, State, Draws, Probability)
            ),
            Offers).
