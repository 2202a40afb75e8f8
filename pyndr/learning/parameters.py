"""LearnParameters (section 5.1.2): the probabilities that maximise Equation 7.

The likelihood depends only on how many examples are covered by each combination of outcomes. A
distribution is a list with one probability for each outcome, and the noise outcome's last.
"""

from collections.abc import Sequence
from math import inf, log, log10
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
    """The paper's method: step towards the outcome with the largest partial derivative.

    Such steps alone zigzag and stall if the optimum gives some outcome nothing. So a step goes away
    from the outcome with the smallest derivative instead, whenever that way is steeper.
    """
    distribution = _shares(likelihood)
    total = sum(n for _, n in likelihood.patterns)
    while True:
        gradient = likelihood.gradient(likelihood.chances(distribution))
        best, worst = _extremes(gradient, distribution)
        # Weighted by the distribution, the derivatives average to `total`.
        if total - gradient[worst] > gradient[best] - total and distribution[worst] < 1:
            rest = 1 - distribution[worst]
            target = [p / rest * (i != worst) for i, p in enumerate(distribution)]
        else:
            target = [float(i == best) for i in range(len(distribution))]
        before = likelihood.value(distribution)
        distribution = _armijo_step(likelihood, distribution, target, gradient)
        if likelihood.value(distribution) - before < 1e-6 and distribution != target:
            return distribution
        if gradient[best] - total < 1e-9 * total:
            return distribution


def _armijo_step(
    likelihood: Likelihood, start: list[float], target: list[float], gradient: list[float]
) -> list[float]:
    """The longest of the steps s, s beta, s beta^2... that gains sigma of what is promised."""
    step, beta, sigma = 1.0, 0.1, 0.01
    value = likelihood.value(start)
    slope = sum(g * (b - a) for g, a, b in zip(gradient, start, target, strict=True)) / log(10)
    while step > 1e-15:
        trial = [a * (1 - step) + b * step for a, b in zip(start, target, strict=True)]
        if likelihood.value(trial) - value >= sigma * step * slope:
            return trial
        step *= beta
    return start


def _extremes(gradient: list[float], distribution: list[float]) -> tuple[int, int]:
    """The outcome that most wants probability, and the one that can best spare some."""
    _, worst = min([(g, i) for i, g in enumerate(gradient) if distribution[i] > 0])
    return gradient.index(max(gradient)), worst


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

    With an exact line search it takes far fewer steps than the conditional gradient.
    """
    distribution = _shares(likelihood)
    counts = [n for _, n in likelihood.patterns]
    total = sum(counts)
    for _ in range(1000 * len(distribution)):
        chances = likelihood.chances(distribution)
        gradient = likelihood.gradient(chances)
        best, worst = _extremes(gradient, distribution)
        if gradient[best] - gradient[worst] < 1e-6 * total:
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
