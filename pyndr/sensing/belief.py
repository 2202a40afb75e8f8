"""The belief about the true state while acting: a probability for each fact.

This is assumed-density filtering. A step is a mixture of *components*, each a state that may have
been true with an outcome of the rules there. Within one component the facts are independent. The
reading weighs the components, and only each fact's probability over all of them is kept.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from random import Random

import numpy as np

from pyndr.engine.derivation import with_derived
from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Action, Fact, is_about
from pyndr.logic.model import ActionModel, changing_by_themselves
from pyndr.logic.prediction import Prediction
from pyndr.logic.sensor import Sensor
from pyndr.logic.state import Example, State, unchecked_state
from pyndr.planning.rewards import Measure, space_for
from pyndr.sensing.numbers import Steadier

# What is wrong with less than this chance counts as sure.
DOUBT = 0.01
# The chance that a fact changes in a step for no reason, so that no mistake lasts. It also bounds
# how often errors flip a fact that is at rest, each of which may make the planner start again.
_LEAK = 1e-4
# The chance that the rules are wrong about a step, as in pyndr/planning/distrust.py.
_WRONG = 0.01
# In a step that is noise, or that the rules are wrong about, about so many true facts are lost.
_UPSET = 2
# What may change at any time, as an input may, is as likely to be drawn afresh as to stay.
_FRESH = 0.5
# The rules are asked about every way in which so many of the most doubtful facts may be: 16 states.
_BRANCHES = 4
# With so many states drawn from the belief, a chance of DOUBT shows about ten times.
_DRAWS = 1000

# A weight, the facts whose probability is not that of the step before, and the share drawn afresh.
_Component = tuple[float, Mapping[Fact, float], float]


class Belief:
    """`state` is the estimate: the facts that are more likely true than false.

    `chances` has the facts that were once shown or predicted. A name without a sensor is read
    without error.
    """

    def __init__(self, model: ActionModel, reading: State) -> None:
        self.chances: dict[Fact, float] = {}
        # For each predicate, the probability of a fact that every reading so far gave as false.
        self._unseen: dict[str, float] = {}
        self._functions = {x.name for x in model.vocabulary if x.kind == "function"}
        self._numbers = Steadier({x.name: x.spread for x in model.sensors if x.spread})
        self._sightings: Counter[str] = Counter()
        self._readings = 0
        self._weigh(model, [(1.0, {}, 0.0)], reading, model.inputs, [])

    def update(self, model: ActionModel, action: Action | None, reading: State) -> None:
        """`action`, or None for doing nothing, has led to `reading`."""
        upset = _UPSET / (_UPSET + sum(self.chances.values()))
        if action is None:
            free = {*model.inputs, *changing_by_themselves(model)}
            self._weigh(model, [(1.0, {}, 0.0)], reading, free, [self.state])
            return
        # If the rules are wrong, nothing changes, or facts of the action's arguments do, or any do.
        near = (x for x in reading.facts.union(self.chances) if is_about(x, action))
        stirred = {x: (1 - _FRESH) * self.chances.get(x, 0) + _FRESH / 2 for x in near}
        wrong = _WRONG / 3
        components: list[_Component] = [(wrong, {}, 0.0), (wrong, stirred, 0.0), (wrong, {}, upset)]
        cases = list(self._cases())
        states = [self._with(case) for _, case in cases]
        predictions = list(predict_all(model, [Example(state, action) for state in states]))
        for (weight, case), state, prediction in zip(cases, states, predictions, strict=True):
            components.append((weight * prediction.noise, case, upset))
            for chance, changes in self._outcomes(state, prediction):
                components.append((weight * chance, case | changes, 0.0))
        expected = [outcome.state for outcome in predictions[0].outcomes]
        self._weigh(model, components, reading, model.inputs, expected or [self.state])

    def is_sure(self) -> bool:
        return not self._doubtful()

    def is_sure_of(self, model: ActionModel, goal: Measure) -> bool:
        """Whether the goal holds in nearly all states that are drawn from the belief."""
        space, rng = space_for(model, self.state.objects), Random(0)
        draws = [space.pack(self.state.facts)] * _DRAWS
        for fact, chance in self.chances.items():
            if fact.name in goal.names:
                for number in rng.sample(range(_DRAWS), round(_DRAWS * min(chance, 1 - chance))):
                    draws[number] ^= 1 << space.number(fact)
        counts = Counter(draws)
        holds = goal.values(space, list(counts))
        return float(np.dot(holds, list(counts.values()))) >= (1 - DOUBT) * _DRAWS

    def _doubtful(self) -> list[Fact]:
        """The most doubtful first."""
        found = (fact for fact, chance in self.chances.items() if DOUBT < chance < 1 - DOUBT)
        return sorted(found, key=lambda fact: abs(self.chances[fact] - 0.5))

    def _cases(self) -> Iterator[tuple[float, dict[Fact, float]]]:
        """How the doubtful facts may be, and with what probability. The estimate comes first."""
        facts = self._doubtful()[:_BRANCHES]
        for truths in product(*((x in self.state.facts, x not in self.state.facts) for x in facts)):
            case = {fact: float(truth) for fact, truth in zip(facts, truths, strict=True)}
            yield prod(1 - abs(truth - self.chances[x]) for x, truth in case.items()), case

    def _with(self, case: Mapping[Fact, float]) -> State:
        return self.state.changed([fact for fact in case if case[fact]], case)

    @staticmethod
    def _outcomes(
        state: State, prediction: Prediction
    ) -> Iterator[tuple[float, dict[Fact, float]]]:
        """Next states too many to list are one outcome, with what is left of the marginals."""
        left = dict(prediction.marginals)
        for outcome in prediction.outcomes:
            changed = outcome.state.facts ^ state.facts
            yield outcome.probability, {x: float(x not in state.facts) for x in changed}
            left.update({x: left.get(x, 0) - outcome.probability for x in changed})
        if omitted := prediction.omitted:
            shares = {x: min(p / omitted, 1) for x, p in left.items() if p > 0}
            yield omitted, {x: 1 - p if x in state.facts else p for x, p in shares.items()}

    def _weigh(
        self,
        model: ActionModel,
        components: list[_Component],
        reading: State,
        free: Iterable[str],
        expected: list[State],
    ) -> None:
        """Bayes' rule. Facts of the names `free` may have changed for no reason."""
        components = [component for component in components if component[0] > 0]
        self._functions.update(fact.name for fact in reading.facts if fact.value is not None)
        met = set(self.chances).union(reading.facts, reading.unknown, *(c[1] for c in components))
        apart = self._functions.union(model.derived)
        facts = sorted(x for x in met if x.value is None and x.name not in apart)
        sensors = {x.name: Sensor(x.name) for x in facts} | {x.name: x for x in model.sensors}
        # One more column for each predicate stands for its facts that are not among these.
        names = [*(fact.name for fact in facts), *sensors]
        false, missed, share = np.array([sensors[x][1:4] for x in names]).reshape(-1, 3).T
        unseen = {
            name: self._unseen.get(name, 0.0 if self._readings else sensor.share)
            for name, sensor in sensors.items()
        }
        before = [*(self.chances.get(x, unseen[x.name]) for x in facts), *unseen.values()]
        prior, column = np.tile(before, (len(components), 1)), {x: n for n, x in enumerate(facts)}
        is_free = np.isin(names, list(free))
        for row, (_, changes, upset) in zip(prior, components, strict=True):
            for fact in changes.keys() & column.keys():
                row[column[fact]] = changes[fact]
            row += np.where(is_free, _FRESH, upset) * (share - row)
        prior += _LEAK * (1 - 2 * prior)
        padding = [False] * len(sensors)
        shown = np.array([x in reading.facts for x in facts] + padding, bool)
        hidden = np.array([x in reading.unknown for x in facts] + padding, bool)
        if_true = prior * np.where(hidden, 1, np.where(shown, 1 - missed, missed))
        if_false = (1 - prior) * np.where(hidden, 1, np.where(shown, false, 1 - false))
        # A reading that its sensor cannot give at all says nothing.
        both = if_true + if_false
        posterior = np.divide(if_true, both, out=prior, where=both > 0)
        logs = np.log(np.where(both > 0, both, 1)[:, : len(facts)]).sum(axis=1)
        weights = np.exp(logs - logs.max()) * [weight for weight, _, _ in components]
        chances = (weights @ posterior / weights.sum()).tolist()
        self.chances = dict(zip(facts, chances, strict=False))
        self._unseen = dict(zip(sensors, chances[len(facts) :], strict=True))
        self._estimate(model, reading, expected)

    def _estimate(self, model: ActionModel, reading: State, expected: list[State]) -> None:
        """An object exists if a fact of the estimate names it, or if most readings did."""
        self._readings += 1
        self._sightings.update(reading.objects)
        likely = (fact for fact, chance in self.chances.items() if round(chance, 9) > 0.5)
        facts = frozenset([*likely, *self._numbers.update(expected, reading)])
        objects = frozenset(x for x, seen in self._sightings.items() if 2 * seen > self._readings)
        state = unchecked_state(facts, objects.union(*(fact.args for fact in facts)))
        self.state: State = with_derived(model, state)
