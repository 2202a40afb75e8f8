:- module(pyndr_bridge_files,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module('../files/concept_file', [checked_concepts/4]).
:- use_module('../files/model_file', [read_model/5]).
:- use_module('../files/terms', [read_clauses/3]).
:- use_module(wire).

/** <module> What Python asks to have read
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(read_concepts, [Text, Source, Vocabulary0], [Wire, Mentions]) :-
    wire_term(Vocabulary0, Vocabulary),
    read_clauses(Text, Source, Clauses),
    checked_concepts(Clauses, Vocabulary, Concepts, Undefined),
    maplist(term_wire, Concepts, Wire),
    maplist(row, Undefined, Mentions).
request(read_model, [Text, Source], [Wire, Declared, Mentions]) :-
    read_model(Text, Source, Model, Declarations, Undefined),
    Model =.. [model|Parts],
    maplist(maplist(term_wire), Parts, Wire),
    maplist(row, Declarations, Declared),
    maplist(row, Undefined, Mentions).

row(Term, Row) :-
    Term =.. [_|Row].
