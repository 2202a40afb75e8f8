:- module(pyndr_bridge_files,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../files/concept_file', [checked_concepts/4, primitives/3]).
:- use_module('../files/model_file', [read_model/5]).
:- use_module('../files/relation_file', [read_background/5, read_labelled/3]).
:- use_module('../files/terms', [read_clauses/3]).
:- use_module(wire).

/** <module> What Python asks to have read
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(read_concepts, [Text, Source, Symbols], Wire) :-
    decode(Symbols, Logged),
    read_clauses(Text, Source, Clauses),
    primitives(Clauses, Logged, Vocabulary),
    checked_concepts(Clauses, Vocabulary, Concepts, Undefined),
    numbered(Concepts, Ground),
    encode([Ground, Undefined], Wire).
request(read_background, [Text, Source], Wire) :-
    read_background(Text, Source, Facts, Concepts, Undefined),
    numbered(Concepts, Ground),
    encode([Facts, Ground, Undefined], Wire).
request(read_labelled, [Text, Source], Wire) :-
    read_labelled(Text, Source, Labelled),
    encode(Labelled, Wire).
request(read_model, [Text, Source], Wire) :-
    read_model(Text, Source, Model, Declarations, Undefined),
    Model =.. [model, Settings|Parts],
    include(subsumes_term(setting(_, _)), Settings, Chosen),
    maplist(numbered, [Chosen|Parts], Ground),
    findall(Name, member(input(Name), Settings), Inputs),
    findall(Name, member(derived(Name), Settings), Derived),
    findall(Name, member(ending(Name), Settings), Endings),
    findall([Name, Pairs],
            ( member(sensor(Name, Options), Settings), maplist(=.., Options, Pairs) ),
            Sensors),
    encode([Ground, Declarations, Undefined, [Inputs, Derived, Endings, Sensors]], Wire).

% The variables of each term are numbered from 0.
numbered(Terms, Ground) :-
    findall(Term, ( member(Term, Terms), numbervars(Term, 0, _) ), Ground).
