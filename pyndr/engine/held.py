"""The questions of the cautious learner. prolog/sets/held.pl answers them."""

from collections.abc import Sequence

from pyndr.engine.dataset import Dataset
from pyndr.engine.janus import ask
from pyndr.engine.wire import wire_concept, wire_literal, wire_literals
from pyndr.logic.concept import Concept
from pyndr.logic.rule import Antecedent, Literal, Literals


def held_literals(
    data: Dataset, antecedent: Antecedent, constants: Sequence[str], examples: int
) -> Literals:
    """The positive literals over the rule's variables and `constants` that all `examples` have."""
    request = (data._store, antecedent, list(constants), examples)
    return wire_literals(ask("cautious", "held_literals", *request))


def possible_effects(
    data: Dataset, antecedent: Antecedent, constants: Sequence[str]
) -> dict[Literal, int]:
    """Each way to write a change in the examples that the rule covers, and those that show it."""
    found = ask("cautious", "possible_effects", data._store, antecedent, list(constants))
    return {wire_literal(effect): shown for effect, shown in found}


def defined_concepts(data: Dataset) -> list[Concept]:
    return [wire_concept(concept) for concept in ask("cautious", "concepts", data._store)]
