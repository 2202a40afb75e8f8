"""Corrected examples: first by the estimate alone, and then with the help of rules."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice
from math import exp
from typing import NamedTuple

import numpy as np

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Fact
from pyndr.logic.model import ActionModel, AnyModel
from pyndr.logic.prediction import Prediction
from pyndr.logic.state import Example, State, unchecked_example, unchecked_state
from pyndr.sensing.estimate import Estimate
from pyndr.sensing.explanations import Candidate, Explanations, Step
from pyndr.sensing.readings import Array

# So many states are drawn for a step. They are all alike unless its readings leave a doubt.
_DRAWS = 16
# Of the next states that independent rules give, so many are weighed. The rest count as noise.
_OUTCOMES = 8
# A rarer outcome may be made of errors. If it is not, its steps stay noise and it is learned again.
_RARE = 0.01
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
    """`doubt` has for each step how many facts are likely to be wrong about having changed.

    `check` raises an exception when there is no more time to explain steps by rules.
    """

    def __init__(self, estimate: Estimate, check: Callable[[], None]) -> None:
        self._check = check
        self._readings = readings = estimate.readings
        self._names = frozenset(readings.names)
        self._likeliest = estimate.posterior.argmax(axis=1)
        self._true = estimate.posterior[:, 2:].sum(axis=1)
        self._after = estimate.evidence[:, 1]
        # For a fact that is false or true, the log of how well its table foresees the evidence.
        tables = estimate.prior.reshape(-1, 2, 2)
        foreseen = tables[:, :, 0] + tables[:, :, 1] * np.exp(self._after)[:, None]
        self._foreseen = np.log(foreseen / tables.sum(axis=2))
        self._draws = cache(lambda step, doubts: list(self._draw(step, doubts)))
        changes = estimate.posterior[:, 1:3].sum(axis=1)
        wrong = np.minimum(changes, 1 - changes)
        self.doubt = np.bincount(readings.step, wrong, len(readings.examples))

    def likeliest(self) -> list[Example]:
        """By the tables alone."""
        steps = range(len(self._readings.examples))
        return self.examples(steps, map(self._by_tables, steps))

    def examples(self, steps: Sequence[int], pairs: Iterable[tuple[State, State]]) -> list[Example]:
        """Those steps, with these states before and after them."""
        seen = self._readings.examples
        return [seen[step].with_states(*pair) for step, pair in zip(steps, pairs, strict=True)]

    def explained(
        self, model: AnyModel, steps: Sequence[int], doubts: bool
    ) -> Explanations[AnyModel]:
        """If it `doubts` the likeliest state of a step, it tries some others, always the same."""
        drawn = [self._draws(step, doubts) for step in steps]
        actions = (self._readings.examples[step].action for step in steps)
        pairs = zip(actions, drawn, strict=True)
        asked = (unchecked_example(x.state, act, None, None) for act, own in pairs for x in own)
        predictions = predict_all(model, asked)
        answers = (zip(own, islice(predictions, len(own)), strict=True) for own in drawn)
        return Explanations(model, list(map(partial(self._step, model), steps, answers)))

    def _step(
        self, model: ActionModel, step: int, answers: Iterable[tuple[_Draw, Prediction]]
    ) -> Step:
        self._check()
        rows, (first, last) = self._rows(step), self._by_tables(step)
        evidence = dict(zip(self._facts(rows), self._after[rows].tolist(), strict=True))
        free = {*model.inputs, *model.derived}

        def weighed(draw: _Draw, facts: frozenset[Fact]) -> tuple[float, State]:
            facts ^= {fact for fact in facts ^ last.facts if fact.name in free}
            gain = sum(evidence.get(fact, 0) for fact in facts - draw.state.facts)
            gain -= sum(evidence.get(fact, 0) for fact in draw.state.facts - facts)
            # The functions have to get the values that were read.
            fits = all(fact.name in self._names for fact in facts ^ last.facts)
            weight = fits * draw.share * exp(min(draw.fit + gain, _CERTAIN))
            return weight, unchecked_state(facts, first.objects)

        candidates, noise = [], 0.0
        for draw, prediction in answers:
            likely = prediction.outcomes[:_OUTCOMES]
            noise += draw.share * (1 - sum(outcome.probability for outcome in likely))
            listed = ((x.probability, *weighed(draw, x.state.facts)) for x in likely)
            outcomes = [(p * weight, after) for p, weight, after in listed if p >= _RARE]
            rule, still = (
                None if prediction.rules else prediction.rule,
                weighed(draw, draw.state.facts)[0],
            )
            candidates.append(Candidate(draw.state, rule, still, outcomes))
        return Step(candidates, noise, (first, last))

    def _draw(self, step: int, doubts: bool) -> Iterator[_Draw]:
        rows, seen = self._rows(step), self._readings.examples[step]
        if doubts:
            drawn = np.random.default_rng(step).random((_DRAWS, len(rows))) < self._true[rows]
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
