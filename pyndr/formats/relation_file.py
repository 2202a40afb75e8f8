"""Popper's bk.pl and exs.pl, read as data by prolog/files/relation_file.pl."""

import re
from collections.abc import Collection
from typing import Any

from pyndr.engine.janus import ask
from pyndr.engine.wire import decode
from pyndr.errors import PyndrError
from pyndr.formats.concept_file import refuse_undefined
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Fact

# These tell Prolog how to load a file, and say nothing about the facts.
_DECLARATION = re.compile(
    r"^[ \t]*:-\s*(?:discontiguous|dynamic|multifile|style_check|table)\b[^.]*\.", re.MULTILINE
)


def load_background(path: PathLike) -> tuple[list[Fact], list[Concept]]:
    atoms, concepts, undefined = _read("read_background", path)
    if not atoms:
        raise PyndrError("the file has no facts", source_name(path), 1)
    known = list(dict.fromkeys(each.name for each in (*atoms, *concepts)))
    refuse_undefined(undefined, known, "no fact or clause has it", source_name(path))
    return [Fact(atom.name, atom.args) for atom in atoms], list(concepts)


def load_labelled(path: PathLike, known: Collection[str]) -> dict[Fact, bool]:
    """Whether each example is positive. They are of one relation, which is not `known` yet."""
    source, labelled = source_name(path), dict[Fact, bool]()
    for line, label, atom in _read("read_labelled", path):
        fact = Fact(atom.name, atom.args)
        first = next(iter(labelled), fact)
        if (fact.name, len(fact.args)) != (first.name, len(first.args)):
            raise PyndrError(f"{fact} is not of the same relation as {first}", source, line)
        if fact.name in known:
            raise PyndrError(f"{fact.name} is in the background knowledge already", source, line)
        if labelled.setdefault(fact, label == "pos") != (label == "pos"):
            raise PyndrError(f"{fact} is both a positive and a negative example", source, line)
    for sign, kind in ((True, "positive"), (False, "negative")):
        if sign not in labelled.values():
            raise PyndrError(
                f"the file has no {kind} example, and both kinds are needed", source, 1
            )
    return labelled


def _read(request: str, path: PathLike) -> Any:
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), read_text(path))
    return decode(ask("files", request, text, source_name(path)))
