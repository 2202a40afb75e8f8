:- module(pyndr_declarations,
          [ is_declaration/1,           % +Clause
            clauses_declarations/2      % +Clauses, -Declarations
          ]).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(terms).

/** <module> The clauses of a model file that keep a PDDL domain's declarations

Each becomes declared(Kind, Name, Items). The items of a type or a constant are
types. Those of a predicate or an action are its parameters, each [Name|Types].
Those of a cost are a number, or a function followed by its arguments.
*/

form(domain(Name), name, Name, [], 'domain(depots)').
form(domain_type(Name, Types), type, Name, Types, 'domain_type(crate, [surface])').
form(domain_constant(Name, Types), constant, Name, Types, 'domain_constant(kitchen, [place])').
form(domain_predicate(Name, Typed), predicate, Name, Typed, 'domain_predicate(clear, [x: [crate]])').
form(domain_action(Name, Typed), action, Name, Typed, 'domain_action(lift, [x: [crate]])').
form(domain_cost(Name, Words), cost, Name, Words, 'domain_cost(drive, [length, \'?road\'])').

%!  is_declaration(+Clause) is semidet.

is_declaration(Clause) :-
    clause_term(Clause, Term),
    \+ \+ form(Term, _, _, _, _).

%!  clauses_declarations(+Clauses:list, -Declarations:list) is det.

clauses_declarations(Clauses, Declarations) :-
    foldl(declaration, Clauses, Declarations, [], _),
    maplist(check_types(Declarations), Clauses, Declarations).

declaration(Clause, Declared, Earlier, [Declared|Earlier]) :-
    clause_term(Clause, Term),
    in_clause(Clause, ( parse(Term, Declared), check_order(Declared, Earlier) )).

parse(Term, declared(Kind, Name, Items)) :-
    once(form(Term, Kind, Written, Listed, Sample)),
    (   ground(Term),
        (   memberchk(Kind, [predicate, action])
        ->  maplist(parameter, Listed, Items)
        ;   Kind == name
        ->  Items = []
        ;   types(Listed, Items)
        )
    ->  argument(Written, Name)
    ;   refuse('expected the form ~w, but found ~w', [Sample, term(Term)])
    ).

parameter(Written:Listed, [Name|Types]) :-
    argument(Written, Name),
    types(Listed, Types).

types([First|Rest], Types) :-
    maplist(argument, [First|Rest], Types).

check_order(declared(Kind, Name, _), Earlier) :-
    (   Kind == name
    ->  (   Earlier == []
        ->  true
        ;   refuse('a model has only one domain', [])
        )
    ;   Earlier == []
    ->  refuse('domain(Name) has to come before this clause', [])
    ;   memberchk(declared(Kind, Name, _), Earlier)
    ->  refuse('the ~w ~w is declared twice', [Kind, Name])
    ;   true
    ).

check_types(Declarations, Clause, declared(cost, Name, [_|Args])) :-
    !,
    (   \+ memberchk(declared(action, Name, _), Declarations)
    ->  in_clause(Clause, refuse('the action ~w is not declared', [Name]))
    ;   member(Arg, Args),
        \+ memberchk(declared(constant, Arg, _), Declarations),
        \+ ( atom_concat(?, Parameter, Arg),
             memberchk(declared(action, Name, Parameters), Declarations),
             memberchk([Parameter|_], Parameters)
           )
    ->  in_clause(Clause, refuse('~w is neither a constant nor a parameter of ~w', [Arg, Name]))
    ;   true
    ).
check_types(Declarations, Clause, declared(_, _, Items)) :-
    (   member(Item, Items),
        (   Item = [_|Types]
        ->  member(Type, Types)
        ;   Type = Item
        ),
        Type \== object,
        \+ memberchk(declared(type, Type, _), Declarations)
    ->  in_clause(Clause, refuse('the type ~w is not declared', [Type]))
    ;   true
    ).
