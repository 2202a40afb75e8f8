"""Acting on an estimate of the state."""

from dataclasses import replace
from itertools import product
from math import prod
from random import Random

import pytest
from faulty import Faulty

import pyndr
from pyndr.logic.facts import Action, Fact
from pyndr.logic.sensor import Sensor
from pyndr.sensing.belief import Belief

PICKING = r"""
rule(pick(X), [], [clear(X), ontable(X), handempty],
     [0.85: [holding(X), \+ clear(X), \+ handempty, \+ ontable(X)], 0.15: []]).
default_rule(pick(X), [1.0: []]).
default_rule(wave, [1.0: []]).
"""
NAMES = ("clear", "ontable", "handempty", "holding")
READY, HELD, PICK = "clear(a), ontable(a), handempty", "holding(a)", Action("pick", ("a",))


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.pl").write_text(f"pyndr_model(1).\n{PICKING}")
    sensors = tuple(Sensor(name, 0.02, 0.02) for name in NAMES)
    return replace(pyndr.load_model(tmp_path / "model.pl"), sensors=sensors)


class Table:
    """`frames` replace the readings with those numbers. A pick works if it can."""

    actions = ("pick(a)", "wave")

    def __init__(self, frames, first=READY, can_wait=True):
        self.frames, self.first, self.can_wait = frames, first, can_wait

    def start(self, rng):
        self.true, self.time = self.first, -1
        self.step(None)
        return self

    def step(self, action):
        self.true = HELD if action == PICK and self.true == READY else self.true
        self.time += 1
        self.state = pyndr.State(self.frames.get(self.time, self.true))
        return self.state

    def close(self):
        pass


def play(model, world, **options):
    return pyndr.run(model, world, goal=HELD, idle=False, **options).episodes[0]


@pytest.mark.parametrize("can_wait", [True, False])
@pytest.mark.parametrize("steps", [8, 100])
@pytest.mark.parametrize("frame", ["clear(a), ontable(a)", f"{READY}, {HELD}", HELD])
def test_one_bad_frame_is_neither_a_dead_end_nor_the_goal(model, frame, steps, can_wait):
    world = Table({0: frame}, can_wait=can_wait)
    trial = play(model, world, steps=steps)
    assert trial.success
    assert world.true == HELD
    assert can_wait or all(step.action for step in trial.steps)


def test_without_sensors_a_reading_is_the_state(model):
    trial = play(replace(model, sensors=()), Table({0: "clear(a), ontable(a)"}))
    assert trial.dead_end
    assert not trial.steps


def test_a_real_dead_end_still_ends_the_episode(model):
    trial = play(model, Table({}, first="clear(a), ontable(a)"))
    assert trial.dead_end
    assert 0 < len(trial.steps) < 10


def test_unknown_facts_are_estimated_without_sensors(model):
    hidden = {"clear(a)": True, "ontable(a)": True, "handempty": None}
    world = Table({0: hidden, 2: {HELD: None}})
    trial = play(replace(model, sensors=()), world)
    assert trial.success
    assert [step.action for step in trial.steps] == [None, PICK]
    assert "but read   ? holding(a)" in str(trial.steps[-1])


def test_a_false_fact_brings_no_object(model):
    belief = Belief(model, pyndr.State(READY))
    for reading in (READY, f"{READY}, clear(ghost)"):
        belief.update(model, None, pyndr.State(reading))
    assert belief.state.objects == {"a"}


def test_the_belief_recovers_from_a_change_that_no_rule_explains(model):
    belief = Belief(model, pyndr.State(READY))
    for reading in [READY] * 50 + [HELD] * 3:
        belief.update(model, None, pyndr.State(reading))
    assert belief.state == pyndr.State(HELD)


