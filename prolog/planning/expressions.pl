:- module(pyndr_expressions,
          [ read_expression/5,          % +Kind, +Text, +Known, -Expression, -Absent
            expression_object/2         % +Expression, -Object
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../files/concept_file', [checked_concepts/4]).
:- use_module('../files/goals', [goal_formula/2, has_variable/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../files/terms').

/** <module> Reading rewards and goals

A goal is the body of a concept. A reward is arithmetic over goals, functions and
aggregates; rewards.pl says what the expressions mean.
*/

%!  read_expression(+Kind, +Text, +Known:list, -Expression, -Absent:list) is det.
%
%   Kind is `reward` or `goal`. Known lists the symbols of the states and of the
%   concepts, and Absent has the names that Text uses beyond them.
%
%   ```
%   ?- read_expression(reward, "2 * wet", [predicate(wet, 0)], E, _).
%   E = arithmetic(*, number(2), truth(atom(wet, []))).
%   ```

read_expression(Kind, Text, Known, Expression, Absent) :-
    split_string(Text, "", " \t\r\n.", [Bare]),
    string_concat(Bare, "\n.", Ended),
    read_clauses(Ended, Kind, Clauses),
    (   Clauses = [Clause]
    ->  true
    ;   throw(error(pyndr_error(Kind, 1, 'expected one expression'), _))
    ),
    clause_term(Clause, Term),
    in_clause(Clause, phrase(whole(Kind, Term, Clause-Known, Expression), Absent)).

% Far enough below the largest float that sums and a few products do not overflow.
largest_number(1.0e100).

whole(goal, Term, Scope, truth(Formula)) -->
    formula(Term, Scope, Formula).
whole(reward, Term, Scope, Expression) -->
    expression(Term, Scope, Expression).

expression(Term, _, _) -->
    { var(Term) },
    !,
    { refuse('the variable ~w has no value here', [term(Term)]) }.
expression(N, _, number(N)) -->
    { number(N) },
    !,
    { largest_number(Largest),
      ( abs(N) < Largest -> true ; refuse('~w is too large for a reward', [N]) )
    }.
expression(Term, Scope, Expression) -->
    { known(Term, Scope, Kind) },
    !,
    (   { Kind == function }
    ->  aggregate(sum, Term, [], Scope, Expression)
    ;   whole(goal, Term, Scope, Expression)
    ).
expression(-Term, Scope, Expression) -->
    !,
    expression(-1*Term, Scope, Expression).
expression(Term, Scope, arithmetic(Op, L, R)) -->
    { compound(Term),
      compound_name_arguments(Term, Op, [Left, Right]),
      memberchk(Op, [+, -, *, /])
    },
    !,
    expression(Left, Scope, L),
    expression(Right, Scope, R).
expression(count(Goal), Scope, Expression) -->
    !,
    aggregate(sum, count(Goal), [], Scope, Expression).
expression(aggregate_all(How, Goal, N), Scope, Expression) -->
    { var(N) },
    !,
    aggregate(sum, N, [aggregate_all(How, Goal, N)], Scope, Expression).
expression(aggregate_all(How, Goal), Scope, Expression) -->
    !,
    expression(aggregate_all(How, Goal, _), Scope, Expression).
expression(Term, Scope, Expression) -->
    { compound(Term),
      compound_name_arguments(Term, How, Args),
      memberchk(How, [sum, mean, max, min]),
      operands(Args, Scope, Value, Goals)
    },
    !,
    aggregate(How, Value, Goals, Scope, Expression).
expression(Term, Scope, Expression) -->
    whole(goal, Term, Scope, Expression).

% The user's names come before the built-in forms, so a predicate may be called `count`.
known(Term, _-Known, Kind) :-
    catch(named_term(Term, Name, Args), error(pyndr_error(_, _, _), _), fail),
    length(Args, Arity),
    member(Symbol, Known),
    Symbol =.. [Kind, Name, Arity].

% An aggregate's value and goal may come in either order, since only the value can be a number.
operands([Value], _, Value, []).
operands([First, Second], Scope, Value, [Goal]) :-
    (   ( var(Second) ; number(Second) ; Second = count(_) ; known(Second, Scope, function) )
    ->  Value-Goal = Second-First
    ;   Value-Goal = First-Second
    ).

aggregate(How, Term, Goals, Scope, aggregate(How, Value, Formula)) -->
    { valued(Term, Goals, Value, Valued),
      ( Goals = [Goal] -> Body = (Goal, Valued) ; Body = Valued )
    },
    formula(Body, Scope, Formula).

valued(Term, Goals, Value, Goal) :-
    (   var(Term),
        \+ has_variable(Goals, Term)
    ->  refuse('no goal gives ~w a value', [term(Term)])
    ;   subsumes_term(count(_), Term)
    ->  Term = count(Counted),
        goal_formula(Counted, _),
        Goal = aggregate_all(count, Counted, Value)
    ;   Goal = (Term = Value)
    ).

% Goal is checked as the body of a concept, under a name that no user would choose.
formula(Goal, clause(_, Names, Source, Line)-Known, Formula, Absent, Rest) :-
    Clause = clause(('(the goal)' :- Goal), Names, Source, Line),
    checked_concepts([Clause], Known, [concept(_, Formula)], Undefined),
    sort(2, @<, Undefined, ByName),
    findall(Name, member(undefined(_, Name, _, _), ByName), Absent, Rest).

%!  expression_object(+Expression, -Object:atom) is nondet.
%
%   Expression names Object as an argument.

expression_object(Expression, Object) :-
    formula_node(Expression, Part),
    (   ( Part = atom(_, Args) ; Part = apply(_, Args) )
    ;   ( Part = closure(_, X, Y) ; Part = closure0(_, X, Y) ),
        Args = [X, Y]
    ),
    member(Object, Args),
    atom(Object).
