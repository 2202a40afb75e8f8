"""How well a model's predictions fit examples: Equation 5, and variational distance (7.2.1)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from math import fsum, log10
from statistics import fmean
from sys import float_info
from typing import Any

from pyndr.engine.prediction import predict_all
from pyndr.errors import PyndrError
from pyndr.logic.model import ActionModel, in_model_spelling
from pyndr.logic.notebook import displayed
from pyndr.logic.state import Example, complete_examples
from pyndr.logic.unpredicted import without
from pyndr.reports.forecasts import Figures, Forecast, figures, forecast
from pyndr.reports.reward_errors import RewardErrors, reward_errors
from pyndr.reports.scorecard import scorecard
from pyndr.reports.skill import Skill, skills, total
from pyndr.worlds.protocols import KnownWorld, World


@displayed
@dataclass(frozen=True)
class Evaluation:
    """`noise` examples match no outcome, and `impossible` ones not even a noise outcome.

    Each impossible example counts as having probability p_min squared, which is worse than any
    noise and keeps the sums finite. `distance` and `total_variation` need a world whose law is
    known. `actions` has the figures of each action by its name, and `overall` those of all examples
    together. `changes` has those of each predicate and function, and `skill` is for all of these.
    `reward` needs a model with reward rules, and examples with rewards.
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
    total_variation: float | None = None
    skill: float | None = None
    changes: dict[str, Skill] = field(default_factory=dict, hash=False, repr=False)
    reward: RewardErrors | None = field(default=None, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Earlier releases pickled no `changes`."""
        vars(self).update({"changes": {}} | state)

    def _totals(self) -> dict[str, float]:
        return {key: value for key, value in vars(self).items() if isinstance(value, int | float)}

    def as_json(self) -> dict[str, Any]:
        actions = {name: figures.as_json() for name, figures in self.actions.items()}
        changes = {name: skill.as_json() for name, skill in self.changes.items()}
        reward = {"reward": asdict(self.reward)} if self.reward else {}
        return {**self._totals(), "actions": actions, "changes": changes, **reward}

    def totals(self) -> Iterator[tuple[str, str]]:
        """The name of each single number, and the number as it is printed."""
        for key, value in self._totals().items():
            yield key.replace("_", " "), f"{value:.4f}" if isinstance(value, float) else str(value)

    def __str__(self) -> str:
        totals = "\n".join(f"{name:<16}{value}" for name, value in self.totals())
        return f"{totals}\n\n{scorecard(self.actions, self.overall, self.changes, self.reward)}"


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
    triples = zip(examples, chosen, predict_all(model, examples), strict=True)
    forecasts = [forecast(example, i + 1, made, model.derived) for example, i, made in triples]
    by_name: dict[str, list[Forecast]] = {}
    for each in forecasts:
        by_name.setdefault(each.example.action.name, []).append(each)
    actions = {name: figures(by_name[name], settings.p_min) for name in sorted(by_name)}
    # A model without rules still has a default rule for each action.
    baseline = fsum(action.no_change_log_likelihood for action in actions.values())
    overall = replace(figures(forecasts, settings.p_min), no_change_log_likelihood=baseline)
    penalty = sum(rule.penalty for rule in model.rules)
    distance, variation = (
        (None, None) if world is None else distances(forecasts, world, model.inputs)
    )
    changes = skills(forecasts, model.derived)
    return Evaluation(
        examples=len(examples),
        log_likelihood=overall.log_likelihood,
        penalty=penalty,
        score=overall.log_likelihood - settings.alpha * penalty,
        noise=overall.noise,
        impossible=overall.impossible,
        distance=distance,
        actions=actions,
        overall=overall,
        total_variation=variation,
        skill=total(changes.values()).skill,
        changes=changes,
        reward=reward_errors(model, [listed[i] for i in chosen]),
    )


def distances(
    forecasts: Sequence[Forecast], world: World, inputs: Sequence[str]
) -> tuple[float, float | None]:
    """The paper's variational distance, and an estimate of the total variation distance."""
    if not isinstance(world, KnownWorld):
        raise PyndrError("this world has no known law, so there is no distance to measure")
    pairs = [(f, _true_probability(world, f.example, inputs)) for f in forecasts]
    # There is no ratio to a true probability that is 0, or has underflowed.
    shortfalls = [_shortfall(f, truth) for f, truth in pairs if truth >= float_info.min]
    distance = fmean(abs(truth - f.probability) for f, truth in pairs)
    return distance, fmean(shortfalls) if shortfalls else None


def _shortfall(f: Forecast, truth: float) -> float:
    """Noise earns nothing: p_min for each of very many next states would sum to more than 1."""
    return 1.0 if f.log_modelled is None else 1 - 10 ** min(0.0, f.log_modelled - log10(truth))


def _true_probability(world: KnownWorld, example: Example, inputs: Sequence[str]) -> float:
    """That of the next state, whatever becomes of the inputs."""
    law, after = world.law(example.state, example.action), example.next_state or example.state
    if not inputs:
        return law.get(after, 0.0)
    rest = without(after, inputs)
    return fsum(p for state, p in law.items() if without(state, inputs) == rest)
