:- module(pyndr_transitions,
          [ rule_concepts/3,            % +Rules, -Concepts, -Heads
            frontier_transitions/5,     % +Store, +Objects, +Heads, +Actions, -Transitions
            ground_outcomes/4           % +Rule, +Binding, -Noise, -Outcomes
          ]).
:- use_module(library(apply), [exclude/3, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../sets/bits', [merge_pairs/2]).
:- use_module('../sets/rules', [governed/2]).
:- use_module('../state', [outcome_changes/3]).
:- use_module(frontier, [frontier_solution/4, solution_concept/4]).
:- use_module(schedule, [schedule/3]).
:- set_prolog_flag(optimise, true).

/** <module> What every action does in every state of a frontier

A rule's references and context are handed to sets/formula.pl with the action's
arguments left open, so no work is spent on actions that the rule does not cover.
A _ground rule_ is a rule's number with a _binding_, the objects that its outcomes
change. Actions with the same ground rule in a state are equivalent there.
*/

%!  rule_concepts(+Rules:list, -Concepts:list, -Heads:list) is det.
%
%   Concepts say where each rule covers. Heads has head(Number, Action, Binding,
%   Solved) for each rule, where Solved are the variables of Action and Binding
%   that the rule's conditions mention.

rule_concepts(Rules, Concepts, Heads) :-
    foldl(rule_concept, Rules, Heads, 1-[], _-Concepts).

rule_concept(Rule, head(Number, Action, Binding, Solved), Number-Known0, Next-[Concept|Known]) :-
    Next is Number + 1,
    copy_term(Rule, rule(Action, References, Context, Outcomes, _, _, _)),
    foldl(reference_goals, References, Parts, Known0, Known),
    append([Context|Parts], Conditions),
    term_variables(Outcomes, Binding),
    term_variables(Action-Binding, Wanted),
    include(has_variable(Conditions), Wanted, Solved),
    schedule(Conditions, [], Goals),
    solution_concept(covers(Number), Solved, and(Goals), Concept).

% A reference that depends on one variable at most becomes a concept, which all rules that
% have it share. One that depends on more would have too many rows, so the literals of its
% restriction propose values for the variables, and the reference then checks them.
reference_goals(Reference, Goals, Known0, Known) :-
    Reference = reference(Variable, Restriction),
    term_variables(Restriction, Variables),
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

%!  frontier_transitions(+Store, +Objects, +Heads:list, +Actions, -Transitions:list) is det.
%
%   Actions is a trie from each action that may be tried to its number. Transitions
%   holds [Rule, Binding, Action, Set]: in the states Set, the action with that
%   number stands for all that have this ground rule. The default rule changes
%   nothing that it can name, so it is left out.

frontier_transitions(Store, Objects, Heads, Actions, Transitions) :-
    findall(Action-Cover, covered(Store, Objects, Heads, Actions, Action-Cover), Covers),
    keysort(Covers, Sorted),
    group_pairs_by_key(Sorted, ByAction),
    findall(Ground-(Rank-Action)-Set,
            ( member(Action-Rivals, ByAction),
              pairs_values(Rivals, Sets),
              governed(Sets, Governed),
              member(Ground-Rank-Covered, Rivals),
              Set is Covered /\ Governed
            ),
            Pairs),
    merge_pairs(Pairs, Ranked),
    representatives(Ranked, none, 0, Transitions).

% Of equivalent actions, the one that names the objects that it changes ranks first.
covered(Store, Objects, Heads, Actions, Action-((Number-Binding)-Rank-Set)) :-
    member(head(Number, action(Name, Args), Binding, Solved), Heads),
    frontier_solution(Store, covers(Number), Slots, Set),
    maplist(slot_object(Objects), Slots, Solved),
    trie_gen(Actions, action(Name, Args), Action),
    exclude(among(Binding), Args, Others),
    length(Others, Rank).

slot_object(Objects, Slot, Object) :-
    N is Slot + 1,
    arg(N, Objects, Object).

among(List, Item) :-
    memberchk(Item, List).

representatives([], _, _, []).
representatives([Ground-(_-Action)-Set|Pairs], Previous, Taken0, Transitions) :-
    ( Ground == Previous -> Taken1 = Taken0 ; Taken1 = 0 ),
    Own is Set /\ \Taken1,
    Taken is Taken1 \/ Set,
    Ground = Number-Binding,
    ( Own =:= 0 -> Transitions = Rest ; Transitions = [[Number, Binding, Action, Own]|Rest] ),
    representatives(Pairs, Ground, Taken, Rest).

%!  ground_outcomes(+Rule, +Binding:list, -Noise:float, -Outcomes:list) is det.
%
%   Outcomes holds outcome(Probability, Deleted, Added), as outcome_changes/3 gives them.

ground_outcomes(Rule, Binding, Noise, Outcomes) :-
    copy_term(Rule, rule(_, _, _, Lifted, Noise, _, _)),
    term_variables(Lifted, Binding),
    findall(outcome(P, Deleted, Added),
            ( member(outcome(P, Effects), Lifted),
              P > 0,
              outcome_changes(Effects, Deleted, Added)
            ),
            Outcomes).
