:- module(pyndr_database,
          [ edits_database/1,           % +Query
            edit_database/3,            % +Query, +Module, :Translate
            asserted_clause/2,          % ?Name/Arity, -Clause
            redefine_concepts/0
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../files/concept_file', [concept_symbol/2]).
:- use_module('../files/goals', [has_variable/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../state', [apply_outcome/3]).
:- use_module(language, [query_formula/2, users_atom/2, users_function/2]).
:- use_module(names, [query_error/2]).
:- use_module(session).

:- meta_predicate edit_database(+, +, 3).

/** <module> assertz/1 and retract/1 in a query

A fact of one of the session's predicates or functions goes into the state. Any other
clause goes into Prolog's database, and its predicate is also a concept for as long as all
its clauses are in the concept language. A recursive one, say, stays plain Prolog.
*/

%!  edits_database(+Query) is semidet.

edits_database(Query) :-
    functor(Query, Name, 1),
    memberchk(Name, [assert, asserta, assertz, retract, retractall, abolish]).

%!  edit_database(+Query, +Module, :Translate) is nondet.
%
%   Translate makes a Prolog goal of the body of a clause, as translate/3 does.

edit_database(Query, Module, Translate) :-
    Query =.. [Edit, Clause],
    (   nonvar(Clause), Clause = (Head :- Body) -> true ; Head-Body = Clause-true ),
    (   nonvar(Head),
        models_literal(Head, Literal, Symbol)
    ->  check_edit(Symbol, Body),
        edit_state(Edit, Head, Literal)
    ;   sub_atom(Edit, 0, _, _, assert),
        give_way(Module, Head),
        Body \== true
    ->  call(Translate, Body, Module, Goal),
        call(Module:Edit, (Head :- Goal), Reference),
        session_note(clauses, Sources),
        keep_note(clauses, [source(Module, Reference, (Head :- Body))|Sources]),
        redefine_concepts
    ;   call(Module:Query),
        redefine_concepts
    ).

% A user's own plan/3, say, takes the place of the vocabulary's, which stays as pyndr:plan/3.
give_way(Module, Head) :-
    (   callable(Head),
        functor(Head, Name, Arity),
        module_property(pyndr, exports(Vocabulary)),
        memberchk(Name/Arity, Vocabulary),
        predicate_property(Module:Head, imported_from(_))
    ->  abolish(Module:Name/Arity)
    ;   true
    ).

models_literal(Head, Literal, Symbol) :-
    (   Head = (Function = _)
    ->  users_function(Function, apply(Name, Args)),
        query_formula(Head, Literal),
        Symbol = function(Name, Arity)
    ;   users_atom(Head, Literal),
        Literal = atom(Name, Args),
        Symbol = predicate(Name, Arity)
    ),
    length(Args, Arity),
    \+ asserted_concept(Symbol).

asserted_concept(Symbol) :-
    session_note(concepts, Concepts),
    member(Concept, Concepts),
    concept_symbol(Concept, Symbol).

check_edit(Symbol, Body) :-
    Symbol =.. [_, Name, Arity],
    current_concepts(Concepts),
    (   member(Concept, Concepts),
        concept_symbol(Concept, Symbol)
    ->  query_error('~q/~d is a concept of the model; change the facts that it follows from, \c
                     assert a concept of another name, or edit the model\'s file', [Name, Arity])
    ;   Body \== true
    ->  query_error('~q/~d is observed in states, so it has facts and no clauses; give the \c
                     concept another name', [Name, Arity])
    ;   true
    ).

edit_state(retract, _, Literal) =>
    look_up(Literal),
    change_state(not(Literal)).
edit_state(retractall, _, Literal) =>
    forall(look_up(Literal), change_state(not(Literal))).
edit_state(_, _, Literal), ground(Literal), \+ formula_node(Literal, arithmetic(_, _)),
                           Literal \= compare(_, _, apply(_, _)) =>
    change_state(Literal).
edit_state(_, Head, _) =>
    query_error('a fact has only names and numbers, and ~w has not', [term(Head)]).

change_state(Effect) :-
    current_state(State),
    apply_outcome([Effect], State, Next),
    keep_state(Next).

%!  asserted_clause(?Indicator, -Clause) is nondet.
%
%   Clause is as the user wrote it, of a predicate that a query has asserted a rule for.

asserted_clause(Name/Arity, Clause) :-
    session_note(clauses, Sources),
    setof(M:N/A, R^H^B^( member(source(M, R, (H :- B)), Sources), functor(H, N, A) ), Predicates),
    member(Module:Name/Arity, Predicates),
    functor(Head, Name, Arity),
    clause(Module:Head, Body, Reference),
    (   memberchk(source(_, Reference, Source), Sources)
    ->  copy_term(Source, Clause)
    ;   Clause = (Head :- Body)
    ).

%!  redefine_concepts is det.
%
%   Makes a concept of each asserted predicate that can be one, after those that it uses.

redefine_concepts :-
    keep_note(concepts, []),
    define_concepts.

define_concepts :-
    (   bagof(Clause, asserted_clause(Name/Arity, Clause), Clauses),
        \+ current_symbol(predicate(Name, _)),
        \+ current_symbol(function(Name, _)),
        length(Args, Arity),
        maplist(alternative(Args), Clauses, Bodies)
    ->  ( Bodies = [Body] -> true ; Body = or(Bodies) ),
        session_note(concepts, Concepts0),
        append(Concepts0, [concept(atom(Name, Args), Body)], Concepts),
        keep_note(concepts, Concepts),
        define_concepts
    ;   true
    ).

% The arguments of a concept are objects, so one that takes a value is left to Prolog.
alternative(Args, (Head :- Body), Formula) :-
    Head =.. [_|Written],
    term_variables(Written, Variables),
    Variables == Written,
    catch(query_formula(Body, Formula), error(pyndr_query(_), _), fail),
    \+ ( takes_value(Formula, Value), has_variable(Variables, Value) ),
    Args = Variables.

takes_value(Formula, Value) :-
    formula_node(Formula, Node),
    (   Node = count(_, Value)
    ;   Node = term(Value),
        \+ ( formula_node(Formula, atom(_, Objects)), has_variable(Objects, Value) )
    ).
