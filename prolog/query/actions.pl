:- module(pyndr_actions,
          [ rule/5,                     % ?Rule, ?Action, -References, -Context, -Outcomes
            covers/2,                   % ?Rule, ?Action
            covers/3,                   % ?Rule, ?Action, -Bindings
            successor/3,                % ?Action, ?Next, -Probability
            outcome/3,                  % ?Action, -Changes, -Probability
            achieves/3                  % ?Action, ?Goal, -Probability
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../files/model_file', [rule_conditions/2]).
:- use_module('../files/syntax', [formula_goal/2]).
:- use_module('../formula', [holds/3]).
:- use_module('../rules', [covering_rule/5, successors/5]).
:- use_module('../state', [state_changes/4, state_object/2]).
:- use_module(language, [asked_action/2, asked_formula/2]).
:- use_module(names, [rule_bindings/2]).
:- use_module(session).
:- use_module(states).

/** <module> What actions do in the current state

A rule is its number, as `pyndr show` prints it, or `default`. An action may be
unbound, or have unbound arguments, which range over the state's objects.
*/

%!  rule(?Rule, ?Action, -References:list, -Context:list, -Outcomes:list) is nondet.
%
%   The rule as a model file writes it.

rule(Number, Written, References, Context, Outcomes) :-
    current_model(model(_, _, _, Rules, Defaults)),
    (   nth_rule(Number, Rules, Rule)
    ;   Number = default,
        member(Rule, Defaults)
    ),
    copy_term(Rule, rule(Action, References0, Context0, Outcomes0, Noise, _, _)),
    asked_action(Written, Action),
    maplist(written_reference, References0, References),
    maplist(formula_goal, Context0, Context),
    maplist(written_outcome, Outcomes0, Listed),
    (   Noise > 0
    ->  append(Listed, [Noise:noise], Outcomes)
    ;   Outcomes = Listed
    ).

nth_rule(Number, Rules, Rule) :-
    ( var(Number) ; integer(Number) ),
    !,
    nth1(Number, Rules, Rule).

written_reference(reference(Variable, Restriction), Variable:Goals) :-
    maplist(formula_goal, Restriction, Goals).

written_outcome(outcome(P, Effects), P:Goals) :-
    maplist(formula_goal, Effects, Goals).

%!  covers(?Rule, ?Action) is nondet.
%!  covers(?Rule, ?Action, -Bindings:list(pair)) is nondet.
%
%   Rule governs Action. Bindings pairs the name of each variable with its object.

covers(Number, Written) :-
    governs(Number, Written, _, _, _).

covers(Number, Written, Bindings) :-
    governs(Number, Written, _, _, Bound),
    current_model(model(_, _, _, Rules, _)),
    (   nth_rule(Number, Rules, Stored)
    ->  copy_term(Stored, Rule)
    ;   arg(1, Bound, action(Name, Args)),
        length(Args, Arity),
        length(Variables, Arity),
        Rule = rule(action(Name, Variables), [], _, _, _, _, _)
    ),
    rule_bindings(Rule, Pairs),
    Rule = Bound,
    Bindings = Pairs.

governs(Number, Written, Action, State, Rule) :-
    asked_action(Written, Action),
    Action = action(_, Args),
    current_model(Model),
    current_state(Now),
    (   ground(Args)
    ->  true
    ;   candidate(Number, Model, Now, Action)
    ),
    with_objects(Args, Now, State),
    covering_rule(Model, State, Action, Governing, Rule),
    Number = Governing.

% Trying every tuple of objects is hopeless for six arguments, so the rule's literals propose them.
candidate(Number, model(_, _, Concepts, Rules, _), Now, Action) :-
    nth_rule(Number, Rules, Stored),
    copy_term(Stored, Rule),
    arg(1, Rule, Action),
    Action = action(_, Args),
    with_objects(Args, Now, State),
    rule_conditions(Rule, Literals),
    include(subsumes_term(atom(_, _)), Literals, Atoms),
    findall(Action, join(Atoms, Concepts, State), Found),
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

distribution(Number, Written, State, Successors, Noise) :-
    governs(Number, Written, Action, State, _),
    current_model(Model),
    successors(Model, State, Action, _, distribution(Successors, Noise)).

%!  successor(?Action, ?Next:list, -Probability) is nondet.
%
%   The likeliest comes first. What the probabilities lack of one is noise.

successor(Written, List, P) :-
    distribution(_, Written, _, Successors, _),
    member(P-Next, Successors),
    state_list(Next, List).

%!  outcome(?Action, -Changes, -Probability) is nondet.
%
%   As successor/3, but Changes lists the literals that become true, or is `noise`.

outcome(Written, Changes, P) :-
    distribution(_, Written, State, Successors, Noise),
    (   member(P-Next, Successors),
        state_changes(State, Next, Added, Deleted),
        findall(\+ Fact, member(Fact, Deleted), Negated),
        append(Added, Negated, Changes)
    ;   Noise > 0,
        Changes-P = noise-Noise
    ).

%!  achieves(?Action, ?Goal, -Probability) is nondet.
%
%   Goal is false now, and true after Action with Probability, which is not zero.

achieves(Written, Goal, Probability) :-
    current_model(model(_, _, Concepts, Rules, _)),
    asked_formula(Goal, Formula),
    nth1(Number, Rules, _),
    distribution(Number, Written, State, Successors, _),
    distinct(Formula, ( member(_-Next, Successors), holds(Formula, Concepts, Next) )),
    \+ holds(Formula, Concepts, State),
    aggregate_all(sum(P),
                  ( member(P-After, Successors), \+ \+ holds(Formula, Concepts, After) ),
                  Probability).
