"""The next states of an action whose rules draw their outcomes independently.

If twenty servers may each fail, there are twenty draws, each with the two alternatives that its
server fails or does not. A next state takes one alternative from every draw.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import prod
from random import Random
from typing import NamedTuple


class Alternative(NamedTuple):
    """One thing that a rule may do in one state, as the bits that it keeps and those it sets."""

    probability: float
    kept: int
    added: int


class Draw:
    """What one ground rule may do in one state. The probabilities sum to one."""

    def __init__(self, alternatives: list[Alternative]) -> None:
        self.alternatives = alternatives
        self._sample: list[Alternative] = []

    def sample(self, size: int, rng: Random) -> list[Alternative]:
        """`size` alternatives, each about as often as its probability says.

        Every action gets the same sample, so that none looks best by luck alone.
        """
        if not self._sample:
            offset = rng.random()
            shares = accumulate(each.probability for each in self.alternatives[:-1])
            ends = [*(int(share * size + offset) for share in shares), size]
            for alternative, end in zip(self.alternatives, ends, strict=True):
                self._sample += [alternative] * (min(end, size) - len(self._sample))
            rng.shuffle(self._sample)
        return self._sample


@dataclass
class Sampler:
    """It lists up to `size` next states exactly, and otherwise draws that many.

    It also lists them where the draws can fall in at most `listed` ways. If `thorough`, it adds a
    next state for each alternative that was not drawn, since a goal may need a rare outcome.
    """

    rng: Random
    size: int
    thorough: bool = False
    listed: int = 0
    has_sampled: bool = False

    def next_states(self, state: int, draws: Sequence[Draw]) -> dict[int, float]:
        """The latest draw is applied first, so that the earliest decides a function's value."""
        listed, ways = {state: 1.0}, prod([len(draw.alternatives) for draw in draws])
        for draw in reversed(draws):
            before, listed = listed, {}
            for partial, share in before.items():
                for probability, kept, added in draw.alternatives:
                    after = partial & kept | added
                    listed[after] = listed.get(after, 0.0) + share * probability
            if len(listed) > self.size and ways > self.listed:
                self.has_sampled = True
                return self._sampled(state, draws[::-1])
        return listed

    def _sampled(self, state: int, draws: Sequence[Draw]) -> dict[int, float]:
        columns = [draw.sample(self.size, self.rng) for draw in draws]
        rows = [(1 / self.size, row) for row in zip(*columns, strict=True)]
        for n, draw in enumerate(draws if self.thorough else ()):
            for alternative in draw.alternatives:
                if alternative not in columns[n]:
                    others = rows[n % self.size][1]
                    row = (*others[:n], alternative, *others[n + 1 :])
                    rows.append((alternative.probability, row))
        total = sum(weight for weight, _ in rows)
        sampled: dict[int, float] = defaultdict(float)
        for weight, row in rows:
            after = state
            for _, kept, added in row:
                after = after & kept | added
            sampled[after] += weight / total
        return sampled
