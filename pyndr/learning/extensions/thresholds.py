"""MoveThresholds: the fine adjustment of a threshold that was picked from a coarse list."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from pyndr.learning.scoring import RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Atom, Compare, rewrite, symbols, walk
from pyndr.logic.rule import Antecedent

# A threshold moves past this many values, up or down. Repeated steps reach any place.
_STEPS = (1, 2, 4, 8, 16, 32)
# With no more values than this, every threshold is on offer from the start.
_FEW = 32


def move_thresholds(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Moves a threshold in all the rules that have it, since the halves of a split share theirs."""
    users: dict[tuple[Symbol, float], dict[Antecedent, None]] = {}
    for rule in rule_set.rules:
        for node in walk(rule.antecedent.literals):
            match node:
                case Compare(">=" | "<", Atom(), int() | float() as bound):
                    users.setdefault((symbols(node)[0], bound), {})[rule.antecedent] = None
    for (function, bound), antecedents in users.items():
        # Moving onto another threshold closes the gap between two rules.
        in_use = tuple(other for same, other in users if same == function and other != bound)
        yield from _moved(search, function, bound, tuple(antecedents), in_use)


@remembered
def _moved(
    search: Search,
    function: Symbol,
    bound: float,
    antecedents: tuple[Antecedent, ...],
    in_use: tuple[float, ...],
) -> list[Revision]:
    def put(other: float, node: Any) -> Any:
        is_it = isinstance(node, Compare) and node.op in (">=", "<") and node.right == bound
        return replace(node, right=other) if is_it and symbols(node) == (function,) else node

    every = _thresholds(search, function)
    places = (bisect_left(every, bound) + sign * step for step in _STEPS for sign in (-1, 1))
    nearby = [every[at] for at in places if 0 <= at < len(every)]
    others = [*nearby, *in_use] if len(every) >= _FEW else []
    return revisions((rewrite(antecedents, partial(put, t)) for t in others), search.scorer)


@remembered
def _thresholds(search: Search, function: Symbol) -> list[float]:
    return search.data.thresholds(function)
