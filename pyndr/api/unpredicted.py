"""Which of the logged names a model is not to predict: its inputs, and those that it derives."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

from pyndr.engine.derivation import check_derived
from pyndr.errors import PyndrError
from pyndr.formats.display import abridged
from pyndr.logic.facts import Symbol
from pyndr.logic.state import Example
from pyndr.logic.unpredicted import without_effects
from pyndr.model import Model

_NAMES_SHOWN = 12


def with_unpredicted(
    model: Model, inputs: Iterable[str], logged: Sequence[Symbol], examples: Sequence[Example]
) -> Model:
    """The model with these `inputs` too, and deriving each concept that has a primitive's name.

    `logged` is the vocabulary of `examples`.
    """
    concepts = {concept.name for concept in model.concepts}
    primitives = tuple(symbol for symbol in model.vocabulary if symbol.name not in concepts)
    derived = concepts.intersection(symbol.name for symbol in model.vocabulary).union(model.derived)
    given = [inputs] if isinstance(inputs, str) else list(inputs)
    for name in given:
        _check_input(name, [symbol.name for symbol in primitives], concepts)
    names = {*given, *model.inputs} - derived
    if model.settings.paper and (names or derived):
        name = min(names or derived)
        why = "an input" if names else "observed in the states, so it cannot also be a concept"
        raise PyndrError(
            f"{name} is {why}: the paper's algorithm predicts every fact; turn paper off"
        )
    model = replace(
        model,
        vocabulary=primitives,
        rules=tuple(without_effects(rule, names | derived) for rule in model.rules),
        inputs=tuple(sorted(names)),
        derived=tuple(sorted(derived)),
    )
    check_derived(model, examples, derived.intersection(symbol.name for symbol in logged))
    return model


def _check_input(name: object, known: Sequence[str], concepts: set[str]) -> None:
    if not isinstance(name, str):
        raise PyndrError(f"an input is the name of a predicate or function, not {name!r}")
    if name in concepts:
        raise PyndrError(f"{name} is a concept, so it cannot be an input")
    if name not in known:
        spellings = {other.lower(): other for other in known}
        near = get_close_matches(name.lower().partition("(")[0], spellings, 1)
        listed = abridged(known, _NAMES_SHOWN) or "none"
        hint = f"did you mean {spellings[near[0]]}?" if near else f"they have {listed}"
        raise PyndrError(f"the input {name} is no predicate or function of the examples; {hint}")
