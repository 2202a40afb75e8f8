"""pyndr's planner in whole tasks: the learned reward, masks, deadlines, and facts that matter."""

from functools import cache
from itertools import product
from math import inf

import gymnasium
import numpy
import pytest
from planning.test_goal_planning import TYRES, goal_planner

import pyndr
from pyndr import Example, PyndrError, PyndrWarning, State
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import GroundActions
from pyndr.planning.rewards import Measure


@pytest.fixture
def load(write):
    return lambda rules: pyndr.load_model(write(f"pyndr_model(3).\n{rules}"))


SERVERS = r"""
    rule(A, [each(X): [up(X)]], [A \= boot(X), some(Z: [feeds(Z, X), \+ up(Z)])],
         [0.5: [\+ up(X)], 0.5: []]).
    rule(A, [each(X): [up(X)]], [A \= boot(X), \+ some(Z: [feeds(Z, X), \+ up(Z)])],
         [0.1: [\+ up(X)], 0.9: []]).
    rule(boot(X), [], [], [0.9: [up(X)], 0.1: []]).
    default_rule(noop, [1: []]).
    reward_rule(A, [each(X): [up(X)]], [], 1).
    reward_rule(boot(X), [], [], -1.25).
    reward_rule(boot(X), [], [\+ up(X)], 0.5, [after([up(X)])]).
"""


@pytest.mark.parametrize("steps", [1, 2, 6])
def test_the_learned_reward_gets_the_value_and_the_choice_of_backward_induction(load, steps):
    model, actions = load(SERVERS), ["noop", "boot(a)", "boot(b)", "boot(c)"]
    predict = cache(model.predict)

    def quality(state, action, left):
        prediction = predict(state, action)
        later = (each.probability * value(each.state, left - 1) for each in prediction.outcomes)
        return prediction.reward + sum(later)

    @cache
    def value(state, left):
        return max(quality(state, action, left) for action in actions) if left else 0

    for ups in product([0, 1], repeat=3):
        state = State(
            [
                "feeds(a,b)",
                "feeds(b,c)",
                *(f"up({x})" for x, up in zip("abc", ups, strict=True) if up),
            ]
        )
        action, found = pyndr.plan(model, state, actions, steps=steps, time_limit=600)
        assert found == pytest.approx(value(state, steps))
        assert quality(state, str(action), steps) == pytest.approx(found)


def test_a_step_may_end_the_episode_although_no_fact_shows_it(load):
    model = load("""rule(roll, [], [], [0.5: [pot = pot() + 1], 0.5: [pot = 0]]).
        reward_rule(bank, [], [], pot()). ending_rule(bank, [], [], 1).""")
    assert pyndr.plan(model, "pot=3", steps=2) == (Action("bank"), 3)
    assert pyndr.plan(model, "pot=0", steps=2) == (Action("roll"), 0.5)


def test_of_equal_returns_the_sooner_is_taken(load):
    model = load("""rule(go, [], [], [1: [there]]).
        reward_rule(go, [], [\\+ there], 1). reward_rule(dawdle, [], [], 0).""")
    assert pyndr.plan(model, [], ["dawdle", "go"]) == (Action("go"), 1)


ROADS = r"""rule(walk, [], [], [1: [far = far() - 1]]).
    rule(jump, [], [\+ fallen], [0.6: [far = 0], 0.4: [fallen]]). ending(over). over :- fallen."""


@pytest.mark.parametrize(("steps", "action"), [(None, "walk"), (5, "walk"), (4, "jump")])
def test_a_risk_is_taken_only_when_the_safe_way_is_too_slow(load, steps, action):
    chosen = pyndr.plan(load(ROADS), "far=5", goal="far = 0", steps=steps, time_limit=600).action
    assert str(chosen) == action


def test_a_certain_ending_is_not_chosen_however_little_time_there_is(load):
    model = load(r"""ending(over). over :- at(X), lava(X).
        rule(go(Y), [X: [at(X)]], [road(X, Y)], [1: [at(Y), \+ at(X)]]).""")
    roads = ["road(p0,hot)", "road(hot,p9)", *(f"road(p{n},p{n + 1})" for n in range(9))]
    with pytest.warns(PyndrWarning, match="did not converge"):
        found = pyndr.plan(model, ["at(p0)", "lava(hot)", *roads], goal="at(p9)", time_limit=1e-9)
    assert str(found.action) == "go(p1)"


def envelope_of(model, state, goal, actions):
    planner = goal_planner(
        model, state.objects, actions, Measure("goal", goal, model, state), time_limit=600
    )
    return planner.decide(state, inf), planner._search.envelope


def test_a_counter_that_nothing_tests_makes_no_states(load):
    model = load(r"""rule(fix, [], [\+ fixed], [0.8: [fixed], 0.2: []]).
        rule(close, [], [fixed], [0.9: [closed], 0.1: [\+ fixed, reopens = reopens() + 1]]).
        rule(audit, [], [reopens > 3], [1: [flagged]]).""")
    actions = list(map(Action, ["fix", "close", "audit"]))
    choice, envelope = envelope_of(model, State("reopens=0"), "closed", actions)
    assert (choice.value, len(envelope.numbers)) == (pytest.approx(2.5), 3)


def test_a_spare_behind_the_car_makes_no_states(model_of):
    places = [f"p{n}" for n in range(31)]
    state = State(
        ["at(p0)", *(f"road(p{n},p{n + 1})" for n in range(30)), *(f"spare({p})" for p in places)]
    )
    actions = GroundActions([("mend", []), ("move", [places, places])])
    choice, envelope = envelope_of(model_of(TYRES), state, "at(p30)", actions)
    assert choice.value == pytest.approx(30 + 29 / 2)
    assert len(envelope.numbers) < 4 * len(places)


