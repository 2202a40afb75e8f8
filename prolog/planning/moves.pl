:- module(pyndr_moves,
          [ rule_concepts/3,            % +Rules, -Concepts, -Heads
            frontier_moves/5,           % +Store, +Objects, +Heads, +Actions, -Moves
            ground_outcomes/4           % +Rule, +Binding, -Noise, -Outcomes
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../sets/bits', [merge_pairs/2]).
:- use_module('../state', [apply_outcome/3, new_state/3, state_facts/2]).
:- use_module(frontier, [solution/4, solution_concept/4]).
:- use_module(schedule, [schedule/3]).
:- set_prolog_flag(optimise, true).

/** <module> What every action does in every state of a frontier

This mirrors successors/5 of rules.pl. A rule's conditions are solved once, with
the action's arguments left open, so no work is spent on actions that it does not
cover. A _move_ is a rule with a _binding_, the objects that its outcomes change.
Actions that make the same move in a state are equivalent there.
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
    copy_term(Rule, rule(Action, References, Context, Outcomes, _, _)),
    foldl(reference_goals, References, Parts, Known0, Known),
    append([Context|Parts], Conditions),
    term_variables(Outcomes, Binding),
    term_variables(Action-Binding, Wanted),
    include(has_variable(Conditions), Wanted, Solved),
    schedule(Conditions, [], Goals),
    solution_concept(covers(Number), Solved, and(Goals), Concept).

% A reference that depends on one variable at most is solved by itself, for all
% rules that have it. One that depends on more would have too many solutions.
reference_goals(reference(Variable, Restriction), Goals, Known0, Known) :-
    term_variables(Restriction, Variables),
    exclude(==(Variable), Variables, Given),
    copy_term(Given-Variable-Restriction, Given-Other-Rival),
    schedule([object(Other)|Rival], Given, Rivals),
    Unique = [object(Variable), given(Given, count(and(Rivals), 1))|Restriction],
    (   Given = [_, _|_]
    ->  Goals = Unique,
        Known = Known0
    ;   append(Given, [Variable], Args),
        copy_term(Args-Restriction, Shape),
        numbervars(Shape, 0, _),
        Head = atom(refers(Shape), Args),
        Goals = [Head],
        schedule(Unique, [], Body),
        copy_term(concept(Head, and(Body)), Concept),
        (   memberchk(concept(atom(refers(Shape), _), _), Known0)
        ->  Known = Known0
        ;   Known = [Concept|Known0]
        )
    ).

%!  frontier_moves(+Store, +Objects, +Heads:list, +Actions, -Moves:list) is det.
%
%   Actions is a trie from each action that may be tried to its number. Moves
%   holds move(Rule, Binding, Action, Set): in the states Set, the action with
%   that number stands for all that make the move. The default rule changes
%   nothing that it can name, so it makes no move.

frontier_moves(Store, Objects, Heads, Actions, Moves) :-
    findall(Action-Cover, covered(Store, Objects, Heads, Actions, Action, Cover), Covers),
    keysort(Covers, Sorted),
    group_pairs_by_key(Sorted, ByAction),
    findall(Move-(Rank-Action)-Set,
            ( member(Action-Rivals, ByAction),
              foldl(overlap, Rivals, 0-0, _-Twice),
              member(cover(Move, Rank, Covered), Rivals),
              Set is Covered /\ \Twice
            ),
            Pairs),
    merge_pairs(Pairs, Ranked),
    representatives(Ranked, none, 0, Moves).

% Of equivalent actions, the one that names the objects that it changes ranks first.
covered(Store, Objects, Heads, Actions, Action, cover(Number-Binding, Rank, Set)) :-
    member(head(Number, action(Name, Args), Binding, Solved), Heads),
    solution(Store, covers(Number), Slots, Set),
    maplist(slot_object(Objects), Slots, Solved),
    trie_gen(Actions, action(Name, Args), Action),
    exclude(among(Binding), Args, Others),
    length(Others, Rank).

slot_object(Objects, Slot, Object) :-
    N is Slot + 1,
    arg(N, Objects, Object).

among(List, Item) :-
    memberchk(Item, List).

overlap(cover(_, _, Set), Seen0-Twice0, Seen-Twice) :-
    Twice is Twice0 \/ (Seen0 /\ Set),
    Seen is Seen0 \/ Set.

representatives([], _, _, []).
representatives([Move-(_-Action)-Set|Pairs], Previous, Taken0, Moves) :-
    ( Move == Previous -> Taken1 = Taken0 ; Taken1 = 0 ),
    Own is Set /\ \Taken1,
    Taken is Taken1 \/ Set,
    Move = Number-Binding,
    ( Own =:= 0 -> Moves = Rest ; Moves = [move(Number, Binding, Action, Own)|Rest] ),
    representatives(Pairs, Move, Taken, Rest).

%!  ground_outcomes(+Rule, +Binding:list, -Noise:float, -Outcomes:list) is det.
%
%   Outcomes holds outcome(Probability, Added, Deleted). Deleted goes first, and
%   a value in Added takes the place of the function's old one.

ground_outcomes(Rule, Binding, Noise, Outcomes) :-
    copy_term(Rule, rule(_, _, _, Lifted, Noise, _)),
    term_variables(Lifted, Binding),
    findall(outcome(P, Added, Deleted),
            ( member(outcome(P, Effects), Lifted),
              P > 0,
              asserted(Effects, Added),
              findall(Fact, ( member(not(Effect), Effects), asserted([Effect], [Fact]) ), Deleted)
            ),
            Outcomes).

asserted(Effects, Facts) :-
    new_state([], [], Empty),
    apply_outcome(Effects, Empty, State),
    state_facts(State, Facts).
