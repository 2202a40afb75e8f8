"""Both planners on small worlds of the wider language, against value iteration over `predict`."""

from functools import cache
from math import inf
from random import Random
from statistics import fmean
from typing import NamedTuple

import pytest
from planning.test_goal_planning import estimator, goal_planner

import pyndr
from pyndr import Example, State
from pyndr.logic.facts import parse_action
from pyndr.planning.goals import DEAD_END
from pyndr.planning.rewards import Measure


class World(NamedTuple):
    rules: str
    start: str
    actions: str
    goal: str
    reward: str


def grid(size):
    steps = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}
    return ", ".join(
        f"{name}(c{x}{y},c{x + dx}{y + dy})"
        for name, (dx, dy) in steps.items()
        for x in range(size)
        for y in range(size)
        if 0 <= x + dx < size and 0 <= y + dy < size
    )


def slide(ahead, *aside):
    move = r"{}: [every(Z: [{}(X, Z)], [at(Z), \+ at(X)])]".format
    outcomes = ", ".join([move(0.5, ahead), *(move(0.25, way) for way in aside)])
    return rf"rule(go_{ahead}, [X: [at(X)]], [\+ hole(X)], [{outcomes}])."


WAGON = World(
    r"""rule(haul(X), [Y: [parked(Y)]], [yard(X), X \= Y, \+ some(Z: [aboard(Z), loose(Z)])],
             [0.8: [parked(X), \+ parked(Y), every(Z: [aboard(Z)], [at(Z, X), \+ at(Z, Y)])],
              0.2: [parked(depot), \+ parked(Y),
                    every(Z: [aboard(Z)], [at(Z, depot), \+ at(Z, Y)])]]).
        rule(load(X), [Y: [parked(Y)]], [at(X, Y)], [0.5: [aboard(X)], 0.5: [aboard(X), loose(X)]]).
        rule(tie, [], [], [1.0: [every(Z: [aboard(Z)], [\+ loose(Z)])]]).""",
    "yard(a), yard(b), parked(a), at(p,a), at(q,a)",
    "haul(a) haul(b) load(p) load(q) tie",
    "at(p, b), at(q, b)",
    "count(at(_, b)) - 0.5 * some(Z: [loose(Z)]) + 0.25 * parked(depot)",
)
MAZE = World(
    r"""rule(wander, [Y: [at(Y)]], [],
             [0.9: [one_of(Z: [way(Y, Z), \+ shut(Z)], [at(Z), \+ at(Y)])], 0.1: []]).
        rule(close(X), [Y: [at(Y)]], [way(Y, X)], [1.0: [shut(X)]]).""",
    "at(a), way(a,b), way(a,pit), way(b,a), way(b,c), way(c,b), way(c,z), way(c,pit)",
    "wander close(a) close(b) close(pit) close(z)",
    "at(z)",
    "at(c) + 3 * at(z) - at(pit)",
)
SERVERS = World(
    r"""rule(boot(Y), [], [], [0.9: [up(Y)], 0.1: []]).
        rule(boot(Y), [each(X): [up(X), X \= Y]], [some(Z: [feeds(Z, X), \+ up(Z)])],
             [0.5: [\+ up(X)], 0.5: []], [group(1)]).
        rule(boot(Y), [each(X): [up(X), X \= Y]], [\+ some(Z: [feeds(Z, X), \+ up(Z)])],
             [0.05: [\+ up(X)], 0.95: []], [group(1)]).""",
    "feeds(a,b), feeds(b,c), feeds(c,d), up(c)",
    "boot(a) boot(b) boot(c) boot(d)",
    "up(a), up(b), up(c), up(d)",
    "count(up(_))",
)
ROVER = World(
    r"""rule(drive(X), [Y: [at(Y)]], [road(Y, X), fuel >= cost(X), \+ flat],
             [0.75: [at(X), \+ at(Y), fuel = fuel() - cost(X)], 0.25: [fuel = fuel() - 0.5]]).
        rule(drive(X), [], [], [0.1: [flat], 0.9: []], [group(1)]).
        rule(mend, [], [], [1.0: [\+ flat]]).
        rule(charge, [Y: [at(Y)]], [sunny(Y), fuel < 4], [1.0: [fuel = fuel() + 1.5]]).""",
    "at(a), sunny(a), sunny(b), road(a,b), road(b,z), road(a,z), cost(b)=0.5, cost(z)=2.5, fuel=1",
    "drive(b) drive(z) mend charge",
    "at(z), fuel > 0.25",
    "5 * at(z) + fuel / 2 - (fuel + 1 < cost(z))",
)
LAKE = World(
    "\n".join(
        slide(ahead, *aside)
        for ways, aside in [("east west", "north south"), ("north south", "east west")]
        for ahead, aside in [(way, aside.split()) for way in ways.split()]
    ),
    f"{grid(3)}, at(c00), hole(c11)",
    "go_east go_west go_north go_south",
    "at(c22)",
    "at(c22) + 0.5 * at(c20) - some(Z: [at(Z), hole(Z)])",
)
TAXI = World(
    r"""rule(east, [], [x(taxi) < 3], [0.8: [x(taxi) = x(taxi) + 1], 0.2: []]).
        rule(west, [], [x(taxi) > 0], [1.0: [x(taxi) = x(taxi) - 1]]).
        rule(north, [], [\+ y(taxi) >= 2], [1.0: [y(taxi) = y(taxi) + 1]]).
        rule(south, [], [y(taxi) >= 1], [1.0: [y(taxi) = y(taxi) - 1]]).
        rule(pickup, [], [x(taxi) = x(fare), y(taxi) = y(fare)], [1.0: [riding]]).
        rule(dropoff, [], [riding], [1.0: [\+ riding, x(fare) = x(taxi), y(fare) = y(taxi)]]).""",
    "x(taxi)=1, y(taxi)=0, x(fare)=0, y(fare)=1, x(home)=3, y(home)=2",
    "east west north south pickup dropoff",
    "x(fare) = x(home), y(fare) = y(home)",
    "2 * riding + x(fare) - 0.1 * y(taxi)",
)
WORLDS = {
    "wagon": WAGON,
    "maze": MAZE,
    "servers": SERVERS,
    "rover": ROVER,
    "lake": LAKE,
    "taxi": TAXI,
}


