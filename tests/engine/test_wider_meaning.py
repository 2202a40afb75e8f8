"""What each part of the wider language means, against probabilities worked out by hand."""

from math import prod

import pytest
from support import ROOT

import pyndr
from pyndr import PyndrError, State

MODEL = pyndr.load_model(ROOT / "tests" / "stored" / "model-2.pl")
WAGON = "yard(a), yard(b), parked(a), aboard(c), at(c,a), aboard(d), at(d,a), at(e,a)"
CAR = "fuel(c)=5, cost(p)=1.5, x(c)=0, x(p)=7, heat=0.2"


def changes(state, action):
    prediction = MODEL.predict(state, action)
    return {
        " ".join([*o.add, *(f"-{f}" for f in o.delete)]): o.probability for o in prediction.outcomes
    }


@pytest.mark.parametrize(
    ("state", "action", "expected"),
    [
        (
            WAGON,
            "haul(b)",
            {
                "parked(b) at(c,b) at(d,b) -parked(a) -at(c,a) -at(d,a)": 0.75,
                "parked(depot) -parked(a)": 0.25,
            },
        ),
        (WAGON, "haul(a)", {"": 1}),
        (WAGON + ", loose(d)", "haul(b)", {"": 1}),
        (
            "at(m,a), way(a,b), way(a,c), way(a,d), way(a,a), shut(d)",
            "wander(m)",
            {"at(m,b) -at(m,a)": 0.3, "at(m,c) -at(m,a)": 0.3, "": 0.4},
        ),
        ("at(m,a)", "wander(m)", {"": 1}),
        (
            CAR,
            "drive(c,p)",
            {
                "heat=0.3 fuel(c)=3.5 x(c)=7 -heat=0.2 -fuel(c)=5 -x(c)=0": 0.72,
                "flat(c) heat=0.3 fuel(c)=3.5 x(c)=7 -heat=0.2 -fuel(c)=5 -x(c)=0": 0.08,
                "fuel(c)=3 -fuel(c)=5": 0.18,
                "flat(c) fuel(c)=3 -fuel(c)=5": 0.02,
            },
        ),
        ("fuel(c)=1, cost(p)=2, heat=1", "drive(c,p)", {"flat(c)": 0.1, "": 0.9}),
        ("fuel(c)=5, cost(p)=2, heat=870.5, flat(c)", "drive(c,p)", {"": 0.5}),
        (
            "up(a), hot(a), up(b), hot(c)",
            "wait",
            {"": 0.45, "-up(a)": 0.45, "-up(b)": 0.05, "-up(a) -up(b)": 0.05},
        ),
    ],
)
def test_the_stored_model_of_format_version_2(state, action, expected):
    assert changes(state, action) == pytest.approx(expected)


def test_a_next_state_that_is_not_listed_has_its_exact_probability():
    state = State([f"up(s{n})" for n in range(60)] + [f"hot(s{n})" for n in range(20)])
    after = state.changed(delete=[f"up(s{n})" for n in range(0, 60, 2)])
    prediction = MODEL.predict(state, "wait", after)
    assert prediction.probability == pytest.approx(prod([0.5**20, 0.1**20, 0.9**20]))
    assert len(prediction.outcomes) == 32
    assert prediction.omitted == pytest.approx(1 - 32 * 0.5**20 * 0.9**40)
    assert "not listed" in str(prediction)
    assert prediction.as_json()["rules"] == [5, 6]


def test_draws_that_make_the_same_change_overlap(write):
    rule = "rule(ring, [each(X): [bell(X)]], [], [0.5: [loud], 0.5: []])."
    model = pyndr.load_model(write(f"pyndr_model(2). {rule}"))
    state = State("bell(a), bell(b), bell(c)")
    assert model.predict(state, "ring", state.changed(["loud"])).probability == 7 / 8


def test_only_a_model_with_a_wider_part_is_written_as_version_2(tmp_path):
    for version in (1, 2):
        model = pyndr.load_model(ROOT / "tests" / "stored" / f"model-{version}.pl")
        model.save(tmp_path / "model.pl")
        assert f"pyndr_model({version})." in (tmp_path / "model.pl").read_text()
        assert pyndr.load_model(tmp_path / "model.pl") == model


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ("[], [every(Z: [p(Z)], [q(Z)])], [1: []]", "not a literal"),
        ("[], [some(X: [p(X)])], [1: []]", "new variable"),
        ("[], [some(Z: [p(Z)]), q(Z)], [1: []]", "Z in the context"),
        ("[], [], [1: [every(Z: [p(Z)], [f(X) = Z])]]", "several objects"),
        ("[], [], [1: [one_of(Z: [], [p(Z)]), one_of(Z: [], [q(Z)])]]", "only one one_of"),
        ("[], [f(X) < 1.0Inf], [1: []]", "not a finite number"),
        ("[], [], [1: []], [group(-1)]", "a group is"),
    ],
)
def test_a_mistake_in_a_wider_rule_is_named(write, parts, cause):
    with pytest.raises(PyndrError, match=f":2: .*{cause}"):
        pyndr.load_model(write(f"pyndr_model(2).\nrule(go(X), {parts})."))


@pytest.mark.parametrize("effect", ["alarm", "level = 1"])
def test_a_listed_probability_is_exact_where_draws_overlap(model_of, effect):
    """The last draw always does what each of the others may, so results that were cut merge."""
    each = f"rule(go, [each(X): [up(X)]], [], [0.3: [hit(X)], 0.2: [{effect}], 0.5: []])."
    model = model_of(f"{each} rule(go, [], [], [1: [{effect}]], [group(1)]).")
    prediction = model.predict(["level=0", *(f"up(s{n})" for n in range(7))], "go")
    listed = [outcome.probability for outcome in prediction.outcomes]
    hits = [len(outcome.add) - 1 for outcome in prediction.outcomes]
    assert listed == pytest.approx([0.3**n * 0.7 ** (7 - n) for n in hits])
    assert listed == sorted(listed, reverse=True)
    assert hits[0] == 0
