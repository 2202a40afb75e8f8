% A pyndr model. It is read as data, and you may edit it.
pyndr_model(3).

rule(A,
     [ each(X): [running(X)] ],
     [A \= reboot(X)],
     [ 0.05 + 0.5 * count(Y: [connected(Y, X), \+ running(Y)]) / (1 + count(Y: [connected(Y, X)])): [\+ running(X)],
       otherwise: [] ],
     [mean(0.2), examples(900)]).

rule(A,
     [ each(X): [computer(X), \+ running(X)] ],
     [],
     [ reboot_prob(): [running(X)],
       otherwise: [] ]).

rule(reboot(X),
     [],
     [\+ running(X)],
     [ 1.0: [running(X)] ]).

rule(A,
     [ each(X): [row(X)],
       each(Y): [alive(X, Y)] ],
     [A = sow(X, _), count([Z, W]: [near(X, Y, Z, W), alive(Z, W)]) >= 2,
      count([Z, W]: [near(X, Y, Z, W), alive(Z, W)]) =< 3],
     [ 1 - hardiness(X, Y): [\+ alive(X, Y)],
       otherwise: [],
       0.01: noise ]).

rule(pass(X),
     [],
     [count(Y: [helps(Y, X)]) >= 2],
     [ logistic(-1.5 + skill(X)): [passed(X), \+ waiting(X)],
       otherwise: [tired(X)] ],
     [mean(0.4)]).

default_rule(noop, [1.0: []]).
