"""A frontier evaluated as a set gives the answers of the plain clauses for one state."""

from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import (
    OBJECTS,
    PRIMITIVES,
    antecedents,
    concept_lists,
    effect_lists,
    literals,
    random_facts,
    restless,
)

from pyndr import Example, Model, State, load_model
from pyndr.logic.facts import Action
from pyndr.logic.model import changing_by_themselves
from pyndr.logic.rule import Each, Outcome, Rule, unconditional
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.independent import Sampler
from pyndr.planning.rewards import space_for
from pyndr.settings import Settings

LISTING = Sampler(Random(0), 10**6)


@st.composite
def models(draw, wider=False):
    """Its rules often overlap, and so do their outcomes."""
    concepts = draw(concept_lists())
    symbols = [*PRIMITIVES, *(concept.symbol for concept in concepts)]
    independent = wider and draw(st.booleans())
    rules = []
    for _ in range(draw(st.integers(1, 3))):
        antecedent = draw(antecedents(symbols, wider))
        if independent and antecedent.references and draw(st.booleans()):
            first, *others = antecedent.references
            antecedent = antecedent._replace(references=(Each(*first), *others))
        plain = st.lists(literals(PRIMITIVES, antecedent.variables, ops=["="]), max_size=3)
        effects = effect_lists(antecedent.variables) if wider else plain
        chances = (0.625, 0.25) if wider else (0.5, 0.25, 0.125)
        outcomes = tuple(Outcome(p, tuple(draw(effects))) for p in chances)
        group = draw(st.integers(0, 2)) if independent else 0
        rules.append(Rule("act", antecedent, outcomes, noise=0.125, group=group))
    groups = sorted(draw(st.sets(st.integers(0, 1)))) if independent else []
    defaults = [Rule("act", unconditional(2), (Outcome(0.75, ()),), 0.25, group=g) for g in groups]
    return Model(Settings(), (), tuple(concepts), tuple(rules), tuple(defaults))


KINDS = {
    "paper": models(),
    "wider": models(True),
    "restless": restless(st.booleans().flatmap(models)),
}


def check_moves(model, state, actions, moves):
    """`moves` has the noise and the next states of one action of each kind that does anything."""

    def agrees(prediction, noise, outcomes):
        if prediction.omitted or len(prediction.outcomes) == 32:
            listed = all(o.state in outcomes for o in prediction.outcomes)
            return listed and noise == pytest.approx(prediction.noise)
        expected = {o.state: o.probability for o in prediction.outcomes}
        return noise == pytest.approx(prediction.noise) and outcomes == pytest.approx(expected)

    predictions = model.predict_all(Example(state, action) for action in actions)
    for action, prediction in zip(actions, predictions, strict=True):
        changes = any(outcome.state != state for outcome in prediction.outcomes)
        changes |= bool(changing_by_themselves(model))  # then staying put is a move too
        if action in moves:
            noise, outcomes = moves[action]
            assert changes
            assert agrees(prediction, noise, outcomes)
            for after in list(outcomes)[:: len(outcomes) // 3] if prediction.omitted else ():
                if after.objects != state.objects:
                    continue  # an example has its next state's objects from the start
                exact = model.predict(state, action, after).probability
                assert outcomes[after] + model.settings.p_min * noise == pytest.approx(exact)
        elif changes:
            assert any(agrees(prediction, *move) for move in moves.values())


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=80)
@given(st.data(), st.integers(0, 10**6))
def test_moves_are_the_plain_successors(kind, data, seed):
    model, rng = data.draw(KINDS[kind]), Random(seed)
    # With several `each`, four objects have too many next states to list.
    objects = frozenset(rng.sample(OBJECTS, rng.randint(2, 3 if kind == "restless" else 4)))
    every = [Action("act", args) for args in product(sorted(objects), repeat=2)]
    every += [Action("rest")] * (kind == "restless")
    actions = rng.sample(every, rng.randint(len(every) // 2, len(every)))
    space = space_for(model, objects)
    dynamics = RuleDynamics(model, space, actions, LISTING)
    reached = []
    for size in (1, 5):  # the second frontier meets what the first left behind
        states = [space.pack(random_facts(rng, sorted(objects))) for _ in range(size)]
        states += rng.sample(reached, min(len(reached), 3))  # these may have new objects
        for state, found in zip(states, dynamics.transitions(states), strict=True):
            moves = {
                action: (noise, {space.unpack(s): p for s, p in outcomes.items()})
                for action, noise, outcomes, _ in found
            }
            check_moves(model, space.unpack(state), actions, moves)
            reached += [after for move in found for after in move.outcomes]


def test_clashing_draws_new_objects_and_a_reused_variable(write):
    rules = r"""pyndr_model(2).
        rule(go, [Y: [top(Y), \+ some(Z: [on(Z, Y)])], Z: [on(Y, Z)]], [],
             [0.5: [level = size(Z), seen(moon)], 0.5: [\+ level = 1]]).
        rule(go, [each(X): [\+ top(X)]], [], [0.5: [level = size(X) + 1, lit(X)], 0.5: [level = 1]],
             [group(1)])."""
    model, actions = load_model(write(rules)), [Action("go")]
    start = State("top(a), on(a,b), size(b)=4, size(c)=7, level=1")
    space = space_for(model, start.objects)
    dynamics = RuleDynamics(model, space, actions, LISTING)
    states = [space.pack(start.facts)]
    for _ in range(2):
        found = dynamics.transitions(states)
        for state, [move] in zip(states, found, strict=True):
            outcomes = {space.unpack(s): p for s, p in move.outcomes.items()}
            check_moves(model, space.unpack(state), actions, {move.action: (0, outcomes)})
        states = [after for [move] in found for after in move.outcomes]
    assert any("lit(moon)" in space.unpack(state) for state in states)


@pytest.mark.parametrize("order", ["abc", "cba"])
def test_equivalent_actions_are_one_move_that_names_what_it_changes(model_of, order):
    model = model_of(r"""
        top(Y, X) :- \+ on(_, Y), closure0(on, Y, X).
        rule(tap(X), [Y: [top(Y, X)]], [], [1.0: [tapped(Y)]]).
    """)
    state = State("on(b,a), on(a,c)")
    space = space_for(model, state.objects)
    dynamics = RuleDynamics(model, space, [Action("tap", (name,)) for name in order], LISTING)
    [moves] = dynamics.transitions([space.pack(state.facts)])
    assert [str(move.action) for move in moves] == ["tap(b)"]
