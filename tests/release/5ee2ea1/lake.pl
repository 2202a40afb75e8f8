% A pyndr model. It is read as data, and you may edit it.
pyndr_model(2).

% pyndr skips these two clauses. If swipl consults this file, they hand it to the library.
term_expansion(swipl_stops_here, end_of_file) :-
    (   exists_source(library(pyndr))
    ->  use_module(library(pyndr))
    ;   writeln('To query this model, run `pyndr shell FILE`, or install the pack pyndr.')
    ).
swipl_stops_here.

setting(mode, deictic).
setting(noise, true).
setting(references, true).
setting(refine, true).
setting(invent, false).
setting(cautious, false).
setting(alpha, 0.5).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-07).
setting(fitting, exchange).
setting(seed, 0).

predicate(at, 1).
predicate(east, 2).
predicate(gift, 1).
predicate(hole, 1).
predicate(north, 2).
predicate(south, 2).
predicate(west, 2).

ending(episode_ends).

% episode_ends holds when there is no X for which at(X) and not hole(X) and not gift(X)
episode_ends :- \+ some(X: [at(X), \+ hole(X), \+ gift(X)]).

% rule(Action, References, Context, Outcomes, Support).

rule(down,
     [ X: [at(X)],
       Y: [east(X, Y)],
       Z: [south(X, Z)],
       W: [west(X, W)] ],
     [],
     [ 0.379747: [at(Y), \+ at(X)],
       0.341772: [at(W), \+ at(X)],
       0.278481: [at(Z), \+ at(X)] ],
     [examples(158)]).

rule(left,
     [ X: [at(X)],
       Y: [south(X, Y)],
       Z: [west(X, Z)],
       W: [north(X, W)] ],
     [],
     [ 0.414718: [at(W), \+ at(X)],
       0.29927: [at(Y), \+ at(X)],
       0.286012: [at(Z), \+ at(X)] ],
     [examples(137), effective([82.1, 137.0, 76.3])]).

rule(right,
     [ X: [at(X)],
       Y: [north(X, Y)],
       Z: [east(X, Z)],
       W: [south(X, W)] ],
     [],
     [ 0.359728: [at(Y), \+ at(X)],
       0.320513: [at(W), \+ at(X)],
       0.319759: [at(Z), \+ at(X)] ],
     [examples(156), effective([151.6, 156.0, 151.4])]).

rule(up,
     [ X: [at(X)],
       Y: [east(X, Y)],
       Z: [north(X, Z)],
       W: [west(X, W)] ],
     [],
     [ 0.4107: [at(Z), \+ at(X)],
       0.294799: [at(Y), \+ at(X)],
       0.294501: [at(W), \+ at(X)] ],
     [examples(149), effective([85.6, 140.6, 84.8])]).

default_rule(down, [1.0: []], [examples(0)]).
default_rule(left, [1.0: []], [examples(0)]).
default_rule(right, [1.0: []], [examples(0)]).
default_rule(up, [1.0: []], [examples(0)]).
