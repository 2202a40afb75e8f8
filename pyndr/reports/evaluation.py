"""How well a model's predictions fit examples: Equation 5, and variational distance (7.2.1)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import fsum
from typing import Any

from pyndr.engine.prediction import predict_all
from pyndr.errors import PyndrError
from pyndr.logic.model import ActionModel, in_model_spelling
from pyndr.logic.notebook import displayed
from pyndr.logic.state import Example, complete_examples
from pyndr.logic.unpredicted import without
from pyndr.reports.forecasts import Figures, Forecast, figures, forecast
from pyndr.reports.scorecard import scorecard
from pyndr.worlds.protocols import KnownWorld, World


@displayed
@dataclass(frozen=True)
class Evaluation:
    """`noise` examples match no outcome, and `impossible` ones not even a noise outcome.

    Each impossible example counts as having probability p_min squared, which is worse than any
    noise and keeps the sums finite. `distance` needs a world whose law is known. `actions` has the
    figures of each action by its name, and `overall` those of all examples together.
    """

    examples: int
    log_likelihood: float
    penalty: int
    score: float
    noise: int
    impossible: int
    distance: float | None
    actions: dict[str, Figures] = field(hash=False, repr=False)
    overall: Figures = field(repr=False)

    def _totals(self) -> dict[str, float]:
        return {key: value for key, value in vars(self).items() if isinstance(value, int | float)}

    def as_json(self) -> dict[str, Any]:
        actions = {name: figures.as_json() for name, figures in self.actions.items()}
        return {**self._totals(), "actions": actions}

    def totals(self) -> Iterator[tuple[str, str]]:
        """The name of each single number, and the number as it is printed."""
        for key, value in self._totals().items():
            yield key.replace("_", " "), f"{value:.4f}" if isinstance(value, float) else str(value)

    def __str__(self) -> str:
        totals = "\n".join(f"{name:<16}{value}" for name, value in self.totals())
        return f"{totals}\n\n{scorecard(self.actions, self.overall)}"


def evaluate(
    model: ActionModel,
    given: Iterable[Example],
    world: World | None = None,
    positions: Iterable[int] | None = None,
) -> Evaluation:
    """With `positions`, only those of the examples count, and each keeps its number."""
    listed, settings = complete_examples(given), model.settings
    chosen = range(len(listed)) if positions is None else sorted(positions)
    examples = in_model_spelling(model, [listed[i] for i in chosen])
    numbers = (i + 1 for i in chosen)
    forecasts = list(map(forecast, examples, numbers, predict_all(model, examples)))
    by_name: dict[str, list[Forecast]] = {}
    for each in forecasts:
        by_name.setdefault(each.example.action.name, []).append(each)
    actions = {name: figures(by_name[name], settings.p_min) for name in sorted(by_name)}
    # A model without rules still has a default rule for each action.
    baseline = fsum(action.no_change_log_likelihood for action in actions.values())
    overall = replace(figures(forecasts, settings.p_min), no_change_log_likelihood=baseline)
    penalty = sum(rule.penalty for rule in model.rules)
    chances = [each.probability for each in forecasts]
    return Evaluation(
        examples=len(examples),
        log_likelihood=overall.log_likelihood,
        penalty=penalty,
        score=overall.log_likelihood - settings.alpha * penalty,
        noise=overall.noise,
        impossible=overall.impossible,
        distance=None
        if world is None
        else variational_distance(examples, chances, world, model.inputs),
        actions=actions,
        overall=overall,
    )


def variational_distance(
    examples: Sequence[Example], chances: Sequence[float], world: World, inputs: Sequence[str] = ()
) -> float:
    if not isinstance(world, KnownWorld):
        raise PyndrError("this world has no known law, so there is no distance to measure")
    truths = [_true_probability(world, example, inputs) for example in examples]
    return fsum(abs(truth - p) for truth, p in zip(truths, chances, strict=True)) / len(examples)


def _true_probability(world: KnownWorld, example: Example, inputs: Sequence[str]) -> float:
    """That of the next state, whatever becomes of the inputs."""
    law, after = world.law(example.state, example.action), example.next_state or example.state
    if not inputs:
        return law.get(after, 0.0)
    rest = without(after, inputs)
    return fsum(p for state, p in law.items() if without(state, inputs) == rest)
