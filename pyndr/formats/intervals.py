"""The interval that is printed beside a probability."""

from math import sqrt
from statistics import NormalDist

CONFIDENCE = 0.95


def wilson_interval(p: float, examples: float) -> tuple[float, float]:
    """The probabilities q that a score test does not reject: (p - q)^2 = z^2 q (1 - q) / n.

    scipy.stats has this interval for whole counts only, and outcomes that overlap have fractions.
    """
    if examples <= 0:
        return 0.0, 1.0
    weight = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) ** 2 / examples
    middle, half = p + weight / 2, sqrt(max(weight * (p * (1 - p) + weight / 4), 0))
    return max((middle - half) / (1 + weight), 0.0), min((middle + half) / (1 + weight), 1.0)