@pytest.fixture
def load(write):
    return lambda rules: pyndr.load_model(write(f"pyndr_model(2).\n{rules}"))


def law_of(model, actions):
    """For a state, each action's next states with their probabilities."""

    @cache
    def law(state):
        predictions = model.predict_all(Example(state, parse_action(a)) for a in actions)
        listed = [{o.state: o.probability for o in each.outcomes} for each in predictions]
        return dict(zip(actions, listed, strict=True))

    return law


def mean(outcomes, value):
    return sum(p * value(after) for after, p in outcomes.items())


@pytest.mark.parametrize("world", WORLDS.values(), ids=WORLDS)
def test_a_reward_gets_the_value_and_the_choice_of_value_iteration(load, world):
    model, start, actions = load(world.rules), State(world.start), world.actions.split()
    law, reward = law_of(model, actions), cache(Measure("reward", world.reward, model, start))

    def expected(state, action, depth):
        outcomes = law(state).get(action, {state: 1})
        return reward(state) + 0.9 * mean(outcomes, lambda after: value(after, depth - 1))

    @cache
    def value(state, depth):
        return max(expected(state, a, depth) for a in [None, *actions]) if depth else reward(state)

    options = {"reward": world.reward, "depth": 5, "width": 16, "discount": 0.9}
    decision = pyndr.plan(model, start, actions, **options)
    assert decision.value == pytest.approx(value(start, 5))
    assert expected(start, str(decision.action), 5) == pytest.approx(value(start, 5))


@pytest.mark.parametrize("world", WORLDS.values(), ids=WORLDS)
def test_a_goal_is_reached_in_as_few_steps_as_value_iteration_needs(load, world):
    model, start, actions = load(world.rules), State(world.start), world.actions.split()
    law, goal = law_of(model, actions), Measure("goal", world.goal, model, start)
    arrived = cache(goal)

    def steps(choices):
        numbers, table = {start: 0}, []
        for state in (states := [start]):
            rows = [] if arrived(state) else [law(state)[action] for action in choices(state)]
            for after in (s for row in rows for s in row if s not in numbers):
                numbers[after] = len(states)
                states.append(after)
            table.append([{numbers[s]: p for s, p in row.items()} for row in rows])
        values = [0 if arrived(state) else DEAD_END for state in states]
        for _ in range(300):
            for n, rows in enumerate(table):
                values[n] = min([values[n], *(1 + mean(row, values.__getitem__) for row in rows)])
        return values[0]

    listed = list(map(parse_action, actions))
    planner = goal_planner(model, start.objects, listed, goal, time_limit=600)
    planners = {start.objects: planner}

    def planned(state):
        if state.objects not in planners:
            planners[state.objects] = goal_planner(model, state.objects, listed, goal)
        action = planners[state.objects].decide(state, inf).action
        return [] if action is None else [str(action)]

    fewest = steps(lambda _: actions)
    assert fewest < 100
    assert steps(planned) == pytest.approx(fewest, rel=1e-3)


