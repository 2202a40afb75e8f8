:- module(pyndr_any_action,
          [ for_action/3                % +Actions, +Rule, -Specific
          ]).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2, same_length/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module(offered, [offered_kind/3]).

/** <module> A rule for every action, as a rule for each kind of action

A planner solves a rule's conditions for the action's arguments, so it needs to know them.
*/

%!  for_action(+Actions, +Rule, -Specific) is nondet.
%
%   Specific is Rule if that names its action. Otherwise it is Rule for each name and
%   arity of Actions (see offered.pl), with equalities in the place of is_action/4.

for_action(Actions, Rule, Specific) :-
    arg(1, Rule, Action),
    (   nonvar(Action)
    ->  Specific = Rule
    ;   findall(Name/Arity, offered_kind(Actions, Name, Arity), All),
        sort(All, Kinds),
        member(Name/Arity, Kinds),
        length(Variables, Arity),
        Action = action(Name, Variables),
        mapsubterms(decided, Rule, Specific)
    ).

decided(is_action(action(Taken, Variables), Name, Args, Any), Formula) :-
    (   Taken == Name,
        same_length(Variables, Args)
    ->  foldl(equality(Any), Args, Variables, Equalities, []),
        Formula = and(Equalities)
    ;   Formula = or([])
    ).

equality(Any, Arg, Variable, Equalities, Rest) :-
    (   has_variable(Any, Arg)
    ->  Equalities = Rest
    ;   Equalities = [compare(=, term(Arg), term(Variable))|Rest]
    ).
