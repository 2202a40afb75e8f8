:- module(pyndr_rules,
          [ covers/4,                   % +Rule, +Concepts, +State, +Action
            referents/4,                % +Reference, +Concepts, +State, -Objects
            governing_rules/4,          % +Model, +State, +Action, -Pairs
            part/3,                     % +Number, +Rule, -Part
            outcomes_in/4,              % +Concepts, +State, +Written, -Outcomes
            with_chance/3,              % +Outcomes0, +Value, -Outcomes
            draws/4,                    % +Model, +State, +Action, -Draws
            modelled_probability/5,     % +Model, +State, +Draws, +Changes, -Probability
            transition_probability/5    % +Model, +State, +Draws, +Changes, -Probability
          ]).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(draws, [changes_probability/3, noise_probability/2]).
:- use_module(effects, [ground_effects/5]).
:- use_module(formula, [fitting_objects/5, holds/3, value/4]).
:- use_module(model, [model_concepts/2, model_defaults/2, model_rules/2, model_settings/2]).
:- use_module(state, [changes_made/3]).
:- use_module(unpredicted, [governed_changes/4]).

/** <module> Noisy deictic rules in one state (sections 4.1 to 4.3)

These clauses define what a rule means. sets/rules.pl and sets/outcomes.pl give
the same answers for many examples at once.

A rule is rule(Action, References, Context, Outcomes, Noise, Support, Group):

  - Action is action(Name, Args); each argument is a variable or a constant. In a
    rule for every action it is a variable, which is_action/4 of formula.pl may test.
  - References is a list of reference(Variable, Restriction). Any of them may be
    each(Variable, Restriction): then the rule acts on each object that fits.
  - Context and each Restriction are lists of literals: atom/2, compare/3,
    some/2 or is_action/4 of formula.pl, or not/1 of these.
  - Outcomes is a list of outcome(Probability, Effects), with the effects of
    effects.pl, and Noise is the probability of the noise outcome. The first
    Probability may be varying(Side, Mean), which with_chance/3 explains.
  - Support says how many examples lay behind the rule. It means nothing here.
  - Group is a number. Rules of different groups act independently. The paper has only 0.
    In a rule for every action it is `any`, and that rule is a group by itself.

model.pl says what a model is.
*/

%!  covers(+Rule, +Concepts:list, +State, +Action) is nondet.
%
%   Binds the variables of Rule. Each reference in turn has to pick out exactly
%   one object, and then the context has to hold. Only each/2 gives several answers.

covers(rule(Action, References, Context, _, _, _, _), Concepts, State, Action) :-
    maplist(refers(Concepts, State), References),
    once(holds(and(Context), Concepts, State)).

refers(Concepts, State, Reference) :-
    referents(Reference, Concepts, State, Objects),
    (   Reference = each(Object, _)
    ->  member(Object, Objects)
    ;   Reference = reference(Object, _),
        Objects = [Object]
    ).

%!  referents(+Reference, +Concepts:list, +State, -Objects:list) is det.
%
%   Objects are all that satisfy the restriction of Reference.

referents(Reference, Concepts, State, Objects) :-
    Reference =.. [_, Variable, Restriction],
    fitting_objects(Variable, Restriction, Concepts, State, Objects).

%!  governing_rules(+Model, +State, +Action, -Pairs:list(pair)) is det.
%
%   Pairs holds Number-Rule, with the variables bound, for the rules that govern
%   Action in State, which means that they predict what it does. Number counts the
%   model's rules from 1. The rules of a group are _rivals_; with each/2, only where
%   they act on the same objects. A rule governs if it covers and no rival does.
%   Otherwise the group's default rule does, whose Number is `default`. The first
%   pair is of group 0; for an unknown action it changes nothing.

