"""Turns the conditions and the probability that were found into a rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from pyndr.learning.fluents.conditions import Conditions
from pyndr.learning.fluents.tree import Path
from pyndr.logic.formula import (
    Compare,
    Formula,
    HowMany,
    IsAction,
    Literals,
    Not,
    Some,
    Term,
    Variable,
    negate,
    rewrite,
    substitute,
    walk,
)
from pyndr.logic.rule import Rule


def literals_of(path: Path, conditions: Conditions) -> Literals:
    """The plain literals come first, and all the bounds on one count together."""
    plain: list[Formula] = []
    counts: dict[HowMany, list[tuple[Compare, bool]]] = {}
    for row, holds in path:
        literal, _, _, restriction, _, opposite = conditions.listed[row]
        if restriction is None:
            plain.append(literal if holds else opposite or negate(literal))
        else:
            bound = literal if isinstance(literal, Compare) else Compare(">=", restriction.count, 1)
            counts.setdefault(restriction.count, []).append((bound, holds))
    return (*plain, *(x for count, bounds in counts.items() for x in _range(count, bounds)))


def _range(count: HowMany, bounds: Sequence[tuple[Compare, bool]]) -> Iterator[Formula]:
    low, high, gaps = 0, None, []
    for bound, holds in bounds:
        assert isinstance(n := bound.right, int)
        low = max(low, n) if holds else low
        if bound.op == "=" and not holds:
            gaps.append(Not(bound))
        elif bound.op == "=" or not holds:
            high = min(most := n - (not holds), most if high is None else high)
    if (low, high) in ((1, None), (0, 0)) and not count.variables[1:]:
        some = Some(count.variables[0], count.restriction)
        yield some if low else Not(some)
    elif low == high:
        yield Compare("=", count, low)
    else:
        yield from [Compare(">=", count, low)] if low else []
        yield from [] if high is None else [Compare("=<", count, high)]
    yield from gaps


def numbered(rule: Rule) -> Rule:
    """The rule with its variables numbered as they are when its file is read."""
    outer = rule.antecedent.variables
    parts = rule.antecedent, rule.chance, rule.outcomes
    # Quantifiers share their variables, which the search made negative. An ignored one is alone.
    fresh = (
        Variable(n) for n in count(max([0, *(x.number + 1 for x in outer)]) + len(rule.variables))
    )

    def apart(node: Any) -> Any:
        own = node.ignored if isinstance(node, IsAction) else ()
        return substitute(node, dict(zip(own, fresh, strict=False))) if own else node

    parts = rewrite(parts, apart)
    order = dict.fromkeys(node for node in walk(parts) if isinstance(node, Variable))
    numbers: dict[Term, Term] = {variable: Variable(n) for n, variable in enumerate(order)}
    antecedent, chance, outcomes = substitute(parts, numbers)
    return replace(rule, antecedent=antecedent, chance=chance, outcomes=outcomes)
