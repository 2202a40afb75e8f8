"""Judging models of a world in which every next state is unlikely."""

import json
import pickle
import re
from math import log10, prod
from random import Random

import pytest
from pytest import approx
from support import step

import pyndr

UP = [f"up(s{n})" for n in range(60)]


def failing(p):
    return rf"rule(wait, [each(X): [up(X)]], [], [{p}: [\+ up(X)], {1 - p}: []])."


class Servers:
    """Each of 60 servers fails with probability 0.3. Its law is too large to list."""

    def example(self, rng):
        return step(UP, "wait", delete=[fact for fact in UP if rng.random() < 0.3])

    def law(self, state, action):
        return self

    def get(self, after, default):
        return prod(0.7 if fact in after else 0.3 for fact in UP)


@pytest.fixture(scope="module")
def log():
    return [Servers().example(Random(seed)) for seed in range(40)]


def test_the_true_model_beats_a_wrong_one_which_beats_a_useless_one(model_of, log):
    useless = ["rule(wait, [], [], [1: []]).", "rule(wait, [], [], [1: noise])."]
    true, wrong, empty, noise = (
        model_of(text).evaluate(log, Servers()) for text in (failing(0.3), failing(0.15), *useless)
    )
    assert noise.log_likelihood > true.log_likelihood
    assert true.skill > wrong.skill > empty.skill == noise.skill == 0
    assert true.total_variation == approx(0, abs=1e-9)
    assert 0.5 < wrong.total_variation < empty.total_variation == noise.total_variation == 1
    seen = sum(60 - len(example.next_state) for example in log)
    brier = seen * 0.7**2 + (2400 - seen) * 0.3**2
    expected = {"seen": seen, "expected": 720, "brier": brier, "skill": 1 - brier / seen}
    assert json.loads(json.dumps(true.as_json()))["changes"] == {"up": approx(expected)}
    rows = [re.split(r"  +", line) for line in str(true).splitlines()]
    assert ["up", str(seen), "720.0", f"{1 - brier / seen:.3f}"] in rows


def test_total_variation_is_half_the_summed_gap(model_of):
    model = model_of("rule(flip_coupled, [], [], [0.8: [heads(c1), heads(c2)], 0.2: []]).")
    sides = ("heads(c1), heads(c2)", "", "heads(c2)")  # the world cannot give the last
    examples = [pyndr.Example("heads(c1)", "flip_coupled", after, ["c2"]) for after in sides]
    assert model.evaluate(examples, "coins").total_variation == approx((0.3 + 0.5 + 0.2) / 2)
    assert model.evaluate(examples[2:], "coins").total_variation is None


def test_bad_luck_among_many_draws_is_no_mistake(model_of, log, tmp_path):
    model = model_of(failing(0.3))
    pyndr.write_report(tmp_path / "r.html", model, log, [])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "None: each next state is explained." in page
    assert "<td>720.0</td>" in page
    burnt = [step(UP, "wait", [f"burnt(s{n})"], UP[n:40]) for n in range(3)]
    found = model.evaluate(log + burnt)
    (mistake,) = found.overall.mistakes
    assert (found.impossible, mistake.examples, mistake.ruled_out) == (3, 3, "burnt(s0)")
    assert ", ... (impossible)\n    ruled out burnt(s0)" in str(found)


def test_a_probability_that_underflows_is_not_impossible(model_of):
    model, example = model_of(failing(2**-20)), step(UP, "wait", delete=UP)
    found = model.evaluate([example])
    assert (found.impossible, found.noise) == (0, 0)
    assert found.log_likelihood == approx(-1200 * log10(2))
    assert "below 1e-300" in str(found)
    assert "below 1e-300" in str(model.predict(UP, "wait", example.next_state))


@pytest.mark.parametrize(
    ("after", "seen", "brier"),
    [("f=1", 1, 0.19), ("f=2", 1, 0.39), ("f=3", 1, 0.69), ("", 1, 0.69), ("f=0", 0, 0.49)],
)
def test_a_function_changes_once_and_its_value_counts(model_of, after, seen, brier):
    model = model_of("rule(go, [], [], [0.5: [f = 1], 0.3: [f = 2], 0.2: []]).")
    found = model.evaluate([pyndr.Example("f=0", "go", after)]).changes["f"]
    assert (found.seen, found.expected, found.brier) == approx((seen, 0.8, brier))
    assert found.skill == (approx(1 - brier) if seen else None)


def test_inputs_and_derived_facts_have_no_skill(model_of):
    model = model_of(
        "input(t). derived(busy). busy :- held(X). rule(go(X), [], [], [1: [held(X)]])."
    )
    found = model.evaluate([pyndr.Example("t=1", "go(a)", "t=2, held(a), busy")])
    assert (list(found.changes), found.skill) == (["held"], 1)


def test_an_evaluation_that_was_pickled_without_skills_opens(model_of, log):
    found = model_of(failing(0.3)).evaluate(log[:1])
    for name in ("changes", "skill", "total_variation"):
        del vars(found)[name]
    opened = pickle.loads(pickle.dumps(found))
    assert (opened.changes, opened.skill) == ({}, None)
    assert "skill" not in str(opened)
