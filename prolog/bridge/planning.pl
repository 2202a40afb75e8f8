:- module(pyndr_bridge_planning,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth0/3, nth1/3]).
:- use_module('../planning/expressions', [expression_object/2, read_expression/5]).
:- use_module('../planning/frontier', [with_frontier/5]).
:- use_module('../planning/moves', [frontier_moves/5, ground_outcomes/4, rule_concepts/3]).
:- use_module('../planning/relaxation', [relaxation/5]).
:- use_module('../planning/rewards', [expression_concepts/3, expression_values/4]).
:- use_module(wire).

/** <module> What the planners ask about a frontier of states
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(hold_rules, [model(_, _, Defined, Rules, _), Listed],
        prolog(rules(Concepts, Heads, Actions))) :-
    rule_concepts(Rules, Own, Heads),
    append(Defined, Own, Concepts),
    trie_new(Actions),
    forall(nth0(Number, Listed, Name-Args), trie_insert(Actions, action(Name, Args), Number)).
request(moves, [rules(Concepts, Heads, Actions), Wire], Answer) :-
    wire_frontier(Wire, Objects, Frontier),
    with_frontier(Objects, Concepts, Frontier, Store,
                  frontier_moves(Store, Objects, Heads, Actions, Moves)),
    findall([Rule, Binding, Action, Set], member(move(Rule, Binding, Action, Set), Moves), Answer).
request(outcomes, [model(_, _, _, Rules, _), Number, Binding], [Noise, Answer]) :-
    nth1(Number, Rules, Rule),
    ground_outcomes(Rule, Binding, Noise, Outcomes),
    findall([P, Add, Delete],
            ( member(outcome(P, Added, Deleted), Outcomes),
              maplist(fact_wire, Added, Add),
              maplist(fact_wire, Deleted, Delete)
            ),
            Answer).
request(hold_expression, [model(_, _, Defined, _, _), Kind, Text, Symbols],
        [Held, Absent, Objects]) :-
    wire_term(Symbols, Known),
    read_expression(Kind, Text, Known, Expression, Absent),
    findall(Object, expression_object(Expression, Object), Objects),
    expression_concepts(Expression, Tree, Own),
    append(Defined, Own, Concepts),
    Held = prolog(expression(Expression, Tree, Concepts)).
request(values, [expression(_, Tree, Concepts), Wire], Answer) :-
    wire_frontier(Wire, Objects, Frontier),
    Frontier = frontier(Size, _),
    All is (1 << Size) - 1,
    with_frontier(Objects, Concepts, Frontier, Store, expression_values(Tree, Store, All, Values)),
    findall([Value, Set], member(Value-Set, Values), Answer).
request(relax, [Model, rules(_, _, Actions), expression(truth(Goal), _, _), Wire], Answer) :-
    wire_state(Wire, State),
    (   relaxation(Model, Actions, Goal, State, relaxed(Facts, Operators, Needs))
    ->  maplist(fact_wire, Facts, Changeable),
        maplist(operator_wire, Operators, Listed),
        need_wire(Needs, Aim),
        Answer = [Changeable, Listed, Aim]
    ;   Answer = @(none)
    ).

operator_wire(operator(Needs, P, Effects), [Before, P, After]) :-
    maplist(need_wire, Needs, Before),
    maplist(need_wire, Effects, After).

need_wire(any(Ways), [any, Wire]) :-
    !,
    maplist(maplist(need_wire), Ways, Wire).
need_wire(Literal, [Sign, Wire]) :-
    Literal =.. [Sign, Fact],
    fact_wire(Fact, Wire).

wire_frontier([Names, Size, Tables], Objects, frontier(Size, Relations)) :-
    compound_name_arguments(Objects, objects, Names),
    maplist(wire_relation, Tables, Relations).

wire_relation(-(Name, Arity, Kind)-Written, Symbol-Rows) :-
    Symbol =.. [Kind, Name, Arity],
    maplist(wire_row, Written, Rows).

wire_row(Items-Set, Things-Set) :-
    (   append(Args, [-(N)], Items)
    ->  append(Args, [n(N)], Things)
    ;   Things = Items
    ).
