:- module(pyndr_schedule,
          [ schedule/3                  % +Conditions, +Bound, -Goals
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [select/3]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module(variables, [outer_variables/2]).

/** <module> The order in which to solve a rule's conditions for any action

rules.pl tests one action, whose arguments are given. A planner wants all the
actions that a rule covers, so there the conditions have to bind the arguments.
*/

%!  schedule(+Conditions:list, +Bound, -Goals:list) is det.
%
%   Goals are Conditions in an order that solves them: a test as soon as its
%   variables are bound, else the atom that leaves the fewest open, else any
%   object for a variable. given(Variables, Goal) is a test of Variables alone.

schedule([], _, []) :-
    !.
schedule(Conditions, Bound, [Goal|Goals]) :-
    select(Condition, Conditions, Rest),
    open_variables(Condition, Bound, []),
    !,
    ( Condition = given(_, Goal) -> true ; Goal = Condition ),
    schedule(Rest, Bound, Goals).
schedule(Conditions, Bound, [Goal|Goals]) :-
    include(subsumes_term(atom(_, _)), Conditions, Atoms),
    maplist(openness(Bound), Atoms, Pairs),
    (   keysort(Pairs, [_-Goal|_])
    ->  exclude(==(Goal), Conditions, Rest)
    ;   Conditions = [First|_],
        open_variables(First, Bound, [Variable|_]),
        Goal = object(Variable),
        Rest = Conditions
    ),
    schedule(Rest, Bound-Goal, Goals).

openness(Bound, Atom, Count-Atom) :-
    open_variables(Atom, Bound, Open),
    length(Open, Count).

open_variables(Condition, Bound, Open) :-
    ( Condition = given(Variables, _) -> true ; outer_variables(Condition, Variables) ),
    exclude(has_variable(Bound), Variables, Open).
