"""A table of text, whether it came from a file or from a frame."""

import re
import warnings
from dataclasses import dataclass

from pyndr.errors import PyndrError, PyndrWarning


@dataclass
class Table:
    """`rows` has the number by which the user knows each row. A frame has no `source`."""

    names: list[str]
    columns: list[list[str]]
    rows: list[int]
    source: str | None = None
    header: int | None = None
    delimiter: str = ","

    def error(self, cause: str, at: int | None = None) -> PyndrError:
        """About the row at position `at`, or else about the header."""
        return PyndrError(*self._located(cause, at))

    def warn(self, cause: str, at: int | None = None) -> None:
        warnings.warn(PyndrWarning(*self._located(cause, at)), stacklevel=2)

    def cell_error(self, column: int, cell: str, cause: str) -> PyndrError:
        """About the first row that has `cell` in that column."""
        return self.error(f"column {self.names[column]} {cause}", self.columns[column].index(cell))

    def _located(self, cause: str, at: int | None) -> tuple[str, str | None, int | None]:
        if at is None:
            return cause, self.source, self.header
        row = self.rows[at]
        return f"in row {row}, {cause}", self.source, row if self.source else None


def keyword(name: str) -> str:
    """`Next State` and `next_state` head the same column."""
    return re.sub(r"[\s_-]", "", name.lower())
