"""Tells a `watch` callback of each change to one action's rules."""

from collections.abc import Iterable

from pyndr.learning.events import RunnerUp, Step, Watch
from pyndr.learning.finish import finish_rules
from pyndr.learning.rule_set import Choice
from pyndr.learning.scoring import RuleSet, Scorer


class Narrator:
    def __init__(self, watch: Watch, scorer: Scorer) -> None:
        self._watch, self._scorer = watch, scorer
        self._last: Step | None = None
        self._shown: tuple[RuleSet, int] | None = None

    def start(self, rule_set: RuleSet, round: int) -> None:
        self._last = None
        self.step(Choice("Start", rule_set), round)

    def resume(self, rule_set: RuleSet, round: int) -> None:
        """Starts anew, unless `rule_set` is where the story stands."""
        if self._shown != (rule_set, round):
            self.start(rule_set, round)

    def step(self, choice: Choice, round: int, others: Iterable[tuple[str, float]] = ()) -> None:
        last, rule_set = self._last, choice.rule_set
        rules, default = finish_rules(rule_set, self._scorer)
        likelihood = self._scorer.log_likelihood(rule_set)
        penalty = likelihood - rule_set.score - rule_set.chance
        self._last = Step(
            action=default.action,
            round=round,
            number=last.number + 1 if last else 0,
            operator=choice.operator,
            rules=tuple(rules),
            default=default,
            added=tuple(rule for rule in rules if last and rule not in last.rules),
            removed=tuple(rule for rule in (last.rules if last else ()) if rule not in rules),
            log_likelihood=likelihood,
            penalty=penalty,
            likelihood_change=likelihood - last.log_likelihood if last else 0.0,
            penalty_change=penalty - last.penalty if last else 0.0,
            chance_change=rule_set.chance - self._shown[0].chance if last and self._shown else 0.0,
            runners_up=tuple(RunnerUp(*pair) for pair in others),
        )
        self._shown = rule_set, round
        self._watch(self._last)
