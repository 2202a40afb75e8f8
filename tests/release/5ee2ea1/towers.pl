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
function(size, 1).
predicate(table, 1).

% clear(X) holds when there is no Y for which on(Y, X)
clear(X) :- \+ on(_, X).
% inhand(X) holds when block(X) and there is no Y for which on(X, Y)
inhand(X) :- block(X), \+ on(X, _).
% inhand_nil holds when there is no X for which inhand(X)
inhand_nil :- \+ inhand(_).
% above(X, Y) holds when one or more steps of on lead from X to Y
above(X, Y) :- closure(on, X, Y).
% topstack(X, Y) holds when clear(X) and zero or more steps of on lead from X to Y
topstack(X, Y) :- clear(X), closure0(on, X, Y).
% height(X) is the number of objects Y for which above(X, Y)
height(X) = N :- aggregate_all(count, above(X, _), N).

% rule(Action, References, Context, Outcomes, Support).

rule(pickup(X),
     [ Y: [topstack(Y, X)],
       Z: [on(Y, Z)] ],
     [block(X), inhand_nil, size(Y) =< 2],
     [ 0.9565217: [\+ on(Y, Z)],
       0.0434783: [] ],
     [examples(46)]).

rule(pickup(X),
     [ Y: [topstack(Y, X)],
       Z: [on(X, Z)] ],
     [inhand_nil, size(Y) >= 3],
     [ 0.400001: [\+ on(Y, Z)],
       0.2: [\+ on(Y, X)],
       0.399999: [] ],
     [examples(14), effective([5.0, 5.0, 3.0])]).

rule(puton(X),
     [ Y: [inhand(Y)],
       Z: [table(Z)],
       W: [topstack(W, X)] ],
     [block(X), height(W) >= 4],
     [ 0.636364: [on(Y, Z)],
       0.363636: [on(Y, W)] ],
     [examples(44)]).

rule(puton(X),
     [ Y: [inhand(Y)],
       Z: [table(Z)],
       W: [topstack(W, X)] ],
     [above(X, Z), height(W) =< 3],
     [ 0.9259259: [on(Y, W)],
       0.0740741: [on(Y, Z)] ],
     [examples(27)]).

rule(puton(X),
     [ Y: [inhand(Y)] ],
     [table(X)],
     [ 0.888889: [on(Y, X)],
       0.111111: [] ],
     [examples(9)]).

default_rule(pickup(X), [1.0: []], [examples(84)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(puton(To_query_run_pyndr_shell_or_use_module_library_pyndr), [1.0: []], [examples(76)]).
