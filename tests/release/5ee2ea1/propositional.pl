% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

setting(mode, propositional).
setting(noise, false).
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
     [ 0.78125: [\+ wet],
       0.21875: [] ],
     [examples(80), effective([32.0, 32.0])]).

rule(paint(b2),
     [],
     [],
     [ 0.8: [painted(b2)],
       0.2: [] ],
     [examples(15), effective([5.0, 5.0])]).

rule(paint(b3),
     [],
     [],
     [ 0.333333: [painted(b3), wet],
       0.666667: [] ],
     [examples(8), effective([6.0, 6.0])]).

rule(paint(b4),
     [],
     [],
     [ 0.666667: [painted(b4)],
       0.333333: [] ],
     [examples(7), effective([3.0, 3.0])]).

rule(pickup(b4, t),
     [],
     [on(b4, t), clear(b4), inhand_nil],
     [ 0.583333: [inhand(b4), \+ clear(b4), \+ inhand_nil, \+ on(b4, t)],
       0.416667: [] ],
     [examples(12)]).

rule(pickup(b1, t),
     [],
     [on(b1, t), clear(b1), inhand_nil],
     [ 0.5: [inhand(b1), \+ clear(b1), \+ inhand_nil, \+ on(b1, t)],
       0.5: [] ],
     [examples(6)]).

rule(pickup(b3, t),
     [],
     [on(b3, t), clear(b3), inhand_nil],
     [ 0.75: [inhand(b3), \+ clear(b3), \+ inhand_nil, \+ on(b3, t)],
       0.25: [] ],
     [examples(4)]).

rule(pickup(b4, b3),
     [],
     [on(b4, b3), clear(b4), inhand_nil],
     [ 0.333333: [on(b4, t), \+ on(b4, b3)],
       0.333333: [clear(b3), inhand(b4), \+ clear(b4), \+ inhand_nil, \+ on(b4, b3)],
       0.333334: [] ],
     [examples(3)]).

rule(pickup(b3, b4),
     [],
     [on(b3, b4), clear(b3), inhand_nil],
     [ 0.5: [on(b3, t), \+ on(b3, b4)],
       0.5: [clear(b4), inhand(b3), \+ clear(b3), \+ inhand_nil, \+ on(b3, b4)] ],
     [examples(2)]).

rule(pickup(b1, b2),
     [],
     [on(b1, b2), clear(b1), inhand_nil],
     [ 0.5: [clear(b2), inhand(b1), \+ clear(b1), \+ inhand_nil, \+ on(b1, b2)],
       0.5: [] ],
     [examples(2)]).

rule(pickup(b3, b1),
     [],
     [on(b3, b1), clear(b3), inhand_nil],
     [ 0.5: [clear(b1), inhand(b3), \+ clear(b3), \+ inhand_nil, \+ on(b3, b1)],
       0.5: [] ],
     [examples(2)]).

rule(pickup(b4, b2),
     [],
     [on(b4, b2), clear(b4), inhand_nil],
     [ 1.0: [clear(b2), inhand(b4), \+ clear(b4), \+ inhand_nil, \+ on(b4, b2)] ],
     [examples(2)]).

rule(pickup(b4, b1),
     [],
     [on(b4, b1), clear(b4), inhand_nil],
     [ 0.5: [clear(b1), inhand(b4), \+ clear(b4), \+ inhand_nil, \+ on(b4, b1)],
       0.5: [] ],
     [examples(2)]).

rule(pickup(b2, t),
     [],
     [on(b2, t), clear(b2), inhand_nil],
     [ 1.0: [inhand(b2), \+ clear(b2), \+ inhand_nil, \+ on(b2, t)] ],
     [examples(1)]).

rule(pickup(b1, b4),
     [],
     [on(b1, b4), clear(b1), inhand_nil],
     [ 1.0: [clear(b4), inhand(b1), \+ clear(b1), \+ inhand_nil, \+ on(b1, b4)] ],
     [examples(1)]).

rule(puton(b4, b3),
     [],
     [clear(b3), inhand(b4)],
     [ 1.0: [clear(b4), inhand_nil, on(b4, b3), \+ clear(b3), \+ inhand(b4)] ],
     [examples(6)]).

