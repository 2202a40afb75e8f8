"""A decision tree for whether a case changes, with a probability at each leaf.

It grows for as long as a condition comes near to paying, and the score prunes it on the way back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyndr.learning.extensions.tables import Bits, Numbers
from pyndr.learning.fluents.cases import as_bits, as_flags
from pyndr.learning.fluents.chances import Chance, best_chance, constant_chance, products, shares
from pyndr.learning.fluents.conditions import Scope
from pyndr.learning.fluents.search import MOST_COUNTED, ConditionSearch, Number
from pyndr.logic.formula import terms

# A formula's cases are compared in so many strata, in each of which luck gains some digits.
_STRATA, _LUCK = 8, 0.4
# A rule says its action, its subjects and its effect. That is about as much as so many effects.
_RULE = 6

# A condition's row, and whether it holds.
Test = tuple[int, bool]
Path = tuple[Test, ...]


class Tree(NamedTuple):
    leaves: list[Path]
    score: float


class Event:
    """Of the `cases` in which something could happen, it did in those `changed`."""

    def __init__(self, search: ConditionSearch, cases: Bits, changed: Bits) -> None:
        self.search, self.conditions = search, search.conditions
        self.cases, self.changed = cases, changed & cases
        self.rule_price = _RULE * self.conditions.penalty.alpha
        self._chances: dict[tuple[bytes, Scope], Chance] = {}

    def cover(self, path: Path) -> Bits:
        cases, bits = self.cases, self.conditions.bits
        for row, holds in path:
            cases = cases & (bits[row] if holds else ~bits[row])
        return cases

    def scopes(self, path: Path) -> list[Scope]:
        opened = (self.conditions.listed[row].opens for row, holds in path if holds)
        return [*self.conditions.given, *filter(None, opened)]

    def is_mixed(self, cases: Bits) -> bool:
        return bool((cases & self.changed).any() and (cases & ~self.changed).any())

    def chance(self, path: Path, cases: Bits) -> Chance:
        """The best probability for `cases`, in a rule with the conditions of `path`."""
        conditions, scopes = self.conditions, self.scopes(path)
        if (key := (cases.tobytes(), scopes[-1])) not in self._chances:
            if self.is_mixed(cases) and not self.search.is_over():
                numbers = self._terms(scopes, cases)
                chance = best_chance(self._flags(cases), numbers, conditions.penalty)
            else:
                chance = self.constant(cases)
            self._chances[key] = chance
        return self._chances[key]

    def constant(self, cases: Bits) -> Chance:
        return constant_chance(self._flags(cases), self.conditions.penalty)

    def _flags(self, cases: Bits) -> Numbers:
        return as_flags(self.changed)[as_flags(cases)].astype(np.int64)

    def _terms(self, scopes: Sequence[Scope], cases: Bits) -> list[Number]:
        search, flags = self.search, as_flags(cases)

        def here(number: Number) -> Number:
            return number._replace(values=number.values[flags].astype(float))

        best = search.promising(search.ranked(scopes, MOST_COUNTED, cases, self.changed))
        functions = (here(x) for scope in scopes for x in search.functions[scope])
        numbers = [number for number in functions if not np.isnan(number.values).any()]
        ratios: list[Number] = []
        for restriction in search.restrictions(best):
            # A count that is only ever 0 or 1 is a condition, and is better written as one.
            if (part := here(search.counted(restriction))).values.max() > 1:
                numbers.append(part)
                *rest, _ = restriction.literals
                if {x for literal in rest for x in terms(literal)} >= dict(restriction.own).keys():
                    whole = search.counted(restriction._replace(literals=tuple(rest)))
                    ratios += shares(part, here(whole))
        return [*numbers, *products(numbers), *ratios]


def grow(event: Event, longest: int, path: Path = ()) -> Tree:
    """The tree below `path`, whose restrictions have at most `longest` literals."""
    cases, search, conditions = event.cover(path), event.search, event.conditions
    if not event.is_mixed(cases):
        return Tree([path], -event.rule_price * (cases & event.changed).any())
    chance = event.chance(path, cases)
    leaf = Tree([path], chance.score - event.rule_price)
    if search.is_over():
        return leaf
    ranking = search.ranked(event.scopes(path), longest, cases, event.changed)
    if chance.score - event.constant(cases).score > ranking.gains.max(initial=0):
        ranking = search.ranking(ranking.rows, _beyond_formula(event, ranking.rows, cases, chance))
    best = next(iter(search.promising(ranking)), None)
    if best is not None and best not in conditions.actions:
        tests = [(best, True), (best, False)]
    else:
        actions = [row for row in conditions.actions if (cases & conditions.bits[row]).any()]
        if not actions[1:] or (best is None and not _pays_later(event, path, longest, actions)):
            return leaf
        tests = [(row, True) for row in actions]
    parts = [grow(event, longest, (*path, test)) for test in tests]
    price = sum(conditions.prices[row] for row in {row for row, _ in tests})
    split = Tree([x for part in parts for x in part.leaves], sum(x.score for x in parts) - price)
    return split if split.score > leaf.score else leaf


def _beyond_formula(event: Event, rows: Numbers, cases: Bits, chance: Chance) -> Numbers:
    """What those conditions save among the cases to which the formula gives about one chance."""
    conditions, flags = event.conditions, as_flags(cases)
    edges = np.quantile(chance.each, np.linspace(0, 1, _STRATA + 1)[1:-1])
    strata, gains = np.full(len(flags), -1), np.zeros(len(rows))
    strata[flags] = np.searchsorted(edges, chance.each)
    for stratum in np.unique(strata[flags]):
        gains += conditions.gains(rows, as_bits(strata == stratum), event.changed) - _LUCK
    return gains


def _pays_later(event: Event, path: Path, longest: int, actions: Sequence[int]) -> bool:
    """Two actions may do opposite things, so that neither they nor the state say anything alone."""
    conditions, cases = event.conditions, event.cover(path)
    rows = conditions.within(event.scopes(path), longest)
    prices = np.array(conditions.prices)[rows] + event.rule_price
    gains = (conditions.gains(rows, cases & conditions.bits[x], event.changed) for x in actions)
    return any((each > prices).any() for each in gains)
