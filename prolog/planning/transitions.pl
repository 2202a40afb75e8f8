:- module(pyndr_transitions,
          [ rule_concepts/6,            % +Rules, +Defaults, +Actions, +Merge, -Concepts, -Heads
            reference_goals/2,          % +Reference, -Goals
            frontier_transitions/6      % +Store, +Objects, +Heads, +Actions-Barred, -Alone, -Joint
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../rules', [part/3]).
:- use_module('../sets/bits', [merge_pairs/2]).
:- use_module('../sets/rules', [governed/2]).
:- use_module(any_action, [for_action/3]).
:- use_module(frontier, [element_name/3, frontier_solution/4, solution_concept/4]).
:- use_module(offered, [offered/3]).
:- use_module(schedule, [schedule/3]).
:- use_module(variables, [outer_variables/2, renamed_apart/2]).
:- set_prolog_flag(optimise, true).

/** <module> Which rules govern every action in every state of a frontier

A rule's references and context are handed to sets/formula.pl with the action's
arguments left open, so no work is spent on actions that the rule does not cover.
An _instance_ is Number-Binding: a rule's number, and the objects that its outcomes
name. Actions that one instance governs alone in a state are equivalent there.
*/

%!  rule_concepts(+Rules:list, +Defaults:list, +Actions, +Merge:boolean, -Concepts:list,
%!                -Heads:list) is det.
%
%   Concepts say where each rule covers. Heads has head(Number, Action, Part, Binding,
%   Solved) for each rule and kind of action, and the default rules come last. Rules with
%   one Part are rivals, as in ../rules.pl, and it is `alone` if the action has no
%   independent rules and equivalent ones are to Merge. Solved are the variables of the head
%   that the conditions mention.

rule_concepts(Rules, Defaults, Actions, Merge, Concepts, Heads) :-
    append(Rules, Defaults, All),
    length(Rules, Count),
    findall(Number-Rule, ( nth1(Number, All, Any), for_action(Actions, Any, Rule) ), Numbered),
    maplist(rule_concept(All, Count, Merge), Numbered, Listed, Concepts),
    % A default rule changes nothing, so only its noise beside other rules matters.
    exclude(subsumes_term(head(default(_), _, alone, _, _)), Listed, Heads).

rule_concept(All, Count, Merge, Number-Rule, head(Label, Action, Part, Binding, Solved), Concept) :-
    ( Number > Count -> Label = default(Number) ; Label = Number ),
    renamed_apart(Rule, Renamed),
    Renamed = rule(Action, References, Context, Outcomes, _, _, _),
    (   Merge == true,
        \+ has_independent_rules(All, Action)
    ->  Part = alone
    ;   part(Number, Renamed, Part)
    ),
    maplist(reference_goals, References, Parts),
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

%!  reference_goals(+Reference, -Goals:list) is det.
%
%   The literals of the restriction propose objects, and the reference then checks that no other
%   fits. So no work is spent on objects that the facts do not offer.

reference_goals(each(Variable, Restriction), [object(Variable)|Restriction]).
reference_goals(reference(Variable, Restriction),
                [object(Variable), given(Given, Check)|Restriction]) :-
    outer_variables(Restriction, Variables),
    exclude(==(Variable), Variables, Given),
    copy_term(Given-reference(Variable, Restriction), Given-Check).

%!  frontier_transitions(+Store, +Objects, +Heads:list, +Offer:pair, -Alone:list, -Joint:list) is det.
%
%   Offer is Actions-Barred: those of offered.pl, less a list of Name-Args. Both lists hold
%   Action-(Instance-Set): in the states Set, Instance governs the action with that
%   number. In Alone no other does, and one action stands for all that are equivalent.
%   Joint has the actions with independent rules, each in the order of its draws.

frontier_transitions(Store, Objects, Heads, Offer, Alone, Joint) :-
    findall(Cover, covered(Store, Objects, Heads, Offer, Cover), Covers),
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
covered(Store, Objects, Heads, Actions-Barred, Action-Part-(Label-Binding-Rank-Set)) :-
    member(head(Label, action(Name, Args), Part, Binding, Solved), Heads),
    covers_name(Label, action(Name, Args), Concept),
    frontier_solution(Store, Concept, Slots, Set),
    maplist(element_name(Objects), Slots, Solved),
    offered(Actions, action(Name, Args), Action),
    \+ memberchk(Name-Args, Barred),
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
