:- module(pyndr_state_graph,
          [ new_graph/5,                % +Given, +Formula, +State, -Graph, -Start
            node_state/3,               % +Graph, +Node, -State
            moves/3,                    % +Graph, +Node, -Moves
            arcs/4,                     % +Graph, +Node, +Action, -Arcs
            bound/4,                    % +Graph, +Steps, +Node, -Bound
            settled/2,                  % +Graph, +Steps
            check_work/1                % +Graph
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../formula', [holds/3]).
:- use_module('../model', [model_concepts/2]).
:- use_module(actions, [unsorted_candidate/3]).
:- use_module(language, [asked_action/2]).
:- use_module(names, [query_error/2]).
:- use_module(sequences, [ended/2, problem/4, step/4]).

/** <module> The states that actions reach, worked out as a search asks for them

A _node_ is the number of a state, and an _arc_ is Probability-Node. The graph keeps what
it has worked out in a trie, which outlasts backtracking and goes with the graph.
*/

% In inferences, so that every machine gives up at the same point: within about half a minute.
most_work(100_000_000).

% Following an action takes some hundreds of inferences, so one state with more would use up most
% of the work.
most_actions(200_000).

%!  new_graph(+Given:list, +Formula, +State, -Graph, -Start) is det.
%
%   The graph follows the actions Given, and any that may help.

new_graph(Given, Formula, State, Graph, Start) :-
    problem([_|Given], Formula, State, Problem),
    statistics(inferences, Now),
    copy_term(Formula, Goal),
    trie_new(Memory),
    Graph = graph(Problem, Goal, Memory, counts(0, 0, Now)),
    node(Graph, State, Start).

remembered(Graph, Key, Value, Goal) :-
    arg(3, Graph, Memory),
    (   trie_lookup(Memory, Key, Known)
    ->  Value = Known
    ;   check_work(Graph),
        once(Goal),
        trie_insert(Memory, Key, Value)
    ).

count(graph(_, _, _, Counts), What, Count) :-
    memberchk(What-Place, [nodes-1, expanded-2]),
    arg(Place, Counts, Before),
    Count is Before + 1,
    nb_setarg(Place, Counts, Count).

%!  check_work(+Graph) is det.
%
%   Throws an error if the search has gone on too long.

check_work(graph(_, _, _, counts(Nodes, _, Began))) :-
    statistics(inferences, Now),
    (   most_work(Most),
        Now - Began > Most
    ->  query_error('the search for a plan gave up after ~D states; try a nearer goal, or act \c
                     step by step with pyndr run', [Nodes])
    ;   true
    ).

% A trie would spend a node on each word of a state, so the key is its hash.
node(Graph, State, Node) :-
    variant_sha1(State, Hash),
    remembered(Graph, node(Hash), Node,
               ( count(Graph, nodes, Node), remembered(Graph, state(Node), State, true) )).

%!  node_state(+Graph, +Node, -State) is det.

node_state(graph(_, _, Memory, _), Node, State) :-
    trie_lookup(Memory, state(Node), State).

%!  moves(+Graph, +Node, -Moves:list(pair)) is det.
%
%   Moves holds Action-Arcs for each action that may lead to another node.

moves(Graph, Node, Moves) :-
    remembered(Graph, moves(Node), Moves,
               ( findall(Move, move(Graph, Node, Move), Moves), count(Graph, expanded, _) )).

move(Graph, Node, Action-Arcs) :-
    node_state(Graph, Node, State),
    arg(1, Graph, Problem),
    \+ ended(Problem, State),
    useful_actions(Problem, State, Actions),
    member(Action, Actions),
    arcs(Graph, Node, Action, Arcs),
    once(( member(_-Next, Arcs), Next \== Node )).

useful_actions(Problem, State, Actions) :-
    most_actions(Most),
    TooMany is Most + 1,
    findall(Action,
            limit(TooMany, distinct(Action, useful_action(Problem, State, Action))),
            Listed),
    (   length(Listed, TooMany)
    ->  query_error('a state has over ~D actions that may bear on the goal, which is too many to \c
                     search; try fewer objects', [Most])
    ;   sort(Listed, Actions)
    ).

useful_action(problem(Model, _, Useful), State, Action) :-
    member(Action, Useful),
    asked_action(_, Action),
    unsorted_candidate(Model, State, Action).

%!  arcs(+Graph, +Node, +Action, -Arcs:list(pair)) is det.

arcs(Graph, Node, Action, Arcs) :-
    remembered(Graph, arcs(Node, Action), Arcs, findall(Arc, arc(Graph, Node, Action, Arc), Arcs)).

arc(Graph, Node, Action, P-Next) :-
    node_state(Graph, Node, State),
    arg(1, Graph, Problem),
    step(Problem, State, Action, Nexts),
    member(P-After, Nexts),
    ( After == State -> Next = Node ; node(Graph, After, Next) ).

%!  bound(+Graph, +Steps:integer, +Node, ?Bound:float) is semidet.
%
%   An agent that sees each result, and may stop early, reaches the goal within Steps
%   with the probability Bound. No list of actions does better.

bound(Graph, Steps, Node, Bound) :-
    remembered(Graph, bound(Steps, Node), Value, best_value(Graph, Steps, Node, Value)),
    Bound = Value.

best_value(Graph, 0, Node, Bound) :-
    !,
    Graph = graph(problem(Model, _, _), Goal, _, _),
    model_concepts(Model, Concepts),
    node_state(Graph, Node, State),
    ( \+ holds(Goal, Concepts, State) -> Bound = 0.0 ; Bound = 1.0 ).
best_value(Graph, Steps, Node, Bound) :-
    Left is Steps - 1,
    moves(Graph, Node, Moves),
    aggregate_all(max(Value),
                  (   bound(Graph, Left, Node, Value)
                  ;   member(_-Arcs, Moves),
                      foldl(add_arc(Graph, Left), Arcs, 0.0, Value)
                  ),
                  Bound).

add_arc(Graph, Steps, P-Node, Sum0, Sum) :-
    bound(Graph, Steps, Node, Bound),
    Sum is Sum0 + P*Bound.

%!  settled(+Graph, +Steps:integer) is semidet.
%
%   Every state is known, and each that can reach the goal at all can do so within Steps.

settled(Graph, Steps) :-
    Graph = graph(_, _, _, counts(Nodes, Nodes, _)),
    More is Steps + 1,
    \+ ( between(1, Nodes, Node),
         bound(Graph, Steps, Node, 0.0),
         \+ bound(Graph, More, Node, 0.0)
       ).
