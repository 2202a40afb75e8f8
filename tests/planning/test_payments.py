"""Reward rules evaluated for a frontier give the sums of the plain clauses."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import OBJECTS, random_facts, reward_models

from pyndr import Example, State, load_model
from pyndr.engine.prediction import step_totals
from pyndr.logic.facts import Action
from pyndr.logic.formula import IsAction, walk
from pyndr.logic.rule import ANY_ACTION
from pyndr.planning.payments import Payments
from pyndr.planning.rewards import space_for
from pyndr.planning.space import Transition


def plain(model, space, state, action, nexts):
    examples = [Example(space.unpack(state), action, space.unpack(after)) for after in nexts]
    return [reward for reward, _ in step_totals(model, examples)]


@settings(max_examples=150)
@given(reward_models(), st.integers(0, 10**6))
def test_payments_are_the_plain_sums(model, seed):
    rng = Random(seed)
    objects = sorted(rng.sample(OBJECTS, rng.randint(2, 4)))
    every = [Action("rest"), *(Action("act", args) for args in product(objects, repeat=2))]
    actions = rng.sample(every, rng.randint(len(every) // 2, len(every)))
    space = space_for(model, frozenset(objects))
    payments = Payments(model.rewards, model, space, actions)
    general = [
        rule
        for rule in model.rewards
        if rule.action == ANY_ACTION and not any(isinstance(x, IsAction) for x in walk(rule))
    ]

    def some_states(count):
        return [space.pack(random_facts(rng, objects)) for _ in range(count)]

    for size in (1, 4):  # the second frontier meets what the first left behind
        states = some_states(size)
        transitions = [
            [
                Transition(action, 0.0, dict.fromkeys(some_states(rng.randint(1, 3)), 0.5))
                for action in rng.sample(actions, min(rng.randint(0, 4), len(actions)))
            ]
            for _ in states
        ]
        paid = payments.of(states, transitions)
        for state, moves, totals in zip(states, transitions, paid, strict=True):
            for move, total in zip(moves, totals, strict=True):
                assert isinstance(total, float) or len(set(total)) > 1
                listed = [total] * len(move.outcomes) if isinstance(total, float) else total
                expected = plain(model, space, state, move.action, move.outcomes)
                assert listed == pytest.approx(expected)
        idle = replace(model, rewards=tuple(general))
        rates = [plain(idle, space, state, Action("rest"), [state])[0] for state in states]
        assert payments.rates(states) == pytest.approx(rates)


def test_payments_by_hand(write):
    model = load_model(
        write(r"""pyndr_model(3).
        healthy(X) :- up(X), \+ hot(X).
        reward_rule(A, [each(X): [up(X)]], [], 1).
        reward_rule(fix(X), [], [], -cost(X), [after([\+ healthy(X)])]).""")
    )
    start, fix = State("up(a), cost(b)=3"), Action("fix", ("b",))
    space = space_for(model, start.objects)
    extras = ("", ", up(b)", ", up(b), hot(b)")
    same, fixed, hot = (space.pack(State(f"up(a), cost(b)=3{x}").facts) for x in extras)
    moves = [
        Transition(fix, 0.0, {same: 0.5, fixed: 0.5}),
        Transition(fix, 0.0, {same: 0.5, hot: 0.5}),
        Transition(fix, 1.0, {}),
    ]
    payments = Payments(model.rewards, model, space, [fix])
    assert payments.of([same, hot], [moves, []]) == [[[-2, 1], -2, 1], []]
    assert payments.of([same], [moves[2:]]) == [[1]]
    assert payments.rates([same, hot]) == [1, 2]
    assert (payments.of([], []), payments.rates([])) == ([], [])
    assert Payments((), model, space, [fix]).of([same], [moves]) == [[0, 0, 0]]
