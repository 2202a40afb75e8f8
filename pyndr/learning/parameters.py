"""LearnParameters (section 5.1.2): the probabilities that maximise Equation 7.

The likelihood depends only on how many examples are covered by each combination of outcomes. A
distribution is a list with one probability for each outcome, and the noise outcome's last.
"""

from collections.abc import Sequence
from math import inf, log10
from typing import NamedTuple


class Pattern(NamedTuple):
    """`examples` examples are covered by exactly these `outcomes`; by none, if they are noise."""

    outcomes: tuple[int, ...]
    examples: int


class Likelihood(NamedTuple):
    """Equation 7 for `size` outcomes. Rules without noise have a `p_min` of zero."""

    patterns: Sequence[Pattern]
    size: int
    p_min: float

    def chances(self, distribution: Sequence[float]) -> list[float]:
        """Equation 3 for the examples of each pattern."""
        floor = self.p_min * distribution[-1]
        return [sum([distribution[i] for i in outcomes], floor) for outcomes, _ in self.patterns]

    def value(self, distribution: Sequence[float]) -> float:
        chances = self.chances(distribution)
        if min(chances, default=1) <= 0:
            return -inf
        return sum([n * log10(p) for (_, n), p in zip(self.patterns, chances, strict=True)])

    def gradient(self, chances: Sequence[float]) -> list[float]:
        """The partial derivatives, in natural logarithms."""
        gradient = [0.0] * (self.size + 1)
        for (outcomes, n), p in zip(self.patterns, chances, strict=True):
            for i in outcomes:
                gradient[i] += n / p
            gradient[-1] += n * self.p_min / p
        return gradient

    def weights(self, i: int) -> list[float]:
        """How much of the probability of outcome `i` goes to each pattern."""
        if i == self.size:
            return [self.p_min] * len(self.patterns)
        return [float(i in outcomes) for outcomes, _ in self.patterns]


def learn_parameters(likelihood: Likelihood, fitting: str = "exchange") -> list[float]:
    if fitting == "conditional-gradient":
        return conditional_gradient(likelihood)
    return closed_form(likelihood) or vertex_exchange(likelihood)


def conditional_gradient(likelihood: Likelihood) -> list[float]:
    """The paper's method: step towards the outcome with the largest partial derivative."""
    s, beta, sigma = 1.0, 0.1, 0.01
    distribution = _shares(likelihood)
    value = likelihood.value(distribution)
    while True:
        gradient = likelihood.gradient(likelihood.chances(distribution))
        best = gradient.index(max(gradient))
        direction = [(i == best) - p for i, p in enumerate(distribution)]
        slope = sum(g * d for g, d in zip(gradient, direction, strict=True)) / _LN_10
        step = s
        while True:  # the Armijo rule
            trial = [p + step * d for p, d in zip(distribution, direction, strict=True)]
            improvement = likelihood.value(trial) - value
            if improvement >= sigma * step * slope:
                break
            step *= beta
            if step < 1e-15:
                return distribution
        distribution, value = trial, value + improvement
        if improvement < 1e-6:
            return distribution


_LN_10 = 2.302585092994046


def closed_form(likelihood: Likelihood) -> list[float] | None:
    """Where no outcomes overlap, each gets its share of the examples, less what noise lends it."""
    patterns, size, p_min = likelihood
    if size * p_min >= 1 or any(len(outcomes) > 1 for outcomes, _ in patterns):
        return None
    *shares, unexplained = _shares(likelihood)
    noise = unexplained / (1 - size * p_min)
    distribution = [share - p_min * noise for share in shares]
    return None if min(distribution, default=0) < 0 else [*distribution, noise]


def vertex_exchange(likelihood: Likelihood) -> list[float]:
    """Moves probability from the outcome with the least derivative to the one with the greatest.

    Unlike the conditional gradient it does not zigzag when the optimum is on the simplex's edge,
    and it gives needless outcomes a probability of exactly zero.
    """
    distribution = _shares(likelihood)
    counts = [n for _, n in likelihood.patterns]
    total = sum(counts)
    for _ in range(1000 * len(distribution)):
        chances = likelihood.chances(distribution)
        gradient = likelihood.gradient(chances)
        best = gradient.index(max(gradient))
        least, worst = min([(g, i) for i, g in enumerate(gradient) if distribution[i] > 0])
        if gradient[best] - least < 1e-6 * total:
            break
        terms = zip(
            counts, chances, likelihood.weights(best), likelihood.weights(worst), strict=True
        )
        step = _best_step([(n, p, a - b) for n, p, a, b in terms if a != b], distribution[worst])
        distribution[best] += step
        distribution[worst] -= step
        if likelihood.size > 4:
            # An exchange moves two outcomes. A step of EM moves them all, and never does harm.
            gradient = likelihood.gradient(likelihood.chances(distribution))
            distribution = [p * g / total for p, g in zip(distribution, gradient, strict=True)]
    return distribution


def _best_step(terms: list[tuple[int, float, float]], limit: float) -> float:
    """The t up to `limit` that maximises the sum of n log(p + t d), by guarded Newton steps."""
    at_limit = [(n * d, p + limit * d) for n, p, d in terms]
    if all(p > 0 for _, p in at_limit) and sum([gain / p for gain, p in at_limit]) >= 0:
        return limit
    low, high, t = 0.0, limit, 0.0
    for _ in range(60):
        slope = curvature = 0.0
        for n, p, d in terms:
            ratio = d / (p + t * d)
            slope += n * ratio
            curvature += n * ratio * ratio
        low, high = (t, high) if slope > 0 else (low, t)
        newton = t + slope / curvature
        if abs(newton - t) <= 1e-3 * t:
            break
        t = newton if low < newton < high * (1 - 1e-9) else (low + high) / 2
    return t


def _shares(likelihood: Likelihood) -> list[float]:
    """Divides each example evenly among the outcomes that cover it."""
    total = sum([n for _, n in likelihood.patterns])
    shares = [0.0] * (likelihood.size + 1)
    for outcomes, n in likelihood.patterns:
        for i in outcomes or (-1,):
            shares[i] += n / total / (len(outcomes) or 1)
    return shares
