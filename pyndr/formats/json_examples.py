"""Examples as JSON: an example or an episode on each line, or an array of them."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pyndr.errors import PyndrError
from pyndr.formats import records
from pyndr.formats.decoding import MAX_LINE, line_at
from pyndr.formats.example_builder import ExampleBuilder, Parts, UsualLayout
from pyndr.logic.facts import normal_number
from pyndr.logic.state import Example, as_json

_GAP = re.compile(r"(?>(?:\s+|(?:[%#;]|//)[^\n]*|/\*.*?\*/)*)", re.DOTALL)
_USUAL = re.compile(
    r'\{"state": ?(\[[^]]*+\]), ?"action": ?"([^"\\\0-\x1f]*+)", ?"next_state": ?(\[[^]]*+\])'
    r'(?:, ?"reward": ?(-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?))?\}'
)


def read(
    text: str, source: str, usual: UsualLayout, sensor_errors: bool
) -> Iterator[tuple[int, Parts]]:
    """Each example with the line that it starts on."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    at, line, counted = _skip(text, 0), 1, 0
    in_array = text.startswith("[", at)
    at = _skip(text, at + in_array)
    while at < len(text):
        line, counted = line + text.count("\n", counted, at), at
        if in_array and text[at] == "]":
            in_array, at = False, _skip(text, at + 1)
            continue
        try:
            if found := usual.read(text, at):
                steps, at = [found[0]], found[1]
            else:
                record, at = decoder.raw_decode(text, at)
                steps = records.steps(record, sensor_errors)
            if at - counted > MAX_LINE:
                raise PyndrError(f"the example is over the limit of {MAX_LINE:,} characters")
        except json.JSONDecodeError as error:
            raise _syntax_error(error, text, source, line) from None
        except (RecursionError, ValueError):
            raise PyndrError(
                "the JSON is nested too deep, or has too long a number", source, line
            ) from None
        except PyndrError as error:
            raise PyndrError(error.cause, source, line) from None
        for parts in steps:
            yield line, parts
        if text.startswith("\n{", at):
            at += 1
        else:
            at = _skip(text, at)
            at = _skip(text, at + text.startswith(",", at))
    if in_array:
        raise PyndrError("the JSON array has no closing ]", source, line_at(text, len(text) - 1))


def usual_layout(builder: ExampleBuilder) -> UsualLayout:
    return UsualLayout(_USUAL, _listed, builder)


def _listed(text: str) -> list[str] | None:
    """None for all but a list of strings: `records.steps` then reads it, or says what is wrong."""
    try:
        items: list[str] = json.loads(text)
    except ValueError:
        return None
    return items if {*map(type, items)} <= {str} else None


def _skip(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _syntax_error(error: json.JSONDecodeError, text: str, source: str, start: int) -> PyndrError:
    """A line that was cut short is noticed only at the start of the next record."""
    rest = text[text.rfind("\n", 0, error.pos) + 1 :]
    if not text[error.pos :].strip() or (error.lineno > start and rest.startswith("{")):
        return PyndrError("not valid JSON: the example is cut short", source, start)
    cause = error.msg.removesuffix(" at").lower()
    return PyndrError(f"not valid JSON: {cause} at column {error.colno}", source, error.lineno)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        keys = [key for key, _ in pairs]
        raise PyndrError(f"the key {json.dumps(max(keys, key=keys.count))} is given twice")
    return record


def write(example: Example) -> str:
    record: dict[str, object] = {"state": as_json(example.state), "action": str(example.action)}
    if example.next_state is not None:
        record["next_state"] = as_json(example.next_state)
    if example.silent_objects:
        record["objects"] = example.silent_objects
    if example.done:
        record["done"] = True
    if example.reward is not None:
        record["reward"] = normal_number(example.reward)
    if example.barred:
        record["barred"] = list(map(str, example.barred))
    return json.dumps(record, ensure_ascii=False) + "\n"
