:- module(pyndr_relaxation,
          [ relaxation/5                % +Model, +Actions, +Goal, +State, -Relaxed
          ]).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module(transitions, [ground_outcomes/4]).
:- use_module(relaxed_conditions, [relaxed/3, disjuncts/3]).
:- use_module(schedule, [schedule/3]).

/** <module> A model's rules as ground operators that undo nothing

In the relaxed problem a fact that has been true can be needed ever after, and so
can the absence of one that has been false. A reference may pick any object that
fits it, rules do not get in each other's way, and the planner chooses the
outcome. A goal that is out of reach even so is out of reach.
*/

% Some seconds of work. Beyond that, a search without a heuristic is the better bet.
inference_limit(50_000_000).

%!  relaxation(+Model, +Actions, +Goal, +State, -Relaxed) is semidet.
%
%   Relaxed is relaxed(Facts, Operators, Condition). Facts are those that may be
%   true after State and that outcomes can affect. Each of Operators is
%   operator(Preconditions, Probability, Effects), in the terms of
%   relaxed_conditions.pl, and Condition is that of the formula Goal. Actions is a
%   trie of the actions that may be tried.
%
%   It fails if the rules have too many instances to list.

relaxation(model(_, _, Concepts, Rules, _), Actions, Goal, State, Relaxed) :-
    findall(Name, ( member(Rule, Rules), affects(Rule, Name) ), Affected),
    foldl(dependent, Concepts, Affected, Names),
    sort(Names, Changing),
    inference_limit(Limit),
    call_with_inference_limit(relax(Rules, Actions, Goal, reach(Concepts, State, Changing), Relaxed),
                              Limit, Result),
    !,
    Result \== inference_limit_exceeded.

affects(rule(_, _, _, Outcomes, _, _, _), Name) :-
    member(outcome(_, Effects), Outcomes),
    formula_symbol(and(Effects), Symbol),
    arg(1, Symbol, Name).

% Each concept comes after those that it uses.
dependent(concept(Head, Body), Names0, Names) :-
    (   formula_symbol(Body, Symbol),
        arg(1, Symbol, Used),
        memberchk(Used, Names0)
    ->  arg(1, Head, Name),
        Names = [Name|Names0]
    ;   Names = Names0
    ).

relax(Rules, Actions, Goal, Reach, Relaxed) :-
    Reach = reach(Concepts, state(Objects, Facts), Changing),
    findall(Number-Binding-Preconditions, instance(Rules, Actions, Reach, Number, Binding, Preconditions), Found),
    sort(Found, Sorted),
    group_pairs_by_key(Sorted, Instances),
    findall(Operator, operator(Rules, Instances, Operator), Listed),
    sort(Listed, Operators),
    findall(Fact, ( member(operator(_, _, Effects), Operators), member(true(Fact), Effects) ), Added),
    append(Facts, Added, Both),
    sort(Both, Reached),
    (   Reached == Facts
    ->  include(changing(Changing), Facts, Changeable),
        disjuncts(Goal, Reach, Disjuncts),
        Relaxed = relaxed(Changeable, Operators, any(Disjuncts))
    ;   relax(Rules, Actions, Goal, reach(Concepts, state(Objects, Reached), Changing), Relaxed)
    ).

changing(Changing, Fact) :-
    ( Fact = (Term=_) -> true ; Term = Fact ),
    functor(Term, Name, _),
    memberchk(Name, Changing).

instance(Rules, Actions, Reach, Number, Binding, Preconditions) :-
    nth1(Number, Rules, rule(Action, References, Context, Outcomes, _, _, _)),
    term_variables(Outcomes, Binding),
    Outcomes \= [outcome(_, [])],
    foldl(reference_conditions, References, Context, Conditions),
    schedule(Conditions, [], Goals),
    relaxed(and(Goals), Reach, Preconditions),
    trie_gen(Actions, Action, _).

reference_conditions(reference(Variable, Restriction), Conditions0, Conditions) :-
    append([Conditions0, Restriction, [object(Variable)]], Conditions).

% Effects that are equally likely make one operator.
operator(Rules, Instances, operator(Preconditions, P, Effects)) :-
    member((Number-Binding)-Disjuncts, Instances),
    nth1(Number, Rules, Rule),
    ground_outcomes(Rule, Binding, _, Outcomes),
    findall(Effect-Share, outcome_effect(Outcomes, Effect, Share), Shares),
    keysort(Shares, ByEffect),
    group_pairs_by_key(ByEffect, Grouped),
    findall(Sum-Effect, ( member(Effect-Ps, Grouped), sum_list(Ps, Sum) ), Chances),
    keysort(Chances, ByChance),
    group_pairs_by_key(ByChance, Groups),
    member(P-Effects, Groups),
    member(Preconditions, Disjuncts).

outcome_effect(Outcomes, Effect, P) :-
    member(outcome(P, Deleted, Added), Outcomes),
    (   member(Fact, Added),
        Effect = true(Fact)
    ;   member(Fact, Deleted),
        ground(Fact),
        Effect = false(Fact)
    ).
