% A pyndr model. It is read as data, and you may edit it.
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

predicate(at, 1).
predicate(carried, 1).
predicate(cobbled, 2).
predicate(lies, 2).
predicate(parcel, 1).
predicate(place, 1).
predicate(puncture, 0).
predicate(road, 2).
predicate(workshop, 1).

% The declarations of the PDDL domain, for export. Rules do not test types.
domain(courier).
domain_type(place, [object]).
domain_type(parcel, [object]).
domain_predicate(at, [p: [place]]).
domain_predicate(road, [from: [place], to: [place]]).
domain_predicate(cobbled, [from: [place], to: [place]]).
domain_predicate(workshop, [p: [place]]).
domain_predicate(puncture, []).
domain_predicate(lies, [x: [parcel], p: [place]]).
domain_predicate(carried, [x: [parcel]]).
domain_action(ride, [from: [place], to: [place]]).
domain_action(mend, [p: [place]]).
domain_action(collect, [x: [parcel], p: [place]]).
domain_action(deliver, [x: [parcel], p: [place]]).

% rule(Action, References, Context, Outcomes, Support).

rule(collect(X, Y),
     [],
     [lies(X, Y), at(Y), parcel(X), place(Y)],
     [ 1.0: [carried(X), \+ lies(X, Y)] ],
     [examples(48)]).

rule(deliver(X, Y),
     [],
     [at(Y), carried(X), parcel(X), place(Y)],
     [ 1.0: [lies(X, Y), \+ carried(X)] ],
     [examples(33)]).

rule(mend(X),
     [],
     [at(X), place(X), workshop(X)],
     [ 0.766667: [\+ puncture],
       0.233333: [] ],
     [examples(40), effective([30.0, 30.0])]).

rule(ride(X, Y),
     [],
     [road(X, Y), road(Y, X), at(X), place(X), place(Y), \+ puncture],
     [ 0.852941: [at(Y), \+ at(X)],
       0.147059: [at(Y), puncture, \+ at(X)] ],
     [examples(34)]).

default_rule(collect(X, Y), [1.0: []], [examples(38)]).
default_rule(deliver(X, Y), [1.0: []], [examples(44)]).
default_rule(mend(X), [1.0: []], [examples(32)]).
% The long variable is for swipl to print, if it consults this file by itself.
default_rule(ride(To_query_run_pyndr_shell_or_use_module_library_pyndr, Y), [1.0: []], [examples(31)]).
