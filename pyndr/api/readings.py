"""Learning from readings: estimate the true examples, learn from them, and repeat."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from pyndr.exploration.revision import quietly
from pyndr.learning.stopping import Limit
from pyndr.logic.sensor import Sensor
from pyndr.logic.state import Example
from pyndr.model import Model
from pyndr.sensing.correction import Correction
from pyndr.sensing.estimate import Estimate
from pyndr.sensing.numbers import spreads, steadied
from pyndr.sensing.readings import Readings
from pyndr.sensing.record import Corrections
from pyndr.settings import Settings

# The rules change little after so many rounds.
_ROUNDS = 4
# The share of a round's time that goes to the search, and not to correcting the examples.
_SEARCHING = 0.8

# Learns from true examples within so many seconds. It is told whether this is the last round.
Learner = Callable[[Sequence[Example], float, bool], Model]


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
    estimate = Estimate(Readings(steady), may_err, settings.cautious)
    sensors = (*estimate.sensors(), *(Sensor(name, spread=x) for name, x in jitter.items()))
    correction = Correction(estimate)
    likeliest = correction.likeliest()
    examples = [likeliest[step] for step in kept]
    examples = (
        _with_distinct_arguments(examples)
        if settings.cautious and likeliest != steady
        else examples
    )
    # Cautious rules say no more than the tables of the estimate do.
    rounds = 1 if settings.cautious or likeliest == steady else _ROUNDS
    examples = examples if rounds == 1 else _surer_half(examples, correction.doubt[kept].tolist())
    model, true = None, likeliest
    try:
        for left in range(rounds, 1, -1):
            with quietly():
                model = learner(examples, _SEARCHING * (limit.deadline - time.time()) / left, False)
                if limit.reached():
                    break
                examples = correction.by_rules(model, kept, settings.seed + left)
        model = learner(examples, _SEARCHING * (limit.deadline - time.time()), True)
        with quietly():
            true = true if rounds == 1 else correction.by_rules(model, range(len(steady)))
    except KeyboardInterrupt as interruption:
        # The rules of a whole round are better than those of a part of the next.
        if (model := model or getattr(interruption, "model", None)) is None:
            raise
        limit.interrupted = True
    return replace(model, sensors=sensors * may_err, corrections=Corrections(readings, true))


def _with_distinct_arguments(examples: Sequence[Example]) -> list[Example]:
    """Steps that repeat an argument are too rare to estimate, and one error spoils a cautious rule."""
    distinct = [x for x in examples if len(set(x.action.args)) == len(x.action.args)]
    shown = {example.action.name for example in distinct}
    return distinct + [example for example in examples if example.action.name not in shown]


def _surer_half(examples: Sequence[Example], doubts: Sequence[float]) -> list[Example]:
    """Rules that explain errors would keep them alive, so the first rules must not see many.

    Each action keeps its share of steps that change something, which leave more doubt.
    """
    kinds = defaultdict(list)
    for step in sorted(range(len(examples)), key=doubts.__getitem__):
        example = examples[step]
        kinds[example.action.name, example.state == example.next_state].append(step)
    surer = (step for steps in kinds.values() for step in steps[: len(steps) // 2 + 1])
    return [examples[step] for step in sorted(surer)]
