% A pyndr model. It is read as data, and you may edit it.
pyndr_model(3).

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

predicate(lit, 1).
predicate(wet, 0).
function(x, 1).

sensor(lit, [false(0.021), missed(0.018), share(0.16)]).
sensor(wet, [false(1.0e-05)]).
sensor(x, [spread(0.002)]).

% rule(Action, References, Context, Outcomes, Support).

rule(press(X),
     [],
     [\+ lit(X)],
     [ 0.8: [lit(X)],
       0.2: [] ],
     []).
