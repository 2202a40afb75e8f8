:- module(pyndr_bridge_cautious,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../sets/cover', [cover/4, naming/4]).
:- use_module('../sets/held', [held_literals/5, possible_effects/5]).
:- use_module('../sets/store', [store_concept/3, store_symbol/2]).
:- use_module(wire).

/** <module> What the cautious learner asks about a set of examples
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(held_literals, [Store, Wire, Constants, Set], Answer) :-
    wire_antecedent(Wire, Antecedent),
    cover(Store, Antecedent, Env, _),
    held_literals(Store, Env, Constants, Set, Literals),
    maplist(literal_wire, Literals, Answer).
request(possible_effects, [Store, Wire, Constants], Answer) :-
    wire_antecedent(Wire, Antecedent),
    cover(Store, Antecedent, Env, Set),
    naming(Store, Env, Set, Naming),
    possible_effects(Store, Naming, Constants, Set, Pairs),
    findall([Item, Shown], ( member(Effect-Shown, Pairs), literal_wire(Effect, Item) ), Answer).
request(concepts, [Store], Answer) :-
    findall(Concept,
            ( store_symbol(Store, Symbol),
              arg(1, Symbol, Name),
              store_concept(Store, Name, Concept)
            ),
            Concepts),
    maplist(term_wire, Concepts, Answer).
