:- module(pyndr_language,
          [ query_formula/2,            % +Goal, -Formula
            asked_formula/2,            % ?Goal, -Formula
            asked_action/2,             % ?Written, ?Action
            users_atom/2,               % +Goal, -Formula
            users_function/2,           % +Term, -Side
            users_step/2,               % +Written, -Terms
            own_predicate/1,            % +Module:Head
            unknown_goal/1              % +Goal
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../files/syntax', [formula_goal/2, formula_node/2, misused_count/2, parse_goal/3]).
:- use_module(names).
:- use_module(session, [current_symbol/1, for_every_action/1, pays_every_action/0, session_note/2]).
:- use_module(slips, [suggestion/3, warn/2]).

/** <module> The goals of a query as formulas

The forms are those of files/syntax.pl. Unlike a file, a query knows the session's
names, which come first: a predicate called `closure` or `forall` is the user's
whatever its shape, and a name that nothing has is a mistake.
*/

%!  query_formula(+Goal, -Formula) is det.

query_formula(Goal, Formula) :-
    parse_goal(in_query, Goal, Formula),
    (   ( formula_node(Formula, every(_, _, _)) ; formula_node(Formula, one_of(_, _, _)) )
    ->  query_error('every and one_of are effects; a goal has forall and some', [])
    ;   true
    ).

in_query(predicate(Goal, Formula)) :-
    (   var(Goal)
    ->  query_error('a variable cannot be part of a goal', [])
    ;   users_atom(Goal, Formula)
    ).
in_query(other(Goal, object(X))) :-
    (   Goal = object(Written),
        arguments([Written], [X])
    ->  true
    ;   unknown_goal(Goal)
    ).
in_query(counting(How, _)) :-
    How == count.
in_query(step(Written, Terms)) :-
    users_step(Written, Terms).
in_query(side(BareName, Term, Side)) :-
    (   var(Term)
    ->  Side = term(Term)
    ;   number(Term)
    ->  written_number(Term, Number),
        Side = term(Number)
    ;   \+ ( BareName == constant, name_atom(Term, _) ),
        users_function(Term, Side)
    ->  true
    ;   name_atom(Term, Name)
    ->  Side = term(Name)
    ;   unknown(function, Term)
    ).

%!  asked_formula(?Goal, -Formula) is nondet.
%
%   As query_formula/2, but `Goal` and `Function = Value` may be left open.

asked_formula(Goal, Formula) :-
    (   var(Goal)
    ->  ( any_predicate(Formula) ; any_function(Formula) ),
        formula_goal(Formula, Goal)
    ;   Goal = (Function = Value),
        var(Function),
        \+ compound(Value)
    ->  any_function(Formula),
        formula_goal(Formula, Goal)
    ;   query_formula(Goal, Formula)
    ).

any_predicate(atom(Name, Args)) :-
    current_symbol(predicate(Name, Arity)),
    length(Args, Arity).

any_function(compare(=, apply(Name, Args), term(_))) :-
    current_symbol(function(Name, Arity)),
    length(Args, Arity).

%!  asked_action(?Written, ?Action) is nondet.
%
%   Action is action(Name, Args), for one of the session's actions. Any other may be
%   given, with a warning, if the model has a rule for every action.

asked_action(Written, action(Name, Args)) :-
    var(Written),
    !,
    (   var(Name)
    ->  current_symbol(action(Name, Arity)),
        length(Args, Arity)
    ;   true
    ),
    Written =.. [Name|Args].
asked_action(Written, Action) :-
    (   named(Written, Name, Terms),
        arguments(Terms, Args)
    ->  length(Args, Arity),
        check_action(Name, Arity),
        Action = action(Name, Args)
    ;   query_error('~w is not an action such as pickup(a); quote a name that has capitals',
                    [term(Written)])
    ).

check_action(Name, Arity) :-
    (   current_symbol(action(Name, Arity))
    ->  true
    ;   likely_name(action, Name, Hint),
        (   ( for_every_action(_) ; pays_every_action )
        ->  warn('the model never saw the action ~q/~d, so only the rules for every action \c
                  apply~w', [Name, Arity, Hint])
        ;   query_error('unknown action ~w/~d~w', [term(Name), Arity, Hint])
        )
    ).

%!  users_step(+Written:list, -Terms:list) is semidet.
%
%   Written is the predicate and the two ends of a closure. Fails if the first is no name.

users_step([Step|Ends], [Name|Args]) :-
    name_atom(Step, Name),
    Goal =.. [Name|Ends],
    (   users_atom(Goal, atom(Name, Args))
    ->  true
    ;   unknown_goal(Goal)
    ).

%!  users_atom(+Goal, -Formula) is semidet.
%!  users_function(+Term, -Side) is semidet.
%
%   The session has this name at this arity, and each argument is a variable or a name.

users_atom(Goal, atom(Name, Args)) :-
    users_term(predicate, Goal, Name, Args).

users_function(Term, apply(Name, Args)) :-
    users_term(function, Term, Name, Args).

users_term(Kind, Term, Name, Args) :-
    named(Term, Name, Written),
    length(Written, Arity),
    Symbol =.. [Kind, Name, Arity],
    current_symbol(Symbol),
    arguments(Written, Args).

%!  unknown_goal(+Goal)
%
%   Throws the error that best says why Goal is none of the session's.

unknown_goal(Goal) :-
    unknown(predicate, Goal).

unknown(Kind, Term) :-
    (   misused_count(Term, Message)
    ->  query_error(Message, [term(Term)])
    ;   named(Term, Name, Args)
    ->  length(Args, Arity),
        Wanted =.. [Kind, Name, Arity],
        (   current_symbol(Wanted)
        ->  query_error('the arguments of ~w have to be variables or names; quote a name that \c
                         has capitals, as in \'BLOCK-A\'', [term(Term)])
        ;   current_symbol(Symbol),
            Symbol =.. [Other, Name, OtherArity]
        ->  query_error('unknown ~w ~w/~d; there is the ~w ~w/~d',
                        [Kind, term(Name), Arity, Other, term(Name), OtherArity])
        ;   session_note(clauses, Sources),
            ( Module = user ; member(source(Module, _, _), Sources) ),
            own_predicate(Module:Term)
        ->  query_error('~w/~d is plain Prolog, and not a concept. Assert a concept as in \c
                         assertz((top(X) :- \\+ on(_, X))): its arguments are objects, its body \c
                         has only the names of the model and the state, and closure/3 stands \c
                         for recursion. use_state/1 brings in a new kind of fact',
                        [term(Name), Arity])
        ;   likely_name(Kind, Name, Hint),
            query_error('unknown ~w ~w/~d~w', [Kind, term(Name), Arity, Hint])
        )
    ;   query_error('~w is not a ~w; quote a name that has capitals, as in \'BLOCK-A\'',
                    [term(Term), Kind])
    ).

likely_name(Kind, Name, Hint) :-
    findall(Known, ( current_symbol(Symbol), Symbol =.. [Kind, Known, _] ), Names),
    suggestion(Name, Names, Hint).

%!  own_predicate(+Goal) is semidet.
%
%   Goal is Module:Head, and the user has written Prolog clauses for it in Module.

own_predicate(Module:Head) :-
    callable(Head),
    current_predicate(_, Module:Head),
    \+ predicate_property(Module:Head, imported_from(_)),
    predicate_property(Module:Head, number_of_clauses(Count)),
    Count > 0.
