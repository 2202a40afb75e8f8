:- module(pyndr_actions,
          [ rule/5,                     % ?Rule, ?Action, -References, -Context, -Outcomes
            rule/6,                     % ?Rule, ?Action, -References, -Context, -Outcomes, ?Group
            covers/2,                   % ?Rule, ?Action
            covers/3,                   % ?Rule, ?Action, -Bindings
            successor/3,                % ?Action, ?Next, -Probability
            outcome/3,                  % ?Action, -Changes, -Probability
            achieves/3,                 % ?Action, ?Goal, -Probability
            candidate/4,                % ?Rule, +Model, +State, ?Action
            written_reference/2         % +Reference, -Term
          ]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, sum_list/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_keys/2, pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../draws', [likeliest_changes/2, noise_probability/2]).
:- use_module('../files/model_file', [rule_conditions/2]).
:- use_module('../files/syntax', [formula_goal/2, side_term/2]).
:- use_module('../formula', [holds/3]).
:- use_module('../model', [model_concepts/2, model_rule/3, model_rules/2]).
:- use_module('../rules', [draws/4, governing_rules/4, modelled_probability/5]).
:- use_module('../state', [apply_changes/3, changes_between/3, state_object/2]).
:- use_module('../unpredicted', [with_derived_changes/4]).
:- use_module(chances, [chance/5, possible_instance/4]).
:- use_module(language, [asked_action/2, asked_formula/2]).
:- use_module(names, [rule_bindings/2]).
:- use_module(session).
:- use_module(slips, [check_objects/1]).
:- use_module(states).

:- multifile prolog:message//1.

/** <module> What actions do in the current state

A rule is its number, as `pyndr show` prints it, or `default`. An action may be
unbound, or have unbound arguments, which range over the state's objects.
*/

%!  rule(?Rule, ?Action, -References:list, -Context:list, -Outcomes:list) is nondet.
%!  rule(?Rule, ?Action, -References:list, -Context:list, -Outcomes:list, ?Group) is nondet.
%
%   The rule as a model file writes it. A rule for every action leaves Action as it is,
%   and its Group is `any`.

rule(Number, Written, References, Context, Outcomes) :-
    rule(Number, Written, References, Context, Outcomes, _).

rule(Number, Written, References, Context, Outcomes, Group) :-
    current_model(Model),
    model_rule(Model, Number, Rule),
    copy_term(Rule, rule(Action, References0, Context0, Outcomes0, Noise, _, Group)),
    ( var(Action), var(Written) -> Written = Action ; asked_action(Written, Action) ),
    maplist(written_reference, References0, References),
    maplist(formula_goal, Context0, Context),
    written_outcomes(Outcomes0, Listed),
    (   Noise > 0
    ->  append(Listed, [Noise:noise], Outcomes)
    ;   Outcomes = Listed
    ).

nth_rule(Number, Rules, Rule) :-
    ( var(Number) ; integer(Number) ),
    !,
    nth1(Number, Rules, Rule).

%!  written_reference(+Reference, -Term) is det.

written_reference(reference(Variable, Restriction), Variable:Goals) :-
    maplist(formula_goal, Restriction, Goals).
written_reference(each(Variable, Restriction), each(Variable):Goals) :-
    maplist(formula_goal, Restriction, Goals).

written_outcomes([outcome(varying(Side, _), First), outcome(_, Second)|Others], Written) =>
    side_term(Side, Formula),
    maplist(written_outcome, [outcome(Formula, First), outcome(otherwise, Second)|Others], Written).
written_outcomes(Outcomes, Written) =>
    maplist(written_outcome, Outcomes, Written).

written_outcome(outcome(P, Effects), P:Goals) :-
    maplist(formula_goal, Effects, Goals).

%!  covers(?Rule, ?Action) is nondet.
%!  covers(?Rule, ?Action, -Bindings:list(pair)) is nondet.
%
%   Rule is one of those that govern Action. Bindings pairs the name of each variable
%   with its object, so a rule with each/2 has an answer for each of its objects.

covers(Number, Written) :-
    governed(Number, Written, _, _, Pairs),
    distinct(Number, member(Number-_, Pairs)).

covers(Number, Written, Bindings) :-
    governed(Number, Written, _, _, Pairs),
    distinct(Number-Found, ( member(Number-Bound, Pairs), bindings(Number, Bound, Found) )),
    Bindings = Found.

bindings(Number, Bound, Bindings) :-
    current_rules(Rules),
    (   nth_rule(Number, Rules, Stored)
    ->  copy_term(Stored, Rule)
    ;   arg(1, Bound, action(Name, Args)),
        length(Args, Arity),
        length(Variables, Arity),
        Rule = rule(action(Name, Variables), [], _, _, _, _, _)
    ),
    rule_bindings(Rule, Bindings),
    Rule = Bound.

% Pairs are the rules that govern Action. Unbound arguments are bound to objects for
% which the rule Number may cover.
governed(Number, Written, Action, State, Pairs) :-
    asked_action(Written, Action),
    Action = action(_, Args),
    check_objects(Action),
    current_model(Model),
    current_state(Now),
    (   ground(Args)
    ->  true
    ;   candidate(Number, Model, Now, Action)
    ),
    with_objects(Args, Now, State),
    governing_rules(Model, State, Action, Pairs).

%!  candidate(?Rule, +Model, +State, ?Action) is nondet.
%
%   Rule may cover Action. Trying every tuple of objects is hopeless for six arguments,
%   so the rule's literals propose them.

candidate(Number, Model, Now, Action) :-
    model_concepts(Model, Concepts),
    model_rules(Model, Rules),
    nth_rule(Number, Rules, Stored),
    copy_term(Stored, Rule),
    arg(1, Rule, Action),
    Action = action(_, Args),
    with_objects(Args, Now, State),
    rule_conditions(Rule, Literals),
    include(subsumes_term(atom(_, _)), Literals, Atoms),
    findall(Action, distinct(Action, join(Atoms, Concepts, State)), Found),
    sort(Found, Sorted),
    distinct(Action, ( member(Action, Sorted), any_arguments(State, Action) )).
candidate(default, _, Now, Action) :-
    Action = action(_, Args),
    with_objects(Args, Now, State),
    any_arguments(State, Action).

% Solves next the atom with the fewest unbound variables, and of those the longest.
join([], _, _).
join([First|Others], Concepts, State) :-
    map_list_to_pairs(join_order, [First|Others], Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, [Atom|Rest]),
    holds(Atom, Concepts, State),
    join(Rest, Concepts, State).

join_order(atom(_, Args), Unbound-Shortness) :-
    term_variables(Args, Variables),
    length(Variables, Unbound),
    length(Args, Arity),
    Shortness is -Arity.

any_arguments(State, action(_, Args)) :-
    term_variables(Args, Variables),
    maplist(state_object(State), Variables).

% Each action comes once: under the first of its rules, or `default` if it has no other.
action_draws(Number, Written, State, Draws) :-
    governed(Number, Written, Action, State, Pairs),
    (   member(First-_, Pairs),
        integer(First)
    ->  Number = First
    ;   Number = default
    ),
    current_model(Model),
    draws(Model, State, Action, Draws).

% A rule's probabilities may miss one by 1e-6, and several rules may act.
rounding(1.0e-5).

% Omitted is the probability of the results that are neither Listed nor noise.
listing(State, Draws, Listed, Omitted) :-
    likeliest_changes(Draws, Made),
    current_model(Model),
    with_derived_changes(Model, State, Made, Listed),
    ( omitted(Draws, Listed, Mass) -> Omitted = Mass ; Omitted = 0 ).

omitted(Draws, Listed, Omitted) :-
    noise_probability(Draws, Noise),
    pairs_keys(Listed, Ps),
    sum_list([Noise|Ps], Total),
    Omitted is 1 - Total,
    rounding(Rounding),
    Omitted > Rounding.

%!  successor(?Action, ?Next:list, -Probability) is nondet.
%
%   The likeliest comes first, and a warning says if some are left out. A Next that
%   is given has its exact Probability, whether or not it would be listed.

successor(Written, List, P) :-
    action_draws(_, Written, State, Draws),
    (   ground(List)
    ->  list_state(List, Next),
        changes_between(State, Next, Changes),
        possible(State, Draws, Changes, P)
    ;   listing(State, Draws, Listed, Omitted),
        ( Omitted > 0 -> print_message(warning, pyndr_omitted(Written, Omitted)) ; true ),
        member(P-Changes, Listed),
        apply_changes(Changes, State, Next),
        state_list(Next, List)
    ).

possible(State, Draws, Changes, P) :-
    current_model(Model),
    modelled_probability(Model, State, Draws, Changes, Exact),
    Exact > 0,
    P = Exact.

prolog:message(pyndr_omitted(Action, Omitted)) -->
    [ 'successor/3 leaves out the less likely next states of ~q, which have probability ~3g'-
      [Action, Omitted] ].

%!  outcome(?Action, ?Changes, -Probability) is nondet.
%
%   As successor/3, but Changes lists the literals that become true. It may also be
%   `omitted`, for all the results that are not listed, or `noise`.

outcome(Written, Literals, P) :-
    action_draws(_, Written, State, Draws),
    (   is_list(Literals),
        ground(Literals)
    ->  maplist(change_literal, Unsorted, Literals),
        sort(Unsorted, Changes),
        possible(State, Draws, Changes, P)
    ;   listing(State, Draws, Listed, Omitted),
        noise_probability(Draws, Noise),
        (   member(P-Changes, Listed),
            maplist(change_literal, Changes, Literals)
        ;   member(Literals-P, [omitted-Omitted, noise-Noise]),
            P > 0
        )
    ).

change_literal(Change, Literal) :-
    (   ( nonvar(Change) -> Change = -Fact ; Literal = (\+ Fact) )
    ->  Change-Literal = (-Fact)-(\+ Fact)
    ;   Change = +Literal
    ).

%!  achieves(?Action, ?Goal, -Probability) is nondet.
%
%   Goal is false now, and true after Action with Probability, which is not zero.

achieves(Written, Goal, Probability) :-
    current_concepts(Concepts),
    current_rules(Rules),
    asked_formula(Goal, Formula),
    nth1(Number, Rules, _),
    action_draws(Number, Written, State, Draws),
    possible_instance(Formula, Concepts, State, Draws),
    \+ holds(Formula, Concepts, State),
    chance(Formula, Concepts, State, Draws, Found),
    Probability = Found.
