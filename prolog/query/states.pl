:- module(pyndr_states,
          [ list_state/2,               % +List, -State
            state_list/2,               % +State, ?List
            with_objects/3              % +Args, +State0, -State
          ]).
:- use_module(library(apply), [include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_subtract/3, ord_union/3]).
:- use_module('../state', [new_state/3]).
:- use_module(names).

/** <module> States as queries write them

A state is a list of facts. Objects that appear in no fact follow as
objects(Names), which cannot be a fact since its argument is a list.
*/

%!  list_state(+List, -State) is det.

list_state(List, State) :-
    (   is_list(List)
    ->  true
    ;   query_error('a state is a list of facts, such as [on(a, b), size(a) = 2], not ~w',
                    [term(List)])
    ),
    partition(lists_objects, List, Lists, Written),
    findall(Name, ( member(objects(Names), Lists), member(Name, Names) ), Named),
    maplist(checked(name_atom, 'the name of an object'), Named, Objects),
    maplist(checked(fact, 'a fact without variables'), Written, Facts),
    new_state(Facts, Objects, State),
    State = state(_, Sorted),
    (   append(_, [F=V, F=W|_], Sorted)
    ->  query_error('a function has two values: ~w and ~w', [term(F=V), term(F=W)])
    ;   true
    ).

lists_objects(Item) :-
    nonvar(Item),
    Item = objects(Names),
    is_list(Names).

checked(Convert, Expected, Written, Term) :-
    (   ground(Written),
        call(Convert, Written, Term)
    ->  true
    ;   query_error('expected ~w, but found ~w', [Expected, term(Written)])
    ).

fact(Written=Given, Function=Value) :-
    !,
    fact(Written, Function),
    (   number(Given)
    ->  written_number(Given, Value)
    ;   name_atom(Given, Value)
    ).
fact(Written, Fact) :-
    named(Written, Name, Terms),
    Name \== (\+),
    arguments(Terms, Args),
    Fact =.. [Name|Args].

%!  state_list(+State, ?List) is semidet.
%
%   A List that is given may have its facts in any order.

state_list(state(Objects, Facts), List) :-
    (   ground(List)
    ->  list_state(List, state(_, Given)),
        Given == Facts
    ;   new_state(Facts, [], state(Mentioned, _)),
        ord_subtract(Objects, Mentioned, Silent),
        (   Silent == []
        ->  List = Facts
        ;   append(Facts, [objects(Silent)], List)
        )
    ).

%!  with_objects(+Args:list, +State0, -State) is det.
%
%   An action's arguments are objects, whether or not a fact names them.

with_objects(Args, state(Objects0, Facts), state(Objects, Facts)) :-
    include(nonvar, Args, Names),
    sort(Names, Sorted),
    ord_union(Objects0, Sorted, Objects).
