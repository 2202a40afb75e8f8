"""From CSV or TSV, as programs and spreadsheets save it, to a table."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from sys import intern

from pyndr.errors import PyndrError
from pyndr.formats.tables.table import Table, keyword

_DELIMITERS = "\t;,|"
# A title and notes above the header are a few lines. Any other file is not searched to its end.
_TITLE_LINES = 100
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def find_header(text: str) -> tuple[int, str] | None:
    """The number of lines above the one that has an `action` cell, and its delimiter."""
    found = None
    for number, line in enumerate(islice(_lines(text), _TITLE_LINES)):
        heads = (d for d in _DELIMITERS if "action" in map(keyword, _header(line, d)))
        if delimiter := next(heads, None):
            found = number, delimiter  # unless it is a title that lists the columns
        elif found and line.strip(f' "\n{_DELIMITERS}'):
            break
    return found


def _header(line: str, delimiter: str) -> list[str]:
    """numpy writes the header as a comment."""
    if delimiter not in line or "action" not in line.lower():
        return []
    return [cell.strip(" \n\"'#") for cell in line.split(delimiter)]


def read_table(text: str, source: str, above: int, delimiter: str) -> Table:
    rows = _rows(text, source, above, delimiter)
    line, header = next(rows)
    header = _rejoined(header, delimiter)
    names = [header[0].removeprefix("#").strip(), *header[1:]]
    table = Table(names, [[] for _ in names], [], source, line, delimiter)
    for line, cells in rows:
        if len(cells) != len(names):
            cells = _rejoined(cells, delimiter)
        if not any(cells) or cells == header or (cells[0][:1] == "#" and not any(cells[1:])):
            continue
        table.rows.append(line)
        if any(cells[len(names) :]):
            raise table.error(
                f"there are {len(cells)} cells, and the header has {len(names)}; "
                f"put a cell that contains {delimiter!r} in double quotes",
                -1,
            )
        cells += [""] * (len(names) - len(cells))
        for column, cell in zip(table.columns, cells, strict=False):
            column.append(intern(cell))
    return table


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _rows(text: str, source: str, above: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the line that it starts on."""
    reader = csv.reader(
        islice(_lines(text), above, None), delimiter=delimiter, skipinitialspace=True
    )
    line, has_odd_quote = above + 1, text.count('"') % 2
    try:
        for cells in reader:
            if has_odd_quote and above + reader.line_num > line:
                raise csv.Error("it runs on into the next line")
            yield line, list(map(str.strip, cells))
            line = above + reader.line_num + 1
    except csv.Error as error:
        cause = f"cannot read row {line}: {error}; is a quote left open?"
        raise PyndrError(cause, source, line) from None


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """People type on(a,b) without the quotes that its comma needs."""
    joined: list[str] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
        depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
    return cells if depth else joined
