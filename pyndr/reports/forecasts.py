"""How often the next state that a model thinks likeliest is the one that came."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from math import fsum, log10
from sys import float_info
from typing import Any, NamedTuple

from pyndr.learning.scoring import fit_default
from pyndr.logic.facts import Fact
from pyndr.logic.prediction import Prediction
from pyndr.logic.state import Example, State

# Probabilities are compared with frequencies in tenths, as is usual for calibration.
_BINS = 10
# More mistakes than this for each action, or more lines for each, would not be read.
_MISTAKES_LISTED, _LINES_LISTED = 3, 5

# Each fact that changes, and whether it becomes true.
Changes = frozenset[tuple[Fact, bool]]


class Forecast(NamedTuple):
    """The likeliest changes for an example, their probability, and the changes that were seen.

    If all that the model predicts is noise, `expected` is None. Inputs are left out of both.
    It is `diffuse` if the next states that are not listed outweigh those that are, so that even the
    true law would seldom be right. `ruled_out` are then the changes seen that no outcome makes.
    """

    example: Example
    number: int
    rules: tuple[int, ...]
    expected: Changes | None
    confidence: float
    seen: Changes
    probability: float
    log_modelled: float | None
    marginals: dict[Fact, float]
    diffuse: bool
    ruled_out: Changes

    @property
    def explained(self) -> bool:
        return self.log_modelled is not None

    @property
    def right(self) -> bool:
        return self.expected == self.seen

    @property
    def log_probability(self) -> float | None:
        """None if it is impossible. Only a probability without noise can underflow."""
        return log10(self.probability) if self.probability >= float_info.min else self.log_modelled


def forecast(
    example: Example, number: int, prediction: Prediction, derived: Collection[str]
) -> Forecast:
    def changes(after: State) -> Changes:
        differing = example.state.facts ^ after.facts
        return frozenset(
            (f, f in after.facts) for f in differing if f.name not in prediction.inputs
        )

    first = next(iter(prediction.outcomes), None)
    seen, marginals = changes(example.next_state or example.state), dict(prediction.marginals)
    diffuse = prediction.omitted > fsum(outcome.probability for outcome in prediction.outcomes)
    ruled_out = (c for c in seen if diffuse and c[0] not in marginals and c[0].name not in derived)
    return Forecast(
        example,
        number,
        tuple(sorted(prediction.rules or filter(None, [prediction.rule]))),
        changes(first.state) if first else None,
        first.probability if first else 0.0,
        seen,
        prediction.probability or 0.0,
        prediction.log_modelled,
        marginals,
        diffuse,
        frozenset(ruled_out),
    )


@dataclass(frozen=True)
class Bin:
    """Examples whose likeliest next state had about this `probability`, and how often it came."""

    examples: int
    probability: float
    frequency: float


@dataclass(frozen=True)
class Mistake:
    """`examples` in which the same `rules` went wrong in the same way.

    `action`, `expected`, `seen`, its `probability` and `ruled_out` are those of the first.
    """

    examples: int
    rules: tuple[int, ...]
    action: str
    expected: str
    seen: str
    probability: float
    explained: bool
    lines: tuple[str, ...]
    ruled_out: str = ""


@dataclass(frozen=True)
class Figures:
    """How a model did on the examples of one action, or of all. docs/evaluation.md defines each."""

    examples: int
    likeliest: int
    changes: int
    foreseen: int
    noise: int
    impossible: int
    log_likelihood: float
    no_change_log_likelihood: float
    calibration_error: float
    calibration: tuple[Bin, ...]
    mistakes: tuple[Mistake, ...]

    def as_json(self) -> dict[str, Any]:
        found = asdict(self)
        mistakes = [m | {k: list(m[k]) for k in ("rules", "lines")} for m in found["mistakes"]]
        return found | {"calibration": list(found["calibration"]), "mistakes": mistakes}


def figures(forecasts: Sequence[Forecast], p_min: float) -> Figures:
    changed = [f for f in forecasts if f.seen]
    bins = _calibration(forecasts)
    error = fsum(b.examples * abs(b.probability - b.frequency) for b in bins) / len(forecasts)
    logs = [f.log_probability for f in forecasts]
    return Figures(
        examples=len(forecasts),
        likeliest=sum(f.right for f in forecasts),
        changes=len(changed),
        foreseen=sum(f.right for f in changed),
        noise=sum(not f.explained and f.probability > 0 for f in forecasts),
        impossible=logs.count(None),
        log_likelihood=fsum(2 * log10(p_min) if log is None else log for log in logs),
        no_change_log_likelihood=fit_default(len(forecasts) - len(changed), len(changed), p_min)[1],
        calibration_error=error,
        calibration=bins,
        mistakes=_mistakes(forecasts),
    )


def _calibration(forecasts: Sequence[Forecast]) -> tuple[Bin, ...]:
    bins: list[list[Forecast]] = [[] for _ in range(_BINS)]
    for f in forecasts:
        # Rounded, so that 0.1 + 0.7 falls with 0.8.
        bins[min(int(round(f.confidence * _BINS, 9)), _BINS - 1)].append(f)
    return tuple(
        Bin(len(b), fsum(f.confidence for f in b) / len(b), sum(f.right for f in b) / len(b))
        for b in bins
        if b
    )


def _mistakes(forecasts: Sequence[Forecast]) -> tuple[Mistake, ...]:
    """The commonest. Bad luck is common too, so room is made for one that no outcome explains."""
    kinds: dict[object, list[Forecast]] = {}
    for f in forecasts:
        if not f.right and not (f.diffuse and f.explained):
            kinds.setdefault(_kind(f), []).append(f)
    ranked = sorted(kinds.values(), key=lambda alike: -len(alike))
    listed = ranked[:_MISTAKES_LISTED]
    if all(alike[0].explained for alike in listed):
        listed += [alike for alike in ranked if not alike[0].explained][:1]
    return tuple(map(_mistake, listed))


def _kind(f: Forecast) -> object:
    """What was wrong, whatever the objects were called and whatever the values were."""
    name, args = f.example.action
    if f.diffuse:
        return name, frozenset((fact.name, true) for fact, true in f.ruled_out)
    position = {arg: i for i, arg in enumerate(args)}
    wrong = frozenset(
        (fact.name, tuple(map(position.get, fact.args)), true, (fact, true) in f.seen)
        for fact, true in f.seen ^ (f.expected or frozenset())
    )
    return name, f.rules, f.explained, wrong


def _mistake(alike: Sequence[Forecast]) -> Mistake:
    first = alike[0]
    lines = dict.fromkeys(
        "{}:{}".format(*f.example.place) if f.example.place else f"example {f.number}"
        for f in alike
    )
    return Mistake(
        examples=len(alike),
        rules=tuple(sorted({number for f in alike for number in f.rules})),
        action=str(first.example.action),
        expected="noise" if first.expected is None else _text(first.expected),
        seen=_text(first.seen),
        probability=first.probability,
        explained=first.explained,
        lines=tuple(lines)[:_LINES_LISTED],
        ruled_out=_text(first.ruled_out) if first.ruled_out else "",
    )


def _text(changes: Changes) -> str:
    """A function's new value says that its old one is gone."""
    added = [fact for fact, true in changes if true]
    assigned = {fact[:2] for fact in added}
    deleted = [fact for fact, true in changes if not true and fact[:2] not in assigned]
    return ", ".join([*sorted(map(str, added)), *sorted(f"¬{f}" for f in deleted)]) or "no change"
