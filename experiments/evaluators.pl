:- module(evaluators, [replay/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(readutil), [read_file_to_terms/3]).
:- use_module('../prolog/formula', [holds/3]).
:- use_module('../prolog/state', [new_state/3]).

/** <module> The Prolog half of evaluators.py */

%!  replay(+File, -Seconds:float, -Answers:list) is det.
%
%   File has terms questions(Facts, Formulas). Answers has a list for each,
%   with 1 for a formula that has a solution and 0 for one that has none.
%   Seconds leaves out reading the file and building the states.

replay(File, Seconds, Answers) :-
    read_file_to_terms(File, Terms, [encoding(utf8)]),
    maplist(with_state, Terms, Batches),
    garbage_collect,
    statistics(cputime, Start),
    maplist(answers, Batches, Answers),
    statistics(cputime, End),
    Seconds is End - Start.

with_state(questions(Facts, Formulas), State-Formulas) :-
    new_state(Facts, [], State).

answers(State-Formulas, Answers) :-
    maplist(answer(State), Formulas, Answers).

answer(State, Formula, Answer) :-
    (   \+ holds(Formula, [], State)
    ->  Answer = 0
    ;   Answer = 1
    ).
