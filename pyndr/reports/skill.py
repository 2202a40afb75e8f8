"""How well the changes of each predicate and function are foreseen, by Brier's skill score."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from math import fsum

from pyndr.logic.facts import Fact
from pyndr.logic.state import State
from pyndr.reports.forecasts import Forecast

# A predicate or function, with its arguments.
_Subject = tuple[str, tuple[str, ...]]


@dataclass(frozen=True)
class Skill:
    """The changes `seen` and `expected`, and the model's summed Brier score for them."""

    seen: int
    expected: float
    brier: float

    @property
    def skill(self) -> float | None:
        """To say that nothing changes has a Brier score of 1 for each change seen."""
        return 1 - self.brier / self.seen if self.seen else None

    def as_json(self) -> dict[str, float | None]:
        return {**vars(self), "skill": self.skill}


def total(parts: Collection[Skill]) -> Skill:
    return Skill(
        sum(part.seen for part in parts),
        fsum(part.expected for part in parts),
        fsum(part.brier for part in parts),
    )


def skills(forecasts: Iterable[Forecast], derived: Collection[str]) -> dict[str, Skill]:
    """By name. Derived facts are left out, since their chances do not follow from the marginals."""
    parts: dict[str, list[Skill]] = defaultdict(list)
    for f in forecasts:
        given = _next_values(f.marginals, f.example.state)
        seen = _next_values({fact: 1.0 for fact, _ in f.seen}, f.example.state)
        for subject in given.keys() | seen.keys():
            parts[subject[0]].append(_skill(given[subject], seen[subject]))
    return {name: total(parts[name]) for name in sorted(parts) if name not in derived}


def _next_values(
    chances: Mapping[Fact, float], state: State
) -> dict[_Subject, dict[object, float]]:
    """The chance of each new fact about a subject and, under None, of being left with none."""
    values: dict[_Subject, dict[object, float]] = defaultdict(dict)
    for fact, p in chances.items():
        values[fact[:2]][None if fact in state.facts else fact] = p
    for own in values.values():
        if None in own:  # a function also loses its old value when it gets a new one
            own[None] -= fsum(p for fact, p in own.items() if fact)
    return values


def _skill(given: Mapping[object, float], seen: Mapping[object, float]) -> Skill:
    """Half the squared error over all next values, the present one included."""
    errors = [given.get(value, 0.0) - seen.get(value, 0.0) for value in given.keys() | seen.keys()]
    brier = (fsum(error**2 for error in errors) + fsum(errors) ** 2) / 2
    return Skill(int(bool(seen)), fsum(given.values()), brier)
