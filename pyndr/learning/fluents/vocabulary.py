"""The literals that may be written about some variables. Only those that can hold are listed."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product

import numpy as np

from pyndr.engine.dataset import Dataset
from pyndr.learning.extensions.tables import Bits, as_grids
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Atom, Compare, Formula, Variable

# A count or a function is compared with at most so many numbers, and inside a count with fewer.
_MOST_BOUNDS, _MOST_INNER_BOUNDS = 8, 3

# A variable's *sort* numbers the grid of the objects that it may stand for.
Sorts = Mapping[Variable, int]


class Vocabulary:
    """`static` are the names that never change."""

    def __init__(self, data: Dataset, static: frozenset[str]) -> None:
        self._data, self.static = data, static
        self._grids: list[Bits] = []
        self.overlap = cache(self._overlap)
        self.places = {
            symbol: tuple(map(self.sort, as_grids(data, grids)))
            for symbol, grids in data.places().items()
        }

    def sort(self, grid: Bits) -> int:
        self._grids.append(grid)
        return len(self._grids) - 1

    def literals(self, sorts: Sorts, new: int = 0) -> Iterator[tuple[Formula, Sorts]]:
        """Each positive literal with up to so many `new` variables, and the sorts of those.

        A new variable has the next negative number, so that it is none of a rule's.
        """
        for symbol, places in self.places.items():
            is_function = symbol.kind == "function"
            for args, added in self._arguments(places[: symbol.arity], sorts, new):
                atom = Atom(symbol.name, args)
                if not is_function:
                    yield atom, added
                    continue
                for value in self._data.values(symbol):
                    if isinstance(value, str):
                        yield Compare("=", atom, value), added
                if self.overlap(places[-1], places[-1]):
                    for (last,), more in self._arguments(
                        places[-1:], {**sorts, **added}, new - len(added)
                    ):
                        yield Compare("=", atom, last), {**added, **more}

    def functions(self, sorts: Sorts) -> Iterator[Atom]:
        """The terms over these variables that may have a number as their value."""
        return (function for function, _ in self.functions_with_new(sorts, 0))

    def functions_with_new(self, sorts: Sorts, new: int) -> Iterator[tuple[Atom, Sorts]]:
        """The same with up to so many `new` variables, and the sorts of those."""
        for symbol, places in self.places.items():
            if symbol.kind == "function" and not all(
                isinstance(value, str) for value in self._data.values(symbol)
            ):
                for args, added in self._arguments(places[:-1], sorts, new):
                    yield Atom(symbol.name, args), added

    def bounds(self, sorts: Sorts) -> Iterator[Formula]:
        for function in self.functions(sorts):
            for threshold in spread(self.thresholds(function), _MOST_INNER_BOUNDS):
                yield Compare(">=", function, threshold)

    def thresholds(self, function: Atom) -> list[float]:
        return self._data.thresholds(Symbol(function.name, len(function.args), "function"))

    def _arguments(
        self, places: tuple[int, ...], sorts: Sorts, new: int
    ) -> Iterator[tuple[tuple[Variable, ...], Sorts]]:
        fitting = [[x for x in sorts if self.overlap(sorts[x], place)] for place in places]
        first = min([0, *(variable.number for variable in sorts)]) - 1
        for chosen in product(*[[*each, None] if new else each for each in fitting]):
            known = [x for x in chosen if x is not None]
            if len(chosen) - len(known) <= new and len(set(known)) == len(known):
                added: dict[Variable, int] = {}
                args = []
                for variable, place in zip(chosen, places, strict=True):
                    if variable is None:
                        added[variable := Variable(first - len(added))] = place
                    args.append(variable)
                yield tuple(args), added

    def _overlap(self, one: int, other: int) -> bool:
        return bool(np.any(self._grids[one] & self._grids[other]))


def spread(bounds: Sequence[float], most: int = _MOST_BOUNDS) -> Sequence[float]:
    return bounds[:: -(-len(bounds) // most) or 1]
