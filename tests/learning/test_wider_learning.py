"""Each part of the wider language is learned with no flag, and carries over to larger states.

The laws in experiments/laws/ are Python, and so owe nothing to the Prolog that evaluates rules.
"""

from statistics import fmean

import pytest
from laws.wider import (
    airport,
    candles,
    courier,
    ferry,
    journey,
    lottery,
    oven,
    sample,
    shop,
    slip,
    training,
)

import pyndr


@pytest.mark.parametrize(
    ("world", "most_rules", "wording"),
    [
        (ferry, 1, "every { Y : ticket(Y), ¬asleep(Y) }"),
        (lottery, 1, "one of { Y : member(Y, X), ¬banned(Y) } (won(Y))"),
        (candles, 2, "{ each X : "),
        (journey, 6, "in independent group 2"),
        (shop, 1, "cash(X) -= price(Y)"),
        (oven, 2, "heat ≥ 18"),
        (courier, 1, "at(depot)"),
        (slip, 1, "every { Y : north(Y, X) }"),
        (airport, 1, "no { Y : boarding(Y, X) }"),
    ],
)
def test_a_part_is_learned_and_holds_at_twice_the_size(world, most_rules, wording, tmp_path):
    examples = training(world)
    model = pyndr.learn(examples)
    unseen, truths = zip(*sample(world, 150, 8, seed=1), strict=True)
    predicted = [prediction.probability for prediction in model.predict_all(unseen)]
    assert fmean(abs(p - q) for p, q in zip(truths, predicted, strict=True)) < 0.04
    assert len(model.rules) <= most_rules
    assert wording in str(model)
    model.save(tmp_path / "model.pl")
    again = pyndr.learn(examples, start=tmp_path / "model.pl")
    assert again.evaluate(examples).score >= model.evaluate(examples).score - 1e-6


@pytest.mark.parametrize("world", [ferry, lottery, candles, courier, airport])
@pytest.mark.parametrize("options", [{"wider": False}, {"paper": True}])
def test_the_wider_language_can_be_switched_off(world, options):
    model = pyndr.learn(training(world, 40), **options)
    assert not any(rule.is_wider or rule.constants for rule in model.rules)


def test_a_world_that_the_paper_says_well_keeps_its_rules(gripper_model, gripper_examples):
    assert gripper_model.rules == pyndr.learn(gripper_examples, wider=False).rules


def test_walk_is_one_rule():
    examples = [e for e in pyndr.generate("trucks", 2000, seed=3) if e.action.name == "walk"]
    model = pyndr.learn(examples)
    assert len(model.rules) == 1
    assert "one of { W : path(Y, W) }" in str(model)


def test_asking_for_the_deictic_mode_rules_out_constants():
    assert not any(r.constants for r in pyndr.learn(training(courier), mode="deictic").rules)
