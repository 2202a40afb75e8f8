"""Logs that tempt a search into accidents, or into never ending."""

from itertools import product
from random import Random

import pytest
from support import BLOCKS, step

import pyndr
from pyndr import Example, State

MOVES = {"east": (1, 0), "south": (0, 1), "west": (-1, 0), "north": (0, -1)}


def cell(x, y):
    return f"c{x}_{y}"


def grid(width, height):
    return [
        f"next({cell(x, y)}, {way}, {cell(x + i, y + j)})"
        for x, y, (way, (i, j)) in product(range(width), range(height), MOVES.items())
        if 0 <= x + i < width and 0 <= y + j < height
    ]


def probabilities(model, examples):
    return [prediction.probability for prediction in model.predict_all(examples)]


def bumps(side, n, rng):
    for _ in range(n):
        x, y, way = rng.randrange(side), rng.randrange(side), rng.choice(list(MOVES))
        i, j = MOVES[way]
        here = f"at({cell(x, y)})"
        facts = [*grid(side, side), here, f"facing({way})"]
        if 0 <= x + i < side and 0 <= y + j < side:
            yield step(facts, "forward", [f"at({cell(x + i, y + j)})"], [here])
        else:
            yield step(facts, "forward", ["crashed"])


@pytest.mark.parametrize("seed", range(2))
def test_a_crash_where_a_reference_fails_gets_a_rule(seed):
    model = pyndr.learn(list(bumps(3, 400, Random(seed))))
    assert len(model.rules) == 2
    assert min(probabilities(model, list(bumps(4, 50, Random(9))))) > 0.99


def descents(width, n, rng):
    cliff = range(1, width - 1)
    fixed = [f"above({cell(x, y)}, {cell(x, y + 1)})" for x in range(width) for y in range(3)]
    fixed += [f"start({cell(0, 3)})", *(f"cliff({cell(x, 3)})" for x in cliff)]
    for _ in range(n):
        x, y = rng.randrange(width), rng.randrange(3)
        there = cell(0, 3) if y == 2 and x in cliff else cell(x, y + 1)
        here = f"at({cell(x, y)})"
        yield step([*fixed, here], "down", [f"at({there})"], [here])


def test_a_fixed_map_is_described_and_not_listed():
    model = pyndr.learn(list(descents(12, 600, Random(0))))
    assert not any(rule.constants for rule in model.rules)
    assert min(probabilities(model, list(descents(15, 100, Random(1))))) > 0.99


@pytest.mark.parametrize(("objects", "n"), [(3, 200), (4, 200), (6, 30), (6, 200)])
def test_pure_noise_gets_no_rule(objects, n):
    rng, names = Random(objects), [f"o{i}" for i in range(objects)]
    facts = [f"p{i}({x})" for i in range(5) for x in names]
    facts += [f"r{i}({x}, {y})" for i in range(2) for x in names for y in names]

    def state():
        return State([fact for fact in facts if rng.random() < 0.3], names)

    examples = [
        Example(state(), "go({}, {})".format(*rng.sample(names, 2)), state()) for _ in range(n)
    ]
    assert not pyndr.learn(examples).rules


def test_the_order_of_a_log_does_not_matter():
    rng, servers = Random(0), [f"s{i}" for i in range(40)]
    log = []
    for storm in [False] * 320 + [True] * 320:
        up = [f"up({name})" for name in servers if rng.random() < 0.7]
        fails = [fact for fact in up if rng.random() < (0.4 if storm else 0.05)]
        log.append(step(up + ["storm"] * storm, "wait", delete=fails, objects=servers))
    model = pyndr.learn(log)
    assert any("storm" in rule.names for rule in model.rules)
    assert pyndr.learn(log[::-1]).rules == model.rules


def test_coins_that_land_alike_are_not_taken_for_independent():
    rng, coins = Random(0), ["c1", "c2"]
    both = [f"heads({coin})" for coin in coins]
    log = [
        Example(
            State(both * rng.randrange(2), coins), "flip", State(both * rng.randrange(2), coins)
        )
        for _ in range(60)
    ]
    unlike = Example(State([], coins), "flip", State(both[:1], coins))
    assert probabilities(pyndr.learn(log), [unlike])[0] < 0.01


def test_without_noise_even_the_accidents_of_physics_get_rules():
    examples = pyndr.generate("blocks", 150, seed=1)
    model = pyndr.learn(examples, concepts=BLOCKS / "concepts.pl", noise=False)
    changes = [example for example in examples if example.next_state != example.state]
    explained = [p for p in probabilities(model, changes) if p > 0.01]
    assert len(explained) > 0.85 * len(changes)
