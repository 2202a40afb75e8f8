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
setting(wider, false).

predicate(heads, 1).

% rule(Action, References, Context, Outcomes, Support).

rule(flip_coupled,
     [ X: [heads(X)],
       Y: [\+ heads(Y)] ],
     [],
     [ 0.515152: [\+ heads(X)],
       0.484848: [heads(Y)] ],
     [examples(33)]).

default_rule(flip_coupled, [0.468085: [], 0.531915: noise], [examples(47)]).
