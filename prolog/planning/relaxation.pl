:- module(pyndr_relaxation,
          [ relaxation/6                % +Model, +Actions, +Goal, +State, +Absent, -Relaxed
          ]).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../effects', [changed_symbol/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module('../model', [model_concepts/2, model_rules/2]).
:- use_module('../state', [new_state/3]).
:- use_module(any_action, [for_action/3]).
:- use_module(relaxed_conditions, [relaxed/3, disjuncts/3]).
:- use_module(relaxed_effects, [computed_functions/3, relaxed_effects/3]).
:- use_module(schedule, [schedule/3]).
:- use_module(variables, [outer_variables/2, renamed_apart/2]).

/** <module> A model's rules as ground operators that undo nothing

In the relaxed problem a literal that has held once holds ever after, so a fact may
count as both true and false. A reference may pick any object that
fits it, rules do not get in each other's way, and the planner chooses the
outcome. So if the relaxed problem cannot reach a goal, neither can the real one.
*/

% Some seconds of work. Beyond that, a search without a heuristic is likely to be quicker.
inference_limit(50_000_000).

%!  relaxation(+Model, +Actions, +Goal, +State, +Absent:list, -Relaxed) is semidet.
%
%   Relaxed is relaxed(Facts, Computed, Operators, Condition). Facts are those that may
%   be true after State and that outcomes can affect, and the functions Computed may
%   have other values too. Each of Operators is operator(Preconditions, Probability,
%   Effects), in the terms of relaxed_conditions.pl and relaxed_effects.pl, and Condition
%   is that of the formula Goal. Actions is a trie of the actions that may be tried, and
%   Absent are the constants that outcomes may make into objects.
%
%   It fails if the rules have too many instances to list.

relaxation(Model, Actions, Goal, state(Objects, Facts), Absent,
           relaxed(Changeable, Computed, Operators, any(Disjuncts))) :-
    model_concepts(Model, Concepts),
    model_rules(Model, Written),
    findall(Rule, ( member(Any, Written), for_action(Actions, Any, Rule) ), Specific),
    renamed_apart(Specific, Rules),
    computed_functions(Rules, Concepts, Computed),
    findall(Entry,
            (   member(Rule, Rules), affects(Rule, Entry)
            ;   member(Name, Computed), Entry = computed(Name)
            ;   member(Name, Absent), Entry = absent(Name)
            ;   Absent \== [], member(concept(Head, _), Concepts), arg(1, Head, Entry)
            ),
            Affected),
    foldl(dependent, Concepts, Affected, Entries),
    sort(Entries, Changing),
    append(Objects, Absent, Possible),
    new_state(Facts, Possible, State),
    inference_limit(Limit),
    call_with_inference_limit(
        ( relax(Rules, Actions, reach(Concepts, State, Changing), Reach, Operators),
          disjuncts(Goal, Reach, Disjuncts)
        ),
        Limit, Result),
    !,
    Result \== inference_limit_exceeded,
    Reach = reach(_, state(_, Reached), _),
    include(changing(Changing), Reached, Changeable).

affects(rule(_, _, _, Outcomes, _, _, _), Name) :-
    member(outcome(_, Effects), Outcomes),
    member(Effect, Effects),
    changed_symbol(Effect, Symbol),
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

relax(Rules, Actions, Reach, Final, Relaxed) :-
    Reach = reach(Concepts, state(Objects, Facts), Changing),
    findall(Number-Binding-Preconditions, instance(Rules, Actions, Reach, Number, Binding, Preconditions), Found),
    sort(Found, Sorted),
    group_pairs_by_key(Sorted, Instances),
    findall(Operator, operator(Rules, Instances, Reach, Operator), Listed),
    sort(Listed, Operators),
    findall(Fact,
            ( member(operator(_, _, Effects), Operators),
              member(Effect, Effects),
              ( Effect = true(Fact) ; Effect = when(_, true(Fact)) )
            ),
            Added),
    append(Facts, Added, Both),
    sort(Both, Reached),
    (   Reached == Facts
    ->  Final-Relaxed = Reach-Operators
    ;   relax(Rules, Actions, reach(Concepts, state(Objects, Reached), Changing), Final, Relaxed)
    ).

changing(Changing, Fact) :-
    ( Fact = (Term=_) -> true ; Term = Fact ),
    functor(Term, Name, _),
    memberchk(Name, Changing).

instance(Rules, Actions, Reach, Number, Binding, Preconditions) :-
    nth1(Number, Rules, rule(Action, References, Context, Outcomes, _, _, _)),
    outer_variables(Outcomes, Binding),
    Outcomes \= [outcome(_, [])],
    foldl(reference_conditions, References, Context, Conditions),
    schedule(Conditions, [], Goals),
    relaxed(and(Goals), Reach, Preconditions),
    trie_gen(Actions, Action, _).

reference_conditions(Reference, Conditions0, Conditions) :-
    Reference =.. [_, Variable, Restriction],
    append([Conditions0, Restriction, [object(Variable)]], Conditions).

% Effects that are equally likely make one operator.
operator(Rules, Instances, Reach, operator(Preconditions, P, Effects)) :-
    nth1(Number, Rules, rule(_, _, _, Outcomes, _, _, _)),
    outer_variables(Outcomes, Binding),
    member((Number-Binding)-Disjuncts, Instances),
    findall(Effect-Share, outcome_effect(Outcomes, Reach, Effect, Share), Shares),
    keysort(Shares, ByEffect),
    group_pairs_by_key(ByEffect, Grouped),
    findall(Sum-Effect, ( member(Effect-Ps, Grouped), sum_list(Ps, Sum) ), Chances),
    keysort(Chances, ByChance),
    group_pairs_by_key(ByChance, Groups),
    member(P-Effects, Groups),
    member(Preconditions, Disjuncts).

outcome_effect(Outcomes, Reach, Effect, Chance) :-
    member(outcome(Written, Effects), Outcomes),
    ( Written = varying(_, P) -> true ; P = Written ),
    P > 0,
    relaxed_effects(Effects, Reach, Pairs),
    member(Effect-Share, Pairs),
    Chance is P*Share.
