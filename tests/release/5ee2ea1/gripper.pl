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
setting(fitting, 'conditional-gradient').
setting(seed, 2).

predicate(block, 1).
predicate(clear, 1).
predicate(inhand, 1).
predicate(inhand_nil, 0).
predicate(on, 2).
predicate(painted, 1).
predicate(table, 1).
predicate(wet, 0).

% rule(Action, References, Context, Outcomes, Support).

rule(dry,
     [],
     [],
     [ 0.78122: [\+ wet],
       0.21878: [] ],
     [examples(80), effective([32.0, 32.0])]).

rule(paint(X),
     [],
     [block(X)],
     [ 0.5504141: [painted(X)],
       0.0436169: [painted(X), wet],
       0.405969: [] ],
     [examples(39), effective([12.2, 23.0, 12.5])]).

rule(pickup(X, Y),
     [],
     [on(X, Y), clear(X), table(Y), inhand_nil, wet],
     [ 0.5: [inhand(X), \+ clear(X), \+ inhand_nil, \+ on(X, Y)],
       0.5: [] ],
     [examples(12)]).

rule(pickup(X, Y),
     [],
     [on(X, Y), clear(X), table(Y), inhand_nil, \+ wet],
     [ 0.727273: [inhand(X), \+ clear(X), \+ inhand_nil, \+ on(X, Y)],
       0.272727: [] ],
     [examples(11)]).

rule(pickup(X, Y),
     [ Z: [table(Z)] ],
     [on(X, Y), block(Y), clear(X), inhand_nil, wet],
     [ 0.272727: [clear(Y), inhand(X), \+ clear(X), \+ inhand_nil, \+ on(X, Y)],
       0.181818: [on(X, Z), \+ on(X, Y)],
       0.545455: [] ],
     [examples(11)]).

rule(pickup(X, Y),
     [],
     [on(X, Y), block(Y), clear(X), inhand_nil, \+ wet],
     [ 1.0: [clear(Y), inhand(X), \+ clear(X), \+ inhand_nil, \+ on(X, Y)] ],
     [examples(5)]).

rule(puton(X, Y),
     [ Z: [table(Z)] ],
     [inhand(X)],
     [ 0.7686597: [clear(X), inhand_nil, on(X, Y), \+ clear(Y), \+ inhand(X)],
       0.133791: [clear(X), inhand_nil, on(X, Z), \+ inhand(X)],
       0.0975493: [] ],
     [examples(41), effective([33.1, 30.0, 41.0])]).

default_rule(dry, [1.0: []], [examples(0)]).
default_rule(paint(X), [1.0: []], [examples(25)]).
default_rule(pickup(X, Y), [1.0: []], [examples(39)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(puton(To_query_run_pyndr_shell_or_use_module_library_pyndr, Y), [1.0: []], [examples(37)]).
