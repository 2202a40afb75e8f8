"""Sparse sampling against exact value iteration."""

from functools import cache
from random import Random
from statistics import fmean

import pytest

import pyndr
from pyndr import PyndrError, State
from pyndr.planning.sparse_sampling import resample

WORLD = pyndr.load_world("slippery-gripper", blocks=2)
# Figure 8, so that the model's successors are the world's law.
FIGURE_8 = r"""
    rule(pickup(X, Y), [Z: [table(Z)]], [on(X, Y), clear(X), inhand_nil, block(Y), \+ wet],
         [0.7: [inhand(X), clear(Y), \+ on(X, Y), \+ clear(X), \+ inhand_nil],
          0.2: [on(X, Z), \+ on(X, Y)], 0.1: []]).
    rule(pickup(X, Y), [Z: [table(Z)]], [on(X, Y), clear(X), inhand_nil, block(Y), wet],
         [0.33: [inhand(X), clear(Y), \+ on(X, Y), \+ clear(X), \+ inhand_nil],
          0.33: [on(X, Z), \+ on(X, Y)], 0.34: []]).
    rule(pickup(X, Y), [], [on(X, Y), clear(X), inhand_nil, table(Y), \+ wet],
         [0.8: [inhand(X), \+ on(X, Y), \+ clear(X), \+ inhand_nil], 0.2: []]).
    rule(pickup(X, Y), [], [on(X, Y), clear(X), inhand_nil, table(Y), wet],
         [0.5: [inhand(X), \+ on(X, Y), \+ clear(X), \+ inhand_nil], 0.5: []]).
    rule(puton(X, Y), [Z: [table(Z)]], [inhand(X), clear(Y), block(Y)],
         [0.7: [on(X, Y), clear(X), inhand_nil, \+ inhand(X), \+ clear(Y)],
          0.2: [on(X, Z), clear(X), inhand_nil, \+ inhand(X)], 0.1: []]).
    rule(puton(X, Y), [], [inhand(X), table(Y)],
         [0.8: [on(X, Y), clear(X), inhand_nil, \+ inhand(X)], 0.2: []]).
    rule(paint(X), [], [block(X)], [0.6: [painted(X)], 0.1: [painted(X), wet], 0.3: []]).
    rule(dry, [], [], [0.9: [\+ wet], 0.1: []]).
"""


def reward(state):
    return 3 * ("on(b1,b2)" in state) + ("painted(b1)" in state) - 2 * ("wet" in state)


def test_values_and_choices_are_those_of_value_iteration(model_of):
    actions = WORLD.start(Random(0)).actions

    def expected(state, action, depth):
        law = {state: 1} if action is None else WORLD.law(state, action)
        return reward(state) + 0.9 * sum(p * value(after, depth - 1) for after, p in law.items())

    @cache
    def value(state, depth):
        return max(expected(state, a, depth) for a in [None, *actions]) if depth else reward(state)

    model = model_of(FIGURE_8)
    for seed in range(12):
        state, depth = WORLD.random_state(Random(seed)), (1, 4, 4, 12)[seed % 4]
        aim = reward if seed % 3 else "3 * on(b1, b2) + painted(b1) - 2 * wet"
        decision = pyndr.plan(model, state, actions, reward=aim, depth=depth, discount=0.9)
        assert decision.value == pytest.approx(value(state, depth))
        assert expected(state, decision.action, depth) == pytest.approx(value(state, depth))


def test_an_action_with_many_outcomes_is_sampled_without_bias(model_of):
    faces = ", ".join(f"{n / 21}: [face = {n}]" for n in range(1, 7))
    model = model_of(f"rule(roll, [], [], [{faces}]).")
    options = {"reward": "face", "depth": 1, "discount": 1}
    values = [pyndr.plan(model, "face=0", seed=seed, **options).value for seed in range(100)]
    # Four independent draws would range from 1 to 6.
    assert 3.8 < min(values) < max(values) < 4.8
    assert fmean(values) == pytest.approx(91 / 21, abs=0.25)
    assert pyndr.plan(model, "face=0", width=6, **options).value == pytest.approx(91 / 21)


