"""Whether facts that were learned apart change together, as when one thing moves between places."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import WORD
from pyndr.learning.extensions.tables import Numbers
from pyndr.learning.fluents.cases import as_flags
from pyndr.learning.fluents.pruning import Cause
from pyndr.learning.fluents.tree import Event
from pyndr.logic.rule import Rule

# A tie is a correlation of at least this size, and so many standard errors from none.
_STRONG, _ERRORS = 0.5, 4


class Residuals(NamedTuple):
    """For each example, the sum over its cases of what happened less its probability.

    `squares` is the sum of their squares.
    """

    total: Numbers
    squares: Numbers


def residuals(event: Event, causes: Iterable[Cause]) -> Residuals:
    each = np.zeros(len(event.cases) * WORD)
    for _, cases, chance in causes:
        flags = as_flags(cases)
        each[flags] = as_flags(event.changed)[flags] - chance.each
    table = each.reshape(len(event.search.cases.choices), -1)
    return Residuals(table.sum(axis=0), (table**2).sum(axis=0))


def tied_rules(luck: Mapping[Rule, Residuals]) -> set[Rule]:
    """The rules of one action whose luck goes together, in the examples that both cover."""
    tied = set()
    for (one, x), (other, y) in combinations(luck.items(), 2):
        both = (x.squares > 0) & (y.squares > 0)
        if one.signature == other.signature and _go_together(x.total[both], y.total[both]):
            tied |= {one, other}
    return tied


def tied_names(events: Mapping[str, Sequence[Residuals]]) -> set[str]:
    """Those whose luck goes with another's, or with their own for other objects."""
    listed = [(name, each) for name, own in events.items() for each in own]
    tied = {name for name, x in listed if _is_tie(x.total**2 - x.squares, x.squares.sum())}
    for (name, x), (other, y) in combinations(listed, 2):
        if _go_together(x.total, y.total):
            tied |= {name, other}
    return tied


def _go_together(x: Numbers, y: Numbers) -> bool:
    return _is_tie(x * y, np.sqrt((x @ x) * (y @ y)))


def _is_tie(products: Numbers, scale: float) -> bool:
    """The error is taken from the products themselves, so that one coincidence is no evidence."""
    return bool(abs(products.sum()) > max(_STRONG * scale, _ERRORS * np.sqrt(products @ products)))
