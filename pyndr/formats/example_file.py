"""Files and folders of examples. The format is recognised by content."""

import gc
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pyndr.errors import PyndrError
from pyndr.formats import json_examples, prada_examples, prolog_examples
from pyndr.formats.decoding import opening
from pyndr.formats.example_builder import ExampleBuilder, Parts
from pyndr.formats.pddl.plan import REPLAY, is_plan
from pyndr.formats.pddl.trajectory import TrajectoryReader
from pyndr.formats.tables.delimited import find_header, read_table
from pyndr.formats.tables.examples import table_examples
from pyndr.formats.tables.layout import Layout
from pyndr.formats.text import (
    PathLike,
    lines_after,
    read_pieces,
    read_start,
    source_name,
)
from pyndr.logic.facts import Symbol
from pyndr.logic.non_finite import not_finite
from pyndr.logic.state import Example
from pyndr.logic.vocabulary import Vocabulary, function_names

_TRAJECTORY = r"\(\s*(:trajectory|observation\s*\(|\(\s*:(init|state))"
_LOOKS_LIKE_EXAMPLES = re.compile(
    rf'{_TRAJECTORY}|transition\s*\(|[\[{{].*"(state|action)s?"\s*:', re.IGNORECASE | re.DOTALL
)
# A table may start with anything, such as a title in brackets, but not with these.
_NO_TABLE = re.compile(
    rf'{_TRAJECTORY}|\(define|transition\s*\(|[:?]-|\{{\s*"|\[\s*\{{', re.IGNORECASE
)
# Enough of a file's start to tell its format.
_START = 1 << 20
_NAMED_LIKE_EXAMPLES = re.compile(r"(traj|trajectory|\.jsonl|\.ndjson)(\.gz)?$", re.IGNORECASE)


def load_examples(*paths: PathLike, sensor_errors: bool = False) -> list[Example]:
    """Reads examples, in any format, from each file or folder in turn.

    With `sensor_errors`, an empty cell or NaN is a reading that is unknown, and not a mistake.
    """
    return read_examples(paths, complete=False, sensor_errors=sensor_errors)


def read_examples(
    paths: Iterable[PathLike],
    complete: bool,
    known: Iterable[Symbol] = (),
    sensor_errors: bool = False,
) -> list[Example]:
    """With `complete`, an example without a next state is a mistake.

    `known` is a model's vocabulary: a table's 0 and 1 are numbers if that has them so, and its
    `reward` is a part of the state if that has it.
    """
    files = [file for path in paths for file in example_files(path)]
    with _without_collection():
        examples = _Reader(complete, sensor_errors).read_all(files, known)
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
        files = list(filter(_is_visible, Path(path).iterdir()))
        # A table beside other examples is more likely a summary or a copy of them.
        found = list(filter(_holds_examples, files)) or list(filter(_holds_log, files))
    except OSError as error:
        raise PyndrError(f"cannot read it: {error.strerror}", source_name(path)) from None
    if not found:
        cause = "the folder has no files of examples; folders inside it are not searched"
        raise PyndrError(cause, source_name(path))
    return [*sorted(found, key=lambda f: (re.sub(r"\d+", lambda n: n[0].zfill(20), f.name), f))]


def _is_visible(file: Path) -> bool:
    return not file.name.startswith((".", "~$")) and not file.name.endswith("~") and file.is_file()


def _holds_examples(file: Path) -> bool:
    """A file with the name of one is read whatever it holds, so that damage is reported."""
    if _NAMED_LIKE_EXAMPLES.search(file.name):
        return True
    return bool(_LOOKS_LIKE_EXAMPLES.match(opening(read_start(file), _START)))


def _holds_log(file: Path) -> bool:
    text = read_start(file)
    is_table = find_header(text) is not None and file.suffix not in (".md", ".py")
    return is_table or prada_examples.is_log(opening(text, _START))


class _Reader:
    def __init__(self, complete: bool, sensor_errors: bool) -> None:
        self._complete, self._sensor_errors = complete, sensor_errors
        self._vocabulary = Vocabulary()
        self._builder = ExampleBuilder(self._vocabulary)
        self._trajectories = TrajectoryReader(self._vocabulary)
        self._usual_json = json_examples.usual_layout(self._builder)
        self._usual_prolog = prolog_examples.usual_layout(self._builder)

    def read_all(self, files: list[PathLike], known: Iterable[Symbol]) -> list[Example]:
        """Tables are finished last, since any file may show that a column is a function."""
        examples: list[Example] = []
        tables: list[tuple[int, Layout]] = []
        for file in files:
            source = source_name(file)
            for lines, text in read_pieces(file):
                start = opening(text, _START)
                if not lines and not _NO_TABLE.match(start) and (header := find_header(text)):
                    table = read_table(text, source, *header)
                    tables.append((len(examples), Layout(table, known, self._sensor_errors)))
                elif is_plan(start):
                    raise PyndrError(f"this is a plan, which has no states; {REPLAY}", source, 1)
                elif start.startswith("("):
                    examples += self._read_trajectories(text, source)
                else:
                    with lines_after(lines):
                        examples += self._read_records(text, source, lines)
        functions = function_names([*known, *self._vocabulary.symbols])
        functions.update(*(layout.functions() for _, layout in tables))
        read = [(at, table_examples(layout, functions, self._builder)) for at, layout in tables]
        for at, rows in reversed(read):
            examples[at:at] = rows
        self._trajectories.warn()
        self._check_finite(examples)
        return examples

    def _check_finite(self, examples: Iterable[Example]) -> None:
        if refused := self._vocabulary.values.refused():
            fact, place = refused
            raise not_finite(fact, place or next(e.place for e in examples if fact in e.facts))

    def _read_records(self, text: str, source: str, lines_before: int) -> Iterator[Example]:
        start, line = opening(text, _START), 0
        is_json = start.startswith(("{", "["))
        records: Iterator[tuple[int, Parts]]
        if is_json:
            records = json_examples.read(text, source, self._usual_json, self._sensor_errors)
        elif not start.startswith("transition") and prada_examples.is_log(start):
            records = prada_examples.read(text, source)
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
