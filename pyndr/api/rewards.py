"""Learning what a step pays."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from statistics import fmean

from pyndr.learning.rewards.learner import constant, learn_sum
from pyndr.learning.rewards.steps import Step
from pyndr.learning.score import static_and_fluent
from pyndr.learning.stopping import Limit
from pyndr.logic.model import ActionModel, AnyModel, known_actions
from pyndr.logic.reward import RewardRule
from pyndr.logic.state import Example
from pyndr.logic.unpredicted import without

# The share of a time limit that is kept for this, if the rewards vary.
REWARD_SHARE = 0.2


def with_rewards(model: AnyModel, examples: Sequence[Example], limit: Limit) -> AnyModel:
    """The model with rules for the rewards of `examples`, which all have one."""
    if model.rewards and not has_every_action(model, examples):
        return model
    rewards = [example.reward or 0.0 for example in examples]
    rules = sum_for(model, examples, rewards, limit)
    if model.rewards and limit.reached():
        return model
    return replace(model, rewards=rules or constant(float(f"{fmean(rewards):.2g}"), len(rewards)))


def has_every_action(model: ActionModel, examples: Sequence[Example]) -> bool:
    """If not, they cannot replace a sum that is about all actions."""
    return known_actions(model) <= {(x.action.name, len(x.action.args)) for x in examples}


def sum_for(
    model: ActionModel, examples: Sequence[Example], targets: Sequence[float], limit: Limit
) -> tuple[RewardRule, ...]:
    """Rules in the model's language whose sum predicts each example's target."""
    if len(set(targets)) == 1:
        return constant(targets[0], len(targets)) if targets[0] else ()
    if limit.reached():
        return ()
    plain = cache(lambda state, _: without(state, model.derived))
    steps = [
        Step(plain(x.state, x.state.objects), x.action, x.next_state or x.state, target)
        for x, target in zip(examples, targets, strict=True)
    ]
    static, fluent = static_and_fluent(examples)
    # No rule says what an input will be. The ending is learned anew, so nothing may rest on it.
    names = static.difference(model.derived), fluent.difference(model.inputs, model.derived)
    concepts = [concept for concept in model.concepts if concept.name != model.ending]
    return learn_sum(steps, names, concepts, model.settings, limit)
