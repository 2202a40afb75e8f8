from functools import partial
from math import log10
from random import Random

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import binomtest

from pyndr.formats.intervals import wilson_interval
from pyndr.learning.intervals import effective_examples
from pyndr.learning.likelihood import Likelihood, Pattern
from pyndr.learning.newton import constrained_newton
from pyndr.learning.parameters import conditional_gradient, quickest_method
from pyndr.learning.vertex_exchange import closed_form, vertex_exchange


def random_likelihood(seed, overlap=True):
    rng = Random(seed)
    size, p_min = rng.randint(1, 8), rng.choice([0, 1e-7, 1e-7, 1e-3, 0.05])
    sets = {(i,) for i in range(size) if not overlap or rng.random() < 0.7}
    for _ in range(rng.randint(1, 5) * overlap):
        sets.add(tuple(sorted(rng.sample(range(size), rng.randint(1, size)))))
    if p_min and rng.random() < 0.6:
        sets.add(())
    return Likelihood([Pattern(s, rng.randint(1, 60)) for s in sorted(sets)], size, p_min)


def equation_7(likelihood):
    covers = [
        [i in outcomes for i in range(likelihood.size)] for outcomes, *_ in likelihood.patterns
    ]
    weights = np.array([[*row, likelihood.p_min] for row in covers], dtype=float)
    counts = np.array([n for _, n, _ in likelihood.patterns])
    return lambda p: counts @ np.log10(weights @ np.asarray(p))


def scipy_optimum(likelihood):
    size, value = likelihood.size + 1, equation_7(likelihood)
    result = minimize(
        lambda p: -value(p) / 100,
        np.full(size, 1 / size),
        method="SLSQP",
        bounds=[(1e-12, 1)] * size,
        constraints={"type": "eq", "fun": lambda p: p.sum() - 1},
        options={"ftol": 1e-13, "maxiter": 1000},
    )
    return value(result.x / result.x.sum())


# The paper's method stops once a step gains under 1e-6. Without away steps that is well short of
# an optimum that gives some outcome nothing.
@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")
@pytest.mark.parametrize(
    ("method", "tolerance"),
    [
        (conditional_gradient, 0.2),
        (partial(conditional_gradient, away_steps=True), 1e-3),
        (vertex_exchange, 1e-5),
        (constrained_newton, 1e-5),
        (quickest_method, 1e-5),
    ],
)
@pytest.mark.parametrize("seed", range(40))
def test_reaches_the_optimum_that_scipy_finds(method, tolerance, seed):
    likelihood = random_likelihood(seed)
    distribution = method(likelihood)
    assert min(distribution) >= 0
    assert sum(distribution) == pytest.approx(1)
    assert equation_7(likelihood)(distribution) == pytest.approx(
        scipy_optimum(likelihood), abs=tolerance
    )


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")
def test_the_closed_form_is_the_optimum_where_it_answers():
    answered = 0
    for likelihood in (random_likelihood(seed, overlap=False) for seed in range(40)):
        if distribution := closed_form(likelihood):
            answered += 1
            assert sum(distribution) == pytest.approx(1)
            assert equation_7(likelihood)(distribution) == pytest.approx(
                scipy_optimum(likelihood), abs=1e-5
            )
    assert answered > 30


@pytest.mark.parametrize("seed", range(10))
def test_many_outcomes_with_random_choices_meet_the_conditions_of_an_optimum(seed):
    rng, size = Random(seed), 15
    sets = [tuple(sorted(rng.sample(range(size), rng.randint(0, 6)))) for _ in range(40)]
    patterns = [
        Pattern(s, rng.randint(1, 9), tuple(1 / rng.randint(1, 4) for _ in s)) for s in sets
    ]
    likelihood = Likelihood(patterns, size, 1e-7)
    distribution = quickest_method(likelihood)
    total = sum(pattern.examples for pattern in patterns)
    slopes = likelihood.gradient(likelihood.chances(distribution))
    assert sum(distribution) == pytest.approx(1)
    for p, slope in zip(distribution, slopes, strict=True):
        assert slope == pytest.approx(total, rel=1e-4) or (p == 0 and slope < total)


def test_overlap_is_shared_as_the_clear_examples_say():
    likelihood = Likelihood([Pattern((0,), 8), Pattern((1,), 2), Pattern((0, 1), 90)], 2, 1e-7)
    distribution = quickest_method(likelihood)
    assert distribution == pytest.approx([0.8, 0.2, 0], abs=1e-4)
    assert likelihood.value(distribution) == pytest.approx(8 * log10(0.8) + 2 * log10(0.2))
    # The ninety examples that both outcomes cover say nothing.
    assert effective_examples(likelihood, distribution) == (10, 10)


def test_a_needless_outcome_gets_exactly_zero():
    likelihood = Likelihood([Pattern((0, 1), 5), Pattern((1,), 3), Pattern((2,), 2)], 3, 1e-7)
    assert quickest_method(likelihood)[0] == 0


@pytest.mark.parametrize(("hits", "n"), [(0, 10), (3, 10), (10, 10), (81, 263)])
def test_intervals_are_wilson_intervals(hits, n):
    expected = binomtest(hits, n).proportion_ci(method="wilson")
    assert wilson_interval(hits / n, n) == pytest.approx(tuple(expected), abs=1e-6)
