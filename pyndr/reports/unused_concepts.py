"""Which of a model's concepts no rule uses, and whether their definitions are to blame."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyndr.engine.derivation import with_derived
from pyndr.formats.display import abridged
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import spell
from pyndr.logic.model import ActionModel, every_rule
from pyndr.logic.state import Example
from pyndr.logic.unpredicted import without
from pyndr.reports.sample import sample_of

# A longer list would bury the other notes.
_NAMES_SHOWN = 8


def unused_concept_notes(
    model: ActionModel, examples: Sequence[Example], cut_short: bool
) -> list[str]:
    """The ending, the derived concepts and all that they rest on are of use without a rule."""
    named = [*model.derived, *(name for rule in every_rule(model) for name in rule.names)]
    named += [model.ending] if model.ending else []
    used = with_dependencies(named, {concept.name: concept for concept in model.concepts})
    unused = [concept for concept in model.concepts if concept not in used]
    if not unused:
        return []
    sample = sample_of(examples, model.settings.seed, 2 * len(unused))  # each has two states
    drawn = f" of {len(sample):,} drawn at random" if len(sample) < len(examples) else ""
    start = f"no rule {'so far ' if cut_short else ''}uses the concept"
    notes, sound = [], []
    for concept in unused:
        name = spell(concept.name)
        if fault := _fault(model, concept, sample):
            notes.append(f"{start} {name}, which {fault}{drawn}. Check its definition.")
        else:
            sound.append(name)
    if sound:
        notes.append(f"{start}{'s' if sound[1:] else ''} {abridged(sound, _NAMES_SHOWN)}.")
    return notes


def _fault(model: ActionModel, concept: Concept, examples: Sequence[Example]) -> str:
    """Why the concept can tell no two states apart, if that is so."""
    if not any(true for true, _ in _extents(model, concept, examples)):
        return "is true in no example" if concept.value is None else "has a value in no example"
    if concept.value is None and all(a == b for a, b in _extents(model, concept, examples)):
        return "is true of everything in every example"
    return ""


def _extents(
    model: ActionModel, concept: Concept, examples: Sequence[Example]
) -> Iterator[tuple[int, int]]:
    """For each state or next state, how many tuples of objects have the concept, of how many."""
    deriving = replace(model, rules=(), derived=(concept.name,))
    states = (state for e in examples for state in (e.state, e.next_state) if state)
    for state, objects in dict.fromkeys((state, state.objects) for state in states):
        facts = with_derived(deriving, without(state, model.derived)).facts
        true = sum(fact.name == concept.name for fact in facts)
        yield true, len(objects) ** len(concept.parameters)
