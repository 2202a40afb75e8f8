"""The one search for restrictions: which short conjunction picks out the objects that are wanted?

A selector says what is wanted, and how many digits a restriction saves (selectors.py). A beam
search adds literals for as long as they save more than they cost.

The literals may have to mention an object that the rule has no variable for, and that gains nothing
by itself. So the search is repeated after each *chain* of further references, the shorter first.
A *link* of a chain is a reference of one literal that picks out an object in most of the examples.
FOIL and Golem cross the same plateau with what they call determinate literals.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import Dataset
from pyndr.learning.extensions.selectors import Selector
from pyndr.learning.extensions.tables import (
    Bits,
    Numbers,
    Table,
    as_grids,
    as_sets,
    count,
    restrictions,
    unique,
)
from pyndr.learning.search import Search, remembered
from pyndr.logic.formula import (
    INNERMOST,
    Compare,
    Formula,
    Literals,
    Not,
    Variable,
    name_of,
    substitute,
    terms,
)
from pyndr.logic.rule import Antecedent, Reference

# So many restrictions of each length get one more literal, and so many results are handed on.
BEAM = 3
# One search rates at most so many words of grids, which takes about a third of a second.
EFFORT = 10**8
# One step of the beam rates at most so many.
_STEP = EFFORT // 100
# Whatever its size, a grid counts as so many words, for the work of listing its literal.
_LISTING = 2000
# With more, a rule's references do not fit on a line.
_MOST_LINKS = 3
# An argument that takes more names than this holds things, and not values.
_MOST_VALUES = 8
# A search of all examples would find little that it does not find in so many.
_SAMPLE = 4096


class Restriction(NamedTuple):
    """After the references `chain`, the `literals` about INNERMOST pick the objects of `grid`.

    `gain` is the digits that it saves, less its `price`.
    """

    gain: float
    price: float
    chain: tuple[Reference, ...]
    literals: Literals
    grid: Bits

    def reference(self, rule: Antecedent) -> Antecedent:
        """The rule with the chain, and with these literals as one more reference."""
        rule = rule.with_references(*self.chain)
        variable = rule.new_variable()
        literals = substitute(self.literals, {INNERMOST: variable})
        return rule.with_references(Reference(variable, literals))


class _Chain(NamedTuple):
    """The `rule` with its links, what they cost, and the examples and objects that they have."""

    rule: Antecedent
    links: tuple[Reference, ...]
    price: float
    covered: Bits
    objects: frozenset[int]


def sample_for(search: Search, examples: int) -> Dataset:
    """The first examples, a random sample, unless too few of `examples` are among them."""
    sample = search.data.first(_SAMPLE)
    return sample if (examples & sample.everything).bit_count() > _SAMPLE**0.5 else search.data


def find_restrictions(
    search: Search, data: Dataset, rule: Antecedent, selector: Selector, allowance: float
) -> list[Restriction]:
    """The restrictions for one more variable of `rule` that gain the most, the best first.

    A chain has to cost less than the `allowance`, so there is none if that is zero.
    """
    found: list[Restriction] = []

    def can_win(chain: _Chain) -> bool:
        to_beat = max(found[0].gain, 0) if found else 0
        return chain.price < min(allowance, selector.most(chain.covered) - to_beat)

    effort = EFFORT
    for chain in _chains(search, data, rule.without_context(), selector, can_win):
        search.scorer.check_time()
        table, newest = restrictions(search, data, chain.rule)
        start = as_sets(data, data.present) & chain.covered
        to_beat = max(found[0].gain, 0) if chain.links else -np.inf
        found += filter(_uses_its_chain, _beam(table, newest, start, chain, selector, to_beat))
        found = sorted(found, key=lambda restriction: -restriction.gain)[:BEAM]
        effort -= len(table.literals) * (_LISTING + 10 * start.size)
        if effort < 0:
            break
    return found


def _beam(
    table: Table, newest: int, start: Bits, chain: _Chain, selector: Selector, to_beat: float
) -> Iterator[Restriction]:
    """The best restriction of each length. After a chain, the first literal is about its end."""
    # In Fortran's order, numpy's inner loops run over the many grids, and not over their few words.
    covered, bits = chain.covered, np.asfortranarray(table.bits & start)
    most = selector.most(covered)
    if not chain.links:
        yield Restriction(selector.rate(start[None], covered)[0][0], 0.0, (), (), start)
    first = newest if chain.links else 0
    rows, grids, last = np.arange(first, len(bits))[:, None], bits[first:], -np.inf
    while len(rows):
        saving, promise = selector.rate(grids, covered)
        prices = chain.price + table.prices[rows].sum(axis=1)
        # Among equals, the earlier literals are the plainer.
        gain = (saving - prices).round(9)
        if gain[i := int(gain.argmax())] > -np.inf:
            literals = tuple(table.literals[row] for row in sorted(rows[i]))
            yield Restriction(
                float(gain[i]), float(prices[i]), chain.links, literals, grids[i].copy()
            )
            to_beat = max(to_beat, gain[i])
        # Until some restriction works, one more literal is tried whatever it costs.
        promise = (promise - prices * (to_beat > -np.inf)).round(9)
        seeds = _distinct(grids, promise) if promise.max() > last else []
        if chain.links:
            seeds = [seed for seed in seeds if promise[seed] > 0]
        if rows.shape[1] == 1:
            others = (i for i in selector.breadth(grids) if _is_plain(table.literals[rows[i, 0]]))
            seeds = list(dict.fromkeys([*seeds, *others]))[: max(_STEP // bits.size, 2 * BEAM)]
        if not seeds or most - prices.min() - table.prices.min() <= to_beat:
            return
        pairs = np.bitwise_and(bits[:, None], grids[seeds], order="F")
        grids, last = pairs.reshape(-1, *start.shape, order="F"), promise.max()
        longer = np.tile(np.arange(len(bits)), len(seeds))
        rows = np.column_stack([rows[seeds].repeat(len(bits), axis=0), longer])


def _distinct(grids: Bits, promise: Numbers) -> list[int]:
    """The most promising of the grids, no two alike."""
    chosen: dict[bytes, int] = {}
    for i in np.argsort(-promise, kind="stable"):
        if len(chosen) == BEAM or promise[i] == -np.inf:
            break
        chosen.setdefault(grids[i].tobytes(), int(i))
    return list(chosen.values())


def _is_plain(literal: Formula) -> bool:
    """A negation, or that the object is one that has a variable, is no way to begin."""
    is_known = isinstance(literal, Compare) and isinstance(literal.left, Variable)
    return not isinstance(literal, Not) and not (is_known and not name_of(literal))


def _uses_its_chain(found: Restriction) -> bool:
    """Otherwise a shorter chain gave the same."""
    used = {term for literal in found.literals for term in terms(literal)}
    for variable, (literal,) in reversed(found.chain):
        if variable not in used:
            return False
        used.update(terms(literal))
    return True


def _chains(
    search: Search,
    data: Dataset,
    rule: Antecedent,
    selector: Selector,
    can_win: Callable[[_Chain], bool],
) -> Iterator[_Chain]:
    """Breadth first. Of one length, those come first whose last link builds on the one before."""
    covered = as_sets(data, [data.cover(rule).examples])[0] & selector.examples
    level = [_Chain(rule, (), 0.0, covered, frozenset())]
    yield level[0]
    if not can_win(level[0]):
        return
    known = as_grids(data, list(data.variable_grids(rule).values()))
    seen, wanted = {frozenset[int]()}, int(count(selector.wanted))
    for _ in range(_MOST_LINKS):
        shorter, level = level, []
        for builds_on_last in (True, False):
            for chain in filter(can_win, shorter):
                for longer in _extended(
                    search, data, chain, known, builds_on_last, selector, wanted
                ):
                    if longer.objects not in seen and can_win(longer):
                        seen.add(longer.objects)
                        level.append(longer)
                        yield longer


def _extended(
    search: Search,
    data: Dataset,
    chain: _Chain,
    known: Bits,
    builds_on_last: bool,
    selector: Selector,
    wanted: int,
) -> Iterator[_Chain]:
    table, newest = restrictions(search, data, chain.rule)
    newest = newest if chain.links else 0
    first, end = (newest, len(table.literals)) if builds_on_last else (0, newest)
    covers = unique(table.bits[first:end]) & chain.covered
    variable = chain.rule.new_variable()
    for i in np.flatnonzero(2 * count(covers & selector.wanted) > wanted):
        literal, grid = (
            table.literals[first + i],
            table.bits[first + i] & covers[i] & selector.wanted,
        )
        if isinstance(literal, Not) or name_of(literal) not in {None, *_values(search)}:
            continue
        if (known & covers[i] & selector.wanted == grid).all(axis=(1, 2)).any():
            continue
        link = Reference(variable, (substitute(literal, {INNERMOST: variable}),))
        yield _Chain(
            chain.rule.with_references(link),
            (*chain.links, link),
            chain.price + table.prices[first + i],
            covers[i],
            chain.objects | {hash(grid.tobytes())},
        )


@remembered
def _values(search: Search) -> set[str]:
    """The names that may be links: values such as `north` in `adjacent(X, north, Y)`.

    Every name picks out an object, so all of them would swamp the other links. A value is one of
    the few that fill some place of a relation, and is not itself acted on.
    """
    kinds = defaultdict(set)
    for name, args, value in search.data.packed.facts:
        for position, term in enumerate(args if args[1:] or value is not None else ()):
            kinds[name, position].add(term)
    values = set[str]().union(*(kind for kind in kinds.values() if len(kind) <= _MOST_VALUES))
    acted_on = {arg for action in set(search.data.packed.actions) for arg in action.args}
    return values.intersection(search.data.recurring) - acted_on
