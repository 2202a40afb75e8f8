"""LearnParameters (section 5.1.2): the probabilities that maximise Equation 7."""

from math import log

from pyndr.learning.likelihood import Likelihood, extremes
from pyndr.learning.vertex_exchange import closed_form, vertex_exchange
from pyndr.settings import Settings

# The paper's values: the search ends when a step gains less than this, and Armijo's parameters.
_CONVERGED = 1e-6
_S, _BETA, _SIGMA = 1.0, 0.1, 0.01
# Below these, a derivative's excess and a step's length are lost in rounding.
_FLAT = 1e-9
_SHORTEST = 1e-15


def learn_parameters(likelihood: Likelihood, settings: Settings) -> list[float]:
    if settings.paper or settings.fitting == "conditional-gradient":
        return conditional_gradient(likelihood, away_steps=not settings.paper)
    return closed_form(likelihood) or vertex_exchange(likelihood)


def conditional_gradient(likelihood: Likelihood, away_steps: bool = False) -> list[float]:
    """The paper's method: step towards the outcome with the largest partial derivative.

    Such steps alone zigzag and stall if the optimum gives some outcome nothing. With `away_steps`,
    a step goes away from the outcome with the smallest derivative whenever that is steeper.
    """
    distribution = likelihood.shares()
    # Weighted by the distribution, the derivatives average to the number of examples.
    mean = sum(n for _, n in likelihood.patterns)
    while True:
        gradient = likelihood.gradient(likelihood.chances(distribution))
        best, worst = extremes(gradient, distribution)
        target = [float(i == best) for i in range(len(distribution))]
        rest = 1 - distribution[worst]
        if away_steps and rest > 0 and mean - gradient[worst] > gradient[best] - mean:
            target = [p / rest * (i != worst) for i, p in enumerate(distribution)]
        before = likelihood.value(distribution)
        distribution = _armijo_step(likelihood, distribution, target, gradient)
        if likelihood.value(distribution) - before < _CONVERGED and distribution != target:
            return distribution
        if gradient[best] - mean < _FLAT * mean:
            return distribution


def _armijo_step(
    likelihood: Likelihood, start: list[float], target: list[float], gradient: list[float]
) -> list[float]:
    """The longest of the steps s, s beta, s beta^2... that gains sigma of what is promised."""
    step = _S
    value = likelihood.value(start)
    slope = sum(g * (b - a) for g, a, b in zip(gradient, start, target, strict=True)) / log(10)
    while step > _SHORTEST:
        trial = [a * (1 - step) + b * step for a, b in zip(start, target, strict=True)]
        if likelihood.value(trial) - value >= _SIGMA * step * slope:
            return trial
        step *= _BETA
    return start
