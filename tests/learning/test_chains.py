"""References that pay only together with a literal, and conditions that fit only by chance."""

import subprocess
import sys
from random import Random

import pytest
from support import ROOT

import pyndr
from pyndr import Example


def relay(rng):
    """It works if the lamp of the sender's partner's boss is lit. None of them changes."""
    people = [f"p{n}" for n in rng.sample(range(5000), 5)]
    partner, boss = (dict(zip(people, rng.sample(people, 5), strict=True)) for _ in "ab")
    lit, sender = [p for p in people if rng.random() < 0.5], rng.choice(people)
    state = [*(f"partner({a},{b})" for a, b in partner.items()), *(f"lit({p})" for p in lit)]
    state += [f"boss({a},{b})" for a, b in boss.items()]
    works = boss[partner[sender]] in lit and rng.random() < 0.9
    return Example(state, f"send({sender})", state + [f"sent({sender})"] * works)


@pytest.mark.parametrize("n", [300, 9000])
def test_a_chain_through_unchanged_objects_is_found_also_from_a_sample(n):
    rng = Random(0)
    model = pyndr.learn([relay(rng) for _ in range(n)])
    assert "send(X) : { Y : partner(X, Y); Z : boss(Y, Z) }\n  lit(Z)" in str(model)
    assert len(model.rules) == 1


@pytest.mark.parametrize("seed", range(3))
def test_none_of_many_meaningless_predicates_is_kept(seed):
    rng, examples = Random(seed), []
    for _ in range(200):
        state = [f"p{n}(a)" for n in range(150) if rng.random() < 0.5]
        examples.append(Example(state, "toss(a)", state + ["heads(a)"] * (rng.random() < 0.5)))
    (rule,) = pyndr.learn(examples).rules
    assert not rule.antecedent.literals
    assert len(pyndr.learn(examples, refine=False).rules) > 1


def test_the_search_reaches_the_score_of_planted_models(tmp_path):
    command = [sys.executable, ROOT / "experiments" / "planted.py", "--cache", tmp_path]
    report = subprocess.check_output([*command, "--first", "1", "--models", "1"], text=True)
    assert "reached in 1 of 1" in report
