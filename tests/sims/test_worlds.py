from collections import Counter

import pytest

import pyndr
from pyndr import PyndrError, State
from pyndr.logic.facts import parse_action

STACK = "table(t), block(a), block(b), on(a,b), on(b,t), clear(a), inhand_nil"
HELD = "table(t), block(a), block(b), inhand(a), on(b,t), clear(b)"
LIFT = "+inhand(a) -clear(a) -inhand_nil"
DROP = "+clear(a) +inhand_nil"
DEPOT = "at(t1,l1), at(d1,l1), at(o1,l1), empty(t1)"


def law(world, state, action):
    """The law, with each next state written as its changes."""
    before = State(state)
    return {
        " ".join(
            [
                *(f"+{f}" for f in after if f not in before),
                *(f"-{f}" for f in before if f not in after),
            ]
        ): p
        for after, p in pyndr.load_world(world).law(before, parse_action(action)).items()
    }


@pytest.mark.parametrize(
    ("state", "action", "expected"),
    [
        (
            STACK,
            "pickup(a,b)",
            {f"+clear(b) {LIFT} -on(a,b)": 0.7, "+on(a,t) -on(a,b)": 0.2, "": 0.1},
        ),
        (
            f"{STACK}, wet",
            "pickup(a,b)",
            {f"+clear(b) {LIFT} -on(a,b)": 0.33, "+on(a,t) -on(a,b)": 0.33, "": 0.34},
        ),
        (
            "table(t), on(a,t), clear(a), inhand_nil",
            "pickup(a,t)",
            {f"{LIFT} -on(a,t)": 0.8, "": 0.2},
        ),
        (STACK, "pickup(b,t)", {"": 1}),
        (
            HELD,
            "puton(a,b)",
            {
                f"{DROP} +on(a,b) -clear(b) -inhand(a)": 0.7,
                f"{DROP} +on(a,t) -inhand(a)": 0.2,
                "": 0.1,
            },
        ),
        (HELD, "puton(a,t)", {f"{DROP} +on(a,t) -inhand(a)": 0.8, "": 0.2}),
        (STACK, "paint(a)", {"+painted(a)": 0.6, "+painted(a) +wet": 0.1, "": 0.3}),
        (f"{STACK}, wet", "paint(a)", {"+painted(a)": 0.7, "": 0.3}),
        ("wet", "dry", {"-wet": 0.9, "": 0.1}),
    ],
)
def test_the_gripper_follows_figure_8(state, action, expected):
    assert law("slippery-gripper", state, action) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("state", "action", "change"),
    [
        (DEPOT, "load(o1,t1,l1)", "+in(o1,t1) -at(o1,l1)"),
        ("at(t1,l1), in(o1,t1)", "unload(o1,t1,l1)", "+at(o1,l1) -in(o1,t1)"),
        (DEPOT, "board(d1,t1,l1)", "+driving(d1,t1) -at(d1,l1) -empty(t1)"),
        (
            "at(t1,l1), driving(d1,t1)",
            "disembark(d1,t1,l1)",
            "+at(d1,l1) +empty(t1) -driving(d1,t1)",
        ),
        ("at(t1,l1), driving(d1,t1), link(l1,l2)", "drive(t1,l1,l2,d1)", "+at(t1,l2) -at(t1,l1)"),
    ],
)
def test_trucks_follow_figure_9(state, action, change):
    assert law("trucks", state, action) == pytest.approx({change: 0.9, "": 0.1})
    assert law("trucks", state.replace("at(t1,l1)", "at(t1,l3)"), action) == {"": 1}


def test_a_walker_may_take_any_path():
    found = law("trucks", "at(d1,l1), path(l1,l2), path(l1,l3)", "walk(d1,l1,l2)")
    assert found == pytest.approx({"+at(d1,l2) -at(d1,l1)": 0.95, "+at(d1,l3) -at(d1,l1)": 0.05})


@pytest.mark.parametrize("name", ["slippery-gripper", "trucks"])
def test_about_half_of_each_action_can_change_the_state(name):
    world, able, seen = pyndr.load_world(name), Counter(), Counter()
    for example in pyndr.generate(world, 1500, seed=4):
        truth = world.law(example.state, example.action)
        assert sum(truth.values()) == pytest.approx(1)
        assert example.next_state in truth
        seen[example.action.name] += 1
        able[example.action.name] += list(truth) != [example.state]
    assert {action: able[action] / seen[action] for action in seen} == pytest.approx(
        dict.fromkeys(world.signatures, 0.5), abs=0.1
    )


def test_a_seed_fixes_the_sample_and_a_smaller_sample_is_its_start():
    sample = pyndr.generate("trucks", 20, seed=1)
    assert pyndr.generate("trucks", 10, seed=1) == sample[:10]
    assert pyndr.generate("trucks", 20, seed=2) != sample


def test_variational_distance_is_the_mean_gap_in_probability(model_of):
    rule = "rule(flip_coupled, [], [], [0.8: [heads(c1), heads(c2)], 0.2: []])."
    examples = [
        pyndr.Example("heads(c1)", "flip_coupled", after, ["c2"])
        for after in ("heads(c1), heads(c2)", "")
    ]
    assert model_of(rule).evaluate(examples, "coins").distance == pytest.approx((0.3 + 0.5) / 2)


def test_an_unknown_world_lists_the_known_ones():
    with pytest.raises(PyndrError, match=r"no world 'truck'; choose from .*trucks"):
        pyndr.generate("truck", 1)
