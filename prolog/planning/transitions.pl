:- module(pyndr_transitions,
          [ rule_concepts/5,            % +Rules, +Defaults, +Actions, -Concepts, -Heads
            reference_goals/4,          % +Reference, -Goals, +Concepts0, -Concepts
            frontier_transitions/6      % +Store, +Objects, +Heads, +Actions, -Alone, -Joint
          ]).
:- use_module(library(apply), [exclude/3, foldl/5, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../rules', [part/3]).
:- use_module('../sets/bits', [merge_pairs/2]).
:- use_module('../sets/rules', [governed/2]).
:- use_module(any_action, [for_action/3]).
:- use_module(frontier, [element_name/3, frontier_solution/4, solution_concept/4]).
:- use_module(schedule, [schedule/3]).
:- use_module(variables, [outer_variables/2, renamed_apart/2]).
:- set_prolog_flag(optimise, true).

/** <module> Which rules govern every action in every state of a frontier

A rule's references and context are handed to sets/formula.pl with the action's
arguments left open, so no work is spent on actions that the rule does not cover.
An _instance_ is Number-Binding: a rule's number, and the objects that its outcomes
name. Actions that one instance governs alone in a state are equivalent there.
*/

%!  rule_concepts(+Rules:list, +Defaults:list, +Actions, -Concepts:list, -Heads:list) is det.
%
%   Concepts say where each rule covers. Heads has head(Number, Action, Part, Binding,
%   Solved) for each rule and kind of action, and the default rules come last. Rules with
%   one Part are rivals, as in ../rules.pl, and it is `alone` if the action has no
%   independent rules. Solved are the variables of the head that the conditions mention.

rule_concepts(Rules, Defaults, Actions, Concepts, Heads) :-
    append(Rules, Defaults, All),
    length(Rules, Count),
    findall(Number-Rule, ( nth1(Number, All, Any), for_action(Actions, Any, Rule) ), Numbered),
    foldl(rule_concept(All, Count), Numbered, Listed, [], Concepts),
    % A default rule changes nothing, so only its noise beside other rules matters.
    exclude(subsumes_term(head(default(_), _, alone, _, _)), Listed, Heads).

rule_concept(All, Count, Number-Rule, head(Label, Action, Part, Binding, Solved),
             Known0, [Concept|Known]) :-
    ( Number > Count -> Label = default(Number) ; Label = Number ),
    renamed_apart(Rule, Renamed),
    Renamed = rule(Action, References, Context, Outcomes, _, _, _),
    ( has_independent_rules(All, Action) -> part(Number, Renamed, Part) ; Part = alone ),
    foldl(reference_goals, References, Parts, Known0, Known),
    append([Context|Parts], Conditions),
    outer_variables(Outcomes, Binding),
    term_variables(Action-Binding-Part, Wanted),
    include(has_variable(Conditions), Wanted, Solved),
    schedule(Conditions, [], Goals),
    covers_name(Label, Action, Name),
    solution_concept(Name, Solved, and(Goals), Concept).

covers_name(Label, action(Name, Args), covers(Label, Name, Arity)) :-
    length(Args, Arity).

has_independent_rules(Rules, action(Name, _)) :-
    \+ \+ ( member(rule(action(Name, _), References, _, _, _, _, Group), Rules),
            ( Group \== 0 ; memberchk(each(_, _), References) )
          ).

% A reference that depends on one variable at most becomes a concept, which all rules that
% have it share. One that depends on more would have too many rows, so the literals of its
% restriction propose values for the variables, and the reference then checks them.
reference_goals(each(Variable, Restriction), [object(Variable)|Restriction], Known, Known) :-
    !.
reference_goals(Reference, Goals, Known0, Known) :-
    Reference = reference(Variable, Restriction),
    outer_variables(Restriction, Variables),
    exclude(==(Variable), Variables, Given),
    (   Given = [_, _|_]
    ->  copy_term(Given-Reference, Given-Check),
        Goals = [object(Variable), given(Given, Check)|Restriction],
        Known = Known0
    ;   append(Given, [Variable], Args),
        copy_term(Args-Restriction, Shape),
        numbervars(Shape, 0, _),
        Goals = [atom(refers(Shape), Args)],
        (   memberchk(concept(atom(refers(Shape), _), _), Known0)
        ->  Known = Known0
        ;   Body = and([Reference, compare(=, term(Variable), term(Referent))]),
            append(Given, [Referent], Head),
            copy_term(concept(atom(refers(Shape), Head), Body), Concept),
            Known = [Concept|Known0]
        )
    ).

%!  frontier_transitions(+Store, +Objects, +Heads:list, +Actions, -Alone:list, -Joint:list) is det.
%
%   Actions is a trie from each action that may be tried to its number. Both lists hold
%   Action-(Instance-Set): in the states Set, Instance governs the action with that
%   number. In Alone no other does, and one action stands for all that are equivalent.
%   Joint has the actions with independent rules, each in the order of its draws.

frontier_transitions(Store, Objects, Heads, Actions, Alone, Joint) :-
    findall(Cover, covered(Store, Objects, Heads, Actions, Cover), Covers),
    keysort(Covers, Sorted),
    group_pairs_by_key(Sorted, Parts),
    partition(is_alone, Parts, Single, Several),
    findall(Instance-(Rank-Action)-Set, governs(Single, Action, Instance, Rank, Set), Pairs),
    merge_pairs(Pairs, Ranked),
    representatives(Ranked, none, 0, Alone),
    findall(Action-(Instance-Set), governs(Several, Action, Instance, _, Set), Joint).

is_alone(_-alone-_).

governs(Parts, Action, Instance, Rank, Set) :-
    member(Action-_-Rivals, Parts),
    governor(Rivals, Instance, Rank, Set).

% Most actions are covered by one rule, which then has no rival to check.
governor([Number-Binding-Rank-Set], Number-Binding, Rank, Set) :-
    integer(Number),
    !.
governor(Rivals, Number-Binding, Rank, Set) :-
    findall(Covered, ( member(Label-_-_-Covered, Rivals), integer(Label) ), Sets),
    governed(Sets, Governed),
    member(Label-Binding-Rank-Covered, Rivals),
    (   Label = default(Number)
    ->  Set is Covered /\ \Governed
    ;   Number = Label,
        Set is Covered /\ Governed
    ),
    Set =\= 0.

% Of equivalent actions, the one that names the objects that it changes ranks first.
covered(Store, Objects, Heads, Actions, Action-Part-(Label-Binding-Rank-Set)) :-
    member(head(Label, action(Name, Args), Part, Binding, Solved), Heads),
    covers_name(Label, action(Name, Args), Concept),
    frontier_solution(Store, Concept, Slots, Set),
    maplist(element_name(Objects), Slots, Solved),
    trie_gen(Actions, action(Name, Args), Action),
    exclude(among(Binding), Args, Others),
    length(Others, Rank).

among(List, Item) :-
    memberchk(Item, List).

representatives([], _, _, []).
representatives([Instance-(_-Action)-Set|Pairs], Previous, Taken0, Transitions) :-
    ( Instance == Previous -> Taken1 = Taken0 ; Taken1 = 0 ),
    Own is Set /\ \Taken1,
    Taken is Taken1 \/ Set,
    ( Own =:= 0 -> Transitions = Rest ; Transitions = [Action-(Instance-Own)|Rest] ),
    representatives(Pairs, Instance, Taken, Rest).
