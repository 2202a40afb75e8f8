"""Gymnasium environments as worlds, against the environments' own tables."""

import runpy
from enum import IntEnum
from itertools import pairwise
from random import Random

import gymnasium
import numpy
import pytest
from gymnasium.spaces import Discrete
from support import ROOT

import pyndr
from pyndr import PyndrError, State

ACTIONS = ["left", "down", "right", "up"]


def example(name):
    return runpy.run_path(str(ROOT / "examples" / "gymnasium" / f"{name}.py"))["world"]


def cell(observation, env):
    return [f"cell={observation}"]


def number(state):
    return next(iter(state.facts)).value


def test_examples_are_the_steps_of_whole_episodes():
    env = gymnasium.make("FrozenLake-v1")
    world = pyndr.from_gymnasium(env, facts=cell, actions=ACTIONS)
    examples = pyndr.generate(world, 500, seed=1)
    for step, following in pairwise(examples):
        table = env.unwrapped.P[number(step.state)][ACTIONS.index(step.action.name)]
        assert (number(step.next_state), step.reward, step.done) in [row[1:] for row in table]
        assert following.state == (State("cell=0") if step.done else step.next_state)
    assert pyndr.generate(world, 50, seed=1, jobs=2) == examples[:50] != pyndr.generate(world, 50)


class Corridor(gymnasium.Env):
    action_space, observation_space = Discrete(3, start=-1), Discrete(100)

    def reset(self, *, seed=None, options=None):
        self.cell = 0
        return self.cell, {}

    def step(self, action):
        self.cell += action
        return self.cell, -1, False, self.cell == 3, {}


def test_running_out_of_time_stops_an_episode_but_is_no_ending():
    world = pyndr.from_gymnasium(Corridor(), cell, [None, "stay", "go(on)"], goal="cell = 9")
    examples = pyndr.generate(world, 60)
    assert {number(e.next_state) for e in examples} == {0, 1, 2, 3}
    assert not any(example.done for example in examples)
    [trial] = pyndr.run(lambda *_: "go(on)", world).episodes
    assert (len(trial.steps), trial.reward, trial.success, trial.dead_end) == (3, -3, False, False)
    with pytest.raises(PyndrError, match="no action back"):
        world.start(Random(0)).step("back")


@pytest.mark.parametrize(
    ("name", "facts", "actions", "message"),
    [
        ("Pendulum-v1", cell, ["push"], "have to be Discrete"),
        ("FrozenLake-v1", cell, ["left"], "each of the environment's 4 actions"),
        ("FrozenLake-v1", cell, "ldru", "actions is a list"),
        ("FrozenLake-v1", cell, ["a", "b", "a", "c"], "two actions have the name a"),
        ("FrozenLake-v1", cell, [0.5, 1, 2, 3], "an action is text"),
        ("FrozenLake-v1", cell, [None] * 4, "at least one"),
        ("FrozenLake-v1", ["lit"], ACTIONS, "facts is a function"),
        ("FrozenLake-v1", lambda *_: None, ACTIONS, "returned None"),
        ("FrozenLake-v1", lambda *_: ["at(a"], ACTIONS, "in what facts returned"),
    ],
)
def test_mistakes_are_named(name, facts, actions, message):
    with pytest.raises(PyndrError, match=message):
        pyndr.generate(pyndr.from_gymnasium(gymnasium.make(name), facts, actions), 1)


class Ladder(gymnasium.Env):
    """Its actions are -1, 0 and 1. The top rung allows none."""

    action_space, observation_space = Discrete(3, start=-1), Discrete(4)

    def __init__(self, first=0):
        self.first = first

    def info(self):
        return {"action_mask": numpy.array([0 < self.rung < 3, 0, self.rung < 3], numpy.int8)}

    def reset(self, *, seed=None, options=None):
        self.rung = self.first
        return self.rung, self.info()

    def step(self, action):
        self.rung += action
        return self.rung, numpy.float32(0.1) if action > 0 else 1e15, False, False, self.info()


