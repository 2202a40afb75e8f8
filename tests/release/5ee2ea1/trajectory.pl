% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

setting(mode, deictic).
setting(noise, true).
setting(references, true).
setting(refine, true).
setting(invent, false).
setting(cautious, true).
setting(alpha, 0.5).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-07).
setting(fitting, exchange).
setting(seed, 0).

predicate(at, 2).
predicate(on, 2).
predicate(ready, 1).

% rule(Action, References, Context, Outcomes, Support).

rule(move(X, Y, Z),
     [],
     [at(X, Y)],
     [ 1.0: [at(X, Z), \+ at(X, Y)] ],
     [examples(1)]).

rule(put(X, Y),
     [],
     [ready(X)],
     [ 1.0: [on(X, Y), \+ ready(X)] ],
     [examples(1)]).

default_rule(move(X, Y, Z), [1.0: []], [examples(0)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(put(To_query_run_pyndr_shell_or_use_module_library_pyndr, Y), [1.0: []], [examples(0)]).
