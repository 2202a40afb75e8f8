"""From the leaves of a tree to fewer and shorter rules.

A fact changes if any rule changes it. So a rule that is *certain* may overlap any other, and needs
none of the conditions that only keep it apart from them. The other rules stay disjoint.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from math import fsum, inf
from typing import NamedTuple

import numpy as np

from pyndr.learning.extensions.tables import Bits, count
from pyndr.learning.fluents.chances import Chance
from pyndr.learning.fluents.search import MOST_LITERALS
from pyndr.learning.fluents.tree import Event, Path, Test, grow
from pyndr.learning.outcomes import TIE
from pyndr.logic.formula import Formula

# So many conjunctions get one more test at a time.
_BEAM = 6
# They choose from so many of the cheapest tests, and from so many of the strongest.
_MOST_TESTS = 150


class Cause(NamedTuple):
    """A rule: where `path` holds, the change has `chance`. That is fitted to `cases`."""

    path: Path
    cases: Bits
    chance: Chance


class Causes(NamedTuple):
    certain: list[Cause]
    uncertain: list[Cause]
    log_likelihood: float
    score: float


def best_causes(event: Event) -> Causes:
    """A long restriction may win a split where two short ones would do, so those get a tree too."""
    event.search.renew()
    trees = {tuple(grow(event, longest).leaves): None for longest in (0, 2, MOST_LITERALS)}
    best = max((_pruned(event, leaves) for leaves in trees), key=lambda causes: causes.score)
    event.conditions.pay(row for cause in best.certain + best.uncertain for row, _ in cause.path)
    return best


def _pruned(event: Event, leaves: Sequence[Path]) -> Causes:
    """Makes the first revision that raises the score, until none does."""
    best = _fitted(event, leaves)
    assert best is not None
    while not event.search.is_over():
        revised = (_fitted(event, paths) for paths in _revisions(event, best))
        if not (better := next((x for x in revised if x and x.score > best.score + TIE), None)):
            break
        best = better
    return best


def _fitted(event: Event, paths: Sequence[Path]) -> Causes | None:
    """Each rule gives way to those before it, if they cover all its changes. None if improper."""
    covers = [(path, event.cover(path)) for path in paths]
    left = event.changed
    certain, uncertain = [], []
    for path, cases in covers:
        if (cases & left).any() and not event.is_mixed(cases):
            certain.append((path, cases))
            left = left & ~cases
    sure = taken = event.changed & ~left
    for path, cases in covers:
        if (cases & left).any():
            if (cases & taken & ~sure).any():
                return None
            uncertain.append((path, cases & ~sure))
            left, taken = left & ~cases, taken | cases
    if left.any():
        return None
    causes = [[Cause(x, y, event.chance(x, y)) for x, y in kind] for kind in (certain, uncertain)]
    every = causes[0] + causes[1]
    price, written = fsum(cause.chance.price + event.rule_price for cause in every), set[Formula]()
    for test in sorted(test for cause in every for test in cause.path):
        price += _price(event, test, written)
        written |= _parts(event, (test,))
    likelihood = fsum(cause.chance.log_likelihood for cause in every)
    return Causes(causes[0], causes[1], likelihood, likelihood - price)


def _revisions(event: Event, causes: Causes) -> Iterator[list[Path]]:
    """A revised rule comes first, so that it takes the place of those that it makes needless."""
    every = causes.certain + causes.uncertain

    def replacing(old: Sequence[Cause], *new: Path) -> list[Path]:
        return [*new, *(x.path for x in every if not any(x is cause for cause in old))]

    for cause in every:
        yield replacing([cause])
        for test in cause.path:
            shorter = tuple(other for other in cause.path if other != test)
            scopes = event.scopes(shorter)
            if all(event.conditions.listed[row].scope in scopes for row, _ in shorter):
                yield (paths := replacing([cause], shorter))
                yield [shorter, *(_apart(event, path, shorter) for path in paths[1:])]
    sure, failures = _union(event, causes.certain), event.cases & ~event.changed

    def described(group: Sequence[Cause], inside: Bits, outside: Bits) -> Iterator[list[Path]]:
        kept = replacing(group)
        if (path := _described(event, inside, outside, _parts(event, *kept))) is not None:
            yield [path, *kept]

    for size in (1, 2):
        for group in combinations(causes.certain, size):
            others = [x for x in causes.certain if not any(x is cause for cause in group)]
            inside = _union(event, group) & ~_union(event, others)
            yield from described(group, inside, failures)
        for group in combinations(causes.uncertain, size):
            inside = _union(event, group)
            yield from described(group, inside, event.cases & ~inside & ~sure)
    for test in dict.fromkeys(test for cause in causes.certain for test in cause.path):
        sharing = [cause for cause in causes.certain if test in cause.path]
        for group in combinations(sharing, 3):
            yield from described(group, _union(event, group), failures)


def _apart(event: Event, path: Path, wider: Path) -> Path:
    """`path`, with the one test that keeps it out of the cases of `wider`, if it needs just one."""
    lacking = [(row, not holds) for row, holds in wider if (row, holds) not in path]
    if len(lacking) == 1 and event.conditions.listed[lacking[0][0]].scope in event.scopes(path):
        return (*path, *lacking) if (event.cover(path) & event.cover(wider)).any() else path
    return path


def _union(event: Event, causes: Sequence[Cause]) -> Bits:
    return reduce(np.bitwise_or, (cause.cases for cause in causes), np.zeros_like(event.cases))


def _described(event: Event, inside: Bits, outside: Bits, written: set[Formula]) -> Path | None:
    """The cheapest conjunction found that holds in all cases `inside` and in none `outside`.

    A beam search adds the tests that shut out the most for their price.
    """
    conditions, total = event.conditions, int(count(outside))
    if not total:
        return ()
    held = conditions.held(np.arange(len(conditions.listed)), inside)
    rows = np.flatnonzero((held == 0) | (held == count(inside)))
    words = np.flatnonzero(outside)
    bits = conditions.bits[np.ix_(rows, words)]
    bits = np.where(held[rows, None] > 0, bits, ~bits) & outside[words]
    if not len(rows) or np.bitwise_and.reduce(bits).any():
        return None
    # A narrow rule has thousands of tests that fit. The cheapest and the strongest are enough.
    dearness, shut_out = np.array(conditions.prices)[rows] + TIE, total - count(bits)
    orders = (
        np.argsort(x, kind="stable")
        for x in (np.where(shut_out, dearness, inf), -shut_out / dearness)
    )
    kept = np.union1d(*(order[:_MOST_TESTS] for order in orders))
    rows, bits = rows[kept], bits[kept]
    tests = [(int(row), bool(held[row])) for row in rows]
    prices = np.array([_price(event, test, written) for test in tests])
    opens = np.array([holds and bool(conditions.listed[row].opens) for row, holds in tests])
    beam: list[tuple[Path, float, Bits]] = [((), 0.0, outside[words])]
    best, least = None, inf
    while beam:
        longer = {}
        for path, price, wrong in beam:
            scopes, left = event.scopes(path), count(bits & wrong)
            fit = np.array([conditions.listed[row].scope in scopes for row in rows])
            fit &= (left < count(wrong)) | opens & (scopes == conditions.given)
            costs = np.where(fit, price + prices + TIE, inf)
            i = int(np.where(left, inf, costs).argmin())
            if not left[i] and costs[i] < least:
                best, least = (*path, tests[i]), costs[i]
            worth = np.where(left, (total - left) / costs, 0)
            for i in np.argsort(-worth, kind="stable")[:_BEAM]:
                if left[i] and costs[i] < least:
                    longer[frozenset((*path, tests[i]))] = (
                        worth[i],
                        ((*path, tests[i]), costs[i], wrong & bits[i]),
                    )
        beam = [state for _, state in sorted(longer.values(), key=lambda x: -x[0])[:_BEAM]]
    return best


def _price(event: Event, test: Test, written: set[Formula]) -> float:
    """A negation is likelier to hold by accident, and most of all one that rules out an action."""
    (row, holds), conditions = test, event.conditions
    rules_out = not holds and row in conditions.actions
    condition = conditions.listed[row]
    negation = condition.price if rules_out else conditions.penalty.choice(2)
    return conditions.price(condition, written) + negation * (not holds)


def _parts(event: Event, *paths: Path) -> set[Formula]:
    return {
        part for path in paths for row, _ in path for part in event.conditions.listed[row].parts
    }
