"""Files of concept definitions. prolog/files/concept_file.pl reads and checks them."""

import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from pyndr.engine.janus import ask
from pyndr.engine.wire import decode, encode
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.spelling import did_you_mean

# Stricter than difflib's 0.6, at which short names that are unrelated match.
_SIMILARITY = 0.75
# prolog/files/absence.pl says which of these an undefined name does.
_HARMS = {
    "function": ", so it has no value for {} to compare",
    "closure": ", so {} has no step to follow",
    "count": ", so {} has nothing to count",
    "true": ", so {} would be true in every state",
    "false": ", so {} would be false in every state",
}


def load_concepts(path: PathLike, vocabulary: Sequence[Symbol]) -> tuple[Concept, ...]:
    source = source_name(path)
    request = (read_text(path), source, encode(vocabulary))
    concepts, undefined = decode(ask("files", "read_concepts", *request))
    if not concepts:
        raise PyndrError("the file has no definitions: it is empty", source, 1)
    known = [symbol.name for symbol in vocabulary] + [concept.name for concept in concepts]
    why = "no example has it and no clause defines it"
    refuse_undefined(undefined, known, why, source)
    # One file often serves several sets of examples, and some of those may lack a predicate.
    for name, (line, _, concept, _) in sorted({row[1]: row for row in undefined[::-1]}.items()):
        hint = _loose_hint(name, [other for other in known if other != concept])
        cause = f"{name} is undefined: {why}, so it is false{hint}"
        warnings.warn(PyndrWarning(cause, source, line), stacklevel=3)
    return tuple(concepts)


def refuse_undefined(
    undefined: Iterable[Sequence[Any]], known: Sequence[str], why: str, source: str
) -> None:
    """Each of `undefined` is a line, a name, the concept that mentions it, and the harm done."""
    for line, name, concept, harm in undefined:
        others = [other for other in known if other != concept]
        hint = did_you_mean(name, others)
        if hint or harm in _HARMS:
            effect = _HARMS.get(harm, "").format(concept)
            hint = hint or _loose_hint(name, others)
            raise PyndrError(f"{name} is undefined: {why}{effect}{hint}", source, line)


def _loose_hint(name: str, known: Sequence[str]) -> str:
    nearest = get_close_matches(name, known, 1, _SIMILARITY)
    return f"; did you mean {nearest[0]}?" if nearest else ""
