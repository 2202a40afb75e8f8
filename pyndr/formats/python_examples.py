"""Examples in whatever form a call is given them, and saving them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from pyndr.errors import PyndrError
from pyndr.formats import json_examples, prolog_examples, records
from pyndr.formats.example_builder import ExampleBuilder
from pyndr.formats.example_file import read_examples
from pyndr.formats.tables import frames
from pyndr.formats.tables.examples import table_examples
from pyndr.formats.tables.layout import Layout
from pyndr.formats.tables.table import Table, keyword
from pyndr.formats.text import PathLike, write_text
from pyndr.logic.facts import Symbol
from pyndr.logic.python_values import described, is_number, plain
from pyndr.logic.state import Example, State
from pyndr.logic.vocabulary import Vocabulary, function_names

ExamplesLike = PathLike | Iterable[Any]


def as_examples(
    given: ExamplesLike,
    known: Iterable[Symbol] = (),
    complete: bool = False,
    sensor_errors: bool = False,
) -> Iterable[Example]:
    """From paths, a frame, or examples, triples, mappings and rows. `read_examples` has the rest.

    An iterator of examples is read only as far as the result is.
    """
    if isinstance(given, str | os.PathLike):
        return read_examples([given], complete, known, sensor_errors)
    if frames.is_frame(given):
        return _of_table(frames.of_frame(given, sensor_errors), known, sensor_errors)
    if isinstance(given, Mapping) and _has_columns(given):
        return _of_table(frames.of_columns(given.items(), sensor_errors), known, sensor_errors)
    if isinstance(given, Mapping | Example):
        given = [given]
    if not isinstance(given, Iterable):
        raise PyndrError(f"expected examples, a path or a frame, not {described(given)}")
    rest = iter(given)
    first = list(islice(rest, 1))
    items = chain(first, rest)
    if first and isinstance(first[0], str | os.PathLike):
        return read_examples(items, complete, known, sensor_errors)
    if first and isinstance(first[0], Mapping) and _is_row(first[0]):
        return _of_table(frames.of_rows(list(items), sensor_errors), known, sensor_errors)
    return _each(items, sensor_errors)


def _is_row(record: Mapping[Any, Any]) -> bool:
    names = {keyword(str(key)) for key in record}
    is_example = "nextstate" in names or ("state" in names and "episode" not in names)
    return "action" in names and not is_example


def _has_columns(record: Mapping[Any, Any]) -> bool:
    return "action" in map(keyword, map(str, record)) and all(
        isinstance(plain(column), Iterable)
        and not isinstance(column, str | tuple | Mapping | State)
        for column in record.values()
    )


def _of_table(table: Table, known: Iterable[Symbol], sensor_errors: bool) -> list[Example]:
    layout = Layout(table, known, sensor_errors)
    functions = layout.functions() | function_names(known)
    return table_examples(layout, functions, ExampleBuilder(Vocabulary()))


def _each(items: Iterable[Any], sensor_errors: bool) -> Iterator[Example]:
    for number, item in enumerate(items, 1):
        if isinstance(item, Example):
            yield item
            continue
        try:
            steps = records.steps(_record(item), sensor_errors)
            for state, action, after, objects, done, reward, *barred in steps:
                yield Example(
                    state, action, after, objects, done=done, reward=reward, barred=barred
                )
        except PyndrError as error:
            raise PyndrError(f"example {number}: {error.cause}") from None


def _record(item: Any) -> dict[str, Any]:
    if isinstance(item, Mapping):
        return dict(item)
    if {"state", "action"} <= {*getattr(item, "_fields", ())}:
        return dict(item._asdict())
    if isinstance(item, tuple | list):
        # No state is a number, so a number in third place is the reward.
        if len(item) in (4, 5) and is_number(item[2]) and not isinstance(plain(item[3]), bool):
            keys = ("state", "action", "reward", "next_state", "done")
            return dict(zip(keys, item, strict=False))
        if len(item) == 3 or (len(item) == 4 and isinstance(plain(item[3]), bool)):
            return dict(zip(("state", "action", "next_state", "done"), item, strict=False))
    raise PyndrError(
        "expected examples, mappings, (state, action, next_state) or (state, action, reward, "
        f"next_state), perhaps with done as a last part, not {described(item)}"
    )


def save_examples(examples: ExamplesLike, path: PathLike) -> None:
    """Writes Prolog terms to a file named `.pl`, and JSON Lines to any other."""
    is_prolog = Path(os.fspath(path).removesuffix(".gz")).suffix == ".pl"
    write = prolog_examples.write if is_prolog else json_examples.write
    write_text(path, map(write, as_examples(examples)))
