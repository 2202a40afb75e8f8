"""The search for a goal and its heuristic, against exhaustive search."""

from itertools import count, product
from math import inf
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planning.test_frontiers import KINDS
from strategies import random_facts

import pyndr
from pyndr import State
from pyndr.logic.facts import Action
from pyndr.planning import search
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.goals import DEAD_END, GoalSearch
from pyndr.planning.heuristic import OutOfTime, blind
from pyndr.planning.independent import Sampler
from pyndr.planning.lookahead import Lookahead
from pyndr.planning.planner import Task, new_planner
from pyndr.planning.rewards import Measure, space_for
from pyndr.planning.space import Transition

TYRES = r"""
    rule(move(X, Y), [], [at(X), road(X, Y), \+ flat],
         [0.5: [at(Y), \+ at(X)], 0.5: [at(Y), \+ at(X), flat]]).
    rule(mend, [X: [at(X)]], [spare(X), flat], [1.0: [\+ flat, \+ spare(X)]]).
"""
MAP = "road(a,b), road(b,z), road(a,c), road(c,d), road(d,z), spare(c), spare(d)"


class Graph:
    """A random process in which 0 is the goal, with traps, loops and noise."""

    def __init__(self, rng):
        size = rng.randint(3, 12)
        self.table = [
            [self.move(rng, n, size) for n in range(rng.randint(0, 3))] for _ in range(size)
        ]
        for state, moves in enumerate(self.table):
            moves[:] = [move for move in moves if move.outcomes.keys() != {state}]

    def move(self, rng, number, size):
        noise, ends = rng.choice([0, 0, 0, 0.2]), rng.sample(range(size), rng.randint(1, 2))
        return Transition(Action(f"a{number}"), noise, dict.fromkeys(ends, (1 - noise) / len(ends)))

    def transitions(self, states):
        return [self.table[state] for state in states]

    def cost(self, state, move, values, lost=DEAD_END):
        noisy = move.noise * (0.75 * values[state] + 0.25 * lost)
        return 1 + noisy + sum(p * values[after] for after, p in move.outcomes.items())

    def value_iteration(self):
        values = [0] + [DEAD_END] * (len(self.table) - 1)
        for _, state in product(range(400), range(1, len(values))):
            values[state] = min(
                [DEAD_END, *(self.cost(state, m, values) for m in self.table[state])]
            )
        return values

    def within(self, steps):
        """The least cost with so many steps left. To fail costs DEAD_END and all the steps."""
        values = [0] + [DEAD_END] * (len(self.table) - 1)
        for left in range(steps):
            costs = (
                [self.cost(state, move, values, DEAD_END + left) for move in moves]
                for state, moves in enumerate(self.table)
            )
            values = [0, *[min([DEAD_END + left + 1, *each]) for each in costs][1:]]
        return values


def search_of(dynamics, heuristic=blind):
    is_goal = lambda states: [s == 0 for s in states]  # noqa: E731
    return GoalSearch(dynamics, heuristic, is_goal, lambda states: [0] * len(states))


def test_values_and_choices_are_those_of_value_iteration():
    kinds = set()
    for seed in range(60):
        graph = Graph(Random(seed))
        values, search = graph.value_iteration(), search_of(graph)
        for state in range(1, len(values)):
            action, value, converged, is_dead_end = search.decide(state, inf, inf, 0)
            assert converged
            assert value == pytest.approx(values[state], abs=0.01)
            assert is_dead_end == (action is None) == (values[state] == DEAD_END)
            for move in graph.table[state]:
                if move.action == action:
                    assert graph.cost(state, move, values) == pytest.approx(value, abs=0.01)
            kinds.add("dead" if action is None else "risky" if value > 100 else "safe")
    assert kinds == {"dead", "risky", "safe"}


@pytest.mark.parametrize("steps", [1, 2, 3, 7])
def test_the_choice_is_the_best_for_the_steps_that_are_left(steps):
    for seed in range(60):
        graph = Graph(Random(seed))
        later, values, search = graph.within(steps - 1), graph.within(steps), search_of(graph)
        for state in range(1, len(values)):
            action = search.decide(state, steps, inf, 0).action
            costs = {
                m.action: graph.cost(state, m, later, DEAD_END + steps - 1)
                for m in graph.table[state]
            }
            assert costs.get(action, DEAD_END + steps) == pytest.approx(values[state], abs=0.02)


def test_the_time_limit_ends_an_endless_search(monkeypatch):
    class Endless:
        def transitions(self, states):
            return [[Transition(Action("on"), 0, {2 * s: 0.5, 2 * s + 1: 0.5})] for s in states]

    ticks = count()
    monkeypatch.setattr(search, "monotonic", lambda: next(ticks))
    choice = search_of(Endless()).decide(1, inf, 50, 0)
    assert (choice.action, choice.converged) == (Action("on"), False)
    assert 30 <= next(ticks) < 60


