"""From a pandas or polars frame, or from Python's rows or columns, to a table.

Neither library is imported: a frame is known by its methods.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pyndr.errors import PyndrError
from pyndr.formats.tables.table import Table, keyword
from pyndr.logic.facts import normal_number
from pyndr.logic.python_values import as_action, as_name, described, listed_facts, plain
from pyndr.logic.state import State, as_json


def is_frame(given: object) -> bool:
    return hasattr(type(given), "columns")


def of_frame(frame: Any, sensor_errors: bool) -> Table:
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    if hasattr(type(frame), "iter_columns"):
        return of_columns(((s.name, _values(s)) for s in frame.iter_columns()), sensor_errors)
    if not hasattr(type(frame), "reset_index"):
        raise PyndrError(f"a frame comes from pandas or polars; this is a {type(frame).__name__}")
    if named := [name for name in frame.index.names if name and name not in frame.columns]:
        frame = frame.reset_index(named)
    return of_columns(((name, _values(series)) for name, series in frame.items()), sensor_errors)


def _values(series: Any) -> Any:
    """`plain` needs to see that a number has the few digits of a float32."""
    return series.to_numpy() if str(series.dtype).lower() == "float32" else series.to_list()


def of_rows(rows: Sequence[Any], sensor_errors: bool) -> Table:
    for number, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise PyndrError(f"row {number} is {described(row)}, and the first is a mapping")
    names = dict.fromkeys(name for row in rows for name in row)
    return of_columns(((name, _column(rows, name)) for name in names), sensor_errors)


def _column(rows: Sequence[Mapping[Any, Any]], name: Any) -> list[Any]:
    """A fact's None is unknown, as in any mapping. A key that is left out is an empty cell."""
    is_fact = keyword(str(name)) not in ("", "episode", "objects", "state", "nextstate")
    return ["?" if is_fact and row.get(name, "") is None else row.get(name) for row in rows]


def of_columns(columns: Iterable[tuple[Any, Iterable[Any]]], sensor_errors: bool) -> Table:
    """Rows count from 0, as a frame's do."""
    table = Table([], [], [])
    for label, values in columns:
        name = str(as_action(label)) if isinstance(label, tuple) else str(label).strip()
        cells: list[str] = []
        try:
            cells.extend(_cell(value, keyword(name), sensor_errors) for value in values)
        except PyndrError as error:
            raise PyndrError(f"in row {len(cells)}, column {name}: {error.cause}") from None
        if table.columns and len(cells) != len(table.rows):
            raise PyndrError(f"the columns {table.names[0]} and {name} differ in length")
        table.names.append(name)
        table.columns.append(cells)
        table.rows = list(range(len(cells)))
    return table


def _cell(value: Any, column: str, sensor_errors: bool) -> str:
    """The text that a file would have."""
    if isinstance(value := plain(value), str):
        return value.strip()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float):
        return "" if value != value else str(normal_number(value))
    if not isinstance(value, Iterable) or column == "episode":
        return str(value)
    if column == "action":
        return str(as_action(value if isinstance(value, Mapping) else tuple(value)))
    if column == "objects":
        return json.dumps(list(map(as_name, value)))
    if column in ("state", "nextstate"):
        state = value if isinstance(value, State) else State(listed_facts(value, sensor_errors))
        return json.dumps(as_json(state))
    raise PyndrError(f"a value is true, false, a number or a name, not {described(value)}")
