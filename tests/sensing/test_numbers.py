import random
from itertools import pairwise

import pytest

from pyndr import Example, State
from pyndr.logic.facts import Fact
from pyndr.logic.state import unchecked_state
from pyndr.sensing.jitter import roundest
from pyndr.sensing.numbers import Steadier, spreads, steadied

SPREAD = 0.002


def walk(law, start, spread=SPREAD, length=20, digits=6):
    """1,000 examples in episodes, in which `law` gives the action and changes the values."""
    rng, sensor, examples = random.Random(0), random.Random(1), []

    def read(values):
        noisy = {f"x({k})": round(sensor.gauss(v, spread), digits) for k, v in values.items()}
        return State(noisy)

    while len(examples) < 1000:
        values = {name: start(rng) for name in "abc"}
        state = read(values)
        for _ in range(length):
            action = law(rng, values, *rng.sample("abc", 2))
            examples.append(Example(state, action, state := read(values)))
    return examples


def anywhere(rng):
    return round(rng.uniform(0, 10), 4)


def slide(rng, values, a, b):
    action = rng.choice(["push", "home", "meet"])
    if rng.random() < 0.8:
        values[a] = {"push": values[a] + 0.05, "home": 0.125, "meet": values[b]}[action]
    return f"{action}({a},{b})"


def tick(rng, values, a, b):
    values.update({name: value + 0.25 for name, value in values.items()})
    return "tick"


def drift(rng, values, a, b):
    values.update({name: rng.gauss(value, 0.01) for name, value in values.items()})
    return "wait"


def redraw(rng, values, a, b):
    values.update({name: rng.random() for name in values})
    return "wait"


def x(state, name):
    return next(fact.value for fact in state.facts if fact.args == (name,))


def hiding(text, *places):
    state = State(text)
    return unchecked_state(state.facts, state.objects, frozenset(places))


@pytest.mark.parametrize("length", [1, 20])
@pytest.mark.parametrize("law", [slide, tick])
def test_the_spread_is_found(law, length):
    assert spreads(walk(law, anywhere, length=length)) == {"x": pytest.approx(SPREAD, rel=0.1)}


def test_the_spread_of_coarsely_rounded_readings_is_found():
    assert spreads(walk(slide, anywhere, digits=3)) == {"x": pytest.approx(SPREAD, rel=0.1)}


@pytest.mark.parametrize("law", [slide, tick, drift, redraw])
def test_exact_readings_have_no_spread(law):
    assert spreads(walk(law, random.Random.random, spread=0)) == {}


@pytest.mark.parametrize("length", [1, 20])
def test_steps_constants_and_copies_become_exact(length):
    def happened(example):
        a, b = example.action.args
        old, new = x(example.state, a), x(example.next_state, a)
        return example.state == example.next_state, {
            "push": round(new - old, 9) == 0.05,
            "home": new == 0.125,
            "meet": new == x(example.state, b),
        }[example.action.name]

    truth = walk(slide, anywhere, spread=0, length=length)
    found = steadied(walk(slide, anywhere, length=length), {"x": SPREAD})
    assert sum(happened(a) != happened(b) for a, b in zip(found, truth, strict=True)) <= 10


def test_a_sparse_lattice_is_recovered():
    def start(rng):
        return rng.randrange(10_000) / 4

    found = steadied(walk(tick, start, length=1), {"x": SPREAD})
    assert found == walk(tick, start, spread=0, length=1)


def test_everything_else_is_kept():
    before = hiding("x=1.001, n=0.123456, lit", Fact("open"))
    origin = {"from_trajectory": True, "constants": ("a",), "place": ("log", 3)}
    example = Example(before, "go(a)", "x=0.999, n=2", done=True, reward=2, **origin)
    [found] = steadied([example.with_barred(["stop"])], {"x": SPREAD})
    true = hiding("x=1, n=0.123456, lit", Fact("open"))
    assert found == Example(true, "go(a)", "x=1, n=2", done=True, reward=2)
    assert {name: getattr(found, name) for name in origin} == origin
    assert [str(action) for action in found.barred] == ["stop"]
    assert steadied([example], {})[0] is example


def test_an_unknown_value_follows_the_usual_step():
    states = [State(f"n={2 * i}, colour=red") for i in range(8)]
    read = [
        hiding("", Fact("n"), Fact("colour")) if i in (0, 3, 4) else s for i, s in enumerate(states)
    ]

    def episode(states):
        return [Example(states[i], "add", states[i + 1]) for i in range(7)]

    assert steadied(episode(read), {}) == episode(states)


def test_rounding_goes_as_far_as_the_error_allows():
    assert roundest(0.0498, 0.001) == 0.05
    assert roundest(0.0498, 0.00001) == 0.0498
    assert roundest(-0.0004, 0.001) == 0


def test_an_agent_takes_the_values_that_it_expects():
    expected = [State("x(a)=0.1234, x(b)=2, x(e)=7"), State("x(a)=0.1734, x(b)=2, x(e)=8")]
    seen = "x(a)=0.175, x(b)=3.001, x(c)=0.171, n=0.4999, lit"
    found = Steadier({"x": SPREAD}).update(expected, hiding(seen, Fact("x", ("e",))))
    assert found == State("x(a)=0.1734, x(b)=3, x(c)=0.1734, x(e)=7, n=0.4999").facts


def test_constants_that_are_not_round_stay_constant():
    def toggle(rng, values, a, b):
        action = rng.choice(["open", "shut", "drop"])
        values[a] = 1 / 3 if action == "shut" else 6 / 7
        return f"{action}({a})"

    found = steadied(walk(toggle, lambda rng: 1 / 3), {"x": SPREAD})
    values = sorted({fact.value for example in found for fact in example.facts})
    assert values == pytest.approx([1 / 3, 6 / 7], abs=SPREAD / 2)


def test_a_value_stays_the_same_across_an_unknown_reading():
    states = [State("x=0.1231"), hiding("", Fact("x")), State("x=0.1262")]
    first, second = steadied([Example(a, "wait", b) for a, b in pairwise(states)], {"x": SPREAD})
    assert first.state == first.next_state == second.next_state
