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

% flows_plus(X, Y) holds when one or more steps of flows lead from X to Y
flows_plus(X, Y) :- closure(flows, X, Y).
% count_flows_plus(X) is the number of objects Y for which flows_plus(Y, X)
count_flows_plus(X) = N :- aggregate_all(count, flows_plus(_, X), N).
% flows_star(X, Y) holds when zero or more steps of flows lead from X to Y
flows_star(X, Y) :- closure0(flows, X, Y).
% flows_none(X) holds when there is no Y for which flows(X, Y)
flows_none(X) :- \+ flows(X, _).

% rule(Action, References, Context, Outcomes, Support).

rule(dam(X),
     [],
     [\+ frozen(X), count_flows_plus(X) =< 2],
     [ 0.9111111: [dammed(X)],
       0.0888889: [] ],
     [examples(45)]).

rule(dam(X),
     [],
     [\+ frozen(X), count_flows_plus(X) >= 3],
     [ 0.266667: [dammed(X)],
       0.733333: [] ],
     [examples(15)]).

rule(dye(X),
     [ Y: [flows_star(X, Y), flows_none(Y)] ],
     [\+ frozen(X)],
     [ 0.875: [stained(Y)],
       0.125: [] ],
     [examples(80)]).

default_rule(dam(X), [1.0: []], [examples(84)]).
default_rule(dye(X), [1.0: []], [examples(76)]).
