:- module(pyndr_query_rewards,
          [ reward/2,                   % ?Action, ?Reward
            reward_tree/3,              % ?Action, -Reward, -Tree
            is_reward/2,                % +Reward, ?Given
            written_reward_rule/3       % +Kind, +RewardRule, -Term
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module('../files/model_file', [rule_conditions/2]).
:- use_module('../files/syntax', [formula_goal/2, side_term/2]).
:- use_module('../formula', [over_objects/3]).
:- use_module('../model', [model_rewards/2]).
:- use_module(actions, [written_reference/2]).
:- use_module(expectation, [expected_offers/4, offers_total/2]).
:- use_module(language, [asked_action/2]).
:- use_module(names).
:- use_module(proofs, [failure/2, proofs/2, some_trees/3, values/2]).
:- use_module(session, [current_model/1, current_state/1, with_state/2]).
:- use_module(slips, [check_objects/1]).
:- use_module(states, [with_objects/3]).
:- use_module(truth, [object/1]).

/** <module> What an action pays in the current state, and why

proofs.pl describes the trees.
*/

%!  reward(?Action, ?Reward:number) is nondet.
%
%   Action pays Reward on average. Its unbound arguments range over the state's objects.

reward(Written, Reward) :-
    offers(Written, _, _, Offers),
    total(Offers, Total),
    is_reward(Total, Reward).

%!  is_reward(+Reward:number, ?Given) is semidet.
%
%   Given is unbound, or is Reward in any spelling, such as 2.0 for 2.

is_reward(Reward, Given) :-
    ( number(Given) -> written_number(Given, Normal), Normal == Reward ; Given = Reward ).

offers(Written, Action, State, Offers) :-
    current_model(Model),
    ( model_rewards(Model, []) -> query_error('the model has no reward rules', []) ; true ),
    asked_action(Written, Action),
    check_objects(Action),
    term_variables(Action, Variables),
    maplist(object, Variables),
    Action = action(_, Args),
    current_state(Now),
    with_objects(Args, Now, State),
    expected_offers(Model, State, Action, Offers).

total(Offers, Total) :-
    offers_total(Offers, Sum),
    written_number(Sum, Total).

%!  reward_tree(?Action, -Reward:number, -Tree) is nondet.
%
%   Tree has a branch for each reward rule that is for Action, or for every action.

reward_tree(Written, Total, yes(reward(Written, Total), sum, Trees)) :-
    offers(Written, Action, State, Offers),
    total(Offers, Total),
    current_model(Model),
    model_rewards(Model, Rules),
    findall(Tree,
            (   nth1(Number, Rules, Rule),
                include(subsumes_term(offer(Number, _, _, _)), Offers, Own),
                with_state(State, once(rule_tree(Rule, Action, Own, Tree)))
            ),
            Trees).

rule_tree(Stored, Action, Offers, Tree) :-
    written_reward_rule(reward_rule, Stored, Shown),
    copy_term(Stored, reward_rule(rule(Action, References, Context, _, _, _, _), _, _)),
    total(Offers, Total),
    (   Offers == []
    ->  maplist(fitting, References, Fits),
        append(Fits, Context, Conditions),
        (   failure(and(Conditions), Cause)
        ->  Tree = no(Shown, adds(0), [Cause])
        ;   Tree = no(Shown, ambiguous, [])
        )
    ;   References == []
    ->  Offers = [Offer],
        offer_trees(Offer, Trees),
        Tree = yes(Shown, adds(Total), Trees)
    ;   some_trees(way_tree(Stored), Offers, Trees),
        Tree = yes(Shown, adds(Total), Trees)
    ).

fitting(Reference, Formula) :-
    Reference =.. [_, Variable, Restriction],
    over_objects([Variable], and(Restriction), Formula).

way_tree(Stored, Offer, yes(Way, adds(Total), Trees)) :-
    copy_term(Stored, reward_rule(Rule, _, _)),
    rule_bindings(Rule, Bindings),
    Offer = offer(_, reward_rule(Rule, _, _), _, _),
    findall('$VAR'(Name) = Object, member(Name-Object, Bindings), Equations),
    comma_list(Way, Equations),
    total([Offer], Total),
    offer_trees(Offer, Trees).

offer_trees(offer(_, reward_rule(Rule, Amount, After), _, Probability), Trees) :-
    rule_conditions(Rule, Literals),
    proofs(and(Literals), Conditions),
    values([Amount], Values),
    formula_goal(and(After), Goal),
    written_number(Probability, Rounded),
    ( After == [] -> Chances = [] ; Chances = [yes(Goal, afterwards(Rounded), [])] ),
    append([Conditions, Values, Chances], Trees).

%!  written_reward_rule(+Kind:atom, +RewardRule, -Term) is det.
%
%   Term is the rule as a model file writes it, with names for its variables.

written_reward_rule(Kind, Stored, Term) :-
    copy_term(Stored, reward_rule(Rule, Side, Literals)),
    Rule = rule(Action, References0, Context0, _, _, _, _),
    maplist(written_reference, References0, References),
    maplist(formula_goal, Context0, Context),
    maplist(formula_goal, Literals, After),
    side_term(Side, Amount),
    ( After == [] -> Options = [] ; Options = [[after(After)]] ),
    rule_bindings(Rule, Bindings),
    ( var(Action) -> Action = '$VAR'('A'), Head = Action ; asked_action(Head, Action) ),
    Term =.. [Kind, Head, References, Context, Amount|Options],
    pairs_values(Bindings, Named),
    foldl(name_variable, Named, 0, Count),
    term_singletons(Term, Singletons),
    maplist(=('$VAR'('_')), Singletons),
    term_variables(Term, Others),
    foldl(name_variable, Others, Count, _).
