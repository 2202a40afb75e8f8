:- module(pyndr_relaxation,
          [ relaxation/6                % +Model, +Actions, +Goal, +State, +Absent, -Relaxed
          ]).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, sum_list/2]).
:- use_module(library(ordsets), [ord_intersection/2, ord_subtract/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../effects', [changed_symbol/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module('../model', [model_concepts/2, model_rules/2, model_settings/2]).
:- use_module(any_action, [for_action/3]).
:- use_module(offered, [offered/3]).
:- use_module(relaxed_conditions, [relaxed/3, disjuncts/3]).
:- use_module(relaxed_effects, [computed_functions/4, relaxed_effects/3]).
:- use_module(schedule, [schedule/3]).
:- use_module(variables, [outer_variables/2, renamed_apart/2]).

/** <module> A model's rules as ground operators that undo nothing

In the relaxed problem a literal that has held once holds ever after, so a fact may
count as both true and false. A reference may pick any object that
fits it, rules do not get in each other's way, and the planner chooses the
outcome. So if the relaxed problem cannot reach a goal, neither can the real one.
*/

% The objects, and the facts that may come true. A fact's name and first arguments are its index.
:- thread_local object/1, reached/4.

% Some seconds of work. Beyond that, a search without a heuristic is likely to be quicker.
inference_limit(50_000_000).

%!  relaxation(+Model, +Actions, +Goal, +State, +Absent:list, -Relaxed) is semidet.
%
%   Relaxed is relaxed(Facts, Computed, Operators, Condition). Facts are those that may
%   be true after State and that outcomes can affect, and the functions Computed may
%   have other values too. Each of Operators is operator(Preconditions, Chances), where
%   Chances holds Probability-Effects, in the terms of relaxed_conditions.pl and
%   relaxed_effects.pl. Condition is that of the formula Goal. Actions are as in offered.pl,
%   and Absent are the constants that outcomes may make into objects.
%
%   It fails if the rules have too many instances to list.

relaxation(Model, Actions, Goal, state(Objects, Facts), Absent,
           relaxed(Changeable, Computed, Operators, any(Disjuncts))) :-
    model_concepts(Model, Concepts),
    model_rules(Model, Written),
    findall(Rule, ( member(Any, Written), for_action(Actions, Any, Rule) ), Specific),
    renamed_apart(Specific, Rules),
    model_settings(Model, Settings),
    findall(Name, member(input(Name), Settings), Inputs),
    computed_functions(Rules, Concepts, Inputs, Computed),
    findall(Entry,
            (   member(Rule, Rules), affects(Rule, Entry)
            ;   member(Name, Computed), Entry = computed(Name)
            ;   member(Name, Absent), Entry = absent(Name)
            ;   member(Name, Inputs), member(Entry, [Name, input(Name)])
            ;   Absent \== [], member(concept(Head, _), Concepts), arg(1, Head, Entry)
            ),
            Affected),
    foldl(dependent, Concepts, Affected, Entries),
    sort(Entries, Changing),
    append(Objects, Absent, Possible),
    retractall(object(_)),
    retractall(reached(_, _, _, _)),
    forall(member(Object, Possible), assertz(object(Object))),
    maplist(add_fact, Facts),
    State = state(indexed(pyndr_relaxation:object), indexed(pyndr_relaxation:fact)),
    Reach = reach(Concepts, State, Changing),
    inference_limit(Limit),
    call_with_inference_limit(
        ( relax(Rules, Actions, Reach, Operators), disjuncts(Goal, Reach, Disjuncts) ),
        Limit, Result),
    !,
    Result \== inference_limit_exceeded,
    findall(Fact, ( member(Name, Changing), reached(Name, _, _, Fact) ), Changeable).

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

% Each pass over all the rules is followed by a chase, so a long road takes two passes.
relax(Rules, Actions, Reach, Relaxed) :-
    findall(Number-Binding-Preconditions,
            ( lifted(Rules, Number, lifted(Action, Conditions, Binding, _)),
              schedule(Conditions, [], Goals),
              instance(Action, Goals, Actions, Reach, Preconditions)
            ),
            Found),
    sort(Found, Sorted),
    group_pairs_by_key(Sorted, Instances),
    findall(Operator, operator(Rules, Instances, Reach, Operator), Listed),
    sort(Listed, Operators),
    findall(Fact, ( member(operator(_, Chances), Operators), new_fact(Chances, Fact) ), New),
    (   New == []
    ->  Relaxed = Operators
    ;   findall(Trigger, trigger(Rules, Trigger), Triggers),
        trie_new(Done),
        chase(New, Triggers, Done, Actions, Reach),
        relax(Rules, Actions, Reach, Relaxed)
    ).

% Tries only the instances that mention a new fact, and then those of the facts that they add.
chase([], _, _, _, _) :-
    !.
chase(Facts, Triggers, Done, Actions, Reach) :-
    findall(New,
            ( member(trigger(Fact, Key, Action, Goals, Outcomes), Triggers),
              member(Fact, Facts),
              instance(Action, Goals, Actions, Reach, _),
              trie_insert(Done, Key),
              chances(Outcomes, Reach, Chances),
              new_fact(Chances, New)
            ),
            Next),
    chase(Next, Triggers, Done, Actions, Reach).

% The rule may do more once Fact is reached. Its Goals are in the order for that.
trigger(Rules, trigger(Fact, Number-Binding, Action, Goals, Outcomes)) :-
    lifted(Rules, Number, lifted(Action, Conditions, Binding, Outcomes)),
    formula_node(Conditions, Literal),
    (   Literal = atom(Name, Args),
        Tested =.. [Name|Args]
    ;   subsumes_term(compare(=, apply(_, _), term(_)), Literal),
        Literal = compare(=, apply(Name, Args), term(Value)),
        Function =.. [Name|Args],
        Tested = (Function=Value)
    ),
    outer_variables(Conditions, Outer),
    copy_term(Outer-Tested, Outer-Fact),
    schedule(Conditions, Fact, Goals).

new_fact(Chances, Fact) :-
    member(_-Effects, Chances),
    member(Effect, Effects),
    ( Effect = true(Fact) ; Effect = when(_, true(Fact)) ),
    \+ fact(Fact),
    add_fact(Fact).

add_fact(Fact) :-
    index(Fact, Name, First, Second),
    assertz(reached(Name, First, Second, Fact)).

fact(Fact) :-
    index(Fact, Name, First, Second),
    reached(Name, First, Second, Fact).

index(Fact, Name, First, Second) :-
    ( Fact = (Term=_) -> true ; Term = Fact ),
    Term =.. [Name|Args],
    append(Args, [[], []], [First, Second|_]).

lifted(Rules, Number, lifted(Action, Conditions, Binding, Outcomes)) :-
    nth1(Number, Rules, rule(Action, References, Context, Outcomes, _, _, _)),
    Outcomes \= [outcome(_, [])],
    outer_variables(Outcomes, Binding),
    foldl(reference_conditions, References, Context, Conditions).

instance(Action, Goals, Actions, Reach, Preconditions) :-
    relaxed(and(Goals), Reach, Preconditions),
    offered(Actions, Action, _).

reference_conditions(Reference, Conditions0, Conditions) :-
    Reference =.. [_, Variable, Restriction],
    append([Conditions0, Restriction, [object(Variable)]], Conditions).

% Instances with the same effects are one operator. Where they differ in an object that no effect
% names, their disjunction is often one that other operators have too.
operator(Rules, Instances, Reach, operator(Preconditions, Chances)) :-
    lifted(Rules, Number, lifted(_, _, Binding, Outcomes)),
    member((Number-Binding)-Disjuncts, Instances),
    ord_intersection(Disjuncts, Common),
    findall(Rest, ( member(Each, Disjuncts), ord_subtract(Each, Common, Rest) ), Rests),
    ( Rests = [_] -> Preconditions = Common ; Preconditions = [any(Rests)|Common] ),
    chances(Outcomes, Reach, Chances).

chances(Outcomes, Reach, Groups) :-
    findall(Effect-Share, outcome_effect(Outcomes, Reach, Effect, Share), Shares),
    keysort(Shares, ByEffect),
    group_pairs_by_key(ByEffect, Grouped),
    findall(Sum-Effect, ( member(Effect-Ps, Grouped), sum_list(Ps, Sum) ), Chances),
    keysort(Chances, ByChance),
    group_pairs_by_key(ByChance, Groups).

outcome_effect(Outcomes, Reach, Effect, Chance) :-
    member(outcome(Written, Effects), Outcomes),
    ( Written = varying(_, P) -> true ; P = Written ),
    P > 0,
    relaxed_effects(Effects, Reach, Pairs),
    member(Effect-Share, Pairs),
    Chance is P*Share.
