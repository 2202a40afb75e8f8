"""LRTDP and its heuristic, against exhaustive search."""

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
from pyndr.planning import lrtdp
from pyndr.planning.lrtdp import DEAD_END, LRTDP
from pyndr.planning.planner import Lookahead, Planner
from pyndr.planning.rewards import Measure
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

    def cost(self, state, move, values):
        noisy = move.noise * (0.75 * values[state] + 0.25 * DEAD_END)
        return 1 + noisy + sum(p * values[after] for after, p in move.outcomes.items())

    def value_iteration(self):
        values = [0] + [DEAD_END] * (len(self.table) - 1)
        for _, state in product(range(400), range(1, len(values))):
            values[state] = min(
                [DEAD_END, *(self.cost(state, m, values) for m in self.table[state])]
            )
        return values

    def search(self):
        return LRTDP(self, lambda states: [s == 0 for s in states], lambda _: 0, Random(0))


def test_values_and_choices_are_those_of_value_iteration():
    kinds = set()
    for seed in range(60):
        graph = Graph(Random(seed))
        values, search = graph.value_iteration(), graph.search()
        for state in range(1, len(values)):
            action, value = search.decide(state, inf)
            assert value == pytest.approx(values[state], abs=0.5)
            assert (action is None) == (values[state] == DEAD_END)
            for move in graph.table[state]:
                if move.action == action:
                    assert graph.cost(state, move, values) == pytest.approx(value, abs=0.5)
            kinds.add("dead" if action is None else "risky" if value > 100 else "safe")
    assert kinds == {"dead", "risky", "safe"}


def test_the_time_limit_ends_an_endless_search(monkeypatch):
    class Endless:
        def transitions(self, states):
            return [[Transition(Action("on"), 0, {2 * s: 0.5, 2 * s + 1: 0.5})] for s in states]

    ticks = count()
    monkeypatch.setattr(lrtdp, "monotonic", lambda: next(ticks))
    search = LRTDP(Endless(), lambda states: [0] * len(states), lambda _: 3, Random(0))
    assert search.decide(1, 50)[0] == Action("on")
    assert 50 <= next(ticks) < 60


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
    planner = Planner(model, objects, actions, goal, Lookahead(), 0)
    start = planner._space.pack(state.facts)
    heuristic, frontier, paths = planner._relax(start), [start], {start: [start]}
    for _ in range(3):
        some = rng.sample(frontier, min(len(frontier), 20))
        for before, moves in zip(some, planner._dynamics.transitions(some), strict=True):
            for after in (s for move in moves for s in move.outcomes if s not in paths):
                paths[after] = [*paths[before], after]
                frontier.append(after)
    for end, reached in zip(paths, goal.values(planner._space, list(paths)), strict=True):
        if reached:
            assert heuristic(end) == 0
            assert inf not in map(heuristic, paths[end])


def test_the_heuristic_counts_tries_and_sees_dead_ends(model_of):
    model, state = model_of(TYRES), State(f"{MAP}, at(a)")
    actions = [Action("mend"), *(Action("move", args) for args in product("abcdz", repeat=2))]
    goal = Measure("goal", "at(z), flat", model, state)
    planner = Planner(model, state.objects, actions, goal, Lookahead(), 0)
    heuristic = planner._relax(planner._space.pack(state.facts))
    for facts, estimate in [("at(a)", 4), ("at(c), flat", 3), ("at(b), flat", inf)]:
        assert heuristic(planner._space.pack(State(f"{MAP}, {facts}").facts)) == estimate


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
    planner = Planner(model, state.objects, actions, goal, Lookahead(), 0)
    assert planner.decide(state, 9).action is None
    assert planner.decide(state.changed(["road(a,z)"]), 9).action == actions[0]
