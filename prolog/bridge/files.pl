:- module(pyndr_bridge_files,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../files/concept_file', [read_concepts/5]).
:- use_module('../files/model_file', [read_model/4]).
:- use_module(wire).

/** <module> What Python asks to have read
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(read_concepts, [Text, Source, Vocabulary0], [Wire, Absent]) :-
    wire_term(Vocabulary0, Vocabulary),
    read_concepts(Text, Source, Vocabulary, Concepts, Pairs),
    maplist(term_wire, Concepts, Wire),
    findall([Line, Name], member(Line-Name, Pairs), Absent).
request(read_model, [Text, Source], Answer) :-
    read_model(Text, Source, Model, Declarations),
    Model =.. [model|Parts],
    maplist(maplist(term_wire), Parts, Wire),
    findall([Kind, Name, Items], member(declared(Kind, Name, Items), Declarations), Rows),
    append(Wire, [Rows], Answer).
