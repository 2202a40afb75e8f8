:- module(pyndr_bridge_planning,
          [ request/3,                  % +Name, +Arguments, -Answer
            decode_frontier/3           % +Wire, -Objects, -Frontier
          ]).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module('../model', [model_concepts/2, model_defaults/2, model_rules/2]).
:- use_module('../planning/expressions', [expression_object/2, read_expression/5]).
:- use_module('../planning/frontier', [with_frontier/5]).
:- use_module('../planning/ground_rules', [ground_outcomes/4, ground_rules/6, new_grounds/2]).
:- use_module('../planning/relaxation', [relaxation/6]).
:- use_module('../planning/rewards', [expression_concepts/3, expression_values/4]).
:- use_module('../planning/transitions').
:- use_module(held, [hold/2]).
:- use_module(wire).

/** <module> What the planners ask about a frontier of states
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(hold_rules, [Model, Listed], Key) :-
    model_concepts(Model, Defined),
    model_rules(Model, Rules),
    model_defaults(Model, Defaults),
    append(Rules, Defaults, All),
    new_grounds(All, Grounds),
    trie_new(Actions),
    forall(nth0(Number, Listed, Name-Args), trie_insert(Actions, action(Name, Args), Number)),
    rule_concepts(Rules, Defaults, Actions, Own, Heads),
    append(Defined, Own, Concepts),
    hold(rules(Concepts, Heads, Actions, Grounds), Key).
request(transitions, [rules(Concepts, Heads, Actions, Grounds), Wire], Answer) :-
    decode_frontier(Wire, Objects, Frontier),
    with_frontier(Objects, Concepts, Frontier, Store,
                  ( frontier_transitions(Store, Objects, Heads, Actions, Alone, Joint),
                    maplist(ground_wire(Store, Objects, Grounds), [Alone, Joint], Answer)
                  )).
request(outcomes, [rules(_, _, _, Grounds), Id], [Number, Answer]) :-
    ground_outcomes(Grounds, Id, Number, Outcomes),
    findall([P, Delete, Add, Functions],
            ( member(outcome(P, Patterns, Added), Outcomes),
              partition(ground, Patterns, Deleted, AnyValue),
              findall(Function, member(Function=_, AnyValue), Emptied),
              maplist(maplist(encode_fact), [Deleted, Added, Emptied], [Delete, Add, Functions])
            ),
            Answer).
request(hold_expression, [Model, Kind, Text, Symbols], [Key, Absent, Objects]) :-
    model_concepts(Model, Defined),
    decode(Symbols, Known),
    read_expression(Kind, Text, Known, Expression, Absent),
    findall(Object, expression_object(Expression, Object), Objects),
    expression_concepts(Expression, Tree, Own),
    append(Defined, Own, Concepts),
    hold(expression(Expression, Tree, Concepts), Key).
request(goal_formula, [expression(truth(Goal), _, _)], Wire) :-
    copy_term(Goal, Ground),
    numbervars(Ground, 0, _),
    encode(Ground, Wire).
request(values, [expression(_, Tree, Concepts), Wire], Answer) :-
    decode_frontier(Wire, Objects, Frontier),
    Frontier = frontier(Size, _, _),
    All is (1 << Size) - 1,
    with_frontier(Objects, Concepts, Frontier, Store, expression_values(Tree, Store, All, Values)),
    findall([Value, Set], member(Value-Set, Values), Answer).
request(relax, [Model, rules(_, _, Actions, _), expression(truth(Goal), _, _), Wire, Absent],
        Answer) :-
    decode_state(Wire, State),
    (   relaxation(Model, Actions, Goal, State, Absent, Relaxed)
    ->  Relaxed = relaxed(Facts, Computed, Operators, Condition),
        maplist(encode_fact, Facts, Changeable),
        maplist(operator_wire, Operators, Listed),
        relaxed_wire(Condition, Aim),
        Answer = [Changeable, Computed, Listed, Aim]
    ;   Answer = @(none)
    ).

ground_wire(Store, Objects, Grounds, Governing, Wire) :-
    findall([Action|Class],
            ( member(Action-(Instance-Set), Governing),
              ground_rules(Store, Objects, Grounds, Instance, Set, Classes),
              member(Class, Classes)
            ),
            Wire).

operator_wire(operator(Conditions, P, Effects), [Before, P, After]) :-
    maplist(relaxed_wire, Conditions, Before),
    maplist(relaxed_wire, Effects, After).

% A condition or an effect crosses as [Kind, What].
relaxed_wire(true(Fact), [true, Wire]) :-
    encode_fact(Fact, Wire).
relaxed_wire(false(Fact), [false, Wire]) :-
    encode_fact(Fact, Wire).
relaxed_wire(any(Disjuncts), [any, Wire]) :-
    maplist(maplist(relaxed_wire), Disjuncts, Wire).
relaxed_wire(bound(Sum, Strict, Negated), [bound, [Wire, @(Strict), @(Negated)]]) :-
    sum_wire(Sum, Wire).
relaxed_wire(when(Conditions, Effect), [when, [Before, After]]) :-
    maplist(relaxed_wire, Conditions, Before),
    relaxed_wire(Effect, After).
relaxed_wire(assign(Function, Sum), [assign, [Place, Wire]]) :-
    encode_fact(Function, Place),
    ( sum_wire(Sum, Wire) -> true ; Wire = @(none) ).

sum_wire(sum(Terms, Constant), [Wire, Constant]) :-
    findall([Place, Weight], ( member(Function-Weight, Terms), encode_fact(Function, Place) ), Wire).

decode_frontier([Names, Size, Present, Tables], Objects, frontier(Size, Present, Relations)) :-
    compound_name_arguments(Objects, objects, Names),
    maplist(decode_relation, Tables, Relations).
