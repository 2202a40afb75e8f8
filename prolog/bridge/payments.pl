:- module(pyndr_bridge_payments,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, nth0/3]).
:- use_module('../model', [model_concepts/2]).
:- use_module('../planning/frontier', [with_frontier/5]).
:- use_module('../planning/payments').
:- use_module(held, [hold/2]).
:- use_module(planning, [decode_frontier/3]).
:- use_module(wire, [decode_each/2]).

/** <module> What a planner asks about the rewards of a frontier
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(hold, [Model, Wire, Listed], Key) :-
    model_concepts(Model, Defined),
    decode_each(Wire, Rules),
    trie_new(Actions),
    forall(nth0(Number, Listed, Name-Args), trie_insert(Actions, action(Name, Args), Number)),
    payment_concepts(Rules, Actions, Own, Heads, Afters),
    append(Defined, Own, Concepts),
    hold(payments(Concepts, Heads, Actions, Afters), Key).
request(offers, [payments(Concepts, All, Actions, _), Whose, Wire], Offers) :-
    ( Whose == any -> include(subsumes_term(head(_, any, _, _)), All, Heads) ; Heads = All ),
    decode_frontier(Wire, Objects, Frontier),
    with_frontier(Objects, Concepts, Frontier, Store,
                  findall([Action, Test, Value, Set],
                          frontier_offer(Store, Objects, Heads, Actions,
                                         offer(Action, Test, Value, Set)),
                          Offers)).
request(passing, [payments(Concepts, _, _, Afters), Tests, Wire], Sets) :-
    decode_frontier(Wire, Objects, Frontier),
    with_frontier(Objects, Concepts, Frontier, Store,
                  maplist(after_set(Store, Afters), Tests, Sets)).
