"""From the rows of a table to examples."""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import pairwise
from typing import TypeVar

from pyndr.errors import PyndrError
from pyndr.formats.example_builder import ExampleBuilder
from pyndr.formats.tables import cells
from pyndr.formats.tables.layout import Layout
from pyndr.logic.facts import (
    Fact,
    Unknown,
    excerpt,
    looks_like_number,
    parse_action,
    parse_value,
    split_facts,
    unquote,
)
from pyndr.logic.python_values import OR_SENSOR_ERRORS
from pyndr.logic.state import Example, State

T = TypeVar("T")

# The row of the state and action, the row of the next state, and whether the episode ends there.
_Step = tuple[int, int, bool]


def table_examples(
    layout: Layout, functions: Collection[str], builder: ExampleBuilder
) -> list[Example]:
    """`functions` are the names whose 0 and 1 are numbers."""
    return _Rows(layout, functions, builder).examples()


class _Rows:
    def __init__(self, layout: Layout, functions: Collection[str], builder: ExampleBuilder) -> None:
        self._layout, self._table, self._builder = layout, layout.table, builder
        self._valued = [c for c, term in layout.terms.items() if term.name in functions]
        paid = [layout.roles["reward"]] if "reward" in layout.roles else []
        self._values = cells.Values(layout.table, self._valued + paid)
        self._before = self._states(layout.before)
        self._after = self._states(layout.after) if layout.after else self._before
        self._actions = self._role("action", _action, None)
        self._done: list[bool | None] = self._role("done", _mark, False)
        self._truncated: list[bool | None] = self._role("truncated", _mark, False)

    def examples(self) -> list[Example]:
        table, examples = self._table, []
        objects: list[tuple[str, ...]] = self._role("objects", _objects, ())
        steps = sorted(self._steps())
        for (at, following, done), reward in zip(steps, self._rewards(steps), strict=True):
            if (action := self._actions[at]) is None:
                raise table.error("the action is empty, but a next state follows", at)
            parts = self._before[at], action, self._after[following], objects[at], done, reward
            place = None if table.source is None else (table.source, table.rows[at])
            try:
                examples.append(self._builder.build(parts, place))
            except PyndrError as error:
                raise table.error(error.cause, at) from None
        if not examples:
            why = "no episode has a second row" if table.rows else "it has no rows"
            raise table.error(f"the table has no examples: {why}")
        return examples

    def _steps(self) -> Iterator[_Step]:
        if self._layout.after:
            if None in self._done:
                raise self._table.error("the done column is empty", self._done.index(None))
            yield from ((at, at, bool(done)) for at, done in enumerate(self._done))
            return
        episodes = self._episodes()
        self._check_last_marks([rows[-1] for rows in episodes])
        for rows in episodes:
            for at, following in pairwise(rows):
                if self._done[at] is None:
                    raise self._table.error("the done column is empty", at)
                if self._done[at] and following != rows[-1]:
                    raise self._table.error("the episode is done, but it goes on", at)
                ends = following == rows[-1] and (self._done[at] or self._done[following])
                yield at, following, bool(ends)

    def _rewards(self, steps: list[_Step]) -> list[float | None]:
        paid: list[float | None] = self._role("reward", self._values.reward, None)
        if all(reward is None for reward in paid):
            return [None] * len(steps)
        late = not self._layout.after and self._paid_on_arrival(paid, steps)
        rows = [following if late else at for at, following, _ in steps]
        if empty := [at for at in rows if paid[at] is None]:
            cause = "the reward is missing, and is taken as not recorded; write 0 for no reward"
            self._table.warn(f"{cause} ({len(empty)} of {len(rows)} steps)", empty[0])
        return [paid[at] for at in rows]

    def _paid_on_arrival(self, paid: list[float | None], steps: list[_Step]) -> bool:
        """Whether a reward stands beside the next state, and not beside the action that earned it.

        No action leads to an episode's first row, and none leaves its last, so those rows tell.
        """
        left, reached = {at for at, _, _ in steps}, {following for _, following, _ in steps}
        firsts = {paid[at] for at in left - reached}
        if firsts == {None} and all(paid[at] is not None for at in reached):
            return True
        stray = [at for at in sorted(reached - left) if paid[at] and self._actions[at] is None]
        late = bool(stray) and not any(firsts)
        if stray:
            so = "each is taken for that of the row before" if late else "it is left out"
            cause = f"there is a reward but no action, so {so}"
            self._table.warn(f"{cause}; put each reward beside the action that earned it", stray[0])
        return late

    def _episodes(self) -> list[list[int]]:
        """The rows of each. Without an episode column, only a mark ends one."""
        if (column := self._layout.roles.get("episode")) is not None:
            return self._named_episodes(column)
        episodes: list[list[int]] = []
        ended = True
        for at, action in enumerate(self._actions):
            is_last_state = action is None and at > 0 and self._actions[at - 1] is not None
            if ended and not is_last_state:
                episodes.append([])
            episodes[-1].append(at)
            ended = bool(self._done[at] or self._truncated[at]) or (ended and is_last_state)
        return episodes

    def _named_episodes(self, column: int) -> list[list[int]]:
        named: dict[str, list[int]] = {}
        for at, name in enumerate(self._table.columns[column]):
            named.setdefault(name, []).append(at)
        for name in filter(cells.is_missing, named):
            raise cells.missing(self._table, column, name, "every row has to name its episode")
        # A mistyped name cuts its row out of the episode, and joins the rows around it.
        lone = [name for name, rows in named.items() if len(rows) == 1]
        if 0 < len(lone) < len(named):
            cause = f"episode {excerpt(lone[0])} has no other row, and so gives no example"
            self._table.warn(f"{cause}; check its name", named[lone[0]][0])
        return list(named.values())

    def _check_last_marks(self, last_rows: list[int]) -> None:
        """On a last row that has an action, done may mean its state, or one that is not logged."""
        doubtful = [at for at in last_rows if self._done[at] and self._actions[at] is not None]
        if not doubtful:
            return
        ongoing = {state for state, done in zip(self._before, self._done, strict=True) if not done}
        fix = "give each episode a last row, with the state in which it ended and no action"
        for at in doubtful:
            if self._before[at] in ongoing:
                cause = "done is ambiguous: other episodes go on from this state, and none follows"
                raise self._table.error(f"{cause} this action; {fix}", at)
        cause = "done is taken to mean that the episode ended in this state, before this action"
        self._table.warn(f"{cause}; to leave no doubt, {fix}", doubtful[0])

    def _role(self, role: str, read: Callable[[str], T], otherwise: T) -> list[T]:
        column = self._layout.roles.get(role)
        return [otherwise] * len(self._table.rows) if column is None else self._each(column, read)

    def _each(self, column: int, read: Callable[[str], T]) -> list[T]:
        meanings = {}
        for cell in dict.fromkeys(self._table.columns[column]):
            try:
                meanings[cell] = read(cell)
            except PyndrError as error:
                raise self._table.cell_error(column, cell, f"is wrong: {error.cause}") from None
        return list(map(meanings.__getitem__, self._table.columns[column]))

    def _states(self, columns: list[int]) -> list[State]:
        for column in columns:
            for cell in filter(cells.is_missing, dict.fromkeys(self._table.columns[column])):
                self._check_unknown(column, cell)
        if not self._layout.terms:
            lenient = self._layout.sensor_errors
            return self._each(columns[0], lambda x: self._builder.state(cells.facts(x, lenient)))
        state = cache(lambda row: self._builder.state(filter(None, row)))
        states: list[State] = []
        rows = zip(*map(self._facts, columns), strict=True)
        try:
            states.extend(map(state, rows))
        except PyndrError as error:
            raise self._table.error(error.cause, len(states)) from None
        return states

    def _check_unknown(self, column: int, cell: str) -> None:
        """A cell without a value has to stand for a reading that is unknown."""
        if not self._layout.terms:
            hint = "write [] for a state in which nothing is true"
        elif not cells.is_unrecorded(cell):
            hint = "fill it in, or write ? if it was not seen"
        elif cell != "?" and not self._layout.sensor_errors:
            hint = f"fill it in, write ? if it was not seen, {OR_SENSOR_ERRORS}"
        else:
            return
        raise cells.missing(self._table, column, cell, hint)

    def _facts(self, column: int) -> list[Fact | Unknown | None]:
        term = self._layout.terms[column]
        unknown = Unknown(term._replace(value=None))
        if column not in self._valued or term.value is not None:
            meanings = {True: term, False: None, None: unknown}
            return self._each(column, lambda cell: meanings[_mark(cell)])
        facts = {cell: term._replace(value=x) for cell, x in self._values.read(column).items()}
        return self._each(column, lambda cell: facts.get(cell, unknown))


def _action(cell: str) -> str | None:
    if cells.is_missing(cell):
        return None
    # pandas writes numbered actions as 2.0 once one of them is missing.
    if "." in cell and looks_like_number(cell):
        return str(parse_value(cell, cell))
    return str(parse_action(str(cells.term(cell))))


def _mark(cell: str) -> bool | None:
    if (mark := cells.truth(cell)) is None and not cells.is_missing(cell):
        raise PyndrError(f"{excerpt(cell)} is neither true nor false")
    return mark


def _objects(cell: str) -> tuple[str, ...]:
    return tuple(unquote(name) for name in split_facts(cell) if name)
