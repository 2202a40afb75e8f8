"""Learning from readings: estimate the true examples, learn from them, and repeat."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from math import ceil
from operator import attrgetter
from random import Random

from pyndr.errors import quietly
from pyndr.learning.stopping import Limit, Stop
from pyndr.logic.sensor import Sensor
from pyndr.logic.state import Example
from pyndr.model import Model
from pyndr.sensing.correction import Correction
from pyndr.sensing.estimate import Estimate
from pyndr.sensing.numbers import spreads, steadied
from pyndr.sensing.readings import Readings
from pyndr.sensing.record import Corrections
from pyndr.settings import Settings

# The first rules are learned from these shares of the steps, those with the least doubt.
_SUREST = (0.2, 0.5)
# Then they are trusted more from round to round. At first they lack the rare outcomes.
_DISTRUST = (0.1, 0.1, 0.03, 0.01, 0.003)
# The share of a round's time that goes to the search, and not to correcting the examples.
_SEARCHING = 0.7

_score = attrgetter("score")
# Learns from true examples within so many seconds, and goes on from a model if it is given one.
Learner = Callable[[Sequence[Example], float, Model | None], Model]


def learn_from_readings(
    readings: Sequence[Example],
    kept: Sequence[int],
    learner: Learner,
    may_err: bool,
    settings: Settings,
    limit: Limit,
) -> Model:
    """The rules are learned from the readings at the positions `kept`. All are corrected.

    Unless the readings `may_err`, only what they leave unknown is estimated.
    """
    jitter = spreads(readings) if may_err else {}
    steady = steadied(readings, jitter)
    sensors = [Sensor(name, spread=spread) for name, spread in jitter.items()]
    true, model = steady, None
    if (facts := Readings(steady)).names:
        estimate = Estimate(facts, may_err, settings.cautious)
        sensors, correction = estimate.sensors() + sensors, Correction(estimate, limit.check)
        true = correction.likeliest()
    examples = [true[step] for step in kept]
    try:
        if true == steady:
            model = learner(examples, limit.deadline - time.time(), None)
        elif settings.cautious:  # such rules say no more than the tables of the estimate do
            model = learner(_with_distinct_arguments(examples), limit.deadline - time.time(), None)
        else:
            # When the time is up, the best rules so far are kept, with the tables' corrections.
            with quietly(), suppress(Stop):
                for best in _rounds(correction, kept, examples, learner, settings.seed, limit):
                    model = best
                assert model is not None
                steps = range(len(steady))
                pairs = correction.explained(model, steps, doubts=False).likeliest()
                true = correction.examples(steps, pairs)
    except KeyboardInterrupt as interruption:
        # The rules of a whole round are better than those of a part of the next.
        if (model := model or getattr(interruption, "model", None)) is None:
            raise
        limit.interrupted = True
    assert model is not None
    return replace(model, sensors=tuple(sensors) * may_err, corrections=Corrections(readings, true))


def _rounds(
    correction: Correction,
    kept: Sequence[int],
    guessed: Sequence[Example],
    learner: Learner,
    seed: int,
    limit: Limit,
) -> Iterator[Model]:
    """The best model after each round. A search on examples with errors may go astray."""
    rng, rounds = Random(seed), count(len(_SUREST) + len(_DISTRUST), -1)

    def learned(examples: Sequence[Example], start: Model | None) -> Model:
        return learner(examples, _SEARCHING * (limit.deadline - time.time()) / next(rounds), start)

    judged = partial(correction.explained, steps=kept, doubts=True)
    doubts = correction.doubt[kept].tolist()
    first = [learned(_surest(guessed, doubts, share), None) for share in _SUREST]
    yield first[-1]
    best = max(map(judged, first), key=_score)
    yield best.model
    for distrust in _DISTRUST:
        examples = correction.examples(kept, best.drawn(distrust, rng))
        best = max(judged(learned(examples, best.model)), best, key=_score)
        yield best.model


def _with_distinct_arguments(examples: Sequence[Example]) -> list[Example]:
    """Steps that repeat an argument are too rare to estimate, and one error spoils a rule."""
    distinct = [x for x in examples if len(set(x.action.args)) == len(x.action.args)]
    shown = {example.action.name for example in distinct}
    return distinct + [example for example in examples if example.action.name not in shown]


def _surest(examples: Sequence[Example], doubts: Sequence[float], share: float) -> list[Example]:
    """Rules that explain errors would keep them alive, so the first rules see few doubtful changes.

    Steps that change nothing are taken as they come, since the doubtful ones are the failures.
    """
    kinds = defaultdict(list)
    for step, example in enumerate(examples):
        changes = example.state != example.next_state
        kinds[example.action.name, changes].append((doubts[step] * changes, step))
    surest = (sorted(own)[: ceil(share * len(own))] for own in kinds.values())
    return [examples[step] for step in sorted(step for own in surest for _, step in own)]