def test_a_near_goal_on_a_long_ring_needs_few_states(model_of):
    model = model_of(r"rule(ride(X,Y), [], [at(X), road(X,Y)], [0.9: [at(Y), \+ at(X)], 0.1: []]).")
    places = [f"p{n}" for n in range(1500)]
    roads = [
        f"road({places[n - a]},{places[n - b]})" for n in range(1500) for a, b in [(0, 1), (1, 0)]
    ]
    actions = GroundActions([("ride", [places, places])])
    choice, envelope = envelope_of(model, State(["at(p0)", *roads]), "at(p5)", actions)
    assert (str(choice.action), choice.value) == ("ride(p0,p1)", pytest.approx(5 / 0.9))
    assert len(envelope.numbers) < 20


def test_too_many_covered_actions_are_refused(model_of):
    model = model_of(
        "rule(take(A,B,C,D), [], [free(A), free(B), free(C), free(D)], [1: [used(A)]])."
    )
    with pytest.raises(PyndrError, match="too many actions"):
        pyndr.plan(model, [f"free(o{n})" for n in range(100)], goal="used(o1)")


class Crossing:
    """A light that turns green by itself, two steps down the road."""

    reward, goal = None, "at(p3)"

    def __init__(self):
        self.starts = 0

    def start(self, rng):
        self.starts += 1
        self.place = self.time = 0
        self.actions = ["walk"]
        return self

    @property
    def state(self):
        roads = ["road(p0,p1)", "road(p1,p2)", "road(p2,p3)", "light(p2)"]
        return State([f"at(p{self.place})", *roads, *["green"] * (self.time == 6)])

    def step(self, action):
        self.place += bool(action) and (self.place != 2 or self.time == 6)
        self.time += 1
        return self.state

    def close(self):
        pass


LIGHT = r"""input(green).
    rule(walk, [X: [at(X)], Y: [road(X, Y)]], [\+ light(X)], [1: [at(Y), \+ at(X)]]).
    rule(walk, [X: [at(X)], Y: [road(X, Y)]], [light(X), green], [1: [at(Y), \+ at(X)]])."""


def test_what_the_world_may_open_is_no_dead_end(load):
    [episode] = pyndr.run(load(LIGHT), Crossing()).episodes
    assert [bool(step.action) for step in episode.steps] == [True] * 2 + [False] * 4 + [True]
    assert episode.success
    [episode] = pyndr.run(load(LIGHT), Crossing(), goal="at(p0), at(p3), light(p3)").episodes
    assert (episode.dead_end, episode.steps) == (True, ())


@pytest.mark.parametrize(("idle", "starts"), [(True, 4), (False, 2)])
def test_the_idle_baseline_can_be_skipped(load, idle, starts):
    world = Crossing()
    figures = pyndr.run(load(LIGHT), world, episodes=2, idle=idle).as_json()
    assert (world.starts, "idle_reward" in figures) == (starts, idle)


class Bet(gymnasium.Env):
    """One forced move, and the best is masked half of the time."""

    action_space = observation_space = gymnasium.spaces.Discrete(3)
    resets = 0

    def reset(self, seed=None, options=None):
        super().reset(seed=seed)
        self.resets += 1
        self.paid, self.mask = 0, numpy.array([self.np_random.integers(2), 1, 1], numpy.int8)
        return 0, {"action_mask": self.mask}

    def step(self, action):
        assert self.mask[action]
        self.paid = -1 - action
        return 1, self.paid, True, False, {}


def bet():
    facts = lambda seen, env: {"over": seen == 1, "paid": env.paid}  # noqa: E731
    return pyndr.from_gymnasium(Bet(), facts, ["small", "middle", "big"])


def test_the_learned_reward_is_earned_with_the_actions_on_offer():
    model, world = pyndr.learn(pyndr.generate(bet(), 300)), bet()
    result = pyndr.run(model, world, episodes=20)
    played = [(str(step.action), trial.earned) for trial in result.episodes for step in trial.steps]
    assert (len(played), set(played)) == (20, {("small", -1), ("middle", -2)})
    assert result.as_json()["mean_return"] == pytest.approx(sum(paid for _, paid in played) / 20)
    assert world.env.resets == 20


@pytest.mark.parametrize(("reward", "shift"), [("paid", 0), ("paid + 3 * over", 3)])
def test_an_environment_is_not_waited_in_and_pays_its_last_reward_once(load, reward, shift):
    model = load("""ending(ends). ends :- over. rule(small, [], [], [1: [over, paid = -1]]).
        rule(middle, [], [], [1: [over, paid = -2]]). rule(big, [], [], [1: [over, paid = -3]]).""")
    trials = pyndr.run(model, bet(), reward=reward, episodes=8).episodes
    played = {(*(str(step.action) for step in x.steps), x.reward - shift) for x in trials}
    assert played == {("small", -1), ("middle", -2)}


def test_barred_actions_teach_preconditions_also_from_a_file(tmp_path):
    steps = [Example(f"rung={n}", "up", f"rung={n + 1}") for n in range(3)] * 20
    steps += [Example("rung=3", "rest", "rung=3").with_barred(["up"])] * 20
    pyndr.save_examples(steps, tmp_path / "log.jsonl")
    model = pyndr.learn(pyndr.load_examples(tmp_path / "log.jsonl"))
    assert [str(model.predict(f"rung={n}", "up").outcomes[0].state) for n in (2, 3)] == [
        str(State("rung=3"))
    ] * 2
