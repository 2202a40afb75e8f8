:- module(pyndr_payments,
          [ payment_concepts/5,         % +RewardRules, +Actions, -Concepts, -Heads, -Afters
            frontier_offer/5,           % +Store, +Objects, +Heads, +Actions, -Offer
            after_set/4                 % +Store, +Afters, +Test, -Set
          ]).
:- use_module(library(apply), [foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../sets/bits', [union_of/2]).
:- use_module('../sets/formula', [solution/3]).
:- use_module(any_action, [for_action/3]).
:- use_module(frontier, [element_name/3, frontier_solution/4, solution_concept/4]).
:- use_module(schedule, [schedule/3]).
:- use_module(transitions, [reference_goals/4]).
:- use_module(variables, [outer_variables/2, renamed_apart/2]).

/** <module> What every action pays in every state of a frontier

This gives the answers of ../reward.pl for many states at once. The offers are found on
the frontier of the states, and their tests are then made on a frontier of the next states.

A _test_ stands for the ground literals that an offer needs afterwards. It is the number of
the rule followed by the objects that they name, or [] if there are no such literals.
*/

%!  payment_concepts(+RewardRules:list, +Actions, -Concepts:list, -Heads:list, -Afters:list) is det.
%
%   Concepts say where each rule covers, and with what amount. Heads has head(Concept,
%   Action, Solved, Test) for each rule and kind of action in the trie Actions, as in
%   transitions.pl. Action is `any` if the rule pays every action alike. Afters has
%   Test-Literals for each rule.

payment_concepts(RewardRules, Actions, Concepts, Heads, Afters) :-
    findall(pays(Action, References, Context, Amount, Test)-(Test-After),
            (   nth1(Number, RewardRules, Stored),
                renamed_apart(Stored, reward_rule(Rule, Amount, After)),
                Rule = rule(Action, References, Context, _, _, _, _),
                outer_variables(After, Named),
                ( After == [] -> Test = [] ; Test = [Number|Named] )
            ),
            Pairs),
    findall(After, member(_-After, Pairs), Afters),
    findall(Specific, ( member(Pays-_, Pairs), specific(Actions, Pays, Specific) ), Specifics),
    foldl(payment_concept, Specifics, Heads, 0-[], _-Concepts).

specific(Actions, Pays, Specific) :-
    (   \+ formula_node(Pays, is_action(_, _, _, _)),
        arg(1, Pays, any)
    ->  Specific = Pays
    ;   for_action(Actions, Pays, Specific)
    ).

% Solved has every reference, so that each way of covering is a solution of its own.
payment_concept(pays(Action, References, Context, Amount, Test), head(pays(N), Action, Solved, Test),
                N-Known0, Next-[Concept|Known]) :-
    Next is N + 1,
    foldl(reference_goals, References, Parts, Known0, Known),
    maplist(arg(1), References, Referents),
    outer_variables(Referents-Amount, Read),
    append([Context, [given(Read, compare(=, Amount, term(Value)))]|Parts], Conditions),
    term_variables(Action-Referents, Wanted),
    include(has_variable(Conditions), Wanted, Solved),
    schedule(Conditions, [], Goals),
    solution_concept(pays(N), Value-Solved, and(Goals), Concept).

%!  frontier_offer(+Store, +Objects, +Heads:list, +Actions, -Offer) is nondet.
%
%   Offer is offer(Action, Test, Value, Set): in the states Set, the action with that number,
%   or `any`, pays Value if the next state passes Test.

frontier_offer(Store, Objects, Heads, Actions, offer(Number, Test, Value, Set)) :-
    member(head(Concept, Action, Solved, Test), Heads),
    frontier_solution(Store, Concept, n(Value)-Slots, Set),
    maplist(element_name(Objects), Slots, Solved),
    ( Action == any -> Number = any ; trie_gen(Actions, Action, Number) ).

%!  after_set(+Store, +Afters:list, +Test:list, -Set:integer) is det.
%
%   The states Set pass Test.

after_set(Store, Afters, Test, Set) :-
    findall(Part, ( memberchk(Test-After, Afters), solution(and(After), Store, Part) ), Parts),
    union_of(Parts, Set).
