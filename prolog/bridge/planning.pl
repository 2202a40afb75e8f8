:- module(pyndr_bridge_planning,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3, nth1/3]).
:- use_module('../planning/expressions', [expression_object/2, read_expression/5]).
:- use_module('../planning/frontier', [with_frontier/5]).
:- use_module('../planning/relaxation', [relaxation/5]).
:- use_module('../planning/rewards', [expression_concepts/3, expression_values/4]).
:- use_module('../planning/transitions').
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
request(transitions, [rules(Concepts, Heads, Actions), Wire], Answer) :-
    decode_frontier(Wire, Objects, Frontier),
    with_frontier(Objects, Concepts, Frontier, Store,
                  frontier_transitions(Store, Objects, Heads, Actions, Answer)).
request(outcomes, [model(_, _, _, Rules, _), Number, Binding], [Noise, Answer]) :-
    nth1(Number, Rules, Rule),
    ground_outcomes(Rule, Binding, Noise, Outcomes),
    findall([P, Delete, Add, Functions],
            ( member(outcome(P, Patterns, Added), Outcomes),
              partition(ground, Patterns, Deleted, AnyValue),
              findall(Function, member(Function=_, AnyValue), Emptied),
              maplist(maplist(encode_fact), [Deleted, Added, Emptied], [Delete, Add, Functions])
            ),
            Answer).
request(hold_expression, [model(_, _, Defined, _, _), Kind, Text, Symbols],
        [Held, Absent, Objects]) :-
    decode(Symbols, Known),
    read_expression(Kind, Text, Known, Expression, Absent),
    findall(Object, expression_object(Expression, Object), Objects),
    expression_concepts(Expression, Tree, Own),
    append(Defined, Own, Concepts),
    Held = prolog(expression(Expression, Tree, Concepts)).
request(values, [expression(_, Tree, Concepts), Wire], Answer) :-
    decode_frontier(Wire, Objects, Frontier),
    Frontier = frontier(Size, _),
    All is (1 << Size) - 1,
    with_frontier(Objects, Concepts, Frontier, Store, expression_values(Tree, Store, All, Values)),
    findall([Value, Set], member(Value-Set, Values), Answer).
request(relax, [Model, rules(_, _, Actions), expression(truth(Goal), _, _), Wire], Answer) :-
    decode_state(Wire, State),
    (   relaxation(Model, Actions, Goal, State, relaxed(Facts, Operators, Condition))
    ->  maplist(encode_fact, Facts, Changeable),
        maplist(operator_wire, Operators, Listed),
        condition_wire(Condition, Aim),
        Answer = [Changeable, Listed, Aim]
    ;   Answer = @(none)
    ).

operator_wire(operator(Conditions, P, Effects), [Before, P, After]) :-
    maplist(condition_wire, Conditions, Before),
    maplist(condition_wire, Effects, After).

condition_wire(any(Disjuncts), [any, Wire]) :-
    !,
    maplist(maplist(condition_wire), Disjuncts, Wire).
condition_wire(Literal, [Sign, Wire]) :-
    Literal =.. [Sign, Fact],
    encode_fact(Fact, Wire).

decode_frontier([Names, Size, Tables], Objects, frontier(Size, Relations)) :-
    compound_name_arguments(Objects, objects, Names),
    maplist(decode_relation, Tables, Relations).
