:- module(pyndr_needs,
          [ needs/3,                    % +Formula, +Reach, -Needs
            ways/3                      % +Formula, +Reach, -Ways
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module('../formula', [compare_integers/3, definition/3, formula_symbol/2, holds/3]).
:- use_module('../state', [state_atom/3, state_object/2, state_value/4]).

/** <module> What a formula needs of a state

Reach is reach(Concepts, State, Changing). State has every fact that may become
true, and Changing names the predicates, functions and concepts that an outcome
can affect. A _need_ is true(Fact), false(Fact), or any(Ways), where each way is
a list of needs.

Needs err on one side only: wherever the formula holds, they are met. A count or a
closure of what changes needs nothing, and gives the value unknown(value).
*/

%!  ways(+Formula, +Reach, -Ways:list) is det.
%
%   Ways has the needs of each solution of Formula. It is empty if none can come true.

ways(Formula, Reach, Ways) :-
    findall(Needs, needs(Formula, Reach, Needs), All),
    sort(All, Ways).

%!  needs(+Formula, +Reach, -Needs:list) is nondet.
%
%   Binds the variables of Formula to a solution that may come true.

needs(Formula, Reach, Needs) :-
    phrase(true(Formula, Reach), Listed),
    sort(Listed, Needs).

true(and([]), _) --> !.
true(and([Formula|Formulas]), Reach) --> !, true(Formula, Reach), true(and(Formulas), Reach).
true(or(Formulas), Reach) --> !, { member(Formula, Formulas) }, true(Formula, Reach).
true(not(Formula), Reach) --> !, false(Formula, Reach).
true(forall(If, Then), Reach) --> !, false(and([If, not(Then)]), Reach).
true(Formula, _) -->
    { unknown_in(Formula) },
    !,
    { term_variables(Formula, Open), maplist(=(unknown(value)), Open) }.
true(Formula, Reach) -->
    { fixed(Formula, Reach) },
    !,
    { Reach = reach(Concepts, State, _), holds(Formula, Concepts, State) }.
true(atom(Name, Args), Reach) -->
    { Reach = reach(Concepts, State, _) },
    (   { definition(atom(Name, Args), Concepts, Body) }
    ->  { maplist(state_object(State), Args), ways(Body, Reach, Ways) },
        any(Ways)
    ;   { state_atom(State, Name, Args), Fact =.. [Name|Args] },
        [true(Fact)]
    ).
true(compare(Op, Left, Right), Reach) -->
    value(Left, Reach, L),
    value(Right, Reach, R),
    (   { unknown_in(L-R) }
    ->  { ignore(L = R) }
    ;   { Op == (=) -> L = R ; compare_integers(Op, L, R) }
    ).
true(count(_, N), _) -->
    { ignore(N = unknown(value)) }.
true(Closure, reach(_, State, _)) -->
    { ( Closure = closure(_, X, Y) ; Closure = closure0(_, X, Y) ),
      state_object(State, X),
      state_object(State, Y)
    }.

value(term(Value), _, Value) --> [].
value(apply(Name, Args), reach(Concepts, State, Changing), Value) -->
    (   { \+ memberchk(Name, Changing) }
    ->  { holds(compare(=, apply(Name, Args), term(Value)), Concepts, State) }
    ;   { definition(value(Name, Args, _), Concepts, _) }
    ->  { maplist(state_object(State), Args), Value = unknown(value) }
    ;   { state_value(State, Name, Args, Value), Function =.. [Name|Args] },
        [true(Function=Value)]
    ).

% The needs of a formula's having no solution. It binds nothing.
false(Formula, _) --> { unknown_in(Formula) }, !.
false(Formula, Reach) -->
    { fixed(Formula, Reach) },
    !,
    { Reach = reach(Concepts, State, _), \+ holds(Formula, Concepts, State) }.
false(not(Formula), Reach) --> !, { ways(Formula, Reach, Ways) }, any(Ways).
false(forall(If, Then), Reach) --> !, false(not(and([If, not(Then)])), Reach).
false(or([Formula|Formulas]), Reach) --> !, false(Formula, Reach), false(or(Formulas), Reach).
false(atom(Name, Args), Reach) -->
    !,
    { Reach = reach(Concepts, State, _) },
    (   { definition(atom(Name, Args), Concepts, Body) }
    ->  false(Body, Reach)
    ;   findall(false(Fact), ( state_atom(State, Name, Args), Fact =.. [Name|Args] ))
    ).
false(and([First|Rest]), Reach) -->
    { ground(First) ; fixed(First, Reach) ; First = atom(_, _) },
    !,
    { findall(Needs, ( needs(First, Reach, _), spoilt(First, Rest, Reach, Needs) ), Each),
      \+ memberchk(impossible, Each),
      append(Each, All)
    },
    all(All).
false(_, _) --> [].

% Either this solution of the first goal does not hold, or the rest has none after it.
spoilt(First, Rest, Reach, Needs) :-
    ways(or([not(First), not(and(Rest))]), Reach, Ways),
    ( phrase(any(Ways), Found) -> Needs = Found ; Needs = impossible ).

any([[]|_]) --> !.
any([Needs]) --> !, all(Needs).
any([First, Second|Ways]) --> [any([First, Second|Ways])].

all([]) --> [].
all([Need|Needs]) --> [Need], all(Needs).

fixed(Formula, reach(_, _, Changing)) :-
    \+ ( formula_symbol(Formula, Symbol), arg(1, Symbol, Name), memberchk(Name, Changing) ).

unknown_in(Term) :-
    compound(Term),
    ( Term = unknown(_) -> true ; arg(_, Term, Part), unknown_in(Part) -> true ).
