"""Corrected examples: first by the estimate alone, and then with the help of rules."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import exp
from typing import NamedTuple

import numpy as np

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Fact
from pyndr.logic.model import ActionModel
from pyndr.logic.prediction import Prediction
from pyndr.logic.state import Example, State, unchecked_example, unchecked_state
from pyndr.sensing.estimate import Estimate
from pyndr.sensing.readings import Array

# So many states are drawn for a step. They are all alike unless its readings leave a doubt.
_DRAWS = 8
# A step is taken to be beyond the rules with at least this chance, so that they can still grow.
_BEYOND = 1e-3
# Log odds beyond this are certainty, and would overflow.
_CERTAIN = 100


class _Draw(NamedTuple):
    """A state before a step, and its share of the draws.

    `fit` is the log of how much better than the tables it foresees the later readings, unchanged.
    """

    state: State
    share: float
    fit: float


class Correction:
    """`doubt` has for each step how many facts are likely to be wrong about having changed."""

    def __init__(self, estimate: Estimate) -> None:
        self._readings = readings = estimate.readings
        self._names = frozenset(readings.names)
        self._likeliest = estimate.posterior.argmax(axis=1)
        self._true = estimate.posterior[:, 2:].sum(axis=1)
        self._after = estimate.evidence[:, 1]
        # For a fact that is false or true, the log of how well its table foresees the evidence.
        tables = estimate.prior.reshape(-1, 2, 2)
        foreseen = tables[:, :, 0] + tables[:, :, 1] * np.exp(self._after)[:, None]
        self._foreseen = np.log(foreseen / tables.sum(axis=2))
        changes = estimate.posterior[:, 1:3].sum(axis=1)
        wrong = np.minimum(changes, 1 - changes)
        self.doubt = np.bincount(readings.step, wrong, len(readings.examples))

    def likeliest(self) -> list[Example]:
        """By the tables alone."""
        steps = range(len(self._readings.examples))
        return [self._example(step, *self._by_tables(step)) for step in steps]

    def by_rules(
        self, model: ActionModel, steps: Sequence[int], seed: int | None = None
    ) -> list[Example]:
        """For each step, a state and an outcome drawn as the readings and `model` make likely.

        Without a `seed` they are the likeliest, which would overstate the likely outcomes.
        """
        luck = None if seed is None else np.random.default_rng(abs(seed))
        drawn = [list(self._draws(step, luck)) for step in steps]
        actions = (self._readings.examples[step].action for step in steps)
        pairs = zip(actions, drawn, strict=True)
        asked = (unchecked_example(x.state, act, None, None) for act, own in pairs for x in own)
        predictions, found = predict_all(model, asked), []
        for step, own in zip(steps, drawn, strict=True):
            answers = zip(own, islice(predictions, len(own)), strict=True)
            choices = self._explanations(model, step, answers)
            weights = np.array([weight for weight, _, _ in choices])
            at = luck.choice(len(choices), p=weights / weights.sum()) if luck else weights.argmax()
            found.append(self._example(step, *choices[at][1:]))
        return found

    def _explanations(
        self, model: ActionModel, step: int, answers: Iterable[tuple[_Draw, Prediction]]
    ) -> list[tuple[float, State, State]]:
        """Each outcome in each state with its weight, and for noise what the tables say."""
        rows, (first, last) = self._rows(step), self._by_tables(step)
        evidence = dict(zip(self._facts(rows), self._after[rows].tolist(), strict=True))
        found, noise, free = [], 0.0, {*model.inputs, *model.derived}
        for (state, share, fit), prediction in answers:
            noise += share * (prediction.noise + prediction.omitted)
            for outcome in prediction.outcomes:
                facts = outcome.state.facts
                facts ^= {fact for fact in facts ^ last.facts if fact.name in free}
                # The functions have to get the values that were read.
                if all(fact.name in self._names for fact in facts ^ last.facts):
                    gain = sum(evidence.get(fact, 0) for fact in facts - state.facts)
                    gain -= sum(evidence.get(fact, 0) for fact in state.facts - facts)
                    weight = share * outcome.probability * exp(min(fit + gain, _CERTAIN))
                    found.append((weight, state, unchecked_state(facts, state.objects)))
        return [(max(noise, _BEYOND), first, last), *found]

    def _draws(self, step: int, luck: np.random.Generator | None) -> Iterator[_Draw]:
        rows, seen = self._rows(step), self._readings.examples[step]
        if luck:
            drawn = luck.random((_DRAWS, len(rows))) < self._true[rows]
        else:
            drawn = self._likeliest[None, rows] >= 2
        distinct: dict[bytes, list[Array]] = {}
        for true in drawn:
            distinct.setdefault(true.tobytes(), []).append(true)
        for true, *others in distinct.values():
            fit = self._after[rows] @ true - self._foreseen[rows, true.astype(int)].sum()
            yield _Draw(self._state(seen.state, rows[true]), (1 + len(others)) / len(drawn), fit)

    def _by_tables(self, step: int) -> tuple[State, State]:
        rows, seen = self._rows(step), self._readings.examples[step]
        before, after = np.divmod(self._likeliest[rows], 2)
        following = self._state(seen.next_state or seen.state, rows[after == 1])
        return self._state(seen.state, rows[before == 1]), following

    def _rows(self, step: int) -> Array:
        return np.arange(*self._readings.starts[step : step + 2])

    def _facts(self, rows: Array) -> Iterator[Fact]:
        return map(self._readings.facts.__getitem__, self._readings.track[rows].tolist())

    def _state(self, seen: State, true: Array) -> State:
        functions = (fact for fact in seen.facts if fact.name not in self._names)
        return unchecked_state(frozenset([*functions, *self._facts(true)]), seen.objects)

    def _example(self, step: int, state: State, after: State) -> Example:
        seen = self._readings.examples[step]
        origin = seen.place, seen.from_trajectory, seen.constants, seen.done, seen.reward
        return unchecked_example(state, seen.action, after, *origin).with_barred(seen.barred)
