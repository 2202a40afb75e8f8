"""Rewards and goals in the concept language."""

from random import Random

import pytest
from support import BLOCKS

from pyndr import PyndrError, PyndrWarning, State
from pyndr.planning.rewards import Measure, space_for

STATE = State(
    "table(t), block(a), block(b), on(a,t), on(b,a), size(a)=2, size(b)=3, not-flat, at(room-01)"
)


@pytest.fixture
def model(model_of):
    return model_of(
        "predicate(on, 2).\npredicate(block, 1).\n" + (BLOCKS / "concepts.pl").read_text()
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("on(b, a)", 1),
        ("on(a, b)", 0),
        ("on(X, _), size(X) >= 3.", 1),
        ("count(on(_, _))", 2),
        ("aggregate_all(count, block(X), N)", 2),
        ("mean(height(X), block(X))", 1.5),
        ("mean(count(closure(on, X, _)), block(X))", 1.5),
        ("mean(block(X), height(X))", 1.5),
        ("mean(N, (block(X), size(X) = N))", 2.5),
        ("mean(size(X), on(X, b))", 0),
        ("max(height(_)) - min(size(_))", 0),
        ("sum(size(X), block(X)) / count(block(_))", 2.5),
        ("-height(b) + 0.5", -1.5),
        ("1 / on(a, b)", 0),
        ("sum(size(X) - 0.25, block(X))", 4.5),
        ("sum(block(X), 0.5)", 1),
        ("size(a) + 1.5 > size(b)", 1),
        ("count((block(X), \\+ some(Z: [on(Z, X)])))", 1),
        ("3 * not-flat - at(room-01)", 2),
    ],
)
def test_values(model, text, value):
    assert Measure("reward", text, model, STATE)(STATE) == value


def test_a_predicate_may_have_the_name_of_an_aggregate(model):
    state = State("count(a), max(a,b)")
    assert Measure("reward", "count(a) + max(a, b)", model, state)(state) == 2


def test_a_frontier_gets_the_values_that_python_gives(model):
    def by_hand(state):
        sizes = [
            f.value for f in state.facts if f.name == "size" and f"block({f.args[0]})" in state
        ]
        return sum(sizes) / max(len(sizes), 1) - 2 * ("not-flat" in state) + max(sizes, default=0)

    rng, names = Random(0), frozenset("abcd")
    facts = ["not-flat", *(f"block({name})" for name in sorted(names))]
    states = [
        State(
            rng.sample(facts, rng.randint(0, 5))
            + [f"size({n})={rng.randint(-2, 3)}" for n in "abc"]
        )
        for _ in range(200)
    ]
    text = "mean(size(X), block(X)) - 2 * not-flat + max(size(Y), block(Y))"
    space = space_for(model, names)
    packed = [space.pack(state.facts) for state in states]
    for reward in (text, by_hand):
        found = Measure("reward", reward, model, STATE).values(space, packed)
        assert found == pytest.approx(list(map(by_hand, states)))


@pytest.mark.parametrize(
    ("kind", "source", "cause"),
    [
        ("reward", " ", "the reward is empty"),
        ("reward", "on(a", "cannot read the reward: syntax error"),
        ("reward", "on(a, b). halt", "expected one expression"),
        ("reward", "halt", "halt/0 is a predicate of Prolog"),
        ("reward", "on(a)", "arity 2"),
        ("reward", "mean(Y, block(X))", "no goal gives Y a value"),
        ("reward", "1.0Inf", "too large"),
        ("reward", 3, "text in the concept language or a function"),
        ("reward", lambda state: None, "gave None"),
        ("reward", lambda state: float("nan"), "gave nan"),
        ("goal", "1 + on(a, b)", "cannot read the goal"),
        ("goal", lambda state: True, "a goal is text"),
    ],
)
def test_mistakes_are_refused(model, kind, source, cause):
    with pytest.raises(PyndrError, match=cause):
        Measure(kind, source, model, STATE)(STATE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("heigth(a)", "did you mean height"), ("on(c, a)", "c, which is not an object")],
)
def test_unknown_names_bring_a_warning(model, text, cause):
    with pytest.warns(PyndrWarning, match=cause):
        assert Measure("reward", text, model, STATE)(STATE) == 0
