:- module(pyndr_model,
          [ new_model/6,                % +Settings, +Vocabulary, +Concepts, +Rules, +Defaults, -Model
            model_settings/2,           % +Model, -Settings
            model_vocabulary/2,         % +Model, -Symbols
            model_concepts/2,           % +Model, -Concepts
            model_rules/2,              % +Model, -Rules
            model_defaults/2,           % +Model, -Defaults
            model_rewards/2,            % +Model, -RewardRules
            model_ends/2,               % +Model, -RewardRules
            with_reward_rules/4,        % +Rewards, +Ends, +Model0, -Model
            model_rule/3,               % +Model, ?Number, -Rule
            add_concepts/3              % +Concepts, +Model0, -Model
          ]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).

/** <module> An action model (section 4.5)

Only this module knows the shape of the term. Its parts are lists:

  - Settings has setting(Name, Value), input(Name) and derived(Name) of unpredicted.pl,
    ending(Name) for the concept that holds where an episode ends, and
    sensor(Name, Options) as a model's file has it.
  - Vocabulary has predicate(Name, Arity) and function(Name, Arity) for the primitives.
  - Concepts are those of formula.pl, and Rules those of rules.pl.
  - Defaults has at most one rule for each action and group, with no conditions and
    one empty outcome.
  - Rewards and Ends are the reward rules and the ending rules of reward.pl.
*/

%!  new_model(+Settings, +Vocabulary, +Concepts, +Rules, +Defaults, -Model) is det.
%
%   Model has no reward rules and no ending rules.

new_model(Settings, Vocabulary, Concepts, Rules, Defaults,
          model(Settings, Vocabulary, Concepts, Rules, Defaults, [], [])).

%!  with_reward_rules(+Rewards:list, +Ends:list, +Model0, -Model) is det.

with_reward_rules(Rewards, Ends, model(Settings, Vocabulary, Concepts, Rules, Defaults, _, _),
                  model(Settings, Vocabulary, Concepts, Rules, Defaults, Rewards, Ends)).

%!  model_settings(+Model, -Settings:list) is det.
%!  model_vocabulary(+Model, -Symbols:list) is det.
%!  model_concepts(+Model, -Concepts:list) is det.
%!  model_rules(+Model, -Rules:list) is det.
%!  model_defaults(+Model, -Defaults:list) is det.
%!  model_rewards(+Model, -RewardRules:list) is det.
%!  model_ends(+Model, -RewardRules:list) is det.

model_settings(model(Settings, _, _, _, _, _, _), Settings).
model_vocabulary(model(_, Vocabulary, _, _, _, _, _), Vocabulary).
model_concepts(model(_, _, Concepts, _, _, _, _), Concepts).
model_rules(model(_, _, _, Rules, _, _, _), Rules).
model_defaults(model(_, _, _, _, Defaults, _, _), Defaults).
model_rewards(model(_, _, _, _, _, Rewards, _), Rewards).
model_ends(model(_, _, _, _, _, _, Ends), Ends).

%!  model_rule(+Model, ?Number, -Rule) is nondet.
%
%   Each rule in turn, counted from 1, and then each default rule, whose Number is `default`.

model_rule(model(_, _, _, Rules, Defaults, _, _), Number, Rule) :-
    (   once(( var(Number) ; integer(Number) )),
        nth1(Number, Rules, Rule)
    ;   Number = default,
        member(Rule, Defaults)
    ).

%!  add_concepts(+Concepts:list, +Model0, -Model) is det.
%
%   Model is Model0 with Concepts after its own.

add_concepts(Added, model(Settings, Vocabulary, Own, Rules, Defaults, Rewards, Ends),
             model(Settings, Vocabulary, Concepts, Rules, Defaults, Rewards, Ends)) :-
    append(Own, Added, Concepts).
