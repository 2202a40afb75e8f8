"""Estimating true numbers from readings that jitter. A spread is an error's standard deviation."""

from collections.abc import Mapping, Sequence
from math import ceil, log10, sqrt
from typing import TypeGuard

from pyndr.logic.facts import Fact, normal_number
from pyndr.logic.state import State

# A normal error is beyond this many standard deviations once in 100,000 readings,
_FAR = 4.4
# and beyond this many once in 20.
_NEAR = 2.0


def roundest(value: float, error: float) -> int | float:
    """The roundest number that fits an estimate with this standard error."""
    unit = 10.0 ** ceil(log10(abs(value) + error) + 1)
    while True:
        for step in (unit, unit / 2):
            near = round(value / step) * step
            # One value in five is within a tenth of a step by chance, so that may reach further.
            if abs(near - value) <= min(max(step / 10, _NEAR * error), _FAR * error):
                return normal_number(near)
        unit /= 10


class Steadier:
    """Estimates the functions of each state in turn, for an agent that acts."""

    def __init__(self, spreads: Mapping[str, float]) -> None:
        self.spreads = {name: spread for name, spread in spreads.items() if spread > 0}

    def update(self, expected: Sequence[State], reading: State) -> frozenset[Fact]:
        """The function facts of the estimate. `expected` has the likeliest state first."""
        foreseen: dict[Fact, list[str | float]] = {}
        for state in expected:
            for name, args, value in state.facts:
                if value is not None:
                    foreseen.setdefault(Fact(name, args), []).append(value)
        facts = [f._replace(value=foreseen[f][0]) for f in reading.unknown if f in foreseen]
        surprises = []
        for name, args, value in reading.facts:
            if isinstance(value, int | float) and name in self.spreads:
                # The expected value came from a reading too, so two errors add.
                reach = _FAR * sqrt(2) * self.spreads[name]
                near = _nearest(value, foreseen.get(Fact(name, args), []), reach)
                if near is None:
                    surprises.append((name, args, value))
                    continue
                value = near
            if value is not None:
                facts.append(Fact(name, args, value))
        for name, args, value in sorted(surprises):
            others = sorted(f.value for f in facts if f.name == name and _is_number(f.value))
            near = _nearest(value, others, _FAR * self.spreads[name])
            facts.append(
                Fact(name, args, roundest(value, self.spreads[name]) if near is None else near)
            )
        return frozenset(facts)


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float)


def _nearest(value: float, others: Sequence[str | float], reach: float) -> float | None:
    near = [other for other in others if _is_number(other) and abs(other - value) <= reach]
    return min(near, key=lambda other: abs(other - value), default=None)
