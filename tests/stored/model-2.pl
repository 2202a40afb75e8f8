% A pyndr model. It is read as data, and you may edit it.
pyndr_model(2).

input(hot).
derived(laden).
ending(wrecked).

laden :- aboard(X), at(X, depot).
wrecked :- some(X: [flat(X), loose(X), shut(X)]).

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
       0.1: [] ]).

rule(drive(X, Y),
     [],
     [fuel(X) >= cost(Y), heat < 870.5],
     [ 0.8: [fuel(X) = fuel(X) - cost(Y), x(X) = x(Y), heat = heat() + 0.1],
       0.2: [fuel(X) = fuel(X) - 2] ]).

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
       0.5: [] ]).

rule(wait,
     [ each(X): [up(X)] ],
     [\+ hot(X)],
     [ 0.1: [\+ up(X)],
       0.9: [] ]).

default_rule(drive(X, Y), [0.5: [], 0.5: noise], [group(1)]).
