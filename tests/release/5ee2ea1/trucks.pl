% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

setting(mode, relational).
setting(noise, true).
setting(references, true).
setting(refine, false).
setting(invent, false).
setting(cautious, false).
setting(alpha, 0.5).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-07).
setting(fitting, exchange).
setting(seed, 0).

predicate(at, 2).
predicate(driver, 1).
predicate(driving, 2).
predicate(empty, 1).
predicate(in, 2).
predicate(link, 2).
predicate(location, 1).
predicate(object, 1).
predicate(path, 2).
predicate(truck, 1).

% rule(Action, References, Context, Outcomes, Support).

rule(board(X, Y, Z),
     [],
     [at(X, Z), at(Y, Z)],
     [ 0.9166667: [driving(X, Y), \+ at(X, Z), \+ empty(Y)],
       0.0833333: [] ],
     [examples(24)]).

rule(disembark(X, Y, Z),
     [],
     [at(Y, Z), driving(X, Y)],
     [ 0.9130435: [at(X, Z), empty(Y), \+ driving(X, Y)],
       0.0869565: [] ],
     [examples(23)]).

rule(drive(X, Y, Z, W),
     [],
     [driving(W, X), link(Y, Z)],
     [ 0.92: [at(X, Z), \+ at(X, Y)],
       0.08: [] ],
     [examples(25)]).

rule(load(X, Y, Z),
     [],
     [at(X, Z), at(Y, Z)],
     [ 0.851852: [in(X, Y), \+ at(X, Z)],
       0.148148: [] ],
     [examples(27)]).

rule(unload(X, Y, Z),
     [],
     [at(Y, Z), in(X, Y)],
     [ 0.9565217: [at(X, Z), \+ in(X, Y)],
       0.0434783: [] ],
     [examples(23)]).

rule(walk(X, Y, Z),
     [],
     [at(X, Y), path(Y, Z)],
     [ 1.0: [at(X, Z), \+ at(X, Y)] ],
     [examples(25)]).

default_rule(board(X, Y, Z), [1.0: []], [examples(32)]).
default_rule(disembark(X, Y, Z), [1.0: []], [examples(20)]).
default_rule(drive(X, Y, Z, W), [1.0: []], [examples(26)]).
default_rule(load(X, Y, Z), [1.0: []], [examples(26)]).
default_rule(unload(X, Y, Z), [1.0: []], [examples(27)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(walk(To_query_run_pyndr_shell_or_use_module_library_pyndr, Y, Z), [1.0: []], [examples(22)]).
