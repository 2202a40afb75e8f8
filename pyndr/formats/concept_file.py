"""Files of concept definitions. prolog/files/concept_file.pl reads and checks them."""

import warnings
from collections.abc import Sequence
from difflib import get_close_matches

from pyndr.engine.janus import ask
from pyndr.engine.wire import list_wire, symbol_wire, wire_concept
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol


def load_concepts(path: PathLike, vocabulary: Sequence[Symbol]) -> tuple[Concept, ...]:
    source = source_name(path)
    primitives = list_wire(map(symbol_wire, vocabulary))
    found, absent = ask("files", "read_concepts", read_text(path), source, primitives)
    concepts = tuple(map(wire_concept, found))
    if not concepts:
        raise PyndrError("the file has no definitions: it is empty", source, 1)
    known = [symbol.name for symbol in vocabulary] + [concept.name for concept in concepts]
    # One file often serves several sets of examples, and some of those may lack a predicate.
    for line, name in sorted(absent):
        hint = "".join(
            f"; did you mean {near}?" for near in get_close_matches(name, known, 1, 0.75)
        )
        cause = f"{name} is undefined: no example has it and no clause defines it, so it is false"
        warnings.warn(PyndrWarning(cause + hint, source, line), stacklevel=3)
    return concepts
