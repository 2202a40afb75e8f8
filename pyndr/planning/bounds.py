"""Comparisons as the goal heuristic sees them: `fuel ≥ 2` is the bound `fuel - 2 ≥ 0`.

prolog/planning/sums.pl makes these terms.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from pyndr.engine.wire import decode_fact
from pyndr.planning.space import Place, Space

# Real values are rounded to 12 digits at each step, so a bound this close to them may hold.
_ROUNDING = 1e-9


class Sum(NamedTuple):
    """A constant plus each function's value times its weight."""

    terms: tuple[tuple[Place, float], ...]
    constant: float


def sum_of(terms: Iterable[tuple[Place, float]], constant: float) -> Sum:
    weights: dict[Place, float] = defaultdict(int)
    for place, weight in terms:
        weights[place] += weight
    return Sum(tuple(sorted(weights.items())), constant)


def decode_sum(wire: Any) -> Sum:
    return sum_of(((decode_fact(place)[:2], weight) for place, weight in wire[0]), wire[1])


class Bound(NamedTuple):
    """`sum` is at least 0, or above it if `strict`. If `negated`, it may also have no value."""

    sum: Sum
    strict: bool
    negated: bool

    def gap(self, space: Space, state: int) -> float | None:
        """How far the sum has to rise, or None if the bound may hold already."""
        values = [space.value(place, state) for place, _ in self.sum.terms]
        if None in values:
            return None if self.negated else 0
        parts = [self.sum.constant]
        for (_, weight), value in zip(self.sum.terms, values, strict=True):
            if not isinstance(value, int | float):
                return None
            parts.append(weight * value)
        total = sum(parts)
        if isinstance(total, float):
            total += _ROUNDING * max(map(abs, parts))
            return -total if total < 0 else None
        return None if total >= self.strict else self.strict - total

    def before(self, place: Place, value: Sum) -> "Bound":
        """What has to hold so that this bound does once `place` is given `value`."""
        terms = dict(self.sum.terms)
        weight = terms.pop(place)
        scaled = [(other, weight * factor) for other, factor in value.terms]
        constant = self.sum.constant + weight * value.constant
        return self._replace(sum=sum_of([*terms.items(), *scaled], constant))
