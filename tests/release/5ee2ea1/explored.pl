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

predicate(heads, 1).

% rule(Action, References, Context, Outcomes, Support).

rule(flip_coupled,
     [],
     [],
     [ 0.454546: [heads(c1), heads(c2)],
       0.444444: [\+ heads(c1), \+ heads(c2)],
       0.10101: [] ],
     [examples(20), effective([11.0, 9.0, 1.8])]).

default_rule(flip_coupled, [1.0: []], [examples(0)]).
