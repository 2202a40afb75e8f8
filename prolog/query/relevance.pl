:- module(pyndr_relevance,
          [ relevant/6,                 % +Model, +State, +Actions, +Formula, -Patterns, -Useful
            reads/3                     % +Formula, +Concepts, -Pattern
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../files/model_file', [rule_conditions/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../formula', [definition/3]).
:- use_module('../model', [model_concepts/2, model_rule/3]).
:- use_module('../rules', [part/3]).
:- use_module('../state', [state_object/2]).

/** <module> The facts that can bear on a goal

A _pattern_ is a fact that may have variables, such as `up(_)` or `fuel(car)=_`. A fact
is relevant if the goal reads it, or if a rule that may change a relevant fact does.
Changes to other facts can be ignored, so states that differ only in those are one.
*/

%!  relevant(+Model, +State, +Actions:list, +Formula, -Patterns:list, -Useful:list) is det.
%
%   Actions are those that will be taken, with a variable if any other may be chosen.
%   Only facts that match Patterns affect the probability of Formula after them. Useful
%   has the given actions, and those that can change such a fact; they may have variables,
%   even for a name.

relevant(Model, State, Actions, Formula, Patterns, Useful) :-
    model_concepts(Model, Concepts),
    findall(Item,
            (   reads(Formula, Concepts, Pattern), Item = fact(Pattern)
            ;   member(Item, Actions), nonvar(Item)
            ;   instance(Model, Actions, _, Rule), adds_object(Rule, State), arg(1, Rule, Item)
            ),
            Seeds),
    foldl(include_item(Model-State-Actions), Seeds, [], Items),
    findall(Pattern, member(fact(Pattern), Items), Patterns),
    findall(Action,
            (   ( member(Action, Items) ; member(Action, Actions) ),
                subsumes_term(action(_, _), Action)
            ),
            Useful).

include_item(Given, Item, Known, Items) :-
    (   member(General, Known),
        subsumes_term(General, Item)
    ->  Items = Known
    ;   findall(Need, needs(Item, Given, Need), Needs),
        foldl(include_item(Given), Needs, [Item|Known], Items)
    ).

needs(fact(Pattern), Model-_-Actions, Need) :-
    instance(Model, Actions, Number, Rule),
    may_change(Rule, Pattern),
    ( arg(1, Rule, Need) ; rule_reads(Model, Number, Rule, Read), Need = fact(Read) ).
needs(action(Name, Args), Model-State-_, fact(Read)) :-
    instance(Model, [action(Name, Args)], Number, Rule),
    once(( arg(5, Rule, Noise), Noise > 0 ; adds_object(Rule, State) )),  % either affects any goal
    rule_reads(Model, Number, Rule, Read).

instance(Model, Actions, Number, Rule) :-
    model_rule(Model, Number, Stored),
    copy_term(Stored, Rule),
    Action = action(_, _),
    arg(1, Rule, Action),
    member(Action, Actions).

% A fact about a new constant adds an object, which any quantifier reads.
adds_object(Rule, State) :-
    \+ \+ ( may_change(Rule, Fact),
            ( Fact = (Term=_) -> true ; Term = Fact ),
            compound(Term),
            arg(_, Term, Constant),
            atom(Constant),
            \+ state_object(State, Constant)
          ).

may_change(rule(_, _, _, Outcomes, _, _, _), Fact) :-
    member(outcome(_, Effects), Outcomes),
    member(Effect, Effects),
    changes(Effect, Fact).

changes(not(Effect), Fact) =>
    changes(Effect, Fact).
changes(compare(_, Function, _), Fact) =>
    looks_up(Function, _, Fact).
changes(atom(Name, Args), Fact) =>
    looks_up(atom(Name, Args), _, Fact).
changes(Quantified, Fact) =>
    arg(3, Quantified, Effects),
    member(Effect, Effects),
    changes(Effect, Fact).

% Whether Rule governs depends on its rivals too. Only the action and the subjects stay bound,
% since a reference has to be tried on every object.
rule_reads(Model, Number, Rule, Pattern) :-
    arg(1, Rule, Action),
    part(Number, Rule, Group-Subjects),
    instance(Model, [Action], Other, Rival),
    part(Other, Rival, Group-Own),
    ( reuses_variable(Rival) -> same_length(Own, Subjects) ; Own = Subjects ),
    rule_conditions(Rival, Literals),
    arg(4, Rival, Outcomes),
    model_concepts(Model, Concepts),
    (   reads(and(Literals), Concepts, Pattern)
    ;   formula_node(Outcomes, Effect),
        effect_input(Effect, Input),
        reads(Input, Concepts, Pattern)
    ).

% A quantifier in an earlier restriction has the variable of a subject, and must find it unbound.
reuses_variable(rule(_, References, _, _, _, _, _)) :-
    append(Earlier, [each(Variable, _)|_], References),
    has_variable(Earlier, Variable).

effect_input(varying(Side, _), Side).
effect_input(compare(_, _, Value), Value).
effect_input(every(_, Restriction, _), and(Restriction)).
effect_input(one_of(_, Restriction, _), and(Restriction)).

%!  reads(+Formula, +Concepts:list, -Pattern) is nondet.
%
%   The truth of Formula may depend on the facts that match Pattern.

reads(Formula, Concepts, Pattern) :-
    formula_node(Formula, Node),
    looks_up(Node, Head, Own),
    (   definition(Head, Concepts, Body)
    ->  reads(Body, Concepts, Pattern)
    ;   Pattern = Own
    ).

looks_up(atom(Name, Args), atom(Name, Args), Fact) :-
    Fact =.. [Name|Args].
looks_up(apply(Name, Args), value(Name, Args, _), Function=_) :-
    Function =.. [Name|Args].
looks_up(Closure, Head, Fact) :-
    ( Closure = closure(Name, _, _) ; Closure = closure0(Name, _, _) ),
    looks_up(atom(Name, [_, _]), Head, Fact).
