"""The same maximum of Equation 7 again, for rules with many outcomes that overlap in many ways."""

from pyndr.learning.likelihood import Likelihood

# It ends when no outcome's derivative exceeds their weighted mean by this share of it.
_TOLERANCE = 1e-7
# It takes about six steps and seldom halves one. These limits only guard against rounding.
_MOST_STEPS, _MOST_HALVINGS = 100, 30


def constrained_newton(likelihood: Likelihood) -> list[float]:
    """Wang's method for mixtures (2007).

    Each step maximises a quadratic model of the likelihood over all distributions, which is a
    problem of non-negative least squares. So an outcome that is not needed gets exactly zero.
    """
    import numpy as np
    from scipy.optimize import nnls

    weights = np.zeros((len(likelihood.patterns), likelihood.size + 1))
    weights[:, -1] = likelihood.p_min
    for row, (outcomes, _, shares) in zip(weights, likelihood.patterns, strict=True):
        row[list(outcomes)] = shares or 1.0
    counts = np.array([n for _, n, _ in likelihood.patterns], dtype=float)
    counts /= counts.sum()
    # The last row asks that the probabilities add up to one.
    system, target = np.ones((len(counts) + 1, likelihood.size + 1)), np.zeros(len(counts) + 1)
    target[-1] = 1
    distribution = np.array(likelihood.shares())
    for _ in range(_MOST_STEPS):
        ratios = weights / (weights @ distribution)[:, None]
        if (counts @ ratios).max() < 1 + _TOLERANCE:
            break
        system[:-1] = np.sqrt(counts)[:, None] * (ratios - 2)
        proposal = nnls(system, target, maxiter=_MOST_STEPS * len(distribution))[0]
        proposal /= proposal.sum()
        for _ in range(_MOST_HALVINGS):
            gains = ratios @ proposal
            if gains.min() > 0 and counts @ np.log(gains) > 0:
                break
            proposal = (proposal + distribution) / 2
        else:
            break
        distribution = proposal
    return list(map(float, distribution))
