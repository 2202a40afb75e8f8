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

predicate(block, 1).
predicate(on, 2).
predicate(table, 1).

% clear(X) holds when there is no Y for which on(Y, X)
clear(X) :- \+ on(_, X).
% inhand(X) holds when block(X) and there is no Y for which on(X, Y)
inhand(X) :- block(X), \+ on(X, _).
% inhand_nil holds when there is no X for which inhand(X)
inhand_nil :- \+ inhand(_).
% above(X, Y) holds when one or more steps of on lead from X to Y
above(X, Y) :- closure(on, X, Y).
% height(X) is the number of objects Y for which above(X, Y)
height(X) = N :- aggregate_all(count, above(X, _), N).
% topstack(X, Y) holds when clear(X) and zero or more steps of on lead from X to Y
topstack(X, Y) :- clear(X), closure0(on, X, Y).

% rule(Action, References, Context, Outcomes, Support).

rule(pickup(X),
     [ Y: [on(X, Y)] ],
     [inhand_nil, clear(X)],
     [ 0.8: [\+ on(X, Y)],
       0.15: [],
       0.05: noise ],
     []).

rule(puton(X),
     [ Y: [inhand(Y)],
       Z: [topstack(Z, X)] ],
     [height(Z) =< 3],
     [ 0.9: [on(Y, Z)],
       0.1: noise ],
     []).

default_rule(pickup(X), [1.0: []], []).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(puton(To_query_run_pyndr_shell_or_use_module_library_pyndr), [0.9: [], 0.1: noise], []).
