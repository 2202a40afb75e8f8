"""The rewards that `generate` and `explore` record, against each world's own definition."""

from random import Random

import pytest
from support import ROOT

import pyndr

LAMP = """(define (domain lamp) (:predicates (lit) (plugged))
  (:action plug :effect (plugged))
  (:action press :precondition (plugged) :effect (and (probabilistic 0.5 (lit)) {})))
(define (problem dark) (:domain lamp) (:init) (:goal (lit)) {})"""


def lamp(tmp_path, cost, prize):
    text = LAMP.format(f"(decrease (reward) {cost})" * bool(cost), f"(:goal-reward {prize})")
    (tmp_path / "lamp.pddl").write_text(text)
    return pyndr.load_world(tmp_path / "lamp.pddl")


@pytest.mark.parametrize(("cost", "prize"), [(0.25, 0), (0, 10), (0.25, 10)])
def test_ppddl_pays_for_actions_and_for_reaching_the_goal(tmp_path, cost, prize):
    world = lamp(tmp_path, cost, prize)
    sampled = pyndr.generate(world, 100)
    for steps in (sampled, pyndr.explore(world, 40).exploration.examples):
        arrivals = ["lit" in step.next_state and "lit" not in step.state for step in steps]
        assert any(arrivals)
        for step, arrives in zip(steps, arrivals, strict=True):
            pressed = step.action.name == "press" and "plugged" in step.state
            assert step.reward == prize * arrives - cost * pressed
    free = pyndr.generate(lamp(tmp_path, 0, 0), 100)
    assert free == [pyndr.Example(step.state, step.action, step.next_state) for step in sampled]


def test_a_world_that_pays_nothing_records_nothing(tmp_path):
    steps = pyndr.explore(lamp(tmp_path, 0, 0), 10).exploration.examples
    assert {step.reward for step in (*steps, *pyndr.generate("trucks", 10))} == {None}


def test_rddl_rewards_add_up_to_what_an_episode_earns():
    pytest.importorskip("pyRDDLGym")
    world = pyndr.load_world(ROOT / "examples" / "rddl" / "instance1.rddl")
    episode, total = world.start(Random(0)), 0
    for step in world.walk(Random(0)):
        episode.step(step.action)
        total += step.reward
        assert episode.earned == pytest.approx(total)
    assert total and set(episode.actions) <= set(episode.all_actions)


class Meter:
    """An episode that keeps only a total, which is too large to hold a tenth exactly."""

    reward = goal = None
    state, actions = pyndr.State("on"), ("tick",)

    def start(self, rng):
        self.earned = 1e6
        return self

    def step(self, action):
        self.earned += 0.1
        return self.state

    def close(self):
        pass


def test_a_total_is_differenced_without_rounding_errors():
    assert {step.reward for step in pyndr.explore(Meter(), 20).exploration.examples} == {0.1}
