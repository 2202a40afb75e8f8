% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

setting(mode, deictic).
setting(noise, true).
setting(references, true).
setting(refine, true).
setting(invent, true).
setting(cautious, false).
setting(alpha, 0.5).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-07).
setting(fitting, exchange).
setting(seed, 0).

predicate(dammed, 1).
predicate(flows, 2).
predicate(frozen, 1).
predicate(stained, 1).

% flows_star(X, Y) holds when zero or more steps of flows lead from X to Y
flows_star(X, Y) :- closure0(flows, X, Y).
% flows_star_and_not_flows(X, Y) holds when flows_star(X, Y) and not flows(X, Y)
flows_star_and_not_flows(X, Y) :- flows_star(X, Y), \+ flows(X, Y).
% flows_star_and_not_flows_count(X) is the number of objects Y for which flows_star_and_not_flows(Y, X)
flows_star_and_not_flows_count(X) = N :- aggregate_all(count, flows_star_and_not_flows(_, X), N).
% flows_none(X) holds when there is no Y for which flows(X, Y)
flows_none(X) :- \+ flows(X, _).

% rule(Action, References, Context, Outcomes, Support).

rule(dam(X),
     [],
     [\+ frozen(X), flows_star_and_not_flows_count(X) =< 2],
     [ 0.895833: [dammed(X)],
       0.104167: [] ],
     [examples(48)]).

rule(dam(X),
     [],
     [\+ frozen(X), flows_star_and_not_flows_count(X) >= 3],
     [ 0.166667: [dammed(X)],
       0.833333: [] ],
     [examples(12)]).

rule(dye(X),
     [ Y: [flows_star(X, Y), flows_none(Y)] ],
     [\+ frozen(X)],
     [ 0.875: [stained(Y)],
       0.125: [] ],
     [examples(80)]).

default_rule(dam(X), [1.0: []], [examples(84)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(dye(To_query_run_pyndr_shell_or_use_module_library_pyndr), [1.0: []], [examples(76)]).
