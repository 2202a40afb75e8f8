:- module(pyndr_bridge_files,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../files/concept_file', [checked_concepts/4]).
:- use_module('../files/model_file', [read_model/5]).
:- use_module('../files/terms', [read_clauses/3]).
:- use_module(wire).

/** <module> What Python asks to have read
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(read_concepts, [Text, Source, Symbols], Wire) :-
    decode(Symbols, Vocabulary),
    read_clauses(Text, Source, Clauses),
    checked_concepts(Clauses, Vocabulary, Concepts, Undefined),
    numbered(Concepts, Ground),
    encode([Ground, Undefined], Wire).
request(read_model, [Text, Source], Wire) :-
    read_model(Text, Source, Model, Declarations, Undefined),
    Model =.. [model|Parts],
    maplist(numbered, Parts, Ground),
    encode([Ground, Declarations, Undefined], Wire).

% The variables of each term are numbered from 0.
numbered(Terms, Ground) :-
    findall(Term, ( member(Term, Terms), numbervars(Term, 0, _) ), Ground).