@pytest.mark.parametrize(("base", "noisy"), [(4, 3), (-4, -5)])
def test_noise_is_worth_a_quarter_less_than_staying_put(model_of, base, noisy):
    model = model_of("rule(shake, [], [], [0.5: [loose], 0.5: noise]).")

    def decide(gain):
        return pyndr.plan(model, "", reward=f"{gain} * loose + {base}", depth=1, discount=1)

    assert decide(2) == (("shake", ()), base + 0.5 * (base + 2) + 0.5 * noisy)
    assert decide(0.5) == (None, 2 * base)


@pytest.mark.parametrize(("seen", "action", "gain"), [(3, "push", 0.8 * 0.98), (38, "kick", 0.95)])
def test_a_rule_is_trusted_as_far_as_its_examples_go(model_of, seen, action, gain):
    model = model_of(
        f"rule(kick, [], [], [1.0: [open]], [examples({seen})]).\n"
        "rule(push, [], [], [0.8: [open], 0.2: []], [examples(98)])."
    )
    decision = pyndr.plan(model, "", reward="open", depth=1, discount=1)
    assert (str(decision.action), decision.value) == (action, pytest.approx(gain))


def test_only_the_actions_given_are_tried(model_of):
    model, state = model_of(FIGURE_8), State("block(a), block(b)")
    assert str(pyndr.plan(model, state, reward="painted(b)").action) == "paint(b)"
    assert pyndr.plan(model, state, ["paint(a)", "dry"], reward="painted(b)").action is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either a reward or a goal"),
        ({"reward": "wet", "goal": "wet"}, "either a reward or a goal"),
        ({"reward": "wet", "depth": 0}, "depth is a whole number"),
        ({"reward": "wet", "discount": float("nan")}, "discount is above 0"),
        ({"goal": "wet", "time_limit": 0}, "time limit"),
        ({"goal": "wet", "actions": "dry"}, "actions is a list"),
    ],
)
def test_bad_options_are_refused(model_of, options, cause):
    with pytest.raises(PyndrError, match=cause):
        pyndr.plan(model_of(FIGURE_8), "wet", **options)


def test_the_papers_planner_always_samples_and_doubts_no_rule(model_of):
    rules = "rule(push, [], [], [0.8: [open], 0.2: []], [examples(3)])."
    options = {"reward": "open", "depth": 1, "discount": 1}
    for model, flag in (
        (model_of(rules), True),
        (model_of(f"setting(paper, true). {rules}"), None),
    ):
        values = [pyndr.plan(model, "", seed=s, paper=flag, **options).value for s in range(200)]
        assert set(values) <= {0, 0.25, 0.5, 0.75, 1}
        assert fmean(values) == pytest.approx(0.8, abs=0.04)
    assert pyndr.plan(model, "", paper=False, **options).value == pytest.approx(0.8 * 3 / 5)


def test_the_paper_has_no_planner_for_goals(model_of):
    with pytest.warns(pyndr.PyndrWarning, match="only for rewards"):
        assert (
            pyndr.plan(model_of(FIGURE_8), "wet", goal="\\+ wet", paper=True).action.name == "dry"
        )


@pytest.mark.parametrize("width", [1, 2, 4, 5])
def test_resampling_keeps_the_likely_states_and_has_no_bias(width):
    outcomes = {0: 0.5, 1: 0.2, 2: 0.08, 3: 0.07, 4: 0.04, 5: 0.01, 6: 0.0}
    samples = [resample(outcomes, width, Random(seed)) for seed in range(4000)]
    for sample in samples:
        assert len(sample) == width
        assert sum(sample.values()) == pytest.approx(0.9)
        assert width == 1 or sample[0] == 0.5
    for state, chance in outcomes.items():
        assert fmean(sample.get(state, 0) for sample in samples) == pytest.approx(chance, abs=0.02)