def test_a_decision_that_has_no_time_to_estimate_still_takes_the_goal():
    class Fork:
        def transitions(self, states):
            return [[Transition(Action(f"to{n}"), 0, {n: 1}) for n in (2, 0)] for _ in states]

    def slow(states, deadline):
        if deadline < inf:
            raise OutOfTime
        return blind(states, deadline)

    assert search_of(Fork(), slow).decide(1, 9, 1e-9, 0).action == Action("to0")


def goal_planner(model, objects, actions, goal, seed=0, **options):
    return new_planner(Task(model, objects, actions, goal), Lookahead(**options), seed)


def estimator(planner, start):
    heuristic = planner._relax(planner._pack(start))
    return lambda state: heuristic([planner._pack(state)], inf)[0].steps


GOALS = [
    "on(a, b), \\+ wet",
    "forall(block(X), on(X, _))",
    "\\+ (on(X, Y), block(Y), \\+ block(X))",
    "size(a) >= 1 ; colour(b) = red",
    "closure(on, a, a), \\+ level = 0",
    "aggregate_all(count, block(_), N), size(X) = N, \\+ on(X, X)",
    "size(a) + 1 > level, \\+ some(Z: [on(Z, a), size(Z) < 1.5])",
    "some(Z: [\\+ block(Z), size(Z) = level]), \\+ size(b) >= 0.5",
    "size(a) >= 2.5 ; level < 0 ; block(red)",
]


@pytest.mark.filterwarnings("ignore:the goal (uses|names)", "ignore:the model has no rule")
@settings(max_examples=120)
@given(st.one_of(*KINDS.values()), st.sampled_from(GOALS + ["concept"] * 4), st.integers(0, 10**6))
def test_the_heuristic_misses_no_goal_and_invents_no_dead_end(model, text, seed):
    rng, objects = Random(seed), frozenset("ab")
    if text == "concept":
        concept = model.concepts[-1]
        args = ", ".join(rng.choices("ab", k=len(concept.parameters)))
        text = rng.choice(["", "\\+ "]) + concept.name + f"({args})" * bool(args)
        text += " >= 1" * bool(concept.value)
    state = State(random_facts(rng, sorted(objects)), objects)
    goal = Measure("goal", text, model, state)
    actions = [Action("rest"), *(Action("act", args) for args in product("ab", repeat=2))]
    planner, space = goal_planner(model, objects, actions, goal), space_for(model, objects)
    whole, start = RuleDynamics(model, space, actions, Sampler(rng, 32)), space.pack(state.facts)
    frontier, paths = [start], {start: [start]}
    for _ in range(3):
        some = rng.sample(frontier, min(len(frontier), 20))
        for before, moves in zip(some, whole.transitions(some), strict=True):
            for after in (s for move in moves for s in move.outcomes if s not in paths):
                paths[after] = [*paths[before], after]
                frontier.append(after)
    heuristic = planner._relax(planner._pack(state))
    seen = [planner._pack(space.unpack(each)) for each in paths]
    estimates = dict(zip(paths, heuristic(seen, inf), strict=True))
    assert [heuristic([each], inf)[0].steps == inf for each in seen[:9]] == [
        each.steps == inf for each in list(estimates.values())[:9]
    ]
    for end, reached in zip(paths, goal.values(space, list(paths)), strict=True):
        if reached:
            assert estimates[end].steps == 0
            assert all(estimates[each].steps < inf for each in paths[end])


def test_the_heuristic_counts_tries_and_sees_dead_ends(model_of):
    model, state = model_of(TYRES), State(f"{MAP}, at(a)")
    actions = [Action("mend"), *(Action("move", args) for args in product("abcdz", repeat=2))]
    goal = Measure("goal", "at(z), flat", model, state)
    heuristic = estimator(goal_planner(model, state.objects, actions, goal), state)
    for facts, estimate in [("at(a)", 4), ("at(c), flat", 3), ("at(b), flat", inf)]:
        assert heuristic(State(f"{MAP}, {facts}")) == estimate


@pytest.mark.parametrize(
    ("facts", "action", "value"),
    [
        ("at(a)", "move(a,c)", 4),
        ("at(a), spare(b)", "move(a,b)", 2.5),
        ("at(b), flat", "None", DEAD_END),
        ("at(z)", "None", 0),
    ],
)
def test_the_long_road_is_taken_when_the_short_one_is_a_trap(model_of, facts, action, value):
    decision = pyndr.plan(model_of(TYRES), f"{MAP}, {facts}", goal="at(z)", time_limit=60)
    assert (str(decision.action), decision.value) == (action, pytest.approx(value))


def test_a_surprise_that_opens_a_way_is_noticed(model_of):
    model, state = model_of(TYRES), State("at(a), road(z,a)")
    actions = [Action("move", ("a", "z"))]
    goal = Measure("goal", "at(z)", model, state)
    planner = goal_planner(model, state.objects, actions, goal)
    assert planner.decide(state, 9).action is None
    assert planner.decide(state.changed(["road(a,z)"]), 9).action == actions[0]
