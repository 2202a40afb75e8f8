:- module(pyndr_formula,
          [ holds/3,                    % +Formula, +Concepts, +State
            definition/3,               % +Head, +Concepts, -Body
            over_objects/3,             % +Variables, +Body, -Formula
            value/4,                    % +Side, +Concepts, +State, ?Value
            fitting_objects/5,          % +Variable, +Restriction, +Concepts, +State, -Objects
            formula_symbol/2            % +Formula, -Symbol
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(numbers, [calculate/3, compare_numbers/3]).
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
| some(X, Fs)              | some object X satisfies all of Fs; X stays unbound |
| object(X)                | X is one of the state's objects                  |
| is_action(A, Name, Args, Any) | the action A has Name and Args, whatever its arguments Any are |

A side of a comparison is term(T), a function apply(Name, Args), arithmetic(Op, Sides),
or how_many(Xs, Fs), the number of choices of objects Xs that satisfy all of Fs.
Variables are Prolog's own and are bound from left to right, so one that no earlier
goal binds is existential.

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
    ;   compare_numbers(Op, L, R)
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
    state_object(State, X),
    reachable([X], Name-Concepts-State, [], Reached),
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
holds(some(X, Restriction), Concepts, State) :-
    fitting_objects(X, Restriction, Concepts, State, [_|_]).
holds(object(X), _, State) :-
    state_object(State, X).
holds(is_action(Action, Name, Args, _), _, _) :-
    \+ Action \= action(Name, Args).

all_hold([], _, _).
all_hold([Formula|Formulas], Concepts, State) :-
    holds(Formula, Concepts, State),
    all_hold(Formulas, Concepts, State).

%!  fitting_objects(+Variable, +Restriction:list, +Concepts:list, +State, -Objects:list) is det.
%
%   Objects are all that satisfy Restriction when they are put for Variable.

fitting_objects(Variable, Restriction, Concepts, State, Objects) :-
    over_objects([Variable], and(Restriction), Formula),
    findall(Variable, holds(Formula, Concepts, State), Found),
    sort(Found, Objects).

%!  value(+Side, +Concepts:list, +State, ?Value) is nondet.

value(term(Value), _, _, Value).
value(arithmetic(Op, Sides), Concepts, State, Value) :-
    maplist(operand(Concepts, State), Sides, Operands),
    calculate(Op, Operands, Result),
    Value = Result.
value(how_many(Xs, Restriction), Concepts, State, Value) :-
    over_objects(Xs, and(Restriction), Formula),
    findall(Xs, holds(Formula, Concepts, State), Found),
    sort(Found, Choices),
    length(Choices, Count),
    Value = Count.
value(apply(Name, Args), Concepts, State, Value) :-
    (   definition(value(Name, Args, Value), Concepts, Body)
    ->  each_once(Args-Value, Body, Concepts, State)
    ;   state_value(State, Name, Args, Value)
    ).

operand(Concepts, State, Side, Value) :-
    value(Side, Concepts, State, Value).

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
    Steps = Name-Concepts-State,
    findall(To, ( holds(atom(Name, [From, To]), Concepts, State), \+ memberchk(To, Seen0) ), New),
    append(Seen0, New, Seen),
    append(Queue0, New, Queue),
    reachable(Queue, Steps, Seen, Reached).

%!  definition(+Head, +Concepts:list, -Body) is semidet.
%
%   Body is a fresh copy of the definition of the concept Head, in which the
%   head's variables range over the state's objects.

definition(Head, Concepts, Formula) :-
    same_name(Head, Defined),
    Concept = concept(Defined, _),
    memberchk(Concept, Concepts),
    copy_term(Concept, concept(Head, Body)),
    arg(2, Head, Args),
    over_objects(Args, Body, Formula).

same_name(atom(Name, _), atom(Name, _)).
same_name(value(Name, _, _), value(Name, _, _)).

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

%!  formula_symbol(+Formula, -Symbol) is nondet.
%
%   Formula, which may be an effect too, mentions Symbol:
%   predicate(Name, Arity) or function(Name, Arity).

formula_symbol(atom(Name, Args), predicate(Name, Arity)) :-
    length(Args, Arity).
formula_symbol(apply(Name, Args), function(Name, Arity)) :-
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
parts(compare(_, Left, Right), [Left, Right]).
parts(arithmetic(_, Sides), Sides).
parts(some(_, Restriction), Restriction).
parts(how_many(_, Restriction), Restriction).
parts(every(_, Restriction, Effects), [and(Restriction), and(Effects)]).
parts(one_of(_, Restriction, Effects), [and(Restriction), and(Effects)]).
