"""Tells a `watch` callback of each change to one action's rules."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import fsum

from pyndr.learning.events import RunnerUp, Step, Watch
from pyndr.learning.finish import Finished, finish_default, finish_rules
from pyndr.learning.rule_set import Choice
from pyndr.learning.scoring import RuleSet, Scorer, fit_default
from pyndr.logic.facts import Action
from pyndr.logic.rule import ANY_ACTION
from pyndr.logic.state import Example
from pyndr.settings import Settings


class Narrator:
    def __init__(self, watch: Watch, scorer: Scorer) -> None:
        self._watch, self._scorer = watch, scorer
        self._last: Step | None = None
        self._shown: tuple[RuleSet, int] | None = None
        self._length = 0.0

    def start(self, rule_set: RuleSet, round: int) -> None:
        self._last = None
        self.step(Choice("Start", rule_set), round)

    def resume(self, rule_set: RuleSet, round: int) -> None:
        """Starts anew, unless `rule_set` is where the story stands."""
        if self._shown != (rule_set, round):
            self.start(rule_set, round)

    def step(self, choice: Choice, round: int, others: Iterable[tuple[str, float]] = ()) -> None:
        rule_set = choice.rule_set
        self._shown = rule_set, round
        concepts = self._scorer.rule_set(rule_set.rules).score - rule_set.score
        self._tell(choice.operator, round, finish_rules(rule_set, self._scorer), concepts, others)

    def divide(self, factors: Finished) -> None:
        """The last step, where factors take the place of the joint rules."""
        self._tell("Independent", 0, factors)

    def _tell(
        self,
        operator: str,
        round: int,
        finished: Finished,
        concepts: float = 0.0,
        others: Iterable[tuple[str, float]] = (),
    ) -> None:
        last, (rules, (default, *_), likelihood, score) = self._last, finished
        penalty = self._scorer.settings.alpha * sum(rule.penalty for rule in rules) + concepts
        penalty_change = penalty - last.penalty if last else 0.0
        self._length, length_change = likelihood - score, likelihood - score - self._length
        self._last = Step(
            action=default.action,
            round=round,
            number=last.number + 1 if last else 0,
            operator=operator,
            rules=tuple(rules),
            default=default,
            added=tuple(rule for rule in rules if last and rule not in last.rules),
            removed=tuple(rule for rule in (last.rules if last else ()) if rule not in rules),
            log_likelihood=likelihood,
            penalty=penalty,
            likelihood_change=likelihood - last.log_likelihood if last else 0.0,
            penalty_change=penalty_change,
            chance_change=length_change - penalty_change if last else 0.0,
            runners_up=tuple(RunnerUp(*pair) for pair in others),
        )
        self._watch(self._last)


def narrate_apart(
    watch: Watch, parts: Sequence[Finished], examples: Sequence[Example], settings: Settings
) -> None:
    """Tells of the rules that were learned from all actions together, as one step from none."""
    changed = sum(example.next_state != example.state for example in examples)
    counts = len(examples) - changed, changed
    default = finish_default(Action(ANY_ACTION, ("",)), *counts, settings)
    before = fit_default(*counts, settings.p_min)[1]
    start = Step("any action", 0, 0, "Start", (), default, (), (), before, 0.0, 0.0, 0.0, ())
    rules = tuple(rule for part in parts for rule in part.rules)
    likelihood = fsum(part.log_likelihood for part in parts)
    penalty = settings.alpha * sum(rule.penalty for rule in rules)
    length = likelihood - fsum(part.score for part in parts)
    idle = finish_default(Action(ANY_ACTION, ("",)), len(examples), 0, settings)
    watch(start)
    step = replace(start, number=1, operator="AllActions", rules=rules, added=rules, default=idle)
    step = replace(step, log_likelihood=likelihood, likelihood_change=likelihood - before)
    watch(replace(step, penalty=penalty, penalty_change=penalty, chance_change=length - penalty))
