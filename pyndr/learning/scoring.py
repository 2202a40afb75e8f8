"""The scoring metric (section 5.1.1), and what the search remembers about it.

Most candidate rules return at every step, and many cover the same examples, so each is fitted once.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pyndr.engine.dataset import Coverage, Dataset, Naming
from pyndr.learning.outcome_space import OutcomeSet, OutcomeSpace, union
from pyndr.learning.outcomes import induce_outcomes
from pyndr.learning.parameters import Likelihood, Pattern, learn_parameters
from pyndr.learning.stopping import Limit
from pyndr.logic.rule import Antecedent
from pyndr.settings import Settings


class FittedRule(NamedTuple):
    """`score` is the rule's term of Equation 6. `names` are the symbols in its conditions."""

    antecedent: Antecedent
    examples: int
    outcomes: OutcomeSet
    score: float
    names: frozenset[str]


class RuleSet(NamedTuple):
    """A proper rule set for one action. The default rule has the examples `uncovered`."""

    rules: tuple[FittedRule, ...]
    uncovered: int
    score: float


class Move(NamedTuple):
    """A change to a rule set: rules to add, still without outcomes, or a rule to drop.

    The new rules cover `examples`, and their scores will come to at most `bound`.
    """

    add: tuple[Antecedent, ...]
    examples: int
    bound: float
    names: frozenset[str] = frozenset()


class Scorer:
    """Using any of the concepts in `priced` costs a rule set `concept_alpha` (section 5.2)."""

    def __init__(self, data: Dataset, settings: Settings, limit: Limit | None = None) -> None:
        self.data, self.settings = data, settings
        self.priced: frozenset[str] = frozenset()
        self._check = (limit or Limit()).check
        self._spaces: dict[Naming, OutcomeSpace] = {}
        self._outcomes: dict[Coverage, OutcomeSet | None] = {}
        self._bounds: dict[Coverage, float] = {}

    def space(self, antecedent: Antecedent) -> OutcomeSpace:
        naming = self.data.cover(antecedent).naming
        if naming not in self._spaces:
            self._spaces[naming] = OutcomeSpace(self.data, naming, self.settings)
        return self._spaces[naming]

    def fit(self, antecedent: Antecedent) -> FittedRule | None:
        """Completes a rule with InduceOutcomes. None if the rule has to be abandoned."""
        coverage = self.data.cover(antecedent)
        if not coverage.examples:
            return None
        if coverage not in self._outcomes:
            self._check()
            self._outcomes[coverage] = induce_outcomes(self.space(antecedent), coverage.examples)
        outcomes = self._outcomes[coverage]
        if outcomes is None:
            return None
        literals = antecedent.literals
        score = outcomes.score - self.settings.alpha * len(literals)
        names = frozenset([literal.name for literal in literals])
        return FittedRule(antecedent, coverage.examples, outcomes, score, names)

    def rule_set(self, rules: Sequence[FittedRule] = ()) -> RuleSet:
        uncovered = self.data.everything & ~union([rule.examples for rule in rules])
        score = sum([rule.score for rule in rules]) + self.default_rule(uncovered)[1]
        return RuleSet(tuple(rules), uncovered, score - self.price([rule.names for rule in rules]))

    def price(self, names: Iterable[frozenset[str]]) -> float:
        if not self.priced:
            return 0.0
        return self.settings.concept_alpha * len(self.priced & frozenset[str]().union(*names))

    def log_likelihood(self, rule_set: RuleSet) -> float:
        of_rules = sum(rule.outcomes.log_likelihood for rule in rule_set.rules)
        return of_rules + self.default_rule(rule_set.uncovered)[1]

    def default_rule(self, examples: int) -> tuple[float, float]:
        """The default rule's noise probability and log likelihood."""
        changed = (examples & self.data.changed).bit_count()
        return fit_default(examples.bit_count() - changed, changed, self.settings.p_min)

    def adding(self, antecedents: Iterable[Antecedent]) -> Move | None:
        """The move that adds those of the rules that cover some example, if any does."""
        self._check()
        add, examples, bound = [], 0, 0.0
        for antecedent in antecedents:
            coverage = self.data.cover(antecedent)
            if coverage.examples:
                add.append(antecedent)
                examples |= coverage.examples
                bound += self._bound(antecedent, coverage.naming in self._spaces)
        names = frozenset([x.name for rule in add for x in rule.literals] if self.priced else ())
        return Move(tuple(add), examples, bound, names) if add else None

    def tightened(self, move: Move) -> Move:
        """The move with the best bound that can be had without fitting it."""
        return move._replace(bound=sum([self._bound(rule, True) for rule in move.add]))

    def _bound(self, antecedent: Antecedent, tight: bool) -> float:
        """The loose bound counts only what has to be noise, and spares Prolog listing outcomes."""
        coverage = self.data.cover(antecedent)
        penalty = self.settings.alpha * len(antecedent.literals)
        if not tight:
            noisy = 0 if self.data.constants else self.data.unnamed(coverage).bit_count()
            rest = coverage.examples.bit_count() - noisy
            return fit_default(rest, noisy, self.settings.p_min)[1] - penalty
        if coverage not in self._bounds:
            self._check()
            space = self.space(antecedent)
            self._bounds[coverage] = space.bound(coverage.examples, self.settings.alpha)
        return self._bounds[coverage] - penalty

    def dropping(self, rule: FittedRule) -> Move:
        return Move((), rule.examples, 0.0)

    def apply(self, move: Move, rule_set: RuleSet) -> RuleSet | None:
        """Figure 4: adds the new rules, and removes those that cover any of the same examples."""
        new = [rule for rule in map(self.fit, move.add) if rule]
        if len(new) < len(move.add):
            return None
        return self.rule_set([r for r in rule_set.rules if not r.examples & move.examples] + new)

    def bound(self, move: Move, rule_set: RuleSet) -> float:
        """A score that `apply` will not beat."""
        bound, uncovered, names = move.bound, rule_set.uncovered, [move.names]
        for rule in rule_set.rules:
            if rule.examples & move.examples:
                uncovered |= rule.examples
            else:
                bound += rule.score
                names.append(rule.names)
        bound -= self.price(names)
        return bound + self.default_rule(uncovered & ~move.examples if move.add else uncovered)[1]


@lru_cache(maxsize=1 << 14)
def fit_default(unchanged: int, changed: int, p_min: float) -> tuple[float, float]:
    patterns = [
        pattern for pattern in (Pattern((0,), unchanged), Pattern((), changed)) if pattern[1]
    ]
    likelihood = Likelihood(patterns, 1, p_min)
    distribution = learn_parameters(likelihood)
    return distribution[-1], likelihood.value(distribution)
