% A small model of a blocks world, written by hand, to try queries on.
pyndr_model(2).

% pyndr skips these two clauses. If swipl consults this file, they hand it to the library.
term_expansion(swipl_stops_here, end_of_file) :-
    (   exists_source(library(pyndr))
    ->  use_module(library(pyndr))
    ;   writeln('To query this model, run `pyndr shell FILE`, or install the pack pyndr.')
    ).
swipl_stops_here.

predicate(block, 1).
predicate(on, 2).
predicate(table, 1).

clear(X)       :- \+ on(_, X).
inhand(X)      :- block(X), \+ on(X, _).
inhand_nil     :- \+ inhand(_).
above(X, Y)    :- closure(on, X, Y).
height(X) = N  :- aggregate_all(count, above(X, _), N).
topstack(Y, X) :- clear(Y), closure0(on, Y, X).

rule(pickup(X),
     [ Y: [on(X, Y)] ],
     [inhand_nil, clear(X)],
     [ 0.8: [\+ on(X, Y)],
       0.15: [],
       0.05: noise ]).

rule(puton(X),
     [ Y: [inhand(Y)],
       Z: [topstack(Z, X)] ],
     [height(Z) =< 3],
     [ 0.9: [on(Y, Z)],
       0.1: noise ]).

default_rule(pickup(X), [1.0: []]).
default_rule(puton(X), [0.9: [], 0.1: noise]).
