% A pyndr model. It is read as data, and you may edit it.
pyndr_model(1).

setting(mode, deictic).
setting(noise, true).
setting(references, true).
setting(refine, false).
setting(invent, false).
setting(cautious, false).
setting(alpha, 0.5).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-07).
setting(fitting, 'conditional-gradient').
setting(seed, 0).
setting(paper, true).

predicate(heads, 1).

% rule(Action, References, Context, Outcomes, Support).

rule(flip_coupled,
     [ X: [heads(X)] ],
     [],
     [ 0.521739: [\+ heads(X)],
       0.478261: noise ],
     [examples(46)]).

default_rule(flip_coupled, [0.462963: [], 0.537037: noise], [examples(54)]).
