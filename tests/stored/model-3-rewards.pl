% A pyndr model. It is read as data, and you may edit it.
pyndr_model(3).

down(X) :- computer(X), \+ running(X).

rule(A,
     [ each(X): [running(X)] ],
     [A \= reboot(X)],
     [ 0.1: [\+ running(X)],
       0.9: [] ]).

rule(reboot(X),
     [],
     [],
     [ 1.0: [running(X)] ]).

default_rule(noop, [1.0: []]).

reward_rule(A, [each(X): [running(X)]], [], 1, [examples(900)]).
reward_rule(reboot(X), [], [], -0.75).
reward_rule(A, [each(X): [running(X)]], [], -penalty(X), [after([down(X)])]).

ending_rule(quit, [], [], 1).