governing_rules(Model, State, Action, Pairs) :-
    model_concepts(Model, Concepts),
    model_rules(Model, Rules),
    model_defaults(Model, Defaults),
    findall(Part-(Number-Rule),
            (   (   nth1(Number, Rules, Rule)
                ;   Number = default,
                    (   member(Rule, Defaults)
                    ;   Rule = rule(Action, [], [], [outcome(1.0, [])], 0.0, unknown, 0)
                    )
                ),
                covers(Rule, Concepts, State, Action),
                part(Number, Rule, Part)
            ),
            Covering),
    keysort(Covering, Sorted),
    group_pairs_by_key(Sorted, Parts),
    findall(Pair, ( member(_-Rivals, Parts), governor(Rivals, Pair) ), Pairs).

%!  part(+Number, +Rule, -Part) is det.
%
%   Rules that cover an action are rivals if they have the same Part, Group-Subjects.
%   Subjects lists the variables of each/2.

part(Number, rule(_, References, _, _, _, _, Stored), Group-Subjects) :-
    ( Stored == any -> Group = any(Number) ; Group = Stored ),
    convlist(subject, References, Subjects).

subject(each(Variable, _), Variable).

governor(Rivals, Pair) :-
    (   Rivals = [Only|Others],
        \+ ( member(Number-_, Others), integer(Number) )
    ->  Pair = Only
    ;   Pair = default-_,
        memberchk(Pair, Rivals)
    ).

%!  draws(+Model, +State, +Action, -Draws:list) is det.
%
%   Draws has one draw (see draws.pl) for each governing rule.

draws(Model, State, Action, Draws) :-
    governing_rules(Model, State, Action, Pairs),
    model_concepts(Model, Concepts),
    maplist(draw(Concepts, State), Pairs, Draws).

draw(Concepts, State, Number-rule(_, _, _, Written, Noise, _, _),
     draw(Number, Noise, Alternatives)) :-
    outcomes_in(Concepts, State, Written, Outcomes),
    findall(Changes-Probability,
            ( member(outcome(P, Effects), Outcomes),
              P > 0,
              ground_effects(Effects, Concepts, State, Share, Literals),
              changes_made(Literals, State, Changes),
              Probability is P*Share
            ),
            Alternatives).

%!  outcomes_in(+Concepts:list, +State, +Written:list, -Outcomes:list) is det.
%
%   Outcomes are those of a covering rule, with the probabilities that they have in State.

outcomes_in(Concepts, State, Written, Outcomes) :-
    (   Written = [outcome(varying(Side, _), _)|_]
    ->  ( value(Side, Concepts, State, Value) -> true ; Value = none ),
        with_chance(Written, Value, Outcomes)
    ;   Outcomes = Written
    ).

%!  with_chance(+Outcomes0:list, +Value, -Outcomes:list) is det.
%
%   The first of Outcomes0 has the probability varying(Side, Mean), and Side has Value.
%   That outcome and the second share what they have on average. The first takes Value
%   of it, as far as that can be, and nothing if Value is no number.

with_chance([outcome(varying(_, Mean), First), outcome(Rest, Second)|Others], Value,
            [outcome(P, First), outcome(Q, Second)|Others]) :-
    Share is Mean + Rest,
    ( number(Value) -> P is float(min(max(Value, 0), Share)) ; P = 0.0 ),
    Q is Share - P.

%!  modelled_probability(+Model, +State, +Draws:list, +Changes:list, -Probability:float) is det.
%
%   Outcomes other than noise lead to Changes with Probability, inputs apart.

modelled_probability(Model, State, Draws, Changes, Probability) :-
    (   governed_changes(Model, State, Changes, Governed)
    ->  changes_probability(Draws, Governed, Probability)
    ;   Probability = 0.0
    ).

%!  transition_probability(+Model, +State, +Draws:list, +Changes:list, -Probability:float) is det.
%
%   Equation 3: the noise outcome gives p_min of its mass to every next state.

transition_probability(Model, State, Draws, Changes, Probability) :-
    model_settings(Model, Settings),
    memberchk(setting(p_min, PMin), Settings),
    modelled_probability(Model, State, Draws, Changes, Modelled),
    noise_probability(Draws, Noise),
    Probability is Modelled + PMin*Noise.
