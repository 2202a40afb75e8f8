:- module(pyndr_frontier,
          [ with_frontier/5,            % +Objects, +Concepts, +Frontier, -Store, :Goal
            solution_concept/4,         % +Name, +Template, +Formula, -Concept
            frontier_solution/4,        % +Store, +Name, ?Template, -Set
            element_name/3              % +Objects, +Element, -Name
          ]).
:- use_module(library(lists), [append/3]).
:- use_module('../sets/formula', [relation_row/4]).
:- use_module('../sets/store', [add_concepts/2, close_store/1, open_store/4]).

:- meta_predicate with_frontier(+, +, +, -, 0).

/** <module> A planner's frontier as a store

A _frontier_ is a batch of states that a planner asks about, such as one level of its
tree. It is held as sets/store.pl holds examples, with a bit for each state.

An object keeps one slot in all the states of a search. Objects is a term
objects(Name, ...), whose first argument is slot 0. A frontier is frontier(Size,
Present, Relations), where Present has the states in which each slot holds an object,
and Relations holds relation(Symbol, Rows), as in sets/store.pl. Only a constant
of the rules can be absent: it is no object until an outcome makes a fact about it.

Rules, rewards and goals are all put as concepts, so that sets/formula.pl
evaluates them. Their names are compound terms, which no name of a user's is.
*/

%!  with_frontier(+Objects, +Concepts:list, +Frontier, -Store, :Goal) is semidet.
%
%   Calls Goal once, while Store holds Frontier.

with_frontier(Objects, Concepts, frontier(Size, Present, Relations), Store, Goal) :-
    All is (1 << Size) - 1,
    findall(name(Slot, Name, All), ( arg(N, Objects, Name), Slot is N - 1 ), Names),
    append(Relations, Names, Stored),
    setup_call_cleanup(open_store(Size, Present, Stored, Store),
                       ( add_concepts(Store, Concepts), once(Goal) ),
                       close_store(Store)).

%!  solution_concept(+Name, +Template, +Formula, -Concept) is det.
%
%   Concept lets frontier_solution/4 list the instances of Template that Formula gives.
%   Template is in the place of a function's value, since arguments would range
%   over objects only.

solution_concept(Name, Template, Formula, Concept) :-
    copy_term(concept(value(Name, [], Template), Formula), Concept).

%!  frontier_solution(+Store, +Name, ?Template, -Set:integer) is nondet.
%
%   Binds the variables of Template to elements that solve the formula of the
%   concept Name in the states Set.

frontier_solution(Store, Name, Template, Set) :-
    relation_row(Store, function(Name, 0), [Template], Set).

%!  element_name(+Objects, +Element, -Name) is det.
%
%   Name is the object, symbol or number that Element of the store stands for.

element_name(Objects, Element, Name) :-
    (   integer(Element)
    ->  N is Element + 1,
        arg(N, Objects, Name)
    ;   Element = n(Number)
    ->  Name = Number
    ;   Name = Element
    ).
