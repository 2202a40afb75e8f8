"""LearnParameters (section 5.1.2): the probabilities that maximise Equation 7."""

from itertools import count, islice
from math import log
from operator import mul

from pyndr.learning.likelihood import Likelihood, extremes
from pyndr.learning.newton import constrained_newton
from pyndr.learning.vertex_exchange import closed_form, vertex_exchange

# The paper's values: the search ends when a step gains less than this, and Armijo's parameters.
_CONVERGED = 1e-6
_S, _BETA, _SIGMA = 1.0, 0.1, 0.01
# Below these, a derivative's excess and a step's length are lost in rounding.
_FLAT = 1e-9
_SHORTEST = 1e-15
# A zigzag can last thousands of steps, and one search makes as many fits, so it is cut short.
_MOST_STEPS = 50
# From so many outcomes times patterns on, Newton's method gains more than importing it costs.
_LARGE = 400


def learn_parameters(likelihood: Likelihood) -> list[float]:
    """As in the paper."""
    return conditional_gradient(likelihood, most_steps=_MOST_STEPS)


def quickest_method(likelihood: Likelihood) -> list[float]:
    """The same maximum, by the method that suits the number of outcomes and their overlaps."""
    is_large = likelihood.size * len(likelihood.patterns) >= _LARGE
    method = constrained_newton if is_large else vertex_exchange
    return closed_form(likelihood) or method(likelihood)


def conditional_gradient(
    likelihood: Likelihood, away_steps: bool = False, most_steps: int | None = None
) -> list[float]:
    """The paper's method: step towards the outcome with the largest partial derivative.

    Such steps alone zigzag and stall if the optimum gives some outcome nothing. With `away_steps`,
    a step goes away from the outcome with the smallest derivative whenever that is steeper.
    """
    distribution = likelihood.shares()
    # Weighted by the distribution, the derivatives average to the number of examples.
    mean = sum(n for _, n, _ in likelihood.patterns)
    for _ in islice(count(), most_steps):
        chances = likelihood.chances(distribution)
        gradient = likelihood.gradient(chances)
        best, worst = extremes(gradient, distribution)
        target = [float(i == best) for i in range(len(distribution))]
        rest = 1 - distribution[worst]
        if away_steps and rest > 0 and mean - gradient[worst] > gradient[best] - mean:
            target = [p / rest * (i != worst) for i, p in enumerate(distribution)]
        slope = (sum(map(mul, gradient, target)) - mean) / log(10)
        step, gain = _armijo(likelihood, chances, likelihood.chances(target), slope)
        distribution = _between(distribution, target, step)
        if (gain < _CONVERGED and step < 1) or gradient[best] - mean < _FLAT * mean:
            break
    return distribution


def _armijo(
    likelihood: Likelihood, start: list[float], end: list[float], slope: float
) -> tuple[float, float]:
    """The longest of the steps s, s beta, s beta^2... that gains sigma of what `slope` promises.

    Returns it with its gain. The examples' chances move in a line from `start` to `end`.
    """
    step, value = _S, likelihood.value_of(start)
    while step > _SHORTEST:
        gain = likelihood.value_of(_between(start, end, step)) - value
        if gain >= _SIGMA * step * slope:
            return step, gain
        step *= _BETA
    return 0.0, 0.0


def _between(start: list[float], end: list[float], step: float) -> list[float]:
    return [a * (1 - step) + b * step for a, b in zip(start, end, strict=True)]
