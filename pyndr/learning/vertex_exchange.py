"""A quicker way than the paper's to the same maximum of Equation 7. It is the default."""

from pyndr.learning.likelihood import Likelihood, extremes

# At the optimum, all outcomes in use have one derivative. They may differ by this share of it.
_TOLERANCE = 1e-6
# Up to this many outcomes, exchanges alone converge in a few steps.
_FEW_OUTCOMES = 4
# Both loops converge long before these limits, which only guard against rounding.
_EXCHANGES_PER_OUTCOME = 1000
_NEWTON_STEPS = 60


def closed_form(likelihood: Likelihood) -> list[float] | None:
    """Where no outcomes overlap, each gets its share of the examples, less what noise lends it."""
    patterns, size, p_min = likelihood
    if size * p_min >= 1 or any(len(outcomes) > 1 or shares for outcomes, _, shares in patterns):
        return None
    *shares, unexplained = likelihood.shares()
    noise = unexplained / (1 - size * p_min)
    distribution = [share - p_min * noise for share in shares]
    return None if min(distribution, default=0) < 0 else [*distribution, noise]


def vertex_exchange(likelihood: Likelihood) -> list[float]:
    """Moves probability from the outcome with the least derivative to the one with the greatest.

    With an exact line search it takes far fewer steps than the conditional gradient.
    """
    distribution = likelihood.shares()
    counts = [n for _, n, _ in likelihood.patterns]
    total = sum(counts)
    for _ in range(_EXCHANGES_PER_OUTCOME * len(distribution)):
        chances = likelihood.chances(distribution)
        gradient = likelihood.gradient(chances)
        best, worst = extremes(gradient, distribution)
        if gradient[best] - gradient[worst] < _TOLERANCE * total:
            break
        terms = zip(
            counts, chances, likelihood.weights(best), likelihood.weights(worst), strict=True
        )
        step = _best_step([(n, p, a - b) for n, p, a, b in terms if a != b], distribution[worst])
        distribution[best] += step
        distribution[worst] -= step
        if likelihood.size > _FEW_OUTCOMES:
            # An exchange moves two outcomes. A step of EM moves them all, and never does harm.
            gradient = likelihood.gradient(likelihood.chances(distribution))
            distribution = [p * g / total for p, g in zip(distribution, gradient, strict=True)]
    return distribution


def _best_step(terms: list[tuple[int, float, float]], limit: float) -> float:
    """The t up to `limit` that maximises the sum of n log(p + t d), by guarded Newton steps.

    This is the search's innermost loop; docs/architecture.md says why scipy does not do it.
    """
    at_limit = [(n * d, p + limit * d) for n, p, d in terms]
    if all(p > 0 for _, p in at_limit) and sum([gain / p for gain, p in at_limit]) >= 0:
        return limit
    low, high, t = 0.0, limit, 0.0
    for _ in range(_NEWTON_STEPS):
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
