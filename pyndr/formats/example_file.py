"""Files of examples. The format is recognised by content."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from pyndr.errors import PyndrError
from pyndr.formats import json_examples, prolog_examples
from pyndr.formats.text import PathLike, read_text, source_name, write_text
from pyndr.logic.state import Example, listed_examples
from pyndr.logic.vocabulary import Vocabulary

_LEADING = re.compile(r"(?:\s+|(?:%|#|//)[^\n]*|/\*.*?\*/)*+", re.DOTALL)


def load_examples(*paths: PathLike) -> list[Example]:
    """Reads JSON Lines or Prolog terms from each file in turn."""
    return read_examples(paths, complete=False)


def read_examples(paths: Iterable[PathLike], complete: bool) -> list[Example]:
    """With `complete`, an example without a next state is a mistake."""
    examples: list[Example] = []
    vocabulary = Vocabulary()
    for path in paths:
        text, source, before = read_text(path), source_name(path), len(examples)
        start = _LEADING.match(text)
        is_json = text.startswith(("{", "["), start.end() if start else 0)
        for line, parts in (json_examples if is_json else prolog_examples).read(text, source):
            try:
                example = Example(*parts)
                if complete and example.next_state is None:
                    missing = 'key "next_state"' if is_json else "next state"
                    raise PyndrError(f"the {missing} is missing")
                vocabulary.add(example)
            except PyndrError as error:
                raise PyndrError(error.cause, source, line) from None
            examples.append(example)
        if len(examples) == before:
            raise PyndrError("the file has no examples: it is empty", source, 1)
    return examples


def save_examples(examples: Iterable[Example], path: PathLike) -> None:
    """Writes Prolog terms to a file named `.pl`, and JSON Lines to any other."""
    is_prolog = Path(os.fspath(path).removesuffix(".gz")).suffix == ".pl"
    write = prolog_examples.write if is_prolog else json_examples.write
    write_text(path, map(write, listed_examples(examples)))
