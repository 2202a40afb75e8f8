"""What a model says about one action in one state."""

from dataclasses import dataclass
from typing import Any

from pyndr.logic.state import State


@dataclass(frozen=True)
class Successor:
    """A next state, and the facts that it adds to and deletes from the present one."""

    probability: float
    state: State
    add: tuple[str, ...]
    delete: tuple[str, ...]


@dataclass(frozen=True)
class Prediction:
    """`outcomes` are the distinct next states, the likeliest first; with `noise` they sum to one.

    `rule` is the number that the covering rule is printed with, or None for the default rule.
    `probability` is Equation 3 for the next state that was asked about, if one was.
    """

    outcomes: tuple[Successor, ...]
    noise: float
    rule: int | None
    probability: float | None = None

    def as_json(self) -> dict[str, Any]:
        outcomes = [
            {"probability": o.probability, "add": list(o.add), "delete": list(o.delete)}
            for o in self.outcomes
        ]
        asked = {} if self.probability is None else {"probability": self.probability}
        return asked | {"rule": self.rule, "noise": self.noise, "outcomes": outcomes}

    def __str__(self) -> str:
        lines = ["default rule" if self.rule is None else f"rule {self.rule}"]
        for outcome in self.outcomes:
            changes = [*outcome.add, *(f"¬{fact}" for fact in outcome.delete)]
            lines.append(f"  {outcome.probability:.3f} : {', '.join(changes) or 'no change'}")
        if self.noise:
            lines.append(f"  {self.noise:.3f} : noise")
        if self.probability is not None:
            lines.append(f"  the next state given has probability {self.probability:.3g}")
        return "\n".join(lines)
