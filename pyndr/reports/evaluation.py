"""How well a model's predictions fit examples: Equation 5, and variational distance (7.2.1)."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from math import fsum, log10
from typing import Any

from pyndr.engine.prediction import predict_all
from pyndr.errors import PyndrError
from pyndr.logic.model import ActionModel, in_model_spelling
from pyndr.logic.state import Example, complete_examples
from pyndr.logic.unpredicted import without
from pyndr.worlds.protocols import KnownWorld, World


@dataclass(frozen=True)
class Evaluation:
    """`noise` examples match no outcome, and `impossible` ones not even a noise outcome.

    Each impossible example counts as having probability p_min squared, which is worse than any
    noise and keeps the sums finite. `distance` needs a world whose law is known.
    """

    examples: int
    log_likelihood: float
    penalty: int
    score: float
    noise: int
    impossible: int
    distance: float | None = None

    def as_json(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}

    def __str__(self) -> str:
        shown = {k: f"{v:.4f}" if isinstance(v, float) else v for k, v in self.as_json().items()}
        return "\n".join(f"{key.replace('_', ' '):<16}{value}" for key, value in shown.items())


def evaluate(model: ActionModel, given: Iterable[Example], world: World | None) -> Evaluation:
    examples = in_model_spelling(model, complete_examples(given))
    predictions, settings = list(predict_all(model, examples)), model.settings
    penalty = sum(rule.penalty for rule in model.rules)
    chances = [prediction.probability or 0.0 for prediction in predictions]
    log_likelihood = fsum(log10(p) if p else 2 * log10(settings.p_min) for p in chances)
    unmatched = sum(not prediction.explained for prediction in predictions)
    return Evaluation(
        examples=len(examples),
        log_likelihood=log_likelihood,
        penalty=penalty,
        score=log_likelihood - settings.alpha * penalty,
        noise=unmatched - chances.count(0),
        impossible=chances.count(0),
        distance=None
        if world is None
        else variational_distance(examples, chances, world, model.inputs),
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
