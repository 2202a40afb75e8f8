"""What the text of a cell means: a truth value, a number, a name, an action or a whole state."""

import ast
import json
import re
from itertools import filterfalse
from typing import Any

from pyndr.errors import PyndrError
from pyndr.formats.tables.table import Table
from pyndr.logic.facts import (
    NON_FINITE,
    QUOTED,
    Fact,
    check_name,
    checked_fact,
    excerpt,
    looks_like_number,
    parse_fact,
    parse_value,
    split_facts,
    unquote,
)
from pyndr.logic.python_values import as_reading, as_reward, listed_facts

# Spreadsheets write TRUE and FALSE in their user's language.
_TRUE = "true yes wahr vrai verdadero verdadeiro vero waar"
_FALSE = "false no falsch faux falso onwaar"
WORDS = dict.fromkeys(_TRUE.split(), True) | dict.fromkeys(_FALSE.split(), False)

_BIT = re.compile(r"[01](?:[.,]0+(?:[eE]\+00)?)?")
_MISSING = re.compile(r"|NA|(?i:n/a|null|<na>|#n/a|#nv|#[\w/]+[!?])|[-?\u2013\u2014]|#{2,}")
_WITH_UNIT = re.compile(r"[-+]?(?:[$€£¥]\s*-?\d[\d.,\s]*|\d[\d.,\s]*[%$€£¥])")


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}\s'\u2019]\d{{3}})+"
    return re.compile(
        rf"[-+\u2212]?(?=[{point}]?\d)(?:{grouped}|\d*)(?:[{point}]\d*)?(?:[eE][-+]?\d+)?"
    )


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def truth(cell: str) -> bool | None:
    return cell[0] == "1" if _BIT.fullmatch(cell) else WORDS.get(cell.lower())


def are_truths(column: set[str]) -> bool:
    """1.000 may be a thousand, unless 0 is written with as many decimals."""
    thousands = any(f"1{mark}000" in column and f"0{mark}000" not in column for mark in ".,")
    return not thousands and all(truth(x) is not None or is_missing(x) for x in column)


def is_number(cell: str) -> bool:
    return bool(_points(cell) or _WITH_UNIT.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or NON_FINITE.fullmatch(cell))


def is_unrecorded(cell: str) -> bool:
    """Such as an empty cell, or the NaN that pandas writes for one. Infinity is not."""
    return is_missing(cell) and "inf" not in cell.lower()


def missing(table: Table, column: int, cell: str, hint: str) -> PyndrError:
    what = f"has {cell}, which is no value" if cell else "is empty"
    return table.cell_error(column, cell, f"{what}; {hint}")


class Values:
    """Reads the cells of functions. Whether 1,234 is about one or a thousand, the others tell."""

    def __init__(self, table: Table, columns: list[int]) -> None:
        self._table = table
        self._shown: dict[str, str] = {}
        for column in columns:
            for cell in dict.fromkeys(table.columns[column]):
                if len(points := _points(cell)) == 1:
                    self._shown.setdefault(points[0], cell)

    def read(self, column: int) -> dict[str, str | int | float]:
        """The value of each distinct cell that has one."""
        values: dict[str, str | int | float] = {}
        for cell in filterfalse(is_missing, dict.fromkeys(self._table.columns[column])):
            try:
                values[cell] = self._value(cell)
            except PyndrError as error:
                cause = f"has {excerpt(cell)}: {error.cause}"
                raise self._table.cell_error(column, cell, cause) from None
        self._check_alike(column, values)
        return values

    def reward(self, cell: str) -> float | None:
        if is_unrecorded(cell):
            return None
        return as_reward(self._value(cell) if is_number(cell) else cell)

    def _value(self, cell: str) -> str | int | float:
        if points := _points(cell):
            point = self._point(cell) if len(points) > 1 else points[0]
            digits = re.sub(rf"[^-+\deE{point}]", "", cell.replace("\u2212", "-"))
            return parse_value(digits.replace(",", "."), cell)
        if _WITH_UNIT.fullmatch(cell):
            raise PyndrError("write the number without its unit")
        return unquote(cell) if re.fullmatch(QUOTED, cell) else check_name(cell)

    def _point(self, cell: str) -> str:
        """For a cell that can be read with either."""
        if "," not in cell and "." not in cell:
            return "."
        if len(self._shown) == 1 and ("." in self._shown or "," in cell):
            return next(iter(self._shown))
        if "," not in cell and self._table.delimiter != ";" and "," not in self._shown:
            return "."
        if len(self._shown) == 1 and self._table.delimiter == ";":
            return ","
        raise PyndrError(
            "it is ambiguous whether that has decimals or thousands; "
            "save numbers without thousands separators, or with another number of decimals"
        )

    def _check_alike(self, column: int, values: dict[str, str | int | float]) -> None:
        """A word among numbers, or among truth values, is a slip. The rarer kind is blamed."""
        kinds: dict[str, list[str]] = {}
        for cell, value in values.items():
            if cell[0] != "'":
                word = "true or false" if cell.lower() in ("true", "false") else "names"
                kinds.setdefault(word if isinstance(value, str) else "numbers", []).append(cell)
        if len(kinds) > 1:
            cells = self._table.columns[column]
            counts = {k: sum(map(set(found).__contains__, cells)) for k, found in kinds.items()}
            usual, *_, rare = sorted(kinds, key=lambda kind: -counts[kind])
            cell = kinds[rare][0]
            cause = f"has {excerpt(cell)} among {usual}; if it is meant, put it in single quotes"
            raise self._table.cell_error(column, cell, cause)


def _points(cell: str) -> list[str]:
    """The decimal marks with which the cell is a number."""
    return [point for point, number in _NUMBER.items() if number.fullmatch(cell)]


def term(cell: str) -> Fact:
    """A heading or an action: `on(a,b)`, `(on a b)`, or a name that may have spaces."""
    if found := re.fullmatch(r"\(\s*([^\s(),][^(),]*)\)", cell):
        name, *args = found[1].split()
        return checked_fact(name, tuple(args))
    if re.fullmatch(r"(?!not )\w[\w%/.-]*(?: +[\w%/.-]+)+", cell):
        return checked_fact(cell, ())
    return parse_fact(cell)


def facts(cell: str, sensor_errors: bool) -> list[Any]:
    """A whole state: its facts as text, or a list or mapping as JSON or Python prints one."""
    if looks_like_number(cell):
        return [f"state={cell}"]
    if re.match(r"""\{|\[\s*[("'\[]|\(\s*[("']""", cell):
        for parse in (json.loads, ast.literal_eval):
            try:
                state = parse(cell)
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                continue
            # Python would join the strings of an array that numpy printed without commas.
            if re.search(r"""[^,:\s]['"]\s+['"]""", cell) is None:
                return list(map(as_reading, listed_facts(state, sensor_errors)))
        raise PyndrError(f"cannot read {excerpt(cell)} as a list or a mapping")
    if cell[0] == "(":
        return [term(part) for part in re.findall(r"\([^()]*\)|[^\s,;]+", cell)]
    # Semicolons, and spaces after a bracket, separate facts as commas do.
    return split_facts(re.sub(rf"({QUOTED})|;|(?<=\))\s+(?=\w)", lambda m: m[1] or ",", cell))
