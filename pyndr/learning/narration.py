"""Tells a `watch` callback of each change to one action's rules."""

from collections.abc import Iterable

from pyndr.learning.events import RunnerUp, Step, Watch
from pyndr.learning.extensions.independent import Learned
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
        rule_set = choice.rule_set
        rules, default = finish_rules(rule_set, self._scorer)
        likelihood = self._scorer.log_likelihood(rule_set)
        chance = rule_set.chance - self._shown[0].chance if self._last and self._shown else 0.0
        self._shown = rule_set, round
        learned = Learned(rules, [default], likelihood, rule_set.score + rule_set.chance)
        self._tell(choice.operator, round, learned, chance, others)

    def divide(self, learned: Learned) -> None:
        """The last step, where independent parts take the place of the joint rules."""
        penalty = self._scorer.settings.alpha * sum(rule.penalty for rule in learned.rules)
        self._tell("Independent", 0, learned._replace(score=learned.log_likelihood - penalty))

    def _tell(
        self,
        operator: str,
        round: int,
        learned: Learned,
        chance: float = 0.0,
        others: Iterable[tuple[str, float]] = (),
    ) -> None:
        last, (rules, (default, *_), likelihood, score) = self._last, learned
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
            penalty=likelihood - score,
            likelihood_change=likelihood - last.log_likelihood if last else 0.0,
            penalty_change=likelihood - score - last.penalty if last else 0.0,
            chance_change=chance,
            runners_up=tuple(RunnerUp(*pair) for pair in others),
        )
        self._watch(self._last)
