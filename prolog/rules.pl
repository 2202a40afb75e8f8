:- module(pyndr_rules,
          [ covers/4,                   % +Rule, +Concepts, +State, +Action
            referents/4,                % +Reference, +Concepts, +State, -Objects
            covering_rule/5,            % +Model, +State, +Action, -Number, -Rule
            successors/5,               % +Model, +State, +Action, -Number, -Distribution
            transition_probability/4    % +Model, +Distribution, +Next, -Probability
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, nth1/3, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(formula, [holds/3]).
:- use_module(state, [apply_outcome/3, state_facts/2, state_object/2]).

/** <module> Noisy deictic rules in one state (sections 4.1 to 4.3)

These clauses define what a rule means. sets/rules.pl and sets/outcomes.pl give
the same answers for many examples at once.

A rule is rule(Action, References, Context, Outcomes, Noise, Support):

  - Action is action(Name, Args); each argument is a variable or a constant.
  - References is a list of reference(Variable, Restriction).
  - Context and each Restriction are lists of literals: atom/2, compare/3 with a
    function on the left and a term on the right, or not/1 of these.
  - Outcomes is a list of outcome(Probability, Effects), and Noise is the
    probability of the noise outcome.
  - Support says how many examples lay behind the rule. It means nothing here.

A model is model(Settings, Vocabulary, Concepts, Rules, Defaults). Defaults
holds one rule for each action, with no conditions and one empty outcome.
*/

%!  covers(+Rule, +Concepts:list, +State, +Action) is semidet.
%
%   Binds the variables of Rule. Each reference in turn has to pick out exactly
%   one object, and then the context has to hold.

covers(rule(Action, References, Context, _, _, _), Concepts, State, Action) :-
    maplist(refers(Concepts, State), References),
    once(holds(and(Context), Concepts, State)).

refers(Concepts, State, Reference) :-
    referents(Reference, Concepts, State, [Object]),
    Reference = reference(Object, _).

%!  referents(+Reference, +Concepts:list, +State, -Objects:list) is det.
%
%   Objects are all that satisfy the restriction of Reference.

referents(reference(Variable, Restriction), Concepts, State, Objects) :-
    findall(Variable,
            ( state_object(State, Variable),
              once(holds(and(Restriction), Concepts, State))
            ),
            Objects).

%!  covering_rule(+Model, +State, +Action, -Number, -Rule) is det.
%
%   Rule, with its variables bound, governs Action in State. Number counts the
%   model's rules from 1. It is `default` when no rule covers the pair, or when
%   several do. An action that the model does not know changes nothing.

covering_rule(model(_, _, Concepts, Rules, Defaults), State, Action, Number, Rule) :-
    findall(N-R, ( nth1(N, Rules, R), covers(R, Concepts, State, Action) ), Covering),
    findall(R, ( member(R, Defaults), covers(R, Concepts, State, Action) ), Fallbacks),
    (   Covering = [Only]
    ->  Number-Rule = Only
    ;   Fallbacks = [Default|_]
    ->  Number-Rule = default-Default
    ;   Number-Rule = default-rule(Action, [], [], [outcome(1.0, [])], 0.0, unknown)
    ).

%!  successors(+Model, +State, +Action, -Number, -Distribution) is det.
%
%   Distribution is distribution(Successors, Noise). Successors lists
%   Probability-Next, the likeliest first. Outcomes that overlap in State give
%   one successor, with the sum of their probabilities.

successors(Model, State, Action, Number, distribution(Successors, Noise)) :-
    covering_rule(Model, State, Action, Number, rule(_, _, _, Outcomes, Noise, _)),
    findall(Next-P,
            ( member(outcome(P, Effects), Outcomes),
              P > 0,
              apply_outcome(Effects, State, Next)
            ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(P-Next, ( member(Next-Ps, Groups), sum_list(Ps, P) ), Merged),
    sort(1, @>=, Merged, Successors).

%!  transition_probability(+Model, +Distribution, +Next, -Probability) is det.
%
%   Equation 3: the noise outcome gives p_min of its mass to every next state.

transition_probability(model(Settings, _, _, _, _), distribution(Successors, Noise), Next, P) :-
    memberchk(setting(p_min, PMin), Settings),
    state_facts(Next, Facts),
    (   member(Modelled-Successor, Successors),
        state_facts(Successor, Facts)
    ->  P is Modelled + PMin*Noise
    ;   P is PMin*Noise
    ).
