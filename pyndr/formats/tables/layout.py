"""Which column of a table is for what."""

import re
from collections.abc import Iterable
from itertools import groupby

from pyndr.errors import PyndrError
from pyndr.formats.tables import cells
from pyndr.formats.tables.table import Table, keyword
from pyndr.logic.facts import Fact, Symbol, excerpt

_ROLES = ("action", "episode", "done", "terminated", "truncated", "objects")
_LIKE_EPISODE = re.compile(r"(ep|episode|run|trial|trace|traj|trajectory|plan|game)(id|no|num)?")
_BOOKKEEPING = re.compile(
    r"t|time|(time)?step|timestamp|frame|index|reward|info|(note|remark|comment)s?"
)


class Layout:
    """Columns are given by position.

    `before` has those of the state, and `after` those of the next state, or none if that is the
    next row. `terms` has the predicate or function of each, unless its cells are whole states.
    `known` is the vocabulary of the model that the table is read for. With `sensor_errors`,
    a fact's empty cell is unknown.
    """

    def __init__(self, table: Table, known: Iterable[Symbol], sensor_errors: bool) -> None:
        self.table, self.sensor_errors = table, sensor_errors
        self.roles: dict[str, int] = {}
        others: list[int] = []
        for column in _used(table):
            if (name := keyword(table.names[column])) not in _ROLES:
                others.append(column)
            elif self.roles.setdefault(name, column) != column:
                raise table.error(f"there are two columns called {name}")
        if "action" not in self.roles:
            raise table.error(f"there is no action column among {excerpt(', '.join(table.names))}")
        if "terminated" in self.roles:  # beside it, Gymnasium's `done` includes time limits
            self.roles["done"] = self.roles["terminated"]
        paired = self._paired(others)
        observed = any(keyword(x.name) == "reward" and not x.arity for x in known)
        # Without a next state in the row, `reward` may be a part of the state, or even all of it.
        if paired or (len(others) > 1 and not observed):
            others = self._without_reward(others)
        self.before, self.after = paired or (self._of_rows(others), [])
        if not self.before:
            raise table.error("there is no column for the state")
        self.terms: dict[int, Fact] = {}
        if [keyword(table.names[column]) for column in self.before] != ["state"]:
            self._read_terms()

    def functions(self) -> set[str]:
        """The names that have a value other than 0, 1, true and false, in any of their columns."""
        return {
            term.name
            for column, term in self.terms.items()
            if term.value is None and not cells.are_truths(set(self.table.columns[column]))
        }

    def _without_reward(self, columns: list[int]) -> list[int]:
        """A column `reward` is what steps paid, unless it has no number or has a `next_reward`."""
        names = [keyword(self.table.names[column]) for column in columns]
        if names.count("reward") > 1:
            raise self.table.error("there are two columns called reward")
        if "reward" in names and "nextreward" not in names:
            column = columns[names.index("reward")]
            filled = [
                cell for cell in set(self.table.columns[column]) if not cells.is_missing(cell)
            ]
            if not filled or any(map(cells.is_number, filled)):
                self.roles["reward"] = column
        return [column for column in columns if column != self.roles.get("reward")]

    def _paired(self, columns: list[int]) -> tuple[list[int], list[int]] | None:
        """`state` and `next_state`, or `x` and `next_x` for every fact."""
        named = {keyword(self.table.names[column]): column for column in columns}
        pairs = {named[name]: named[f"next{name}"] for name in named if f"next{name}" in named}
        if "nextstate" in named and "state" not in named:
            raise self.table.error("there is a next_state column, but no state column")
        if named.get("state") in pairs:
            for name in ("state", "nextstate"):
                if sum(keyword(other) == name for other in self.table.names) > 1:
                    raise self.table.error(f"there are two columns called {name}")
            return [named["state"]], [named["nextstate"]]
        single = [
            name
            for column in columns
            if column not in (*pairs, *pairs.values())
            and not _BOOKKEEPING.fullmatch(keyword(name := self.table.names[column]))
            and not _LIKE_EPISODE.fullmatch(keyword(name))
        ]
        if pairs and single:
            self.table.warn(
                f"{single[0]} has no column next_{single[0]}, so each row is read as one state, "
                f"of which {self.table.names[min(pairs.values())]} is a part"
            )
        return ([*pairs], [*pairs.values()]) if pairs and not single else None

    def _of_rows(self, columns: list[int]) -> list[int]:
        table = self.table
        for column in columns:
            name, runs = table.names[column], [cell for cell, _ in groupby(table.columns[column])]
            if _BOOKKEEPING.fullmatch(keyword(name)):
                table.warn(f"column {name} is read as a part of the state; remove it if it is none")
            elif "episode" not in self.roles and _LIKE_EPISODE.fullmatch(keyword(name)):
                if len(runs) == len(set(runs)):
                    self.roles["episode"] = column
                    table.warn(f"column {name} is taken for the episode; call it episode to say so")
                else:
                    table.warn(f"column {name} is read as a fact; call it episode if it is that")
        return [column for column in columns if column != self.roles.get("episode")]

    def _read_terms(self) -> None:
        for column in self.before:
            try:
                term = cells.term(self.table.names[column])
            except PyndrError as error:
                raise self.table.error(f"in the header, {error.cause}") from None
            if term in self.terms.values():
                raise self.table.error(f"there are two columns called {term}")
            self.terms[column] = term
        self.terms |= dict(zip(self.after, list(self.terms.values()), strict=False))


def _used(table: Table) -> Iterable[int]:
    """A column without a name is a margin, or the row numbers that pandas and R write."""
    for column, (name, found) in enumerate(zip(table.names, table.columns, strict=True)):
        if name and not re.fullmatch(r"Unnamed: \d+", name):
            yield column
        elif any(found) and not (column == 0 and all(map(str.isdigit, found))):
            at = next(at for at, cell in enumerate(found) if cell)
            raise table.error(
                f"{excerpt(found[at])} is in column {column + 1}, which has no name", at
            )
