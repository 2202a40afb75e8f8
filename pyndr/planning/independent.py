"""The next states of an action whose rules draw their outcomes independently."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple


class Way(NamedTuple):
    """One thing that a rule may do in one state, as the bits that it leaves and those it sets."""

    probability: float
    kept: int
    added: int


class Draw:
    """What one ground rule may do in one state. Its ways have probabilities that sum to one."""

    def __init__(self, ways: list[Way]) -> None:
        self.ways = ways
        self._sample: list[Way] = []

    def sample(self, size: int, rng: Random) -> list[Way]:
        """Evenly spaced, and the same for every action, so that none wins by luck alone."""
        if not self._sample:
            offset = rng.random()
            shares = accumulate(way.probability for way in self.ways[:-1])
            for way, end in zip(
                self.ways, [*(int(s * size + offset) for s in shares), size], strict=True
            ):
                self._sample += [way] * (min(end, size) - len(self._sample))
            rng.shuffle(self._sample)
        return self._sample


class Sampler(NamedTuple):
    """It lists up to `size` next states exactly, and otherwise draws that many.

    If `thorough`, it adds a next state for each way that was not drawn, since a rare outcome may be
    the only way to a goal.
    """

    rng: Random
    size: int
    thorough: bool = False

    def next_states(self, state: int, draws: Sequence[Draw]) -> dict[int, float]:
        """The latest draw is applied first, so that the earliest decides a function's value."""
        listed = {state: 1.0}
        for draw in reversed(draws):
            before, listed = listed, {}
            for partial, share in before.items():
                for probability, kept, added in draw.ways:
                    after = partial & kept | added
                    listed[after] = listed.get(after, 0.0) + share * probability
            if len(listed) > self.size:
                return self._sampled(state, draws[::-1])
        return listed

    def _sampled(self, state: int, draws: Sequence[Draw]) -> dict[int, float]:
        columns = [draw.sample(self.size, self.rng) for draw in draws]
        rows = [(1 / self.size, row) for row in zip(*columns, strict=True)]
        for n, draw in enumerate(draws if self.thorough else ()):
            for way in draw.ways:
                if way not in columns[n]:
                    others = rows[n % self.size][1]
                    rows.append((way.probability, (*others[:n], way, *others[n + 1 :])))
        total = sum(weight for weight, _ in rows)
        sampled: dict[int, float] = defaultdict(float)
        for weight, row in rows:
            after = state
            for _, kept, added in row:
                after = after & kept | added
            sampled[after] += weight / total
        return sampled
