"""Running with a model that is wrong about a bridge."""

import json
from itertools import count

import pytest
from support import run

import pyndr
from pyndr.worlds.ppddl.world import PPDDLWorld

DOMAIN = """(define (domain roads) (:requirements :probabilistic-effects :negative-preconditions)
  (:predicates (at ?x) (road ?x ?y) (flooded ?x ?y))
  (:action drive :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y) (not (flooded ?x ?y)))
    :effect (probabilistic {chance} (and (at ?y) (not (at ?x))))))
(define (problem trip) (:domain roads) (:objects a b c d e)
  (:init (at a) (road a b) (road b a) (road b c) (road c d) (road d e) (road a e) (road b e)
    {facts})
  (:goal (at e)))
"""
FLOODS = "(flooded a e) (flooded b e)"
DIRECT = "drive(a,e)"


@pytest.fixture
def roads(tmp_path):
    def make(facts="", chance=1):
        path = tmp_path / "roads.pddl"
        path.write_text(DOMAIN.format(facts=facts, chance=chance))
        return PPDDLWorld(path)

    return make


@pytest.fixture
def dry(roads):
    """It has never seen a flood."""
    return pyndr.learn(pyndr.generate(roads(), 300), mode="deictic")


def lengths(result):
    return [len(trial.steps) for trial in result.episodes]


def actions(episodes):
    return [str(step.action) for trial in episodes for step in trial.steps]


@pytest.mark.filterwarnings("ignore:the model never saw")
class TestWithoutLearning:
    def test_the_planner_takes_another_way(self, dry, roads):
        result = pyndr.run(dry, roads(FLOODS), episodes=3)
        assert result.success_rate == 1
        assert lengths(result)[0] < 15
        assert lengths(result)[-1] == 4
        assert result.model is None

    def test_so_does_the_planner_for_a_reward_unless_it_is_the_papers(self, dry, roads):
        options = {"reward": "at(e)", "steps": 40}
        assert pyndr.run(dry, roads(FLOODS), **options).mean_reward > 15
        assert pyndr.run(dry, roads(FLOODS), paper=True, **options).mean_reward == 0

    def test_it_gives_up_where_there_is_no_other_way(self, dry, roads):
        [trial] = pyndr.run(dry, roads(f"{FLOODS} (flooded a b)")).episodes
        assert trial.dead_end


def test_an_action_that_seldom_works_is_still_trusted(roads):
    world = roads(chance=0.1)
    model = pyndr.learn(pyndr.generate(world, 1000), mode="deictic")
    result = pyndr.run(model, world, episodes=20, steps=200)
    assert result.success_rate == 1
    assert set(actions(result.episodes)) == {DIRECT}


class Jammed:
    """`world`, but the direct road fails for no visible reason on the tries with these numbers."""

    def __init__(self, world, tries):
        self.goal, self.reward = world.goal, world.reward
        self._world, self._jammed, self._tries = world, tries, count()

    def start(self, rng):
        self._episode = self._world.start(rng)
        self.state, self.actions = self._episode.state, self._episode.actions
        return self

    def step(self, action):
        if str(action) != DIRECT or next(self._tries) not in self._jammed:
            self.state = self._episode.step(action)
        return self.state

    def close(self):
        pass


class TestOverManyEpisodes:
    def test_runs_of_bad_luck_do_not_drive_out_a_sound_action(self, roads):
        """Ten failures in a row come about once in 1,000 episodes."""
        world = roads(chance=0.5)
        model = pyndr.learn(pyndr.generate(world, 1000), mode="deictic")
        assert set(actions(pyndr.run(model, world, episodes=1500).episodes)) == {DIRECT}

    def test_an_action_that_was_unlucky_at_first_comes_back(self, dry, roads):
        """It fails twice at once and again after 100 steps, and works after 200."""
        result = pyndr.run(dry, Jammed(roads(), range(3)), episodes=150)
        assert lengths(result)[10] == 2
        assert lengths(result)[-20:] == [1] * 20

    def test_an_action_that_stops_working_is_dropped_and_seldom_tried_again(self, dry, roads):
        result = pyndr.run(dry, Jammed(roads(), range(100, 10_000)), episodes=500)
        assert result.success_rate == 1
        assert actions(result.episodes[100:]).count(DIRECT) < 15


def test_learning_finds_the_missing_condition_and_keeps_the_rest(dry, roads):
    result = pyndr.run(dry, roads(FLOODS), episodes=3, learn=True)
    assert (result.success_rate, lengths(result)[-1]) == (1, 4)
    for facts, works in (("road(p,q)", 1), ("road(p,q), flooded(p,q)", 0), ("road(q,p)", 0)):
        state = pyndr.State(f"at(p), {facts}")
        stays = result.model.predict(state, "drive(p,q)", state).probability
        assert stays == pytest.approx(1 - works, abs=0.1), facts


def test_a_right_model_is_left_alone(dry, roads):
    result = pyndr.run(dry, roads(), episodes=3, learn=True)
    assert (result.model, result.as_json()["revisions"]) == (dry, 0)


def test_learning_finds_an_action_that_the_model_lacks(roads):
    ignorant = pyndr.learn([pyndr.Example("at(a)", "drive(a,b)", "at(a)")])
    assert pyndr.run(ignorant, roads(FLOODS), episodes=2, learn=True).success_rate == 1


def test_the_command_saves_the_revised_model(dry, roads, tmp_path):
    dry.save(tmp_path / "dry.pl")
    roads(FLOODS)
    words = ("run", "dry.pl", "roads.pddl", "--json", "-o", "new.pl")
    assert "only --learn" in run(*words, cwd=tmp_path).stderr
    assert json.loads(run(*words, "--learn", cwd=tmp_path).stdout)["revisions"] > 0
    assert "flooded" in pyndr.load_model(tmp_path / "new.pl").rules[0].names
    assert pyndr.load_model(tmp_path / "dry.pl") == dry
