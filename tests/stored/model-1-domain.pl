% Format version 1. Every release has to open this file as it is.
pyndr_model(1).

setting(mode, deictic).
setting(noise, true).
setting(references, true).
setting(refine, true).
setting(invent, false).
setting(cautious, true).
setting(alpha, 0.5).
setting(concept_alpha, 2.0).
setting(p_min, 1.0e-07).
setting(fitting, exchange).
setting(seed, 0).

predicate(at, 2).
predicate(on, 2).
predicate(ready, 1).

% The declarations of the PDDL domain, for export. Rules do not test types.
domain(snack).
domain_type(tray, [thing]).
domain_type(snack, [thing]).
domain_type(place, [object]).
domain_type(thing, [object]).
domain_constant(kitchen, [place]).
domain_predicate(at, [x: [thing], p: [place]]).
domain_predicate(ready, [s: [snack]]).
domain_predicate(on, [s: [snack], t: [tray, place]]).
domain_action(put, [s: [snack], t: [tray]]).
domain_action(move, [t: [tray], from: [place], to: [place]]).

% rule(Action, References, Context, Outcomes, Support).

rule(move(X, Y, Z),
     [],
     [at(X, kitchen), at(X, Y)],
     [ 1.0: [at(X, Z), \+ at(X, Y)] ],
     [examples(1)]).

rule(put(X, Y),
     [],
     [at(Y, kitchen), ready(X)],
     [ 1.0: [on(X, Y), \+ ready(X)] ],
     [examples(1)]).

default_rule(move(X, Y, Z), [1.0: []], [examples(0)]).
default_rule(put(X, Y), [1.0: []], [examples(0)]).
