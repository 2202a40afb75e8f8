"""Equation 7: the likelihood of a rule's examples, as a function of its probabilities.

It depends only on how many examples are covered by each combination of outcomes. A distribution is
a list with one probability for each outcome, and the noise outcome's last.
"""

from collections.abc import Sequence
from math import inf, log10
from typing import NamedTuple


class Pattern(NamedTuple):
    """`examples` examples are covered by exactly these `outcomes`; by none, if they are noise.

    If there are `shares`, each outcome gives their next state with only that probability.
    """

    outcomes: tuple[int, ...]
    examples: int
    shares: tuple[float, ...] = ()


class Likelihood(NamedTuple):
    """Equation 7 for `size` outcomes. Rules without noise have a `p_min` of zero."""

    patterns: Sequence[Pattern]
    size: int
    p_min: float

    def chances(self, distribution: Sequence[float]) -> list[float]:
        """Equation 3 for the examples of each pattern."""
        floor = self.p_min * distribution[-1]
        return [
            sum([distribution[i] * s for i, s in zip(outcomes, shares, strict=True)], floor)
            if shares
            else sum([distribution[i] for i in outcomes], floor)
            for outcomes, _, shares in self.patterns
        ]

    def value(self, distribution: Sequence[float]) -> float:
        return self.value_of(self.chances(distribution))

    def value_of(self, chances: Sequence[float]) -> float:
        if min(chances, default=1) <= 0:
            return -inf
        return sum([n * log10(p) for (_, n, _), p in zip(self.patterns, chances, strict=True)])

    def gradient(self, chances: Sequence[float]) -> list[float]:
        """The partial derivatives, in natural logarithms."""
        gradient = [0.0] * (self.size + 1)
        for (outcomes, n, shares), p in zip(self.patterns, chances, strict=True):
            for at, i in enumerate(outcomes):
                gradient[i] += n * shares[at] / p if shares else n / p
            gradient[-1] += n * self.p_min / p
        return gradient

    def weights(self, i: int) -> list[float]:
        """How much of the probability of outcome `i` goes to each pattern."""
        if i == self.size:
            return [self.p_min] * len(self.patterns)
        return [
            shares[outcomes.index(i)] if shares and i in outcomes else float(i in outcomes)
            for outcomes, _, shares in self.patterns
        ]

    def shares(self) -> list[float]:
        """A first distribution: each example is divided evenly among the outcomes that cover it."""
        total = sum([n for _, n, _ in self.patterns])
        shares = [0.0] * (self.size + 1)
        for outcomes, n, _ in self.patterns:
            for i in outcomes or (-1,):
                shares[i] += n / total / (len(outcomes) or 1)
        return shares


def extremes(gradient: list[float], distribution: list[float]) -> tuple[int, int]:
    """The outcome that most wants probability, and the one that can best spare some."""
    _, worst = min([(g, i) for i, g in enumerate(gradient) if distribution[i] > 0])
    return gradient.index(max(gradient)), worst