COUNTER = r"""
    rule(up, [], [], [0.5: [n = n() + 2], 0.5: []]).
    rule(burn, [], [fuel >= 1], [1.0: [fuel = fuel() - 1]]).
    rule(save, [], [], [1.0: [saved = n()]]).
    rule(square, [], [], [1.0: [big = big() * big()]]).
"""


@pytest.mark.parametrize(
    ("goal", "estimate"),
    [
        ("n >= 200", 200),
        ("n > 200", 202),
        ("\\+ n < 9.5", 10),
        ("n() - fuel >= 1", 4),
        ("saved >= 20", 21),
        ("big >= 1000", 1),
        ("n < 0", inf),
        ("fuel > 3", inf),
        ("saved =< -1", inf),
    ],
)
def test_the_heuristic_measures_the_way_to_a_number(load, goal, estimate):
    model, state = load(COUNTER), State("n=0, fuel=3, saved=0, big=2")
    actions = list(map(parse_action, ["up", "burn", "save", "square"]))
    aim = Measure("goal", goal, model, state)
    planner = goal_planner(model, state.objects, actions, aim)
    assert estimator(planner, state)(state) == estimate


def test_a_far_number_is_reached_and_the_search_is_kept_on_the_way(load):
    model, state = load(COUNTER), State("n=0, fuel=3, saved=0")
    actions = list(map(parse_action, ["burn", "save", "up"]))
    aim = Measure("goal", "saved = 120", model, state)
    planner = goal_planner(model, state.objects, actions, aim, time_limit=600)
    assert planner.decide(state, inf)[:2] == (actions[2], pytest.approx(121))
    search = planner._search
    assert planner.decide(State("n=120, fuel=3, saved=0"), inf)[:2] == (actions[1], 1)
    assert planner._search is search


FARM = r"""
    rule(boot(Y), [], [], [1.0: [up(Y)]]).
    rule(boot(Y), [each(X): [up(X), X \= Y]], [], [0.3: [\+ up(X)], 0.7: []], [group(1)]).
"""


def test_too_many_next_states_are_sampled_without_bias_and_by_seed(load):
    model = load(FARM)
    state = State([f"up(s{n})" for n in range(40)], ["spare"])
    options = {"reward": "count(up(_)) + 50 * up(spare)", "depth": 1, "discount": 1}
    decisions = [pyndr.plan(model, state, seed=seed, **options) for seed in range(20)]
    assert {str(decision.action) for decision in decisions} == {"boot(spare)"}
    assert len(set(decisions)) > 1
    assert fmean(d.value for d in decisions) == pytest.approx(40 + 0.7 * 40 + 51, abs=0.5)
    assert pyndr.plan(model, state, seed=7, **options) == decisions[7]


def test_a_rare_outcome_among_many_is_no_dead_end(load):
    model = load(r"""
        rule(shake, [each(X): [coin(X)]], [], [0.5: [heads(X)], 0.5: [\+ heads(X)]]).
        rule(shake, [], [], [0.002: [won], 0.998: []], [group(1)]).
    """)
    state, shake = State([f"coin(c{n})" for n in range(12)]), parse_action("shake")
    aim = Measure("goal", "won, heads(c0)", model, state)
    for seed in Random(0).sample(range(1000), 5):
        planner = goal_planner(model, state.objects, [shake], aim, seed=seed)
        [[move]] = planner._dynamics.transitions([planner._space.pack(state.facts)])
        assert any("won" in planner._space.unpack(after) for after in move.outcomes)
        assert sum(move.outcomes.values()) == pytest.approx(1)
