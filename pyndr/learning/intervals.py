"""How sure the probabilities of a rule are."""

from collections.abc import Sequence
from math import sqrt

from pyndr.learning.parameters import Likelihood

_Z = 1.959964  # 95%


def wilson_interval(p: float, examples: float) -> tuple[float, float]:
    if examples <= 0:
        return 0.0, 1.0
    weight = _Z * _Z / examples
    centre = p + weight / 2
    radius = sqrt(max(weight * (p * (1 - p) + weight / 4), 0))
    return max((centre - radius) / (1 + weight), 0.0), min((centre + radius) / (1 + weight), 1.0)


def effective_examples(likelihood: Likelihood, distribution: Sequence[float]) -> tuple[float, ...]:
    """For each outcome, how many examples without overlap would fix its probability as closely.

    An example that two outcomes cover says little about which of them happened. The variances come
    from the inverse of the observed information. Empty if nothing overlaps.
    """
    patterns = likelihood.patterns
    if all(len(outcomes) <= 1 for outcomes, _ in patterns):
        return ()
    total = sum(n for _, n in patterns)
    size = range(likelihood.size)
    information = [[1e-9 * total * (i == j) for j in size] for i in size]
    for (outcomes, n), p in zip(patterns, likelihood.chances(distribution), strict=True):
        for i in outcomes:
            for j in outcomes:
                information[i][j] += n / p**2
    # At the optimum, making the probabilities sum to one takes p*p/total off each variance.
    variances = [
        v - distribution[i] ** 2 / total for i, v in enumerate(_inverse_diagonal(information))
    ]
    return tuple(
        round(min(p * (1 - p) / variance, total) if variance > 0 else total, 1)
        for p, variance in zip(distribution, variances, strict=False)
    )


def _inverse_diagonal(matrix: list[list[float]]) -> list[float]:
    """Gauss-Jordan on a small positive definite matrix. Importing numpy would take longer."""
    size = len(matrix)
    rows = [[*row, *(float(i == j) for j in range(size))] for i, row in enumerate(matrix)]
    for i in range(size):
        pivot = [entry / rows[i][i] for entry in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [rows[i][size + i] for i in range(size)]
