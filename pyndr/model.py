"""The model that users hold. Its methods call on the layers below."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pyndr.engine.derivation import checked_questions
from pyndr.engine.prediction import predict_all
from pyndr.engine.querying import query
from pyndr.exploration.record import Exploration
from pyndr.formats.display import model_display
from pyndr.formats.model_file import model_text, read_model
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.formats.text import PathLike, write_text
from pyndr.logic.model import ActionModel
from pyndr.logic.notebook import displayed
from pyndr.logic.prediction import Prediction
from pyndr.logic.python_values import ActionLike
from pyndr.logic.renaming import rename
from pyndr.logic.state import Example, StateLike
from pyndr.reports.evaluation import Evaluation, evaluate
from pyndr.reports.page.notebook import register_displays
from pyndr.sensing.record import Corrections
from pyndr.worlds.protocols import World
from pyndr.worlds.registry import as_world

register_displays()


@displayed
@dataclass(frozen=True, eq=False, repr=False)
class Model(ActionModel):
    """Made by `learn`, `explore` or `load_model`. It prints as the paper prints rules.

    `holdout` is how it did on the examples that `learn` kept out, and `exploration` is what
    `explore` saw. `corrections` is what `learn` made of faulty readings.
    Its file records none of these.
    """

    holdout: Evaluation | None = None
    exploration: Exploration | None = None
    corrections: Corrections | None = None

    def predict(
        self, state: StateLike, action: ActionLike, next_state: StateLike | None = None
    ) -> Prediction:
        """What `action` does in `state`, and how likely `next_state` is if it is given."""
        return next(self.predict_all([Example(state, action, next_state)]))

    def predict_all(self, examples: ExamplesLike) -> Iterator[Prediction]:
        """`predict` for each example."""
        checked = checked_questions(self, as_examples(examples, self.vocabulary))
        return predict_all(self, checked, with_rewards=True)

    def evaluate(self, examples: ExamplesLike, world: World | str | None = None) -> Evaluation:
        """The score on `examples` and, with `world`, the variational distance from its law."""
        checked = checked_questions(self, as_examples(examples, self.vocabulary, complete=True))
        return evaluate(self, checked, None if world is None else as_world(world))

    def query(
        self, goal: str, state: StateLike | None = None, examples: ExamplesLike = ()
    ) -> list[dict[str, Any]]:
        """The answers to a Prolog goal about the model, `state` and `examples`."""
        return query(self, goal, state, as_examples(examples, self.vocabulary))

    def rename(self, names: Mapping[str, str]) -> Self:
        """This model with concepts renamed, from each key of `names` to its value."""
        return rename(self, names)

    def save(self, path: PathLike) -> None:
        write_text(path, [model_text(self)])

    def __str__(self) -> str:
        return model_display(self)

    def __repr__(self) -> str:
        return f"<pyndr.Model: {len(self.rules)} rules, {len(self.concepts)} concepts>"


def load_model(path: PathLike) -> Model:
    """Reads a model file as data: nothing in it is run."""
    return Model(**vars(read_model(path)))
