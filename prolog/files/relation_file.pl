:- module(pyndr_relation_file,
          [ read_background/5,          % +Text, +Source, -Facts, -Concepts, -Undefined
            read_labelled/3             % +Text, +Source, -Labelled
          ]).
:- use_module(library(apply), [foldl/5, include/3, maplist/3, partition/4]).
:- use_module(concept_file, [check_use/2, checked_concepts/4, has_rule/2]).
:- use_module(terms).

/** <module> Background knowledge and examples of a relation, as Popper's bk.pl and exs.pl have them
*/

%!  read_background(+Text, +Source, -Facts:list, -Concepts:list, -Undefined:list) is det.
%
%   Facts holds atom(Name, Args). The rules are concepts, as checked_concepts/4 gives them.

read_background(Text, Source, Facts, Concepts, Undefined) :-
    read_clauses(Text, Source, Clauses),
    include(is_rule, Clauses, Rules),
    partition(is_definition(Rules), Clauses, Definitions, Others),
    maplist(fact, Others, Facts),
    foldl(note_symbol, Others, Facts, [], Vocabulary),
    checked_concepts(Definitions, Vocabulary, Concepts, Undefined).

is_rule(Clause) :-
    clause_term(Clause, (_ :- _)).

is_definition(Rules, Clause) :-
    clause_term(Clause, Term),
    once(( is_rule(Clause) ; has_rule(Term, Rules) )).

fact(Clause, Atom) :-
    clause_term(Clause, Term),
    in_clause(Clause, ground_atom(Term, Atom)).

ground_atom(Term, atom(Name, Args)) :-
    (   ground(Term)
    ->  named_term(Term, Name, Args)
    ;   refuse('~w has a variable, but a fact or an example names its objects', [term(Term)])
    ).

note_symbol(Clause, atom(Name, Args), Known, Symbols) :-
    length(Args, Arity),
    Symbol = predicate(Name, Arity),
    (   memberchk(Symbol, Known)
    ->  Symbols = Known
    ;   in_clause(Clause, check_use(Symbol, Known)),
        Symbols = [Symbol|Known]
    ).

%!  read_labelled(+Text, +Source, -Labelled:list) is det.
%
%   Labelled holds [Line, Label, atom(Name, Args)], where Label is pos or neg.

read_labelled(Text, Source, Labelled) :-
    read_clauses(Text, Source, Clauses),
    maplist(labelled, Clauses, Labelled).

labelled(Clause, [Line, Label, Atom]) :-
    clause_term(Clause, Term),
    clause_line(Clause, Line),
    in_clause(Clause,
              (   compound(Term),
                  compound_name_arguments(Term, Label, [Example]),
                  memberchk(Label, [pos, neg])
              ->  ground_atom(Example, Atom)
              ;   refuse('expected an example such as pos(grandparent(ann, cy)) or \c
                          neg(grandparent(ann, bob)), but found ~w', [term(Term)])
              )).
