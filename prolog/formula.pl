:- module(pyndr_formula,
          [ holds/3,                    % +Formula, +Concepts, +State
            definition/3,               % +Head, +Concepts, -Body
            over_objects/3,             % +Variables, +Body, -Formula
            compare_integers/3,         % +Op, +Left, +Right
            formula_symbol/2            % +Formula, -Symbol
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(state, [state_atom/3, state_object/2, state_value/4]).

/** <module> The concept language in one state (section 4.4)

These clauses define what a formula means. sets/formula.pl gives the same
answers for many examples at once.

| Formula                  | Is true when                                     |
| ------------------------ | ------------------------------------------------ |
| atom(Name, Args)         | the predicate, primitive or concept, holds       |
| compare(Op, Left, Right) | both sides have values, and Op relates them      |
| not(F)                   | F has no solution                                |
| and(Fs), or(Fs)          | all, or one, of Fs hold                          |
| forall(If, Then)         | Then holds in every solution of If               |
| closure(Name, X, Y)      | one or more steps of Name lead from X to Y       |
| closure0(Name, X, Y)     | zero or more steps do                            |
| count(F, N)              | F has N solutions                                |
| object(X)                | X is one of the state's objects                  |

A side of a comparison is apply(Name, Args), a function, or term(T). Variables
are Prolog's own and are bound from left to right, so one that no earlier goal
binds is existential.

A concept is concept(Head, Body), where Head is atom(Name, Variables) or
value(Name, Variables, N). Users' names are never functors in a formula, so a
predicate may be called `not` or `closure`.
*/

%!  holds(+Formula, +Concepts:list, +State) is nondet.
%
%   ```
%   ?- new_state([on(a,b), on(b,t)], [], S), holds(closure(on, a, Y), [], S).
%   Y = b ;
%   Y = t.
%   ```

holds(atom(Name, Args), Concepts, State) :-
    (   definition(atom(Name, Args), Concepts, Body)
    ->  each_once(Args, Body, Concepts, State)
    ;   state_atom(State, Name, Args)
    ).
holds(compare(Op, Left, Right), Concepts, State) :-
    value(Left, Concepts, State, L),
    value(Right, Concepts, State, R),
    (   Op == (=)
    ->  L = R
    ;   compare_integers(Op, L, R)
    ).
holds(not(Formula), Concepts, State) :-
    \+ holds(Formula, Concepts, State).
holds(and(Formulas), Concepts, State) :-
    all_hold(Formulas, Concepts, State).
holds(or(Formulas), Concepts, State) :-
    member(Formula, Formulas),
    holds(Formula, Concepts, State).
holds(forall(If, Then), Concepts, State) :-
    forall(holds(If, Concepts, State), holds(Then, Concepts, State)).
holds(closure(Name, X, Y), Concepts, State) :-
    findall(From-To, holds(atom(Name, [From, To]), Concepts, State), Steps),
    state_object(State, X),
    reachable([X], Steps, [], Reached),
    member(Y, Reached).
holds(closure0(Name, X, Y), Concepts, State) :-
    (   state_object(State, X),
        Y = X
    ;   holds(closure(Name, X, Y), Concepts, State),
        X \== Y
    ).
holds(count(Formula, N), Concepts, State) :-
    findall(solution, holds(Formula, Concepts, State), Solutions),
    length(Solutions, Count),
    N = Count.
holds(object(X), _, State) :-
    state_object(State, X).

all_hold([], _, _).
all_hold([Formula|Formulas], Concepts, State) :-
    holds(Formula, Concepts, State),
    all_hold(Formulas, Concepts, State).

value(term(Value), _, _, Value).
value(apply(Name, Args), Concepts, State, Value) :-
    (   definition(value(Name, Args, Value), Concepts, Body)
    ->  each_once(Args-Value, Body, Concepts, State)
    ;   state_value(State, Name, Args, Value)
    ).

% A concept is a set: several proofs of one answer must not be counted twice.
each_once(Answer, Body, Concepts, State) :-
    (   ground(Answer)
    ->  once(holds(Body, Concepts, State))
    ;   findall(Answer, holds(Body, Concepts, State), Answers),
        sort(Answers, Distinct),
        member(Answer, Distinct)
    ).

reachable([], _, Reached, Reached).
reachable([From|Queue0], Steps, Seen0, Reached) :-
    findall(To, ( member(From-To, Steps), \+ memberchk(To, Seen0) ), New),
    append(Seen0, New, Seen),
    append(Queue0, New, Queue),
    reachable(Queue, Steps, Seen, Reached).

%!  definition(+Head, +Concepts:list, -Body) is semidet.
%
%   Body is a fresh copy of the definition of the concept Head, in which the
%   head's variables range over the state's objects.

definition(Head, Concepts, Formula) :-
    Head =.. [Kind, Name|_],
    member(Concept, Concepts),
    arg(1, Concept, Defined),
    Defined =.. [Kind, Name|_],
    !,
    copy_term(Concept, concept(Head, Body)),
    arg(2, Head, Args),
    over_objects(Args, Body, Formula).

%!  over_objects(+Variables:list, +Body, -Formula) is det.
%
%   Formula is Body, in which Variables range over the state's objects.

over_objects(Variables, Body, and(Goals)) :-
    maplist(as_object, Variables, Ranges),
    (   Body = and(Conjuncts)
    ->  true
    ;   Conjuncts = [Body]
    ),
    % Goals that list their solutions go first, to spare trying every object.
    generators(Conjuncts, Generators, Tests),
    append([Generators, Ranges, Tests], Goals).

as_object(X, object(X)).

generators([Goal|Goals], [Goal|Generators], Tests) :-
    generator(Goal),
    !,
    generators(Goals, Generators, Tests).
generators(Tests, [], Tests).

generator(atom(_, _)).
generator(closure(_, _, _)).
generator(closure0(_, _, _)).

%!  compare_integers(+Op, +Left, +Right) is semidet.
%
%   Op is one of `<`, `=<`, `>` and `>=`. Symbols and objects have no order.

compare_integers(Op, Left, Right) :-
    integer(Left),
    integer(Right),
    ordered(Op, Left, Right).

ordered(<, Left, Right) :- Left < Right.
ordered(=<, Left, Right) :- Left =< Right.
ordered(>, Left, Right) :- Left > Right.
ordered(>=, Left, Right) :- Left >= Right.

%!  formula_symbol(+Formula, -Symbol) is nondet.
%
%   Formula mentions Symbol: predicate(Name, Arity) or function(Name, Arity).

formula_symbol(atom(Name, Args), predicate(Name, Arity)) :-
    length(Args, Arity).
formula_symbol(compare(_, Left, Right), function(Name, Arity)) :-
    member(apply(Name, Args), [Left, Right]),
    length(Args, Arity).
formula_symbol(closure(Name, _, _), predicate(Name, 2)).
formula_symbol(closure0(Name, _, _), predicate(Name, 2)).
formula_symbol(Formula, Symbol) :-
    parts(Formula, Parts),
    member(Part, Parts),
    formula_symbol(Part, Symbol).

parts(not(Formula), [Formula]).
parts(and(Formulas), Formulas).
parts(or(Formulas), Formulas).
parts(forall(If, Then), [If, Then]).
parts(count(Formula, _), [Formula]).
