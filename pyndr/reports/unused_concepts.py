"""Which of a model's concepts no rule uses, and whether their definitions are to blame."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyndr.engine.derivation import with_derived
from pyndr.formats.display import abridged
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import spell
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example

_NAMES_SHOWN = 8


def unused_concept_notes(model: ActionModel, examples: Sequence[Example]) -> list[str]:
    concepts = {concept.name: concept for concept in model.concepts}
    named = [*model.derived, *(name for rule in model.rules for name in rule.names)]
    used = with_dependencies(named, concepts)
    notes, sound = [], []
    for concept in (concept for concept in model.concepts if concept not in used):
        name = spell(concept.name)
        if fault := _fault(model, concept, examples):
            notes.append(f"no rule uses the concept {name}, which {fault}. Check its definition.")
        else:
            sound.append(name)
    if sound:
        kind = "concepts" if sound[1:] else "concept"
        notes.append(f"no rule uses the {kind} {abridged(sound, _NAMES_SHOWN)}.")
    return notes


def _fault(model: ActionModel, concept: Concept, examples: Sequence[Example]) -> str:
    """Why the concept can tell no two examples apart, if that is so."""
    if not any(true for true, _ in _extents(model, concept, examples)):
        return "is true in no example" if concept.value is None else "has a value in no example"
    if concept.value is None and all(a == b for a, b in _extents(model, concept, examples)):
        return "is always true"
    return ""


def _extents(
    model: ActionModel, concept: Concept, examples: Sequence[Example]
) -> Iterator[tuple[int, int]]:
    """For each distinct state, how many tuples of objects have the concept, and out of how many."""
    deriving, seen = replace(model, rules=(), derived=(concept.name,)), set()
    for state in (example.state for example in examples):
        if (state.facts, state.objects) not in seen:
            seen.add((state.facts, state.objects))
            true = sum(fact.name == concept.name for fact in with_derived(deriving, state).facts)
            yield true, len(state.objects) ** len(concept.parameters)
