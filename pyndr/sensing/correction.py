"""Corrected examples: first by the estimate alone, and then with the help of rules."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import exp
from random import Random

import numpy as np

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Fact
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State, unchecked_example, unchecked_state
from pyndr.sensing.estimate import Estimate
from pyndr.sensing.readings import Array

# So many states are drawn for a step. They are all alike unless its readings leave a doubt.
_DRAWS = 8
# A step is taken to be beyond the rules with at least this chance, so that they can still grow.
_BEYOND = 1e-3


class Correction:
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
        # For each step, how many of its facts are expected to be wrong about whether they changed.
        self.doubt = np.bincount(readings.step, 1 - estimate.posterior.max(axis=1) if __import__("os").environ.get("TOT") else np.minimum(changes, 1 - changes), len(readings.examples))

    def likeliest(self) -> list[Example]:
        return list(map(self._by_tables, range(len(self._readings.examples))))

    def by_rules(self, model: ActionModel, steps: Sequence[int], seed: int) -> list[Example]:
        """For each step, a state and an outcome drawn as the readings and `model` make likely."""
        rng, luck = Random(seed), np.random.default_rng(abs(seed))
        drawn = [list(self._draws(step, luck)) for step in steps]
        questions = (question for own in drawn for question, _, _ in own)
        predictions, found = predict_all(model, questions), []
        for step, own in zip(steps, drawn, strict=True):
            rows, seen = self._rows(step), self._readings.examples[step]
            evidence = dict(zip(self._facts(rows), self._after[rows].tolist(), strict=True))
            unruled = self._by_tables(step)
            choices, weights, noise = [unruled], [0.0], 0.0
            for (asked, share, fit), prediction in zip(own, islice(predictions, len(own)), strict=True):
                noise += share * (prediction.noise + prediction.omitted)
                for outcome in prediction.outcomes:
                    before, after = asked.state.facts, outcome.state.facts
                    if self._is_possible(model, after, before, unruled):
                        gain = sum(evidence.get(x, 0) for x in after - before)
                        loss = sum(evidence.get(x, 0) for x in before - after)
                        weights.append(share * outcome.probability * exp(min(fit + gain - loss, 99)))
                        choices.append(_like(seen, asked.state, self._with_inputs(model, after, unruled)))
            weights[0] = max(noise, _BEYOND)
            found += rng.choices(choices, weights)
        return found

    def _is_possible(self, model: ActionModel, after: frozenset[Fact], before: frozenset[Fact], unruled: Example) -> bool:
        """The outcome gives the functions the values that were read."""
        assert unruled.next_state is not None
        return all(x.name in self._names or x.name in model.inputs or x.name in model.derived for x in after ^ unruled.next_state.facts)

    def _with_inputs(self, model: ActionModel, after: frozenset[Fact], unruled: Example) -> State:
        assert unruled.next_state is not None
        if free := {*model.inputs, *model.derived}:
            after = after ^ {x for x in after ^ unruled.next_state.facts if x.name in free}
        return unchecked_state(after, unruled.state.objects)

    def _draws(self, step: int, luck: np.random.Generator) -> Iterator[tuple[Example, float, float]]:
        """Each distinct state, its share, and the log of how much better than by the tables the
        evidence is foreseen if nothing changes."""
        rows, seen = self._rows(step), self._readings.examples[step]
        drawn = luck.random((_DRAWS, len(rows))) < self._true[rows]
        distinct: dict[bytes, list[Array]] = {}
        for true in drawn:
            distinct.setdefault(true.tobytes(), []).append(true)
        for true, *others in distinct.values():
            fit = self._after[rows] @ true - self._foreseen[rows, true.astype(int)].sum()
            state = self._state(seen.state, rows[true])
            yield unchecked_example(state, seen.action, None, None), (1 + len(others)) / _DRAWS, float(fit)

    def _by_tables(self, step: int) -> Example:
        rows, seen = self._rows(step), self._readings.examples[step]
        before, after = np.divmod(self._likeliest[rows], 2)
        following = self._state(seen.next_state or seen.state, rows[after == 1])
        return _like(seen, self._state(seen.state, rows[before == 1]), following)

    def _rows(self, step: int) -> Array:
        return np.arange(*self._readings.starts[step : step + 2])

    def _facts(self, rows: Array) -> Iterator[Fact]:
        return map(self._readings.facts.__getitem__, self._readings.track[rows].tolist())

    def _state(self, seen: State, true: Array) -> State:
        functions = (fact for fact in seen.facts if fact.name not in self._names)
        return unchecked_state(frozenset([*functions, *self._facts(true)]), seen.objects)


def _like(seen: Example, state: State, after: State) -> Example:
    origin = seen.place, seen.from_trajectory, seen.constants, seen.done, seen.reward
    return unchecked_example(state, seen.action, after, *origin).with_barred(seen.barred)
