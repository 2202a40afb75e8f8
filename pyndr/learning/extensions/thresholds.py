"""ChangeRanges, for all the rules that share a threshold.

Rules share their conditions, and the score charges for each once. So moving one pays only if
all the rules that have it do so together.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyndr.learning.scoring import Draft, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import (
    Atom,
    Compare,
    rewrite,
    symbols,
    walk,
)


def change_ranges(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Moves a threshold in all the rules that have it, by 1, 2, 4... of the function's values."""
    users: dict[tuple[Symbol, float], dict[Draft, None]] = {}
    for rule in rule_set.rules:
        for node in walk(rule.draft):
            match node:
                case Compare(">=" | "<", Atom(), int() | float() as bound):
                    users.setdefault((symbols(node)[0], bound), {})[rule.draft] = None
    for (function, bound), drafts in users.items():
        # Moving onto another threshold closes the gap between two rules.
        in_use = tuple(other for same, other in users if same == function and other != bound)
        yield from _moved(search, function, bound, tuple(drafts), in_use)


@remembered
def _moved(
    search: Search, function: Symbol, bound: float, drafts: Sequence[Draft], in_use: Sequence[float]
) -> list[Revision]:
    def moved(other: float) -> Sequence[Draft]:
        def put(node: object) -> object:
            match node:
                case Compare(">=" | "<", _, right) if (right, *symbols(node)) == (bound, function):
                    return replace(node, right=other)
            return node

        return rewrite(drafts, put)

    every = search.data.thresholds(function)
    steps = [sign * 2**n for n in range((len(every) // 16).bit_length()) for sign in (-1, 1)]
    places = (bisect_left(every, bound) + step for step in steps)
    nearby = [every[at] for at in places if 0 <= at < len(every)]
    return revisions(map(moved, [*nearby, *in_use] if steps else []), search.scorer)