def test_a_step_agrees_with_bayes_rule_over_whole_states(model):
    rate = 0.2
    model = replace(model, sensors=tuple(Sensor(name, rate, rate) for name in NAMES))
    facts = [Fact(name, () if name == "handempty" else ("a",)) for name in NAMES]
    first, second = (1, 1, 1, 1), (0, 1, 0, 1)
    joint = []
    for state in product((0, 1), repeat=4):
        for p, after in [(0.85, (0, 0, 0, 1)), (0.15, state)] if all(state[:3]) else [(1, state)]:
            pairs = zip(state + after, first + second, strict=True)
            joint.append((p * prod(1 - rate if x == y else rate for x, y in pairs), after))
    readings = [pyndr.State(x for x, y in zip(facts, r, strict=True) if y) for r in (first, second)]
    belief = Belief(model, readings[0])
    belief.update(model, PICK, readings[1])
    for n, fact in enumerate(facts):
        exact = sum(p * after[n] for p, after in joint) / sum(p for p, _ in joint)
        assert belief.chances[fact] == pytest.approx(exact, abs=0.01)


def with_sensors(model, rate):
    names = (symbol.name for symbol in model.vocabulary if symbol.kind == "predicate")
    return replace(model, sensors=tuple(Sensor(name, rate, rate) for name in names))


@pytest.mark.parametrize("errors", [{"flip": 0.02}, {"hide": 0.2}])
def test_goals_are_truly_reached_through_a_faulty_sensor(errors):
    model = with_sensors(pyndr.learn(pyndr.generate("slippery-gripper", 500)), 0.02)
    world = Faulty(pyndr.load_world("slippery-gripper"), **errors)
    run = pyndr.run(model, world, goal="painted(b1), painted(b2)", episodes=10, idle=False)
    assert run.success_rate >= 0.9


def test_exploring_keeps_the_readings_as_its_examples(model):
    frames = dict.fromkeys(range(1, 100, 2), "ontable(a), handempty")
    world = Table(frames)
    world.actions = ("wave",)
    seen = pyndr.explore(world, 6, start=model, strategy="random").exploration.examples
    assert [e.next_state for e in seen] == [pyndr.State(x) for x in [frames[1], READY] * 3]


def test_a_world_that_moves_on_is_followed_better_than_it_is_read(tmp_path):
    """Thirty lamps give too many next states to list."""
    (tmp_path / "model.pl").write_text(r"""pyndr_model(3).
        rule(A, [each(X): [lamp(X)]], [lit(X)], [0.1: [\+ lit(X)], 0.9: []]).
        rule(A, [each(X): [lamp(X)]], [\+ lit(X)], [0.02: [lit(X)], 0.98: []]).
        default_rule(wave, [1.0: []]).""")
    rate, rng, lamps = 0.2, Random(0), [f"l{n}" for n in range(30)]
    model = replace(pyndr.load_model(tmp_path / "model.pl"), sensors=(Sensor("lit", rate, rate),))
    lit, exact, belief = dict.fromkeys(lamps, True), dict.fromkeys(lamps, 0.5), None
    misread = mistaken = best = 0
    for _ in range(20):
        seen = {x: lit[x] != (rng.random() < rate) for x in lamps}
        reading = pyndr.State(
            {f"lamp({x})": True for x in lamps} | {f"lit({x})": seen[x] for x in lamps}
        )
        if belief is None:
            belief = Belief(model, reading)
        else:
            belief.update(model, Action("wave"), reading)
        for x in lamps:  # the forward algorithm, which is exact for independent lamps
            odds = exact[x] / (1 - exact[x]) * ((1 - rate) / rate) ** (1 if seen[x] else -1)
            misread += seen[x] != lit[x]
            mistaken += (f"lit({x})" in belief.state) != lit[x]
            best += (odds > 1) != lit[x]
            exact[x] = (0.9 * odds + 0.02) / (1 + odds)
            lit[x] = rng.random() < (0.9 if lit[x] else 0.02)
    assert mistaken <= 1.25 * best < misread


def test_a_bad_frame_revises_no_rule(model):
    trial = play(model, Table({2: f"{HELD}, clear(a)"}), learn=True)
    assert trial.success
    assert not any(step.revised for step in trial.steps)
