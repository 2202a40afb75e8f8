"""What a model says about one action in one state."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import fsum
from typing import Any

from pyndr.logic.facts import Fact
from pyndr.logic.notebook import displayed
from pyndr.logic.state import State

# A rule's probabilities may miss one by 1e-6, and several rules may act.
_ROUNDING = 1e-5


def probability_text(probability: float, explained: bool) -> str:
    """A state that the outcomes explain has probability 0 only by underflow."""
    if explained and not probability:
        return "probability below 1e-300"
    return f"probability {probability:.3g}"


@dataclass(frozen=True)
class Successor:
    """A next state, and the facts that it adds to and deletes from the present one."""

    probability: float
    state: State
    add: tuple[str, ...]
    delete: tuple[str, ...]

    @property
    def changes(self) -> str:
        return ", ".join([*self.add, *(f"¬{fact}" for fact in self.delete)]) or "no change"


@displayed
@dataclass(frozen=True)
class Prediction:
    """`outcomes` are the distinct next states, the likeliest first; with `noise` they sum to one.

    `rule` is the number that the covering rule is printed with, or None for the default rule.
    `probability` is Equation 3 for the next state that was asked about, if one was, and
    `explained` says whether the outcomes can give that state, so that it is not noise.

    Where rules act independently, `rules` has the numbers of all that cover, and `rule` is the
    first. Only the likeliest next states are then listed, and the rest have the mass `omitted`.
    The model's `inputs` keep their present values in every listed state.

    `log_modelled` is the base-10 logarithm of what the outcomes, noise apart, give an explained
    state. It stays exact where `probability` underflows to 0. `marginals` has each fact that an
    outcome may add or delete, with the chance of that over all next states, listed or not.

    `reward` is what the action pays on average, if the model has reward rules. For this, as for
    `marginals`, a rule that draws noise changes nothing.
    """

    outcomes: tuple[Successor, ...]
    noise: float
    rule: int | None
    probability: float | None = None
    rules: tuple[int, ...] = ()
    inputs: tuple[str, ...] = ()
    explained: bool | None = None
    log_modelled: float | None = field(default=None, compare=False, repr=False)
    marginals: tuple[tuple[Fact, float], ...] = field(default=(), compare=False, repr=False)
    reward: float | None = None

    def lists(self, state: State | None) -> bool:
        """Whether `state` is that of one of the outcomes, inputs apart."""
        return state is not None and any(
            all(fact.name in self.inputs for fact in outcome.state.facts ^ state.facts)
            for outcome in self.outcomes
        )

    @property
    def omitted(self) -> float:
        missing = 1 - self.noise - fsum(outcome.probability for outcome in self.outcomes)
        return missing if missing > _ROUNDING else 0.0

    def as_json(self) -> dict[str, Any]:
        outcomes = [
            {"probability": o.probability, "add": list(o.add), "delete": list(o.delete)}
            for o in self.outcomes
        ]
        asked = {} if self.probability is None else {"probability": self.probability}
        more = {"rules": list(self.rules), "omitted": self.omitted} if self.rules else {}
        more |= {} if self.reward is None else {"reward": self.reward}
        return asked | {"rule": self.rule, "noise": self.noise, "outcomes": outcomes} | more

    @property
    def source(self) -> str:
        """The rules that made it, in words."""
        if self.rules[1:]:
            return f"rules {', '.join(map(str, self.rules))}, independently"
        return "default rule" if self.rule is None else f"rule {self.rule}"

    def rows(self) -> Iterator[tuple[float, str]]:
        """Each probability, and what it is the probability of."""
        for outcome in self.outcomes:
            yield outcome.probability, outcome.changes
        if self.omitted:
            yield self.omitted, "less likely next states, which are not listed"
        if self.noise:
            yield self.noise, "noise"

    def __str__(self) -> str:
        lines = [self.source, *(f"  {p:.3f} : {text}" for p, text in self.rows())]
        if self.reward is not None:
            lines.append(f"  the expected reward is {self.reward:.6g}")
        if self.probability is not None:
            text = probability_text(self.probability, bool(self.explained))
            lines.append(f"  the next state given has {text}")
        return "\n".join(lines)
