"""The interval that is printed beside a probability."""

from statistics import NormalDist

CONFIDENCE = 0.95


def wilson_interval(p: float, examples: float) -> tuple[float, float]:
    """The probabilities q that a score test does not reject: (p - q)^2 = z^2 q (1 - q) / n.

    scipy.stats has this interval for whole counts only, and outcomes that overlap have fractions.
    """
    if examples <= 0:
        return 0.0, 1.0
    import numpy

    weight = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) ** 2 / examples
    low, high = sorted(numpy.roots([1 + weight, -2 * p - weight, p * p]).real.clip(0, 1))
    return float(low), float(high)
