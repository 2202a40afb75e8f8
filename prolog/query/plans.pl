:- module(pyndr_plans,
          [ plan/3                      % +Goal, ?Actions, -Probability
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(error), [is_of_type/2]).
:- use_module(library(heaps), [add_to_heap/4, empty_heap/1, get_from_heap/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../formula', [holds/3]).
:- use_module(language, [asked_action/2, query_formula/2]).
:- use_module(names, [query_error/2]).
:- use_module(sequences, [merged/2, probability/3]).
:- use_module(session, [current_concepts/1, current_state/1]).
:- use_module(slips, [check_objects/1]).
:- use_module(state_graph).

/** <module> Lists of actions that reach a goal

Each length is tried in turn. Within one, the search is A* over beliefs (see sequences.pl),
so the likeliest plan comes first. The heuristic is bound/4, which also drops from a belief
each state that cannot reach the goal in the steps that are left.
*/

%!  plan(+Goal, ?Actions:list, -Probability:float) is nondet.
%
%   Goal is true after Actions with Probability, which is not zero. A list is left out
%   if one of its actions changes nothing that could help, unless that action is given.
%
%   ```
%   ?- plan(on(b2, b0), Actions, P).
%   Actions = [puton(b0)], P = 0.9 ;
%   ...
%   ```

plan(Goal, Written, Probability) :-
    (   ground(Written)
    ->  probability(Written, Goal, Found),
        Found > 0
    ;   is_of_type(list_or_partial_list, Written)
    ->  query_formula(Goal, Formula),
        check_objects(Formula),
        current_state(State),
        findall(Action, given_action(Written, Action), Given),
        check_objects(Given),
        new_graph(Given, Formula, State, Graph, Start),
        some_length(Graph, Start, Written),
        maplist(wanted_action, Written, Actions),
        empty_heap(Empty),
        push(Graph, partial(Actions, Actions, [1.0-Start]), Empty, Heap),
        best_first(Graph, Formula, Heap, complete(Actions, Formula, Found)),
        maplist(asked_action, Written, Actions)
    ;   query_error('a plan is a list of actions, not ~w', [term(Written)])
    ),
    Probability = Found.

given_action(List, Action) :-
    nonvar(List),
    List = [Written|Later],
    ( nonvar(Written), asked_action(Written, Action) ; given_action(Later, Action) ).

wanted_action(Written, Action) :-
    ( var(Written) -> true ; asked_action(Written, Action) ).

some_length(Graph, Start, Written) :-
    (   is_list(Written)
    ->  true
    ;   length(Written, Length),
        (   settled(Graph, Length),
            \+ goes_on(Graph, Length, Written, [1.0-Start])
        ->  !,
            fail
        ;   true
        )
    ).

% The goal is still in reach after some list of actions that matches Written.
goes_on(_, _, [], _).
goes_on(Graph, Horizon, [Written|Later], Belief0) :-
    copy_term(Written, Copy),
    wanted_action(Copy, Action),
    advance(Graph, Horizon, Belief0, Action, Belief),
    goes_on(Graph, Horizon, Later, Belief).

% An item is complete(Actions, Formula, Probability), or partial(Actions, Later, Belief), where
% Later is the end of Actions that is still to be chosen.
best_first(Graph, Formula, Heap0, Answer) :-
    get_from_heap(Heap0, _, Item, Heap1),
    (   Item = partial(_, _, _)
    ->  findall(Child, child(Graph, Formula, Item, Child), Children),
        foldl(push(Graph), Children, Heap1, Heap),
        best_first(Graph, Formula, Heap, Answer)
    ;   (   Answer = Item
        ;   best_first(Graph, Formula, Heap1, Answer)
        )
    ).

child(Graph, _, partial(Actions, [Action|Later], Belief0), partial(Actions, Later, Belief)) :-
    length(Later, Steps),
    advance(Graph, Steps, Belief0, Action, Belief).
child(Graph, Formula, partial(Actions, [], Belief), complete(Actions, Formula, Probability)) :-
    distinct(Formula, ( member(_-Some, Belief), true_in(Graph, Some, Formula) )),
    aggregate_all(sum(P), ( member(P-Node, Belief), once(true_in(Graph, Node, Formula)) ), Sum),
    Probability is min(1.0, Sum).

true_in(Graph, Node, Formula) :-
    current_concepts(Concepts),
    node_state(Graph, Node, State),
    holds(Formula, Concepts, State).

advance(Graph, Steps, Belief0, Action, Belief) :-
    check_work(Graph),
    (   ground(Action)
    ->  true
    ;   findall(Action, move_in(Graph, Belief0, Action), Listed),
        sort(Listed, Actions),
        member(Action, Actions)
    ),
    findall(Next-P,
            ( member(P0-Node, Belief0),
              arcs(Graph, Node, Action, Arcs),
              member(P1-Next, Arcs),
              \+ bound(Graph, Steps, Next, 0.0),
              P is P0*P1
            ),
            Pairs),
    Pairs \== [],
    merged(Pairs, Belief).

move_in(Graph, Belief, Action) :-
    member(_-Node, Belief),
    moves(Graph, Node, Moves),
    member(Action-_, Moves).

% Of equally likely items, the one with the most actions chosen goes first. Otherwise every order of
% independent actions would be tried before any was finished.
% Rounding errors must not break such a tie.
push(Graph, Item, Heap0, Heap) :-
    promise(Graph, Item, Steps, Probability),
    (   Probability > 0
    ->  Cost is round(-log(Probability) * 1.0e10),
        arg(1, Item, Actions),
        add_to_heap(Heap0, key(Cost, Steps, Actions), Item, Heap)
    ;   Heap = Heap0
    ).

promise(_, complete(_, _, P), Steps, Probability) =>
    Steps = -1,
    Probability = P.
promise(Graph, partial(_, Later, Belief), Steps, Probability) =>
    length(Later, Steps),
    aggregate_all(sum(P*Bound), ( member(P-Node, Belief), bound(Graph, Steps, Node, Bound) ),
                  Probability).
