"""Real values in examples and PPDDL worlds, and the refusal of NaN and infinity."""

import json
import subprocess
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, run

import pyndr
from pyndr import Example, PyndrError, State
from pyndr.logic.facts import Fact, calculate, normal_number


def as_json(facts):
    return json.dumps({"state": facts, "action": "go", "next_state": facts})


def as_terms(facts):
    return f"transition([{', '.join(facts)}], go, [{', '.join(facts)}])."


def as_trajectory(facts):
    state = " ".join("(= ({}) {})".format(*fact.split("=")) for fact in facts)
    return f"(:trajectory (:state {state}) (:action (go)) (:state {state}))"


def in_swipl(path):
    goal = f"load_examples('{path}'), forall(example(_, S, _, _), print(S))"
    command = ["swipl", "-q", "-g", goal, "-t", "halt", ROOT / "prolog" / "pyndr.pl"]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stdout + done.stderr


REFUSED = [
    (["f=1.5", "f=nan"], 2),
    (["g=a", "f=-Infinity", "f=2"], 2),
    (["f=inf", "f=NaN"], 1),
    (["f=bob", "f=1", "f=1.0Inf"], 3),
]


@pytest.mark.parametrize("layout", [as_json, as_terms, as_trajectory])
@pytest.mark.parametrize(("facts", "line"), REFUSED)
def test_nan_and_infinity_are_refused_with_their_line(write, layout, facts, line):
    path = write("\n".join(layout([fact]) for fact in facts))
    with pytest.raises(PyndrError, match="not a finite number") as caught:
        pyndr.load_examples(path)
    assert (caught.value.source, caught.value.line) == (str(path), line)
    if layout is as_terms:
        assert f"{path}:{line}: f has the value" in in_swipl(path)


@pytest.mark.parametrize("layout", [as_json, as_terms, as_trajectory])
@pytest.mark.parametrize("facts", [["f=nan", "f=bob"], ["f='nan'", "f=1"]])
def test_nan_is_a_name_among_names_or_in_quotes(write, tmp_path, layout, facts):
    path = write("\n".join(layout([fact]) for fact in facts))
    first = pyndr.load_examples(path)[0]
    assert first.state.facts == {Fact("f", (), "nan")}
    if layout is as_terms:
        assert in_swipl(path).startswith("[f=nan][")
    for name in ("alone.pl", "alone.jsonl"):
        pyndr.save_examples([first], tmp_path / name)
        assert pyndr.load_examples(tmp_path / name) == [first]


def test_a_state_refuses_them_too():
    for facts in ("f=nan", "f(a)=1, f(b)=inf", [Fact("f", (), float("nan"))]):
        with pytest.raises(PyndrError, match="not a finite number"):
            State(facts)
    with pytest.raises(PyndrError, match="not a finite number"):
        State("f=1").changed(["f=inf"], ["f=1"])
    named = State("name(a)=nan, name(b)=bob").changed(delete=["name(b)=bob"])
    assert list(named) == ["name(a)='nan'"]
    refused = run("query", ROOT / "tests/stored/model-2.pl", "true", "--state", "heat=nan")
    assert (refused.returncode, "not a finite number" in refused.stderr) == (1, True)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_reals_survive_saving(tmp_path_factory, number):
    examples = [Example(f"f={number!r}", "go", f"f={-number!r}")]
    for name in ("e.pl", "e.jsonl"):
        pyndr.save_examples(examples, path := tmp_path_factory.getbasetemp() / name)
        (loaded,) = pyndr.load_examples(path)
        assert loaded == examples[0]
        assert [fact.value for fact in loaded.state.facts] == [pytest.approx(number, rel=1e-11)]


def test_python_and_prolog_calculate_alike(write):
    rng = Random(0)
    effects = "s = a() + b(), d = a() - b(), p = a() * b()"
    model = pyndr.load_model(write(f"pyndr_model(2). rule(go, [], [], [1: [{effects}]])."))
    assert calculate("-", 359.85896622, 359.86) == -0.00103378
    for _ in range(200):
        a = normal_number(round(rng.uniform(-1000, 1000), rng.randrange(10)))
        b = normal_number(round(rng.choice([a, rng.random() / 1000]), rng.randrange(8)))
        results = [f"{name}={calculate(op, a, b)}" for name, op in zip("sdp", "+-*", strict=True)]
        (outcome,) = model.predict(f"a={a}, b={b}", "go").outcomes
        assert set(outcome.add) == set(results)


TANK = """
(define (domain tank)
  (:functions (level) (rate) - number)
  (:action fill :precondition (< (+ (level) (rate)) 0.75)
    :effect (probabilistic 0.5 (increase (level) (rate))
                           0.25 (and (increase (level) 0.7) (decrease (level) 1e-1))))
  (:action halve :effect (and (scale-down (level) 2) (scale-up (rate) 2.5)))
  (:action share :effect (assign (level) (/ (rate) (level)))))
(define (problem p) (:domain tank) (:init (= (level) 0.1) (= (rate) .2)) (:goal (= (level) 0.3)))
"""


@pytest.mark.parametrize(
    ("level", "action", "expected"),
    [
        (0.1, "fill", {"level=0.3, rate=0.2": 0.5, "level=0.7, rate=0.2": 0.25, "": 0.25}),
        (0.4, "fill", {"level=0.6, rate=0.2": 0.5, "level=1, rate=0.2": 0.25, "": 0.25}),
        (0.55, "fill", {"": 1}),
        (3, "halve", {"level=1.5, rate=0.5": 1}),
        (0.6, "share", {"level=0.333333333333, rate=0.2": 1}),
        (0, "share", {"": 1}),
    ],
)
def test_a_ppddl_world_has_real_values(write, level, action, expected):
    state = State(f"level={level}, rate=0.2")
    law = pyndr.load_world(write(TANK, "tank.pddl")).law(state, action)
    assert {"" if after == state else str(after): p for after, p in law.items()} == expected


def test_its_examples_and_goal_agree_with_its_law(write):
    world = pyndr.load_world(write(TANK, "tank.pddl"))
    assert all(world.law(e.state, e.action)[e.next_state] for e in pyndr.generate(world, 50))
    model = pyndr.load_model(write("pyndr_model(2)."))
    assert [bool(model.query(world.goal, f"level={x}")) for x in (0.3, 0.31)] == [True, False]


def test_a_trajectory_has_real_values(write):
    (example,) = pyndr.load_examples(write(as_trajectory(["f=0.370", "g=2.0", "h=-1E-3"])))
    assert str(example.state) == "f=0.37, g=2, h=-0.001"
