:- module(pyndr_goals,
          [ goal_formula/2,             % +Goal, -Formula
            goal_literal/3,             % ?Action, +Goal, -Literal
            term_chance/2,              % +Term, -Side
            goal_effect/2,              % +Goal, -Effect
            reserved/1,                 % ?Symbol
            has_variable/2              % +Term, +Variable
          ]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../numbers', [normal_number/2]).
:- use_module(syntax, [formula_node/2, misused_count/2, parse_chance/3, parse_goal/3]).
:- use_module(terms, [argument/2, is_anonymous/1, named_term/3, refuse/2]).

/** <module> The goals of a file as formulas

A goal is one of the forms of syntax.pl, or else a predicate of the user's. A form
is recognised by its shape as well as its name, so `closure(X)` is just a predicate.
*/

%!  goal_formula(+Goal, -Formula) is det.
%
%   ```
%   ?- goal_formula((block(X), \+ on(X, _)), F).
%   F = and([atom(block, [X]), not(atom(on, [X, _]))]).
%   ```

goal_formula(Goal, Formula) :-
    parse_goal(in_file, Goal, Formula),
    (   ( formula_node(Formula, every(_, _, _)) ; formula_node(Formula, one_of(_, _, _)) )
    ->  refuse('every and one_of are effects, and stand only in an outcome', [])
    ;   formula_node(Formula, how_many(_, _))
    ->  refuse('count(...) stands only in a rule; here, write aggregate_all(count, Goal, N)', [])
    ;   true
    ).

in_file(predicate(Goal, atom(Name, Args))) :-
    (   var(Goal)
    ->  refuse('the variable ~w cannot be a goal', [term(Goal)])
    ;   lacks_shape(Goal),
        named_term(Goal, Name, Args)
    ).
in_file(other(Goal, atom(Name, Args))) :-
    (   (   Goal == ! ; Goal = (_ -> _) ; Goal = (_ *-> _) ; Goal = _:_
        ;   Goal = (_ is Value), compound(Value)
        )
    ->  refuse('~w is not in the concept language', [term(Goal)])
    ;   check_no_count(Goal),
        named_term(Goal, Name, Args)
    ).
in_file(counting(How, N)) :-
    (   How == count,
        ( var(N) ; integer(N) )
    ->  true
    ;   refuse('the only aggregate is aggregate_all(count, Goal, N)', [])
    ).
in_file(step([Step|Ends], Terms)) :-
    nonvar(Step),
    maplist(argument, [Step|Ends], Terms).
in_file(side(BareName, Term, Side)) :-
    (   ( var(Term) ; integer(Term) )
    ->  Side = term(Term)
    ;   number(Term)
    ->  (   abs(Term) < inf
        ->  normal_number(Term, Normal),
            Side = term(Normal)
        ;   refuse('~w is not a finite number', [Term])
        )
    ;   BareName == constant,
        atom(Term)
    ->  Side = term(Term)
    ;   check_no_count(Term),
        named_term(Term, Name, Args),
        (   BareName-Args == constant-[]
        ->  Side = term(Name)
        ;   Side = apply(Name, Args)
        )
    ).

check_no_count(Term) :-
    ( misused_count(Term, Format) -> refuse(Format, [term(Term)]) ; true ).

% In a rule for every action, A = reboot(X) tests that action.
in_rule_for(Action, Part) :-
    (   Part = predicate(Goal, Literal),
        compound(Goal),
        compound_name_arguments(Goal, Sign, [Left, Right]),
        Left == Action,
        var(Action),
        memberchk(Sign-Literal, [(=)-Test, (\=)-not(Test)])
    ->  named_term(Right, Name, Args),
        include(is_anonymous, Args, Any),
        Test = is_action(Action, Name, Args, Any)
    ;   in_file(Part)
    ).

% These have the name of a form, but no goal where the form has one.
lacks_shape(not(Goal)) :- \+ compound(Goal).
lacks_shape(forall(If, Then)) :- var(If) ; var(Then).
lacks_shape(aggregate_all(_, Goal, _)) :- var(Goal).

%!  goal_literal(?Action, +Goal, -Literal) is det.
%!  goal_effect(+Goal, -Effect) is det.
%
%   Literal is a formula that a rule for Action may test, and Effect one that an outcome
%   may hold. A rule cannot hold a closure or aggregate_all/3, so here closure(a, b, c)
%   is a predicate of the user's.

goal_literal(Action, Goal, Literal) :-
    in_rule(Action, Goal, Literal),
    (   literal(Literal)
    ->  true
    ;   check_no_count(Goal),
        refuse('~w is not a literal; define a concept for it', [term(Goal)])
    ).

goal_effect(Goal, Effect) :-
    in_rule(none, Goal, Effect),
    (   formula_node(Effect, how_many(_, _))
    ->  refuse('an effect cannot hold count(...); define a function with aggregate_all/3', [])
    ;   effect([], Effect)
    ->  true
    ;   literal(Effect)
    ->  refuse('an outcome sets a value with =, so it cannot hold ~w', [term(Goal)])
    ;   formula_node(Effect, every(_, _, _))
    ->  refuse('~w cannot be an effect: a restriction holds literals, one_of stands outside \c
                every, and a function cannot take a value from each of several objects',
               [term(Goal)])
    ;   refuse('~w is not a literal; define a concept for it', [term(Goal)])
    ).

%!  term_chance(+Term, -Side) is semidet.
%
%   Term is a formula for a probability.

term_chance(Term, Side) :-
    parse_chance(in_file, Term, Side),
    counts_literals(Side),
    \+ ( formula_node(Side, arithmetic(_, Sides)), member(term(X), Sides), var(X) ).

counts_literals(Term) :-
    forall(formula_node(Term, how_many(_, Restriction)), maplist(literal, Restriction)).

in_rule(Action, Goal, Formula) :-
    (   plain(Goal, Formula)
    ->  true
    ;   nonvar(Goal),
        Goal = (\+ Inner),
        plain(Inner, Atom)
    ->  Formula = not(Atom)
    ;   parse_goal(in_rule_for(Action), Goal, Formula)
    ).

plain(Goal, atom(Name, Args)) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    reserved(predicate(Name, Arity)),
    \+ ( arg(_, Goal, Arg), compound(Arg) ),
    named_term(Goal, Name, Args).

%!  reserved(?Symbol) is nondet.
%
%   Symbol has the name and arity of a form of the concept language.

reserved(predicate(closure, 3)).
reserved(predicate(closure0, 3)).
reserved(predicate(forall, 2)).
reserved(predicate(aggregate_all, 3)).

literal(not(Formula)) :-
    Formula \= not(_),
    literal(Formula).
literal(atom(_, _)).
literal(is_action(_, _, _, _)).
literal(compare(Op, Left, Right)) :-
    counts_literals(Left-Right),
    (   Left = term(Term)
    ->  var(Term), Op-Right = (=)-term(_)
    ;   Op \== (=), Right = term(Bound)
    ->  number(Bound)
    ;   true
    ).
literal(some(_, Restriction)) :-
    maplist(literal, Restriction).

% Many are the variables of each every/3 that Effect stands in. Objects have no order, so
% no two of them may give one function different values.
effect(_, atom(_, _)).
effect(Many, not(Effect)) :-
    ( Effect = atom(_, _) ; Effect = compare(_, _, _) ),
    effect(Many, Effect).
effect(Many, compare(=, apply(_, Args), Side)) :-
    (   Many = [X]
    ->  \+ ( has_variable(Side, X), \+ has_variable(Args, X) )
    ;   Many == []
    ).
effect(Many, every(X, Restriction, Effects)) :-
    maplist(literal, Restriction),
    maplist(effect([X|Many]), Effects).
effect([], one_of(_, Restriction, Effects)) :-
    maplist(literal, Restriction),
    \+ memberchk(one_of(_, _, _), Effects),
    maplist(effect([]), Effects).

%!  has_variable(+Term, +Variable) is semidet.

has_variable(Term, Variable) :-
    term_variables(Term, Variables),
    member(Other, Variables),
    Other == Variable,
    !.
