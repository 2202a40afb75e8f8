% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

setting(mode, deictic).
setting(noise, true).
setting(references, true).
setting(refine, true).
setting(invent, false).
setting(cautious, false).
setting(alpha, 0.75).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-06).
setting(fitting, exchange).
setting(seed, 7).

predicate(block, 1).
function(colour, 1).
predicate('not-wet', 0).
predicate(on, 2).
function(owner, 1).
function(size, 1).
predicate(table, 1).

% clear(X) holds when there is no Y for which on(Y, X)
clear(X) :- \+ on(_, X).
% inhand(X) holds when block(X) and there is no Y for which on(X, Y)
inhand(X) :- block(X), \+ on(X, _).
% above(X, Y) holds when one or more steps of on lead from X to Y
above(X, Y) :- closure(on, X, Y).
% topstack(X, Y) holds when clear(X) and zero or more steps of on lead from X to Y
topstack(X, Y) :- clear(X), closure0(on, X, Y).
% height(X) is the number of objects Y for which above(X, Y)
height(X) = N :- aggregate_all(count, above(X, _), N).
% all_small holds when for every X with block(X), size(X) is at most 2
all_small :- forall(block(X), size(X) =< 2).

% rule(Action, References, Context, Outcomes, Support).

rule(pickup(X),
     [ Y: [topstack(Y, X)],
       Z: [on(Y, Z)] ],
     ['not-wet', all_small, \+ inhand(X), height(Y) >= 2],
     [ 0.7: [\+ on(Y, Z)],
       0.2: [],
       0.1: noise ],
     [examples(120), effective([100.5, 80.0])]).

rule(give(X, 'BLOCK-A'),
     [],
     [colour(X) = red],
     [ 1.0: [owner(X) = 'BLOCK-A', size(X) = 3] ],
     []).

default_rule(pickup(X), [0.95: [], 0.05: noise], [examples(40)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(give(To_query_run_pyndr_shell_or_use_module_library_pyndr, Y), [1.0: []], []).
