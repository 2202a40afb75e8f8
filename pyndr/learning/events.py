"""What `learn` tells its `watch` callback. Each event prints as the text of `learn --trace`."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from pyndr.formats.display import counted, rule_lines
from pyndr.formats.prolog_text import concept_text
from pyndr.logic.concept import Concept
from pyndr.logic.rule import Rule


class RunnerUp(NamedTuple):
    """The best that another operator could do at a step."""

    operator: str
    gain: float


@dataclass(frozen=True)
class Step:
    """The rule set of one action after a move, or as the search starts, when `number` is 0.

    `penalty` is in units of the score, and includes that for concepts. `round` is 0 outside the
    rounds of concept invention. The default search weighs the description length (score.py) in
    place of the penalty, and `chance_change` is by how much more that changed.
    """

    kind: ClassVar[str] = "step"
    action: str
    round: int
    number: int
    operator: str
    rules: tuple[Rule, ...]
    default: Rule
    added: tuple[Rule, ...]
    removed: tuple[Rule, ...]
    log_likelihood: float
    penalty: float
    likelihood_change: float
    penalty_change: float
    runners_up: tuple[RunnerUp, ...]
    chance_change: float = 0.0

    @property
    def score(self) -> float:
        return self.log_likelihood - self.penalty

    def __str__(self) -> str:
        if not self.number:
            start = counted(len(self.rules), "rule") if self.rules else "the default rule"
            return f"{self.action}: starts from {start}, score {self.score:.3f}"
        length = self.penalty_change + self.chance_change
        chance = f", length {length:+.3f}" if abs(self.chance_change) >= 0.0005 else ""
        parts = f"likelihood {self.likelihood_change:+.3f}, penalty {self.penalty_change:+.3f}"
        head = f"{self.action} step {self.number}: {self.operator}, score {self.score:.3f}"
        lines = [f"{head} ({parts}{chance})"]
        for sign, rules in (("-", self.removed), ("+", self.added)):
            lines += [f"  {sign} {line}" for rule in rules for line in rule_lines(rule)]
        if self.runners_up:
            others = (f"{operator} {gain:+.3f}" for operator, gain in self.runners_up)
            lines.append(f"  runners-up: {', '.join(others)}")
        return "\n".join(lines)


class Discard(NamedTuple):
    """`reason` is "constant", "already tried" or "same extension"; then `twin` is the simpler."""

    concept: Concept
    reason: str
    twin: str = ""


@dataclass(frozen=True)
class Proposal:
    """A round of invention starts. The rule search is `offered` the most promising concepts."""

    kind: ClassVar[str] = "proposal"
    round: int
    looks_ahead: bool
    proposed: tuple[Concept, ...]
    discarded: tuple[Discard, ...]
    offered: tuple[Concept, ...]

    def __str__(self) -> str:
        how = ", looking further ahead" if self.looks_ahead else ""
        lines = [f"round {self.round}: {counted(len(self.proposed), 'concept')} proposed{how}"]
        for reason, count in Counter(discard.reason for discard in self.discarded).items():
            some = [d for d in self.discarded if d.reason == reason][:3]
            named = [d.concept.name + (f" (as {d.twin})" if d.twin else "") for d in some]
            more = ", ..." if count > len(some) else ""
            lines.append(f"  {count:,} discarded, {reason}: {', '.join(named)}{more}")
        lines.append(f"  {len(self.offered):,} offered to the rule search")
        clauses = (clause for c in self.offered for clause in concept_text(c).splitlines())
        return "\n".join([*lines, *(f"    {clause}" for clause in clauses)])


@dataclass(frozen=True)
class Verdict:
    """A round of invention ends. The best rules so far use `kept`, and have this `score`."""

    kind: ClassVar[str] = "verdict"
    round: int
    kept: tuple[Concept, ...]
    score: float
    improved: bool

    def __str__(self) -> str:
        kept = ", ".join(concept.name for concept in self.kept) or "no concept"
        verdict = "" if self.improved else "no new concept helps; "
        return f"round {self.round}: {verdict}kept {kept}; score {self.score:.3f}"


@dataclass(frozen=True)
class End:
    """`reason` is "converged", "time limit" or "interrupted"."""

    kind: ClassVar[str] = "end"
    reason: str

    def __str__(self) -> str:
        why = "no move improves the score" if self.reason == "converged" else self.reason
        return f"the search stopped: {why}"


Event = Step | Proposal | Verdict | End
Watch = Callable[[Event], None]
