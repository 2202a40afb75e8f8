"""Whether facts that were learned apart change together, as when one thing moves between places."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import WORD
from pyndr.learning.extensions.tables import Numbers
from pyndr.learning.fluents.cases import as_flags
from pyndr.learning.fluents.pruning import Causes
from pyndr.learning.fluents.tree import Event

# A tie is a correlation of at least this size, and so many standard errors from none.
_STRONG, _ERRORS = 0.5, 4


class Residuals(NamedTuple):
    """For each example, the sum over its cases of what happened less its probability.

    `squares` is the sum of their squares.
    """

    total: Numbers
    squares: Numbers


def residuals(event: Event, causes: Causes) -> Residuals:
    each = np.zeros(len(event.cases) * WORD)
    for _, cases, chance in causes.uncertain:
        flags = as_flags(cases)
        each[flags] = as_flags(event.changed)[flags] - chance.each
    table = each.reshape(len(event.search.cases.choices), -1)
    return Residuals(table.sum(axis=0), (table**2).sum(axis=0))


def tied_names(events: Mapping[str, Sequence[Residuals]]) -> set[str]:
    """Those whose luck goes with another's, or with their own for other objects."""
    listed = [(name, each) for name, own in events.items() for each in own]
    tied = {name for name, x in listed if _is_tie(x.total**2 - x.squares, x.squares.sum())}
    for (name, x), (other, y) in combinations(listed, 2):
        if _is_tie(x.total * y.total, np.sqrt((x.total @ x.total) * (y.total @ y.total))):
            tied |= {name, other}
    return tied


def _is_tie(products: Numbers, scale: float) -> bool:
    """The error is taken from the products themselves, so that one coincidence is no evidence."""
    return bool(abs(products.sum()) > max(_STRONG * scale, _ERRORS * np.sqrt(products @ products)))
