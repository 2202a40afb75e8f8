:- module(pyndr_goals,
          [ goal_formula/2,             % +Goal, -Formula
            goal_literal/2,             % +Goal, -Literal
            reserved/1,                 % ?Symbol
            has_variable/2              % +Term, +Variable
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(syntax, [parse_goal/3]).
:- use_module(terms, [argument/2, named_term/3, refuse/2]).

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
    parse_goal(in_file, Goal, Formula).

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
    ;   named_term(Goal, Name, Args)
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
    ->  refuse('~w is not an integer; functions have integer values', [Term])
    ;   BareName == constant,
        atom(Term)
    ->  Side = term(Term)
    ;   named_term(Term, Name, Args),
        (   BareName-Args == constant-[]
        ->  Side = term(Name)
        ;   Side = apply(Name, Args)
        )
    ).

% These have the name of a form, but no goal where the form has one.
lacks_shape(not(Goal)) :- \+ compound(Goal).
lacks_shape(forall(If, Then)) :- var(If) ; var(Then).
lacks_shape(aggregate_all(_, Goal, _)) :- var(Goal).

%!  goal_literal(+Goal, -Literal) is det.
%
%   Literal is a formula that a rule may hold. A strict bound becomes the
%   inclusive one that means the same. A rule cannot hold a closure or a
%   quantifier, so here closure(a, b, c) is a predicate of the user's.

goal_literal(Goal, Literal) :-
    (   plain(Goal, Formula)
    ->  true
    ;   nonvar(Goal),
        Goal = (\+ Inner),
        plain(Inner, Atom)
    ->  Formula = not(Atom)
    ;   goal_formula(Goal, Formula)
    ),
    (   literal(Formula, Literal)
    ->  true
    ;   refuse('~w is not a literal; define a concept for it', [term(Goal)])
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

literal(not(Formula), not(Literal)) :-
    Formula \= not(_),
    literal(Formula, Literal).
literal(atom(Name, Args), atom(Name, Args)).
literal(compare(Op0, apply(Name, Args), term(Value0)), compare(Op, apply(Name, Args), term(Value))) :-
    (   Op0 == (=)
    ->  Op-Value = Op0-Value0
    ;   integer(Value0),
        memberchk(Op0-Op-Shift, [(<)-(=<)-(-1), (=<)-(=<)-0, (>)-(>=)-1, (>=)-(>=)-0]),
        Value is Value0 + Shift
    ).

%!  has_variable(+Term, +Variable) is semidet.

has_variable(Term, Variable) :-
    term_variables(Term, Variables),
    member(Other, Variables),
    Other == Variable,
    !.
