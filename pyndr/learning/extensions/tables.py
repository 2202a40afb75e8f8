"""The literals that Prolog offers, as arrays, so that all of them can be ranked at once.

A set of examples is an array of machine words. A grid has one such set for each object number, and
picks the objects whose bits are on (prolog/sets/bits.pl).
"""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyndr.engine.dataset import WORD, Dataset
from pyndr.engine.language import Language
from pyndr.learning.search import Search, remembered
from pyndr.logic.formula import INNERMOST, Atom, Compare, Formula, Not, Variable
from pyndr.logic.rule import Antecedent

Bits = NDArray[np.uint64]
Numbers = NDArray[Any]


class Table(NamedTuple):
    """Literals, with the price and the bits of each."""

    literals: list[Formula]
    prices: Numbers
    bits: Bits


def conditions(search: Search, rule: Antecedent, constants: tuple[str, ...] = ()) -> Table:
    """The literals that the rule's context could have, each with the examples where it holds."""
    return _table(search, search.data, rule.without_context(), constants, None)


def restrictions(search: Search, data: Dataset, rule: Antecedent) -> tuple[Table, int]:
    """The literals about one more variable, INNERMOST, each with its grid over `data`.

    The number is the row from which on they mention the rule's last reference.
    """
    parts = _parts(search, data, rule, (), INNERMOST)
    table = _joined(parts)
    return table, len(table.literals) - len(parts[-1].literals)


@remembered
def _table(
    search: Search, data: Dataset, rule: Antecedent, constants: tuple[str, ...], new: None
) -> Table:
    return _joined(_parts(search, data, rule, constants, new))


def _parts(
    search: Search,
    data: Dataset,
    rule: Antecedent,
    constants: tuple[str, ...],
    new: Variable | None,
) -> list[Table]:
    """Rules that begin with the same references share the literals about those."""
    starts = (Antecedent(rule.args, rule.references[:n]) for n in range(len(rule.references) + 1))
    return [_part(search, data, start, constants, new) for start in starts]


def _joined(parts: Sequence[Table]) -> Table:
    literals, prices, bits = zip(*parts, strict=True)
    return Table([x for part in literals for x in part], np.hstack(prices), np.concatenate(bits))


@remembered
def _part(
    search: Search,
    data: Dataset,
    rule: Antecedent,
    constants: tuple[str, ...],
    new: Variable | None,
) -> Table:
    pairs = Language(data, search.language.concepts).new_literals(rule, constants, new)
    literals, sets = [literal for literal, _ in pairs], [bits for _, bits in pairs]
    bits = as_grids(data, sets) if new else as_sets(data, sets)
    whole = as_sets(data, data.present if new else [data.everything])
    variables = len(rule.args) + len(rule.references) + bool(new)
    prices: list[float] = []
    for _, run in groupby(literals, _but_for_its_number):
        first, *others = run
        prices += [search.scorer.literal_price(first, variables)] * (1 + len(others))
    negated = [i for i, literal in enumerate(literals) if _may_be_negated(literal, new)]
    return Table(
        literals + [Not(literals[i]) for i in negated],
        np.array(prices + [prices[i] for i in negated]),
        np.concatenate([bits, bits[negated] ^ whole]),
    )


def _but_for_its_number(literal: Formula) -> object:
    """All the thresholds of a function have one price."""
    is_bound = isinstance(literal, Compare) and isinstance(literal.right, int | float)
    return literal.left if isinstance(literal, Compare) and is_bound else (literal,)


def _may_be_negated(literal: Formula, new: Variable | None) -> bool:
    """An inequality has its opposite listed. To shut out one number or name fits only accidents."""
    match literal:
        case Compare("=", Variable(), str()):
            return new is None
        case Compare("=", _, right):
            return not isinstance(right, int | float)
    return isinstance(literal, Atom)


def as_sets(data: Dataset, sets: Sequence[int]) -> Bits:
    """Examples beyond those of `data` are left out."""
    raw = b"".join([(x & data.everything).to_bytes(data.words * WORD // 8, "little") for x in sets])
    return np.frombuffer(raw, "<u8").reshape(len(sets), data.words)


def as_grids(data: Dataset, grids: Sequence[int]) -> Bits:
    length = len(data.present) * data.words * WORD // 8
    raw = b"".join([grid.to_bytes(length, "little") for grid in grids])
    return np.frombuffer(raw, "<u8").reshape(len(grids), len(data.present), data.words)


def as_integer(examples: Bits) -> int:
    return int.from_bytes(examples.tobytes(), "little")


def count(sets: Bits) -> Numbers:
    """The number of examples in each set."""
    return np.asarray(np.bitwise_count(sets).sum(axis=-1, dtype=np.int32))


def count_objects(grids: Bits) -> Numbers:
    return np.asarray(np.bitwise_count(grids).sum(axis=(-2, -1), dtype=np.int32))


def occupied(grids: Bits) -> Bits:
    """The examples in which each grid picks some object."""
    return np.asarray(np.bitwise_or.reduce(grids, axis=-2))


def unique(grids: Bits) -> Bits:
    """The examples in which each grid picks exactly one object."""
    seen, twice = grids[..., 0, :].copy("K"), np.zeros_like(grids[..., 0, :])
    for slot in range(1, grids.shape[-2]):
        twice |= seen & grids[..., slot, :]
        seen |= grids[..., slot, :]
    return seen & ~twice


def at_least(grids: Bits, most: int) -> Bits:
    """For each number from 1 to `most`, the examples in which each grid picks that many or more."""
    levels = np.zeros((most, *grids[..., 0, :].shape), np.uint64)
    for slot in range(grids.shape[-2]):
        levels[1:] |= levels[:-1] & grids[..., slot, :]
        levels[0] |= grids[..., slot, :]
    return levels
