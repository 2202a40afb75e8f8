"""How sure the probabilities of a rule are."""

from collections.abc import Sequence

from pyndr.learning.likelihood import Likelihood

# Outcomes that always occur together make the information singular; this much is added to it.
_RIDGE = 1e-9


def effective_examples(likelihood: Likelihood, distribution: Sequence[float]) -> tuple[float, ...]:
    """For each outcome, how many examples without overlap would fix its probability as closely.

    An example that two outcomes cover says little about which of them happened. The variances come
    from the inverse of the observed information. Empty if nothing overlaps.
    """
    if all(len(outcomes) <= 1 for outcomes, _, _ in likelihood.patterns):
        return ()
    import numpy

    counts = numpy.array([n for _, n, _ in likelihood.patterns])
    total, shares = counts.sum(), numpy.array(distribution[:-1])
    covers = numpy.array([likelihood.weights(i) for i in range(likelihood.size)])
    information = covers * counts / numpy.square(likelihood.chances(distribution)) @ covers.T
    inverse = numpy.linalg.inv(information + _RIDGE * total * numpy.eye(likelihood.size))
    # At the optimum, making the probabilities sum to one takes p*p/total off each variance.
    variances = inverse.diagonal() - shares**2 / total
    return tuple(
        round(float(min(p * (1 - p) / variance, total) if variance > 0 else total), 1)
        for p, variance in zip(shares, variances, strict=True)
    )
