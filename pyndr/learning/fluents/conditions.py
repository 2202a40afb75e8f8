"""The conditions that cases can be divided by, each with its price and the cases where it holds.

A condition is a literal about the rule's own variables, a test of the action, or a bound on how
many objects satisfy a *restriction*.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pyndr.learning.extensions.selectors import entropy
from pyndr.learning.extensions.tables import Bits, Numbers, count
from pyndr.learning.fluents.vocabulary import Sorts
from pyndr.learning.score import Equation5
from pyndr.logic.formula import Formula, HowMany, Literals, Variable, affirmed
from pyndr.logic.rule import Antecedent

# The conditions that are kept have at most so many words, which are 100 MB.
_MOST_WORDS = 12_000_000
# A part is repeated from among about so many.
_WRITTEN = 6


class Scope:
    """The variables of `rule`, beyond the subjects. They stand for objects only in `cases`."""

    def __init__(self, rule: Antecedent, sorts: Sorts, cases: Bits) -> None:
        self.rule, self.sorts, self.cases = rule, sorts, cases


class Restriction(NamedTuple):
    """Each of `literals` has one of `prices`. The variables `own` come with their sorts."""

    scope: Scope
    literals: Literals = ()
    prices: tuple[float, ...] = ()
    own: tuple[tuple[Variable, int], ...] = ()

    @property
    def how_many(self) -> HowMany:
        return HowMany(tuple(variable for variable, _ in self.own), self.literals)


class Condition(NamedTuple):
    """It may be used within `scope`. Where it holds, the scope `opens` may be used too.

    `price` is beyond that of its restriction. `opposite` is a plainer way to say its negation.
    """

    literal: Formula
    price: float
    scope: Scope
    restriction: Restriction | None = None
    opens: Scope | None = None
    opposite: Formula | None = None

    @property
    def parts(self) -> dict[Formula, float]:
        """What has to be written out, which other conditions may have done already."""
        _, literals, prices, _ = self.restriction or Restriction(self.scope)
        return {**dict(zip(map(affirmed, literals), prices, strict=True)), self.literal: self.price}


class Conditions:
    """`listed[i]` holds in the cases `bits[i]`, and costs `prices[i]`.

    The scopes `given` are always open. The rows `actions` say only which action was taken.
    """

    def __init__(self, root: Scope, penalty: Equation5) -> None:
        self.penalty, self.given = penalty, [root]
        self.actions: list[int] = []
        self.listed: list[Condition] = []
        self.prices: list[float] = []
        self.shares: list[float] = []
        self.paid: set[Formula] = set()
        self._bits = np.empty((1, len(root.cases)), np.uint64)
        self._rows: dict[tuple[Scope, object], int] = {}
        self._within: dict[Scope, list[int]] = defaultdict(list)
        self._lengths: list[int] = []

    @property
    def bits(self) -> Bits:
        return self._bits[: len(self.listed)]

    def add(self, condition: Condition, bits: Bits) -> None:
        """Of conditions that agree in all cases, only the cheapest is kept."""
        scope, restriction = condition.scope, condition.restriction
        bits = bits & scope.cases
        if not bits.any() or np.array_equal(bits, scope.cases):
            return
        key = scope, condition.literal if condition.opens else hash(bits.tobytes())
        price, length = self.price(condition), len(restriction.literals) if restriction else 0
        if (row := self._rows.get(key)) is not None:
            if price < self.prices[row]:
                self.listed[row], self.prices[row], self._lengths[row] = condition, price, length
        elif self.bits.size < _MOST_WORDS or not restriction:
            if (row := len(self.listed)) == len(self._bits):
                self._bits = np.concatenate([self._bits, np.empty_like(self._bits)])
            self._rows[key], self._bits[row] = row, bits
            self._within[scope].append(row)
            self.listed.append(condition)
            self.prices.append(price)
            self._lengths.append(length)
            self.shares.append(float(count(bits) / count(scope.cases)))

    def price(self, condition: Condition, written: Container[Formula] = ()) -> float:
        """A part that is `written`, or that earlier rules have `paid` for, is only pointed at."""
        repeat = self.penalty.choice(_WRITTEN)
        pairs = condition.parts.items()
        return sum(
            min(repeat, x) if part in written or part in self.paid else x for part, x in pairs
        )

    def pay(self, rows: Iterable[int]) -> None:
        self.paid.update(part for row in rows for part in self.listed[row].parts)
        self.prices = list(map(self.price, self.listed))

    def tests(self, path: Iterable[tuple[int, bool]]) -> list[tuple[Condition, bool]]:
        return [(self.listed[row], holds) for row, holds in path]

    def within(self, scopes: Sequence[Scope], longest: int) -> Numbers:
        """The rows in `scopes` whose restrictions have at most so many literals."""
        rows = np.array([row for scope in scopes for row in self._within[scope]], np.int64)
        return np.sort(rows[np.array(self._lengths, np.int64)[rows] <= longest])

    def held(self, rows: Numbers, cases: Bits) -> Numbers:
        """In how many of `cases` each of those conditions holds."""
        words = np.flatnonzero(cases)
        return count(self.bits[np.ix_(rows, words)] & cases[words])

    def gains(self, rows: Numbers, cases: Bits, changed: Bits) -> Numbers:
        """The digits that each of them saves in saying which of `cases` changed."""
        classes = cases & changed, cases & ~changed
        whole = np.array([count(each) for each in classes])
        inside = np.stack([self.held(rows, each) for each in classes], axis=-1)
        return np.asarray(entropy(whole) - entropy(inside) - entropy(whole - inside)).round(9)
