:- module(pyndr_offered,
          [ new_offered/3,              % +Listed, +Kinds, -Actions
            offered/3,                  % +Actions, ?Action, -Number
            offered_kind/3              % +Actions, ?Name, ?Arity
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(library(solution_sequences), [distinct/2]).

/** <module> The actions that a planner may try, each with its number

They are either listed, or given by _kind_: a name with the objects that each argument may
be. A kind may stand for millions of actions, so only its objects are kept. The numbers are
those of GroundActions in pyndr/logic/ground_actions.py.
*/

%!  new_offered(+Listed:list(pair), +Kinds:list, -Actions) is det.
%
%   Listed holds Name-Args. Kinds holds [Name, First, Choices], where First is the number of
%   its first action, and Choices has a list of objects for each argument.

new_offered(Listed, Kinds, Actions) :-
    trie_new(Actions),
    forall(nth0(Number, Listed, Name-Args), trie_insert(Actions, action(Name, Args), Number)),
    forall(member([Name, First, Choices], Kinds),
           ( maplist(place(Actions), Choices, Places),
             trie_insert(Actions, kind(Name, Places), First)
           )).

place(Actions, Objects, Place-Size) :-
    length(Objects, Size),
    trie_property(Actions, value_count(Place)),
    forall(nth0(Digit, Objects, Object), trie_insert(Actions, choice(Place, Object), Digit)).

%!  offered(+Actions, ?Action, -Number:integer) is nondet.

offered(Actions, Action, Number) :-
    trie_gen(Actions, Action, Number).
offered(Actions, action(Name, Args), Number) :-
    trie_gen(Actions, kind(Name, Places), First),
    foldl(digit(Actions), Places, Args, 0, Offset),
    Number is First + Offset.

digit(Actions, Place-Size, Object, Number0, Number) :-
    Size > 0,
    trie_gen(Actions, choice(Place, Object), Digit),
    Number is Number0*Size + Digit.

%!  offered_kind(+Actions, ?Name, ?Arity) is nondet.

offered_kind(Actions, Name, Arity) :-
    distinct(Name/Arity,
             ( ( trie_gen(Actions, action(Name, Args), _) ; trie_gen(Actions, kind(Name, Args), _) ),
               length(Args, Arity)
             )).
