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

input(hot).
derived(laden).
ending(wrecked).

% laden holds when there is some X for which aboard(X) and at(X, depot)
laden :- aboard(X), at(X, depot).
% wrecked holds when there is some X for which flat(X) and loose(X) and shut(X)
wrecked :- some(X: [flat(X), loose(X), shut(X)]).

% rule(Action, References, Context, Outcomes, Support).

rule(haul(X),
     [ Y: [parked(Y)] ],
     [yard(X), X \= Y, \+ some(Z: [aboard(Z), loose(Z)])],
     [ 0.75: [parked(X), \+ parked(Y), every(Z: [aboard(Z)], [at(Z, X), \+ at(Z, Y)])],
       0.25: [parked(depot), \+ parked(Y)] ],
     [examples(80)]).

rule(wander(X),
     [ Y: [at(X, Y)] ],
     [],
     [ 0.9: [one_of(Z: [way(Y, Z), \+ shut(Z)], [at(X, Z), \+ at(X, Y)])],
       0.1: [] ],
     []).

rule(drive(X, Y),
     [],
     [fuel(X) >= cost(Y), heat < 870.5],
     [ 0.8: [fuel(X) = fuel(X) - cost(Y), x(X) = x(Y), heat = heat() + 0.1],
       0.2: [fuel(X) = fuel(X) - 2] ],
     []).

rule(drive(X, Y),
     [],
     [\+ flat(X)],
     [ 0.1: [flat(X)],
       0.9: [] ],
     [group(1)]).

rule(wait,
     [ each(X): [up(X)] ],
     [hot(X)],
     [ 0.5: [\+ up(X)],
       0.5: [] ],
     []).

rule(wait,
     [ each(X): [up(X)] ],
     [\+ hot(X)],
     [ 0.1: [\+ up(X)],
       0.9: [] ],
     []).

default_rule(drive(X, Y), [0.5: [], 0.5: noise], [group(1)]).
