:- module(pyndr_recursion,
          [ without_recursion/2         % +Parsed, -Closed
          ]).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module(goals, [has_variable/2]).

/** <module> Recursion that follows a chain, as a closure

    above(X, Y) :- on(X, Y).
    above(X, Y) :- on(X, Z), above(Z, Y).

The second clause takes a *step* from X to Z, and asks the same of Z. So `above`
holds where zero or more steps lead to the *base*, the first clause. A closure
says that, and its evaluation ends even where the steps go round in a circle.
*/

%!  without_recursion(+Parsed:list(pair), -Closed:list(pair)) is det.
%
%   Both hold Clause-Concept. Recursion of any other shape is left as it is.

without_recursion(Parsed, Closed) :-
    member(Clause-Concept, Parsed),
    is_recursive(Concept),
    Concept = concept(atom(Name, _), _),
    partition(defines(Name), Parsed, Own, Others),
    pairs_values(Own, Definitions),
    findall(Case, ( member(Definition, Definitions), case(Definition, Case) ), Cases),
    partition(is_recursive, Cases, Recursive, Bases),
    Bases = [_|_],
    step_name(Name, Parsed, Helper),
    closed(Recursive, Bases, Helper, Concepts),
    !,
    findall(Clause-New, member(New, Concepts), Added),
    append(Others, Added, Fewer),
    without_recursion(Fewer, Closed).
without_recursion(Parsed, Parsed).

defines(Name, _-concept(Head, _)) :-
    arg(1, Head, Name).

is_recursive(concept(atom(Name, _), Body)) :-
    once(formula_symbol(Body, predicate(Name, _))).

% Each alternative of a definition, with a list of goals as its body.
case(concept(Head, or(Bodies)), Case) =>
    member(Body, Bodies),
    case(concept(Head, Body), Case).
case(concept(Head, and(Goals)), Case) =>
    Case = concept(Head, and(Goals)).
case(concept(Head, Goal), Case) =>
    Case = concept(Head, and([Goal])).

step_name(Name, Parsed, Helper) :-
    atom_concat(Name, '_step', Longer),
    (   member(Pair, Parsed),
        ( defines(Longer, Pair) ; Pair = _-concept(_, Body), formula_symbol(Body, predicate(Longer, _)) )
    ->  step_name(Longer, Parsed, Helper)
    ;   Helper = Longer
    ).

closed([concept(atom(Name, [X, Y]), and(Goals))], Bases, Helper, [Concept|Helpers]) :-
    select(atom(Name, [X1, Z]), Goals, [atom(Name, [Z1, Y1])]),
    X1-Z1-Y1 == X-Z-Y,
    is_new(Z, X-Y),
    !,
    maplist(as_step, Bases, Steps),
    chain(Steps, Helper, closure, X, Y, Body, Helpers),
    Concept = concept(atom(Name, [X, Y]), Body).
closed(Recursive, Bases, Helper, Concepts) :-
    member(Side, [first, last]),
    maplist(step(Side), Recursive, Steps),
    !,
    Bases = [concept(atom(Name, _), _)|_],
    (   maplist(as_step, Bases, Same),
        same_steps(Steps, Same)
    ->  chain(Steps, Helper, closure, X, Y, Body, Helpers),
        Own = [concept(atom(Name, [X, Y]), Body)]
    ;   chain(Steps, Helper, closure0, X, Y, Chain, Helpers),
        findall(Concept, ( member(Base, Bases), from_base(Side, X-Y-Chain, Base, Concept) ), Own)
    ),
    append(Helpers, Own, Concepts).

% The recursive goal differs from the head in the argument at Side, and the other goals are the step.
step(Side, concept(atom(Name, Args), and(Goals)), step(From, To, Rest)) :-
    select(atom(Name, Inner), Goals, Rest),
    (   Side == first
    ->  Args = [From|Kept], Inner = [To|Same], New = To
    ;   Args = [First, To], Inner = [Other, From], Kept-Same = [First]-[Other], New = From
    ),
    Kept == Same,
    is_new(New, Args),
    \+ ( member(Variable, Kept), has_variable(Rest, Variable) ),
    \+ is_recursive(concept(atom(Name, Args), and(Rest))),
    Rest = [_|_],
    !.

is_new(Variable, Others) :-
    var(Variable),
    \+ has_variable(Others, Variable).

as_step(concept(atom(_, [X, Y]), and(Goals)), step(X, Y, Goals)).

same_steps(These, Those) :-
    forall(member(This, These), ( member(That, Those), This =@= That )),
    forall(member(That, Those), ( member(This, These), This =@= That )).

% Chain is a closure of Kind from X to Y. A step that is more than one atom needs a Helper.
chain(Steps, Helper, Kind, X, Y, Chain, Helpers) :-
    (   Steps = [step(From, To, [atom(Name, Args)])],
        ( Args == [From, To], Ends = [X, Y] ; Args == [To, From], Ends = [Y, X] )
    ->  Chain =.. [Kind, Name|Ends],
        Helpers = []
    ;   Chain =.. [Kind, Helper, X, Y],
        findall(concept(atom(Helper, [From, To]), Body),
                ( member(step(From, To, Goals), Steps), conjunction(Goals, Body) ),
                Helpers)
    ).

from_base(_, X-Y-Chain, concept(atom(Name, [A, B]), and([Goal])), Concept) :-
    ( Goal == compare(=, term(B), term(A)) ; Goal == compare(=, term(A), term(B)) ),
    !,
    Concept = concept(atom(Name, [X, Y]), Chain).
from_base(first, X-Y-Chain, concept(atom(Name, [Y|Kept]), and(Goals)),
          concept(atom(Name, [X|Kept]), and([Chain|Goals]))).
from_base(last, X-Y-Chain, concept(atom(Name, [Kept, X]), and(Goals)),
          concept(atom(Name, [Kept, Y]), and([Chain|Goals]))).

conjunction(Goals, Formula) :-
    (   Goals = [Goal]
    ->  Formula = Goal
    ;   Formula = and(Goals)
    ).
