"""Files and folders of examples. The format is recognised by content."""

import gc
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from pyndr.errors import PyndrError
from pyndr.formats import json_examples, prolog_examples
from pyndr.formats.decoding import opening
from pyndr.formats.example_builder import ExampleBuilder
from pyndr.formats.pddl.trajectory import TrajectoryReader
from pyndr.formats.text import (
    PathLike,
    lines_after,
    read_pieces,
    read_start,
    source_name,
    write_text,
)
from pyndr.logic.non_finite import not_finite
from pyndr.logic.state import Example, listed_examples
from pyndr.logic.vocabulary import Vocabulary

_LOOKS_LIKE_EXAMPLES = re.compile(
    r'\(\s*:trajectory|transition\s*\(|[\[{].*"(state|action)"\s*:', re.IGNORECASE | re.DOTALL
)
_NAMED_LIKE_EXAMPLES = re.compile(r"(traj|trajectory|\.jsonl|\.ndjson)(\.gz)?$", re.IGNORECASE)


def load_examples(*paths: PathLike) -> list[Example]:
    """Reads JSON Lines, Prolog terms or trajectories from each file or folder in turn."""
    return read_examples(paths, complete=False)


def read_examples(paths: Iterable[PathLike], complete: bool) -> list[Example]:
    """With `complete`, an example without a next state is a mistake."""
    files = [file for path in paths for file in example_files(path)]
    reader = _Reader(complete)
    with _without_collection():
        examples = list(chain.from_iterable(map(reader.read, files)))
    reader.check_finite(examples)
    if files and not examples:
        raise PyndrError(
            "there are no examples: no trajectory has an action", source_name(files[0])
        )
    return examples


def example_files(path: PathLike) -> list[PathLike]:
    """The file itself, or those of a folder that hold examples, with 2 before 10."""
    if source_name(path) == "<stdin>" or not Path(path).is_dir():
        return [path]
    try:
        found = [file for file in Path(path).iterdir() if _holds_examples(file)]
    except OSError as error:
        raise PyndrError(f"cannot read it: {error.strerror}", source_name(path)) from None
    if not found:
        cause = "the folder has no files of examples; folders inside it are not searched"
        raise PyndrError(cause, source_name(path))
    return [*sorted(found, key=lambda f: (re.sub(r"\d+", lambda n: n[0].zfill(20), f.name), f))]


def _holds_examples(file: Path) -> bool:
    """A file with the name of one is read whatever it holds, so that damage is reported."""
    if file.name.startswith(".") or file.name.endswith("~") or not file.is_file():
        return False
    if _NAMED_LIKE_EXAMPLES.search(file.name):
        return True
    return bool(_LOOKS_LIKE_EXAMPLES.match(opening(read_start(file), 1 << 20)))


class _Reader:
    def __init__(self, complete: bool) -> None:
        self._complete = complete
        self._vocabulary = Vocabulary()
        self._builder = ExampleBuilder(self._vocabulary)
        self._trajectories = TrajectoryReader(self._vocabulary)
        self._usual_json = json_examples.usual_layout(self._builder)
        self._usual_prolog = prolog_examples.usual_layout(self._builder)

    def read(self, path: PathLike) -> Iterator[Example]:
        source = source_name(path)
        for lines, text in read_pieces(path):
            if opening(text) == "(":
                yield from self._read_trajectories(text, source)
            else:
                with lines_after(lines):
                    yield from self._read_records(text, source, lines)

    def check_finite(self, examples: Iterable[Example]) -> None:
        if refused := self._vocabulary.values.refused():
            fact, place = refused
            raise not_finite(fact, place or next(e.place for e in examples if fact in e.facts))

    def _read_records(self, text: str, source: str, lines_before: int) -> Iterator[Example]:
        start, line = opening(text), 0
        is_json = start in ("{", "[")
        if is_json:
            records = json_examples.read(text, source, self._usual_json)
        else:
            records = prolog_examples.read(text, source, self._usual_prolog)
        for line, parts in records if start else ():
            try:
                example = self._builder.build(parts, (source, lines_before + line))
            except PyndrError as error:
                raise PyndrError(error.cause, source, line) from None
            if self._complete and example.next_state is None:
                missing = 'key "next_state"' if is_json else "next state"
                raise PyndrError(f"the {missing} is missing", source, line)
            yield example
        if not line:
            raise PyndrError("the file has no examples: it is empty", source, 1)

    def _read_trajectories(self, text: str, source: str) -> Iterator[Example]:
        for example in self._trajectories.read(text, source):
            if self._complete and example.next_state is None:
                raise PyndrError("no state follows this action", *example.place or ())
            yield example


@contextmanager
def _without_collection() -> Iterator[None]:
    """Examples hold no cycles, and looking for some as they pile up would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def save_examples(examples: Iterable[Example], path: PathLike) -> None:
    """Writes Prolog terms to a file named `.pl`, and JSON Lines to any other."""
    is_prolog = Path(os.fspath(path).removesuffix(".gz")).suffix == ".pl"
    write = prolog_examples.write if is_prolog else json_examples.write
    write_text(path, map(write, listed_examples(examples)))
