"""A frontier evaluated as a set gives the answers of the plain clauses for one state."""

from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import OBJECTS, PRIMITIVES, antecedents, concept_lists, literals, random_facts

from pyndr import Example, Model, State
from pyndr.logic.facts import Action
from pyndr.logic.rule import Outcome, Rule
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.rewards import space_for
from pyndr.settings import Settings


@st.composite
def models(draw):
    """Its rules often overlap, and so do their outcomes."""
    concepts = draw(concept_lists())
    rules = []
    for _ in range(draw(st.integers(1, 3))):
        antecedent = draw(antecedents([*PRIMITIVES, *(concept.symbol for concept in concepts)]))
        effects = st.lists(literals(PRIMITIVES, antecedent.variables, ops=["="]), max_size=3)
        outcomes = tuple(Outcome(p, tuple(draw(effects))) for p in (0.5, 0.25, 0.125))
        rules.append(Rule("act", antecedent, outcomes, noise=0.125))
    return Model(Settings(), (), tuple(concepts), tuple(rules), ())


def plain_moves(model, state, actions):
    moves = {}
    predictions = model.predict_all(Example(state, action) for action in actions)
    for action, prediction in zip(actions, predictions, strict=True):
        if any(outcome.state != state for outcome in prediction.outcomes):
            outcomes = frozenset((o.state, o.probability) for o in prediction.outcomes)
            moves[action] = (prediction.noise, outcomes)
    return moves


@settings(max_examples=100)
@given(models(), st.integers(0, 10**6))
def test_moves_are_the_plain_successors(model, seed):
    rng = Random(seed)
    objects = frozenset(rng.sample(OBJECTS, rng.randint(2, 4)))
    every = [Action("act", args) for args in product(sorted(objects), repeat=2)]
    actions = rng.sample(every, rng.randint(len(every) // 2, len(every)))
    space = space_for(model, objects)
    dynamics = RuleDynamics(model, space, actions)
    for size in (1, 5):  # the second frontier meets what the first left behind
        states = [State(random_facts(rng, sorted(objects)), objects) for _ in range(size)]
        found = dynamics.transitions([space.pack(state.facts) for state in states])
        for state, moves in zip(states, found, strict=True):
            expected = plain_moves(model, state, actions)
            given = {
                action: (noise, frozenset((space.unpack(s), p) for s, p in outcomes.items()))
                for action, noise, outcomes, _ in moves
            }
            assert given.items() <= expected.items()
            assert set(given.values()) == set(expected.values())


@pytest.mark.parametrize("order", ["abc", "cba"])
def test_equivalent_actions_are_one_move_that_names_what_it_changes(model_of, order):
    model = model_of(r"""
        top(Y, X) :- \+ on(_, Y), closure0(on, Y, X).
        rule(tap(X), [Y: [top(Y, X)]], [], [1.0: [tapped(Y)]]).
    """)
    state = State("on(b,a), on(a,c)")
    space = space_for(model, state.objects)
    dynamics = RuleDynamics(model, space, [Action("tap", (name,)) for name in order])
    [moves] = dynamics.transitions([space.pack(state.facts)])
    assert [str(move.action) for move in moves] == ["tap(b)"]
