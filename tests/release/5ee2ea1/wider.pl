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

predicate(asleep, 1).
predicate(at, 2).
predicate(banned, 1).
predicate(boarding, 2).
predicate(candle, 1).
function(cash, 1).
predicate(done, 0).
predicate(flat, 0).
predicate(flown, 1).
function(heat, 0).
function(last, 0).
predicate(lit, 1).
predicate(lost, 0).
predicate(member, 2).
predicate(night, 0).
predicate(person, 1).
function(price, 1).
predicate(rain, 0).
predicate(sheltered, 1).
function(sold, 0).
predicate(ticket, 1).
predicate(wet, 0).
predicate(won, 1).
predicate(worn, 0).

% rule(Action, References, Context, Outcomes, Support).

rule(bake,
     [],
     [heat >= 182.9],
     [ 0.888298: [done],
       0.111702: [] ],
     [examples(188)]).

rule(bake,
     [],
     [heat < 182.9],
     [ 0.196429: [done],
       0.803571: [] ],
     [examples(112)]).

rule(blow,
     [ each(X): [sheltered(X)] ],
     [],
     [ 0.0675676: [\+ lit(X)],
       0.9324324: [] ],
     [examples(620), effective([444.0, 444.0])]).

rule(blow,
     [ each(X): [\+ sheltered(X)] ],
     [],
     [ 0.604369: [\+ lit(X)],
       0.395631: [] ],
     [examples(580), effective([412.0, 412.0])]).

rule(buy(X, Y),
     [],
     [cash(X) >= price(Y)],
     [ 0.9052632: [cash(X) = cash(X) - price(Y), last = price(Y), sold = sold() + 1],
       0.0947368: [] ],
     [examples(190)]).

rule(draw(X),
     [],
     [],
     [ 0.9055944: [one_of(Y: [member(Y, X), \+ banned(Y)], [won(Y)])],
       0.0944056: [] ],
     [examples(300), effective([286.0, 286.0])]).

rule(drive,
     [],
     [\+ worn],
     [ 0.15625: [flat],
       0.84375: [] ],
     [examples(160)]).

rule(drive,
     [],
     [worn],
     [ 0.714286: [flat],
       0.285714: [] ],
     [examples(140)]).

rule(drive,
     [],
     [\+ rain],
     [ 0.184211: [wet],
       0.815789: [] ],
     [group(1), examples(152)]).

rule(drive,
     [],
     [rain],
     [ 0.75: [wet],
       0.25: [] ],
     [group(1), examples(148)]).

rule(drive,
     [],
     [night],
     [ 0.704403: [lost],
       0.295597: [] ],
     [group(2), examples(159)]).

rule(drive,
     [],
     [\+ night],
     [ 0.106383: [lost],
       0.893617: [] ],
     [group(2), examples(141)]).

rule(fly(X),
     [],
     [\+ some(Y: [boarding(Y, X)])],
     [ 0.868852: [flown(X)],
       0.131148: [] ],
     [examples(122)]).

rule(sail(X),
     [],
     [],
     [ 0.787736: [every(Y: [ticket(Y), \+ asleep(Y)], [at(Y, X), every(Z: [at(Y, Z)], [\+ at(Y, Z)])])],
       0.212264: [] ],
     [examples(300), effective([212.0, 212.0])]).

default_rule(bake, [1.0: []], [examples(0)]).
default_rule(blow, [1.0: []], [examples(300)]).
default_rule(buy(X, Y), [1.0: []], [examples(110)]).
default_rule(draw(X), [1.0: []], [examples(0)]).
default_rule(drive, [1.0: []], [examples(0)]).
default_rule(fly(X), [1.0: []], [examples(178)]).
default_rule(sail(X), [1.0: []], [examples(0)]).
