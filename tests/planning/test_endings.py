"""Learning when an episode ends, keeping it, and planning with it."""

from itertools import product

import pytest

import pyndr
from pyndr import Example, PyndrError, PyndrWarning

ROADS = """pyndr_model(2).
ending(over).
over :- at(X), pit(X).
rule(go(Y), [X: [at(X)]], [road(X, Y)], [1.0: [at(Y), \\+ at(X)]]).
"""
MAP = "road(a,p), road(p,z), road(a,b), road(b,c), road(c,z), pit(p)"


@pytest.fixture
def roads(write):
    return pyndr.load_model(write(ROADS))


def test_the_goal_planner_goes_around_an_ending_but_may_finish_in_one(roads):
    action, steps = pyndr.plan(roads, f"at(a), {MAP}", goal="at(z)")
    assert (str(action), steps) == ("go(b)", 3)
    assert pyndr.plan(roads, f"at(a), {MAP}", goal="at(p)").value == 1
    assert pyndr.plan(roads, f"at(p), {MAP}", goal="at(z)").action is None


def test_the_reward_planner_earns_nothing_beyond_an_ending(roads):
    action, value = pyndr.plan(roads, f"at(a), {MAP}", reward="at(z)", depth=4, discount=1)
    assert (str(action), value) == ("go(b)", 2)


def test_the_ending_is_printed_renamed_and_stored(roads, tmp_path):
    roads.rename({"over": "fallen"}).save(tmp_path / "saved.pl")
    assert "ends in a state where fallen holds" in str(pyndr.load_model(tmp_path / "saved.pl"))


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("ending(pit).", "has to be a concept without arguments"),
        ("ending(over). ending(over).", "only one ending"),
    ],
)
def test_a_wrong_ending_is_refused(write, new, message):
    with pytest.raises(PyndrError, match=message) as caught:
        pyndr.load_model(write(ROADS.replace("ending(over).", new)))
    assert caught.value.line == 2


def lamps(ends):
    """Every state of three lamps and a fuse, reached by a tick of the clock."""
    for bits in product([False, True], repeat=4):
        lit = [f"lit({name})" for name, on in zip("abc", bits, strict=False) if on]
        state = ["lamp(a)", "lamp(b)", "lamp(c)", *lit, *["fuse"] * bits[3]]
        yield from [Example(state, "tick", [*state, "late"], done=ends(len(lit), bits[3]))] * 4


@pytest.mark.parametrize(
    "ends",
    [
        lambda lit, fuse: not fuse,
        lambda lit, fuse: lit == 0 or not fuse,
        lambda lit, fuse: lit == 1 and fuse,
        lambda lit, fuse: True,
    ],
)
def test_the_ending_is_learned_and_survives_a_file(ends, tmp_path):
    examples = list(lamps(ends))
    learned = pyndr.learn(examples)
    learned.save(tmp_path / "model.pl")
    model = pyndr.load_model(tmp_path / "model.pl")
    assert str(model) == str(learned)
    for example in examples[::4]:
        assert bool(model.query(model.ending, example.next_state)) == example.done
        assert not model.query(model.ending, example.state)


def test_learning_on_replaces_the_ending_only_if_the_examples_have_one():
    first = pyndr.learn(lamps(lambda lit, fuse: fuse))
    assert pyndr.learn(lamps(lambda *_: False), start=first).concepts == first.concepts
    second = pyndr.learn(lamps(lambda lit, fuse: not fuse), start=first)
    assert [concept.name for concept in second.concepts] == [second.ending]
    assert second.query(second.ending, "lamp(a), late")


def test_the_paper_has_no_endings():
    assert pyndr.learn(lamps(lambda lit, fuse: fuse), paper=True).ending is None


def test_an_ending_that_no_state_shows_brings_a_warning():
    examples = [Example("a", "wait", "b", done=n % 10 == 0) for n in range(50)]
    with pytest.warns(PyndrWarning, match="5 examples end an episode.*wrong about the ending in 5"):
        assert pyndr.learn(examples).ending is None