rule(puton(b3, b1),
     [],
     [clear(b1), inhand(b3)],
     [ 0.75: [clear(b3), inhand_nil, on(b3, b1), \+ clear(b1), \+ inhand(b3)],
       0.25: [clear(b3), inhand_nil, on(b3, t), \+ inhand(b3)] ],
     [examples(4)]).

rule(puton(b4, t),
     [],
     [inhand(b4)],
     [ 0.666667: [clear(b4), inhand_nil, on(b4, t), \+ inhand(b4)],
       0.333333: [] ],
     [examples(3)]).

rule(puton(b1, t),
     [],
     [inhand(b1), \+ wet],
     [ 0.666667: [clear(b1), inhand_nil, on(b1, t), \+ inhand(b1)],
       0.333333: [] ],
     [examples(3)]).

rule(puton(b4, b2),
     [],
     [clear(b2), inhand(b4)],
     [ 0.666667: [clear(b4), inhand_nil, on(b4, b2), \+ clear(b2), \+ inhand(b4)],
       0.333333: [clear(b4), inhand_nil, on(b4, t), \+ inhand(b4)] ],
     [examples(3)]).

rule(puton(b3, t),
     [],
     [inhand(b3)],
     [ 1.0: [clear(b3), inhand_nil, on(b3, t), \+ inhand(b3)] ],
     [examples(3)]).

rule(puton(b3, b4),
     [],
     [clear(b4), inhand(b3)],
     [ 1.0: [clear(b3), inhand_nil, on(b3, b4), \+ clear(b4), \+ inhand(b3)] ],
     [examples(3)]).

rule(puton(b1, t),
     [],
     [inhand(b1), wet],
     [ 1.0: [clear(b1), inhand_nil, on(b1, t), \+ inhand(b1)] ],
     [examples(2)]).

rule(puton(b4, b1),
     [],
     [clear(b1), inhand(b4)],
     [ 1.0: [clear(b4), inhand_nil, on(b4, b1), \+ clear(b1), \+ inhand(b4)] ],
     [examples(2)]).

rule(puton(b3, b2),
     [],
     [clear(b2), inhand(b3)],
     [ 1.0: [clear(b3), inhand_nil, on(b3, b2), \+ clear(b2), \+ inhand(b3)] ],
     [examples(2)]).

rule(puton(b1, b3),
     [],
     [clear(b3), inhand(b1), \+ wet],
     [ 1.0: [clear(b1), inhand_nil, on(b1, b3), \+ clear(b3), \+ inhand(b1)] ],
     [examples(1)]).

rule(puton(b1, b3),
     [],
     [inhand(b1), wet],
     [ 1.0: [clear(b1), inhand_nil, on(b1, t), \+ inhand(b1)] ],
     [examples(1)]).

rule(puton(b2, t),
     [],
     [inhand(b2)],
     [ 1.0: [clear(b2), inhand_nil, on(b2, t), \+ inhand(b2)] ],
     [examples(1)]).

rule(puton(b1, b4),
     [],
     [clear(b4), inhand(b1), painted(b4)],
     [ 1.0: [clear(b1), inhand_nil, on(b1, b4), \+ clear(b4), \+ inhand(b1)] ],
     [examples(1)]).

rule(puton(b2, b1),
     [],
     [clear(b1), inhand(b2)],
     [ 1.0: [clear(b2), inhand_nil, on(b2, b1), \+ clear(b1), \+ inhand(b2)] ],
     [examples(1)]).

rule(puton(b1, b2),
     [],
     [clear(b2), inhand(b1), wet],
     [ 1.0: [clear(b1), inhand_nil, on(b1, b2), \+ clear(b2), \+ inhand(b1)] ],
     [examples(1)]).

rule(puton(b1, b4),
     [],
     [inhand(b1), wet],
     [ 1.0: [clear(b1), inhand_nil, on(b1, t), \+ inhand(b1)] ],
     [examples(1)]).

rule(puton(b2, b4),
     [],
     [clear(b4), inhand(b2)],
     [ 1.0: [clear(b2), inhand_nil, on(b2, b4), \+ clear(b4), \+ inhand(b2)] ],
     [examples(1)]).

default_rule(dry, [1.0: []], [examples(0)]).
default_rule(paint(X), [1.0: []], [examples(34)]).
default_rule(pickup(X, Y), [1.0: []], [examples(41)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(puton(To_query_run_pyndr_shell_or_use_module_library_pyndr, Y), [1.0: []], [examples(39)]).
