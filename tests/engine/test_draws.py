"""What follows from independent draws, against a list of all their joint results."""

from collections import Counter
from itertools import product
from math import log10, prod
from random import Random

import pytest
from pytest import approx

from pyndr import State

START = State("on0, on1, f=0, g=0")
# Each effect, its subject, and the fact about that subject which it leaves.
EFFECTS = [
    *((f"p{n}", f"p{n}", f"p{n}") for n in range(6)),
    *((rf"\+ on{n}", f"on{n}", None) for n in range(2)),
    *((f"{name} = {n}", name, f"{name}={n}") for name in "fgh" for n in (1, 2)),
]


def random_draw(rng, effects):
    """The probability and the effects of each outcome. Noise has None."""
    outcomes = [
        list({e[1]: e for e in rng.sample(effects, rng.randint(0, 2))}.values())
        for _ in range(rng.randint(1, 3))
    ]
    outcomes += [None] * (rng.random() < 0.3)
    weights = [rng.uniform(0.1, 1) for _ in outcomes]
    return [(w / sum(weights), outcome) for w, outcome in zip(weights, outcomes, strict=True)]


def model_text(draws):
    def written(p, outcome):
        return f"{p!r}: " + (
            "noise" if outcome is None else f"[{', '.join(e[0] for e in outcome)}]"
        )

    return "\n".join(
        f"rule(go, [], [], [{', '.join(written(*o) for o in draw)}], [group({n})])."
        for n, draw in enumerate(draws)
    )


def enumerated(draws):
    """The probability of each next state without noise, and the chance that each fact changes."""
    law, marginals = Counter(), Counter()
    for result in product(*draws):
        facts = {fact.split("=")[0]: fact for fact in START}
        for _, outcome in reversed(result):
            facts |= {subject: fact for _, subject, fact in outcome or ()}
        after, p = frozenset(filter(None, facts.values())), prod(p for p, _ in result)
        if all(outcome is not None for _, outcome in result):
            law[after] += p
        for fact in after ^ set(START):
            marginals[fact] += p
    return law, marginals


@pytest.mark.parametrize("seed", range(60))
def test_random_draws_that_overlap(model_of, seed):
    rng = Random(seed)
    draws = [random_draw(rng, EFFECTS) for _ in range(1 + seed % 7)]
    model, (law, marginals) = model_of(model_text(draws)), enumerated(draws)
    prediction = model.predict(START, "go")
    found = {str(fact): p for fact, p in prediction.marginals if p > 1e-12}
    assert found == approx(dict(marginals))
    listed = [outcome.probability for outcome in prediction.outcomes]
    assert listed == approx([law[frozenset(outcome.state)] for outcome in prediction.outcomes])
    assert listed == sorted(listed, reverse=True)
    assert len(listed) == min(len(law), 32)
    for after in list(law)[:20]:
        for asked in (after, after ^ {f"p{rng.randrange(6)}"}):
            answer = model.predict(START, "go", asked)
            assert answer.explained == (asked in law)
            assert answer.log_modelled == (approx(log10(law[asked])) if asked in law else None)
            assert answer.probability == approx(law[asked] + model.settings.p_min * answer.noise)


@pytest.mark.parametrize("seed", range(5))
def test_the_likeliest_of_more_draws_than_are_listed(model_of, seed):
    rng = Random(seed)
    chances = [rng.uniform(0.01, 0.99) for _ in range(50)]
    draws = [[(p, [(f"p{n}",)]), (1 - p, [])] for n, p in enumerate(chances)]
    best = [1.0]
    for p in chances:
        best = sorted((b * q for b in best for q in (p, 1 - p)), reverse=True)[:32]
    outcomes = model_of(model_text(draws)).predict("", "go").outcomes
    assert [o.probability for o in outcomes] == approx(best, rel=1e-9, abs=0)
    for outcome in outcomes:
        own = prod(p if f"p{n}" in outcome.add else 1 - p for n, p in enumerate(chances))
        assert outcome.probability == approx(own, rel=1e-9, abs=0)


def test_two_groups_on_the_same_objects_are_not_enumerated(model_of):
    rule = "rule(go, [each(X): [up(X)]], [], [0.5: [hit(X)], 0.5: []], [group({})])."
    state = State([f"up(s{n})" for n in range(100)])
    after = state.changed([f"hit(s{n})" for n in range(60)])
    prediction = model_of(rule.format(0) + " " + rule.format(1)).predict(state, "go", after)
    assert prediction.log_modelled == approx(60 * log10(0.75) + 40 * log10(0.25))


def test_one_draw_that_is_all_noise_leaves_no_outcome(model_of):
    model = model_of("rule(go, [], [], [1: [p]]). rule(go, [], [], [1: noise], [group(1)]).")
    prediction = model.predict("", "go", "p")
    assert (prediction.outcomes, prediction.noise, prediction.explained) == ((), 1, False)
