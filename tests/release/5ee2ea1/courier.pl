% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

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
predicate(town, 1).

% rule(Action, References, Context, Outcomes, Support).

rule(send(X),
     [ Y: [at(Y)] ],
     [\+ at(X)],
     [ 0.730263: [at(X), \+ at(Y)],
       0.269737: [at(depot), \+ at(Y)] ],
     [examples(152)]).

% The long variable is for swipl to print, if it consults this file by itself.
default_rule(send(To_query_run_pyndr_shell_or_use_module_library_pyndr), [1.0: []], [examples(148)]).