def test_only_the_actions_that_the_mask_allows_are_taken():
    world = pyndr.from_gymnasium(Ladder(), cell, ["down", "stay", "up"])
    allowed = {(0, "up", 0.1), (1, "up", 0.1), (2, "up", 0.1), (1, "down", 1e15), (2, "down", 1e15)}
    for examples in (pyndr.generate(world, 200), pyndr.explore(world, 60).exploration.examples):
        assert {(number(e.state), e.action.name, e.reward) for e in examples} == allowed
    episode = world.start(Random(0))
    assert (len(episode.actions), len(episode.all_actions), episode.can_wait) == (1, 3, False)
    episode.step("up")
    offered = episode.actions
    episode.step("up")
    assert episode.actions is offered
    episode.step("up")
    assert (episode.actions, episode.over, episode.terminated) == ([], True, False)


def test_a_mask_may_be_ignored_and_a_bad_one_is_named():
    world = pyndr.from_gymnasium(Ladder(), cell, ["down", "stay", "up"], masks=False)
    assert len(world.start(Random(0)).actions) == 3
    with pytest.raises(PyndrError, match="starts with no action"):
        pyndr.generate(pyndr.from_gymnasium(Ladder(3), cell, ["down", "stay", "up"]), 1)
    env = Ladder()
    env.info = lambda: {"action_mask": [1, 1]}
    with pytest.raises(PyndrError, match="a mark for each of the 3 actions"):
        pyndr.generate(pyndr.from_gymnasium(env, cell, ["down", "stay", "up"]), 1)


Move = IntEnum("Move", ["back", "stay", "on"], start=0)


@pytest.mark.parametrize(
    ("actions", "names"),
    [
        (list(Move), "back stay on"),
        (Move, "back stay on"),
        (range(3), "0 1 2"),
        (numpy.arange(3), "0 1 2"),
        ([("go", -1), (Move.stay, "here"), ("go", Move.on)], "go(-1) stay(here) go(on)"),
    ],
)
def test_actions_are_named_as_anywhere_else(actions, names):
    episode = pyndr.from_gymnasium(Corridor(), cell, actions).start(Random(0))
    assert list(map(str, episode.actions)) == names.split()
    assert episode.step(list(actions)[2]) == State("cell=1")


def test_frozen_lake_is_crossed_around_its_holes():
    """Value iteration succeeds in 74% of episodes, and a planner blind to holes in under 20%."""
    lake = example("frozen_lake")()
    model = pyndr.learn(pyndr.generate(lake, 3000))
    assert pyndr.run(model, lake, episodes=120).success_rate > 0.66


def test_blackjack_is_played_nearly_as_well_as_can_be():
    """The best policy is worth -0.043, and to stick from 17 up -0.076."""
    game = runpy.run_path(str(ROOT / "examples" / "gymnasium" / "blackjack.py"))
    model = pyndr.learn(pyndr.generate(game["world"](), 20_000))
    policy = lambda facts: pyndr.plan(model, facts, ["stick", "hit"], time_limit=600).action  # noqa: E731
    assert game["worth"](policy) >= -0.065


def test_the_slippery_cliff_is_passed_at_a_safe_distance():
    """The best policy earns -65 on average, with a standard deviation of about 25."""
    cliff = example("cliff")()
    model = pyndr.learn(pyndr.generate(cliff, 20_000))
    assert pyndr.run(model, cliff, episodes=50, steps=300).mean_return >= -80


def test_taxi_is_solved():
    city = example("taxi")()
    model = pyndr.learn(pyndr.generate(city, 10_000))
    assert pyndr.run(model, city, episodes=5).success_rate == 1


@pytest.mark.parametrize("seed", [21, 41])
def test_taxi_is_explored_beyond_the_stand_of_its_first_pickup(seed):
    """With these seeds, an explorer that tries only inner near misses never learns the others."""
    city = example("taxi")()
    assert pyndr.run(pyndr.explore(city, 1000, seed=seed), city, episodes=10).success_rate == 1


def test_door_key_is_solved_on_a_larger_grid_than_it_was_learned_on():
    world = example("door_key")
    model = pyndr.learn(pyndr.generate(world(5), 6000))
    assert pyndr.run(model, world(6), episodes=3).success_rate == 1
