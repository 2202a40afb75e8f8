"""The scoring metric (section 5.1.1), and what the search remembers about it.

Most candidate rules return at every step, and many cover the same examples, so each is fitted once.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import lru_cache
from math import fsum
from typing import NamedTuple, Self

from pyndr.engine.dataset import Coverage, Dataset, union
from pyndr.learning.bounds import OutcomeBound
from pyndr.learning.chance import ChancePrices, tests
from pyndr.learning.likelihood import Likelihood, Pattern
from pyndr.learning.outcome_space import OutcomeSet, OutcomeSpace
from pyndr.learning.outcomes import induce_outcomes
from pyndr.learning.parameters import learn_parameters
from pyndr.learning.stopping import Limit
from pyndr.logic.formula import Formula, Literals, arguments, size
from pyndr.logic.rule import Antecedent
from pyndr.settings import Settings

# Under skolem names, a rule with constants has an outcome for each example. So new literals may
# name only this many objects beyond the action's.
_MOST_CONSTANTS = 8


class FittedRule(NamedTuple):
    """`score` is the rule's term of Equation 6.

    `names` are the symbols in its conditions, and `tests` the literals that have a chance price.
    """

    antecedent: Antecedent
    examples: int
    outcomes: OutcomeSet
    score: float
    names: frozenset[str]
    tests: frozenset[Formula]

    @property
    def effects(self) -> Literals:
        return tuple(effect for outcome in self.outcomes.outcomes for effect in outcome.effects)

    @property
    def constants(self) -> list[str]:
        """The objects that new literals may name: the rule's own, its widest outcomes' first."""
        args = self.antecedent.args
        terms = [
            t for literal in self.antecedent.literals + self.effects for t in arguments(literal)
        ]
        named = dict.fromkeys(term for term in (*args, *terms) if isinstance(term, str))
        return sorted(list(named)[: len(args) + _MOST_CONSTANTS])


class RuleSet(NamedTuple):
    """A proper rule set for one action. The default rule has the examples `uncovered`.

    `score` is Equation 6, less the price of its concepts and less `chance`, that of its tests.
    """

    rules: tuple[FittedRule, ...]
    uncovered: int
    score: float
    chance: float = 0.0

    @property
    def names(self) -> set[str]:
        return {name for rule in self.rules for name in rule.names}


class Scorer:
    """Using any of the concepts in `priced` costs a rule set `concept_alpha` (section 5.2).

    With `prices`, it also pays for what its conditions could have gained by chance.
    """

    def __init__(
        self,
        data: Dataset,
        settings: Settings,
        limit: Limit | None = None,
        prices: ChancePrices | None = None,
    ) -> None:
        self.data, self.settings, self.prices = data, settings, prices
        self.priced: frozenset[str] = frozenset()
        self.check_time = (limit or Limit()).check
        self._spaces: dict[int, OutcomeSpace] = {}
        self._bounders: dict[int, OutcomeBound] = {}
        self._outcomes: dict[Coverage, OutcomeSet | None] = {}
        self._bounds: dict[tuple[Coverage, float], float] = {}

    def pricing(self, concepts: Iterable[str]) -> Self:
        """A scorer that charges for `concepts`, and shares all that this one remembers."""
        other = copy(self)
        other.priced = frozenset(concepts)
        return other

    def rule_set(self, rules: Sequence[FittedRule] = ()) -> RuleSet:
        """Equation 6, for rules that cover no example in common."""
        uncovered = self.data.everything & ~union([rule.examples for rule in rules])
        score = sum([rule.score for rule in rules]) + self.default_likelihood(uncovered)
        chance = self.chance(frozenset[Formula]().union(*[rule.tests for rule in rules]))
        score -= self.price([rule.names for rule in rules]) + chance
        return RuleSet(tuple(rules), uncovered, score, chance)

    def fit(self, antecedent: Antecedent) -> FittedRule | None:
        """Completes a rule with InduceOutcomes. None if the rule has to be abandoned."""
        coverage = self.data.cover(antecedent)
        if not coverage.examples:
            return None
        if coverage not in self._outcomes:
            self.check_time()
            self._outcomes[coverage] = induce_outcomes(self.space(antecedent), coverage.examples)
        outcomes = self._outcomes[coverage]
        return None if outcomes is None else self.with_outcomes(antecedent, outcomes)

    def with_outcomes(self, antecedent: Antecedent, outcomes: OutcomeSet) -> FittedRule:
        score = outcomes.score - self.penalty(antecedent)
        effects = tuple([effect for outcome in outcomes.outcomes for effect in outcome.effects])
        priced = tests(antecedent, effects) if self.prices else frozenset()
        return FittedRule(antecedent, outcomes.examples, outcomes, score, antecedent.names, priced)

    def penalty(self, antecedent: Antecedent) -> float:
        return self.settings.alpha * size(antecedent.literals)

    def price(self, names: Iterable[frozenset[str]]) -> float:
        if not self.priced:
            return 0.0
        return self.settings.concept_alpha * len(self.priced & frozenset[str]().union(*names))

    def chance(self, literals: Iterable[Formula]) -> float:
        return fsum(map(self.prices.of, literals)) if self.prices else 0.0

    def log_likelihood(self, rule_set: RuleSet) -> float:
        of_rules = sum(rule.outcomes.log_likelihood for rule in rule_set.rules)
        return of_rules + self.default_likelihood(rule_set.uncovered)

    def default_likelihood(self, examples: int) -> float:
        """The log likelihood of `examples` under the default rule."""
        changed = (examples & self.data.changed).bit_count()
        return fit_default(examples.bit_count() - changed, changed, self.settings.p_min)[1]

    def space(self, antecedent: Antecedent) -> OutcomeSpace:
        substitution = self.data.cover(antecedent).substitution
        if substitution not in self._spaces:
            self._spaces[substitution] = OutcomeSpace(self.data, substitution, self.settings)
        return self._spaces[substitution]

    def quick_bound(self, antecedent: Antecedent) -> float:
        """A score that the rule will not beat, found without asking Prolog for its outcomes.

        An example in which an object without a variable changes has to be noise. At best, one
        outcome covers all the others.
        """
        coverage = self.data.cover(antecedent)
        if coverage.substitution in self._spaces:
            return self.bound(antecedent)
        noisy = 0 if self.data.constants else self.data.unnamed(coverage).bit_count()
        rest = coverage.examples.bit_count() - noisy
        return fit_default(rest, noisy, self.settings.p_min)[1] - self.penalty(antecedent)

    def bound(self, antecedent: Antecedent) -> float:
        """A lower score that the rule will not beat either (see bounds.py)."""
        return self.outcome_bound(antecedent, self.settings.alpha) - self.penalty(antecedent)

    def outcome_bound(self, antecedent: Antecedent, alpha: float) -> float:
        examples, substitution = coverage = self.data.cover(antecedent)
        if (coverage, alpha) not in self._bounds:
            self.check_time()
            if substitution not in self._bounders:
                self._bounders[substitution] = OutcomeBound(self.space(antecedent))
            self._bounds[coverage, alpha] = self._bounders[substitution](examples, alpha)
        return self._bounds[coverage, alpha]


@lru_cache(maxsize=1 << 14)
def fit_default(unchanged: int, changed: int, p_min: float) -> tuple[float, float]:
    """The default rule's noise probability and log likelihood."""
    patterns = [Pattern((0,), unchanged), Pattern((), changed)]
    likelihood = Likelihood([pattern for pattern in patterns if pattern.examples], 1, p_min)
    distribution = learn_parameters(likelihood, Settings())
    return distribution[-1], likelihood.value(distribution)
