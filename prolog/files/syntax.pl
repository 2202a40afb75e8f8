:- module(pyndr_syntax,
          [ parse_goal/3,               % :Names, +Goal, -Formula
            formula_goal/2,             % +Formula, ?Goal
            parse_chance/3,             % :Names, +Term, -Side
            is_count/1,                 % @Term
            misused_count/2,            % @Term, -Format
            side_term/2,                % +Side, -Term
            formula_node/2              % +Formula, ?Node
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- autoload(library(occurs), [sub_term/2]).

:- meta_predicate parse_goal(1, +, -), parse_chance(1, +, -).

/** <module> How the formulas of formula.pl are spelled as Prolog goals

form/3 has a clause for each kind of formula, and serves to read it and to write
it. Files (goals.pl) and queries (query/language.pl) differ only in what they
make of a name.
*/

% form(?Goal, ?Formula, -Parts): Goal spells Formula, if each of Parts spells its own.
form(Goal, and(Fs), [joined(',', true, Goal, Fs)]).
form(Goal, or(Fs), [joined(;, false, Goal, Fs)]).
form(\+ A, not(F), [goal(A, F)]).
form(not(A), not(F), [goal(A, F)]).
form(forall(A, B), forall(F, G), [goal(A, F), goal(B, G)]).
form(aggregate_all(How, A, N), count(F, N), [counting(How, N), goal(A, F)]).
form(closure(P, A, B), closure(Name, X, Y), [step([P, A, B], [Name, X, Y])]).
form(closure0(P, A, B), closure0(Name, X, Y), [step([P, A, B], [Name, X, Y])]).
form(some(Over), some(X, Fs), [restricted(Over, X, Fs)]).
form(every(Over, Goals), every(X, Fs, Es), [restricted(Over, X, Fs), listed(Goals, Es)]).
form(one_of(Over, Goals), one_of(X, Fs, Es), [restricted(Over, X, Fs), listed(Goals, Es)]).
form(Goal, Formula, [sum(function, A, L), sum(Bare, B, R)]) :-
    comparison(Signs, Op, Bare, compare(Op, L, R), Formula),
    member(Sign, Signs),
    compound_name_arguments(Comparison, Sign, [A, B]),
    Goal = Comparison.

% The third argument is what a bare name means on the right.
comparison([=, ==, =:=], =, constant, Test, Test).
comparison([\=, \==, =\=], =, constant, Test, not(Test)).
comparison([=<, <=], =<, function, Test, Test).
comparison([Op], Op, function, Test, Test) :- member(Op, [<, >, >=]).

%!  parse_goal(:Names, +Goal, -Formula) is det.
%
%   Names is called with the parts counting/2, step/2 and side/3 of a form, and:
%
%     - predicate(Goal, Formula) before the forms, so that a user's name can win.
%       It has to refuse a Goal that is a variable.
%     - other(Goal, Formula) if no form fits.

parse_goal(Names, Goal, Formula) :-
    once(( call(Names, predicate(Goal, Parsed))
         ; form(Goal, Parsed, Parts), maplist(read_part(Names), Parts)
         ; call(Names, other(Goal, Parsed))
         )),
    Formula = Parsed.

%!  parse_chance(:Names, +Term, -Side) is semidet.
%
%   A probability's formula may also have /, ^ and logistic/1, and 1 - f(X) is no name.

parse_chance(Names, Term, Side) :-
    (   compound(Term),
        operation(Term, Op, Terms)
    ->  Side = arithmetic(Op, Sides),
        maplist(parse_chance(Names), Terms, Sides)
    ;   read_part(Names, sum(function, Term, Side))
    ).

% With a variable or a name as its argument, logistic/1 is a function of the user's.
operation(logistic(A), logistic, [A]) :- compound(A) ; number(A).
operation(-A, -, [0, A]).
operation(A/B, /, [A, B]).
operation(A^B, ^, [A, B]).
operation(A-B, -, [A, B]) :- begins_with_number(A).
operation(Term, Op, [A, B]) :- calculation(Term, Op, A, B).

begins_with_number(Term) :-
    ( compound(Term) -> Term = A-_, begins_with_number(A) ; number(Term) ).

%!  is_count(@Term) is semidet.
%
%   Term has the shape of a count, which no user's predicate or function can have.

is_count(Term) :-
    subsumes_term(count(_:_), Term),
    Term = count(_:Goals),
    is_list(Goals).

%!  misused_count(@Term, -Format:atom) is semidet.
%
%   Term, which could not be read, has something like a count. Format is a message about Term.

misused_count(Term, Format) :-
    once(( formula_node(Term, count(Over)), subsumes_term(_:_, Over) )),
    Format = 'a count has distinct variables and a list of literals, and comes first in a \c
              comparison, as in count(Y: [on(Y, X)]) >= 2 or count([Y, Z]: [on(Y, Z)]) = 0, not ~w'.

read_part(Names, goal(Goal, Formula)) =>
    parse_goal(Names, Goal, Formula).
read_part(Names, joined(Op, _, Goal, Formulas)) =>
    phrase(operands(Op, Goal), Goals),
    Goals = [_, _|_],
    maplist(parse_goal(Names), Goals, Formulas).
read_part(Names, restricted(Over, X, Formulas)) =>
    nonvar(Over),
    Over = X:Goals,
    var(X),
    read_part(Names, listed(Goals, Formulas)).
read_part(Names, sum(_, Term, Side)), is_count(Term) =>
    Term = count(Over:Goals),
    Side = how_many(Xs, Formulas),
    ( var(Over) -> Xs = [Over] ; Xs = Over, Xs \== [] ),
    term_variables(Xs, Distinct),
    Distinct == Xs,
    read_part(Names, listed(Goals, Formulas)).
read_part(Names, listed(Goals, Formulas)) =>
    is_list(Goals),
    maplist(parse_goal(Names), Goals, Formulas).
read_part(Names, sum(_, Term, Side)), calculation(Term, Op, A, B) =>
    Side = arithmetic(Op, [L, R]),
    maplist(read_part(Names), [sum(function, A, L), sum(function, B, R)]).
read_part(Names, sum(_, Term, Side)), compound(Term), compound_name_arity(Term, Name, 0) =>
    call(Names, side(function, Name, Side)).
read_part(Names, sum(Bare, Term, Side)) =>
    call(Names, side(Bare, Term, Side)).
read_part(Names, Part) =>
    call(Names, Part).

% A name may have hyphens, so `level-2` is a name, and `level() - 2` a difference.
calculation(Term, Op, A, B) :-
    compound(Term),
    compound_name_arguments(Term, Op, [A, B]),
    memberchk(Op, [+, -, *]),
    \+ ( Op == (-), is_name(A), \+ is_count(B) ).

is_name(Term) :-
    ( compound(Term) -> Term = A-B, is_name(A), is_name(B) ; atom(Term) -> true ; integer(Term) ).

operands(Op, Goal) -->
    (   { compound(Goal), compound_name_arguments(Goal, Op, [A, B]) }
    ->  operands(Op, A), operands(Op, B)
    ;   [Goal]
    ).

%!  formula_goal(+Formula, ?Goal) is semidet.
%
%   Goal is Formula as a person writes it. The two share their variables. A kind
%   that has no form, such as object/1, is written as it stands.

formula_goal(Formula, Goal) :-
    (   Formula = atom(Name, Args)
    ->  Written =.. [Name|Args]
    ;   Formula = not(compare(=, term(A), term(B)))
    ->  Written = (A \= B)
    ;   ( Sign-Test = (=)-Formula ; Sign-not(Test) = (\=)-Formula ),
        Test = is_action(Action, Name, Args, _)
    ->  ( var(Action) -> Taken = Action ; Action = action(Did, To), Taken =.. [Did|To] ),
        Tested =.. [Name|Args],
        Written =.. [Sign, Taken, Tested]
    ;   form(Written, Formula, Parts)
    ->  maplist(write_part, Parts)
    ;   Written = Formula
    ),
    Goal = Written.

write_part(goal(Goal, Formula)) => formula_goal(Formula, Goal).
write_part(counting(How, _)) => How = count.
write_part(step(Written, Terms)) => Written = Terms.
write_part(restricted(Over, X, Formulas)) => Over = X:Goals, write_part(listed(Goals, Formulas)).
write_part(listed(Goals, Formulas)) => maplist(formula_goal, Formulas, Goals).
write_part(sum(_, Written, term(Term))) => Written = Term.
write_part(sum(function, Written, apply(Name, Args))) => Written =.. [Name|Args].
write_part(sum(constant, Written, apply(Name, Args))) => compound_name_arguments(Written, Name, Args).
write_part(sum(_, Written, arithmetic(Op, Sides))) =>
    maplist(side_term, Sides, Terms),
    Written =.. [Op|Terms].
write_part(sum(_, Written, how_many(Xs, Formulas))) =>
    ( Xs = [X] -> true ; X = Xs ),
    Written = count(Over),
    write_part(restricted(Over, X, Formulas)).
write_part(joined(_, Empty, Goal, [])) => Goal = Empty.
write_part(joined(_, _, Goal, [Formula])) => formula_goal(Formula, Goal).
write_part(joined(Op, Empty, Goal, [Formula|Formulas])) =>
    Goal =.. [Op, First, Rest],
    formula_goal(Formula, First),
    write_part(joined(Op, Empty, Rest, Formulas)).

%!  side_term(+Side, -Term) is det.
%
%   Term is a side of a comparison, or a probability's formula, as a person writes it.

side_term(Side, Term) :-
    write_part(sum(constant, Term, Side)).

%!  formula_node(+Formula, ?Node) is nondet.
%
%   Node is Formula or lies within it. Users' names are never functors, so this
%   holds for every kind of formula without knowing any.

formula_node(Formula, Node) :-
    sub_term(Part, Formula),
    compound(Part),
    Node = Part.
