:- module(pyndr_relaxed_conditions,
          [ relaxed/3,                  % +Formula, +Reach, -Conditions
            disjuncts/3,                % +Formula, +Reach, -Disjuncts
            relaxed_value//3            % +Side, +Reach, -Value
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../formula', [definition/3, formula_symbol/2, holds/3, over_objects/3]).
:- use_module('../numbers', [compare_numbers/3]).
:- use_module('../state', [state_atom/3, state_object/2, state_value/4]).
:- use_module(sums, [bounds/5, combined/4]).

/** <module> Weaker conditions that a formula implies, for the goal heuristic

Wherever a formula holds, its relaxed conditions do. They may also hold elsewhere, so
only ../formula.pl says what a formula means. A kind of formula that has no
clause here, such as a count of what changes, has no conditions at all.

Reach is reach(Concepts, State, Changing). State has every fact that may become
true, and Changing names the predicates, functions and concepts that an outcome
can affect. It also has computed(Name) for a function whose values cannot be listed,
absent(Name) for an object of State that only an outcome can bring about, and input(Name)
for what the world may make true or false at any time.

A _condition_ is true(Fact), false(Fact), a bound of sums.pl, or any(Disjuncts), where
each disjunct is a list of conditions. A value that cannot be foreseen is unknown(value).
*/

%!  disjuncts(+Formula, +Reach, -Disjuncts:list) is det.
%
%   Disjuncts has the conditions of each solution of Formula. It is empty if none
%   can come true.

disjuncts(Formula, Reach, Disjuncts) :-
    findall(Conditions, relaxed(Formula, Reach, Conditions), All),
    sort(All, Disjuncts).

%!  relaxed(+Formula, +Reach, -Conditions:list) is nondet.
%
%   Binds the variables of Formula to a solution that may come true.

relaxed(Formula, Reach, Conditions) :-
    phrase(true(Formula, Reach), Listed),
    sort(Listed, Conditions).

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
    !,
    { Reach = reach(Concepts, State, _) },
    (   { definition(atom(Name, Args), Concepts, Body) }
    ->  { maplist(state_object(State), Args), disjuncts(Body, Reach, Disjuncts) },
        any(Disjuncts)
    ;   { is_input(Name, Reach) }
    ->  { maplist(state_object(State), Args) }
    ;   { state_atom(State, Name, Args), Fact =.. [Name|Args] },
        [true(Fact)]
    ).
true(compare(Op, Left, Right), Reach) -->
    !,
    relaxed_value(Left, Reach, L),
    relaxed_value(Right, Reach, R),
    (   { \+ compound(L), \+ compound(R) }
    ->  { Op == (=) -> L = R ; compare_numbers(Op, L, R) }
    ;   { bounds(Op, L, R, false, Disjuncts) }
    ->  any(Disjuncts)
    ;   { term_variables(L-R, Open), maplist(=(unknown(value)), Open) }
    ).
true(some(X, Restriction), Reach) -->
    !,
    { over_objects([X], and(Restriction), Formula), disjuncts(Formula, Reach, Disjuncts) },
    any(Disjuncts).
true(object(X), reach(_, State, _)) -->
    !,
    { state_object(State, X) }.
true(Closure, reach(_, State, _)) -->
    { Closure = closure(_, X, Y) ; Closure = closure0(_, X, Y) },
    !,
    { state_object(State, X), state_object(State, Y) }.
true(count(_, N), _) -->
    !,
    { ignore(N = unknown(value)) }.
true(_, _) -->
    [].

%!  relaxed_value(+Side, +Reach, -Value)// is nondet.
%
%   Under the conditions listed, Side may have Value, which may be a sum or unknown.

relaxed_value(term(Value), _, Value) --> [].
relaxed_value(arithmetic(Op, [Left, Right]), Reach, Value) -->
    relaxed_value(Left, Reach, L),
    relaxed_value(Right, Reach, R),
    { combined(Op, L, R, Value) }.
relaxed_value(how_many(_, _), _, unknown(value)) --> [].
relaxed_value(apply(Name, Args), reach(Concepts, State, Changing), Value) -->
    (   { \+ memberchk(Name, Changing) }
    ->  { holds(compare(=, apply(Name, Args), term(Value)), Concepts, State) }
    ;   { definition(value(Name, Args, _), Concepts, _) ; memberchk(input(Name), Changing) }
    ->  { maplist(state_object(State), Args), Value = unknown(value) }
    ;   { memberchk(computed(Name), Changing) }
    ->  { maplist(state_object(State), Args), Function =.. [Name|Args] },
        { Value = sum([Function-1], 0) }
    ;   { state_value(State, Name, Args, Value), Function =.. [Name|Args] },
        [true(Function=Value)]
    ).

% The conditions for a formula to have no solution. It binds nothing.
false(Formula, _) --> { unknown_in(Formula) }, !.
false(Formula, Reach) -->
    { fixed(Formula, Reach) },
    !,
    { Reach = reach(Concepts, State, _), \+ holds(Formula, Concepts, State) }.
false(not(Formula), Reach) --> !, { disjuncts(Formula, Reach, Disjuncts) }, any(Disjuncts).
false(forall(If, Then), Reach) --> !, false(not(and([If, not(Then)])), Reach).
false(or([Formula|Formulas]), Reach) --> !, false(Formula, Reach), false(or(Formulas), Reach).
false(atom(Name, Args), Reach) -->
    !,
    { Reach = reach(Concepts, State, _) },
    (   { definition(atom(Name, Args), Concepts, Body) }
    ->  false(Body, Reach)
    ;   { is_input(Name, Reach) }
    ->  []
    ;   findall(false(Fact), ( state_atom(State, Name, Args), Fact =.. [Name|Args] ))
    ).
false(some(X, Restriction), Reach) -->
    !,
    { over_objects([X], and(Restriction), Formula) },
    false(Formula, Reach).
false(object(X), reach(_, State, Changing)) -->
    { atom(X) },
    !,
    { memberchk(absent(X), Changing) -> true ; \+ state_object(State, X) }.
false(compare(Op, Left, Right), Reach) -->
    { ground(Left-Right),
      phrase(( relaxed_value(Left, Reach, L), relaxed_value(Right, Reach, R) ), []),
      bounds(Op, L, R, true, Disjuncts)
    },
    !,
    any(Disjuncts).
false(and([First|Rest]), Reach) -->
    { ground(First) ; fixed(First, Reach) ; First = atom(_, _) ; First = object(_) },
    !,
    { findall(Conditions, ( relaxed(First, Reach, _), refuted(First, Rest, Reach, Conditions) ), Each),
      \+ memberchk(impossible, Each),
      append(Each, All)
    },
    all(All).
false(_, _) --> [].

% Either this solution of the first goal does not hold, or the rest has none after it.
refuted(First, Rest, Reach, Conditions) :-
    disjuncts(or([not(First), not(and(Rest))]), Reach, Disjuncts),
    ( phrase(any(Disjuncts), Found) -> Conditions = Found ; Conditions = impossible ).

any([[]|_]) --> !.
any([Conditions]) --> !, all(Conditions).
any([First, Second|Disjuncts]) --> [any([First, Second|Disjuncts])].

all([]) --> [].
all([Condition|Conditions]) --> [Condition], all(Conditions).

is_input(Name, reach(_, _, Changing)) :-
    memberchk(input(Name), Changing).

fixed(Formula, reach(_, _, Changing)) :-
    \+ ( formula_symbol(Formula, Symbol), arg(1, Symbol, Name), memberchk(Name, Changing) ),
    \+ ( memberchk(absent(_), Changing), formula_node(Formula, Part), lists_objects(Part) ).

lists_objects(object(_)).
lists_objects(some(_, _)).
lists_objects(how_many(_, _)).
lists_objects(closure0(_, _, _)).

unknown_in(Term) :-
    compound(Term),
    ( Term = unknown(_) -> true ; arg(_, Term, Part), unknown_in(Part) -> true ).
