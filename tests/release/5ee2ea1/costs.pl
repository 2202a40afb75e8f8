% A pyndr model. It is read as data, and you may edit it.
pyndr_model(2).

% pyndr skips these two clauses. If swipl consults this file, they hand it to the library.
term_expansion(swipl_stops_here, end_of_file) :-
    (   exists_source(library(pyndr))
    ->  use_module(library(pyndr))
    ;   writeln('To query this model, run `pyndr shell FILE`, or install the pack pyndr.')
    ).
swipl_stops_here.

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

% The declarations of the PDDL domain, for export. Rules do not test types.
domain(depot).
domain_action(lift, [c: [object]]).
domain_cost(lift, ['2']).

% rule(Action, References, Context, Outcomes, Support).

rule(lift(X),
     [],
     [],
     [ 1.0: [up(X)] ],
     []).
