"""How well a model's reward rules give the rewards of examples."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, sqrt
from statistics import fmean

from pyndr.engine.prediction import step_totals
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example


@dataclass(frozen=True)
class RewardErrors:
    """Those of the rules' sum, given the real next state, on the `examples` that have a reward.

    The baseline always guesses the mean of those rewards.
    """

    examples: int
    mean_absolute_error: float
    root_mean_square_error: float
    baseline_mean_absolute_error: float
    baseline_root_mean_square_error: float


def reward_errors(model: ActionModel, examples: Sequence[Example]) -> RewardErrors | None:
    """None if the model has no reward rules, or no example has a reward."""
    paid = [example for example in examples if example.reward is not None]
    if not model.rewards or not paid:
        return None
    seen = [example.reward or 0.0 for example in paid]
    errors = [total - x for (total, _), x in zip(step_totals(model, paid), seen, strict=True)]
    mean = fmean(seen)
    return RewardErrors(len(paid), *_sizes(errors), *_sizes([mean - x for x in seen]))


def _sizes(errors: Sequence[float]) -> tuple[float, float]:
    return fmean(map(abs, errors)), hypot(*errors) / sqrt(len(errors))
