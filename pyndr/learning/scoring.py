"""Fitting and scoring rules (section 5.1.1), and what the search remembers about them.

Most candidate rules return at every step, and many cover the same examples, so each is fitted once.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache
from math import fsum
from typing import NamedTuple, Self

from pyndr.engine.dataset import Coverage, Dataset, union
from pyndr.learning.bounds import OutcomeBound
from pyndr.learning.likelihood import Likelihood, Pattern
from pyndr.learning.outcome_space import LearnParameters, OutcomeSet, OutcomeSpace
from pyndr.learning.parameters import quickest_method
from pyndr.learning.score import Equation5, Penalty
from pyndr.learning.stopping import Limit
from pyndr.logic.formula import (
    Every,
    Formula,
    Literals,
    OneOf,
    Quantity,
    Variable,
    arguments,
    mentioned,
    size,
    terms,
)
from pyndr.logic.rule import Antecedent
from pyndr.settings import Settings

# Under skolem names, a rule with constants has an outcome for each example. So new literals may
# name only this many objects beyond the action's.
_MOST_CONSTANTS = 8


class Fitting(NamedTuple):
    """The two lower levels of the search (sections 5.1.2 and 5.1.3)."""

    learn_parameters: LearnParameters
    induce_outcomes: Callable[[OutcomeSpace, int], OutcomeSet]


class Draft(NamedTuple):
    """A rule whose outcomes are still to be induced.

    They may have the quantified effects in `ranges`, each of which says only what it ranges over.
    """

    antecedent: Antecedent
    ranges: Literals = ()


class Varying(NamedTuple):
    """A formula for the probability of the outcome with these effects."""

    chance: Quantity
    effects: Literals


class FittedRule(NamedTuple):
    """`score` is the rule's term of Equation 6, but for what it shares with other rules."""

    antecedent: Antecedent
    examples: int
    outcomes: OutcomeSet
    score: float
    names: frozenset[str]
    penalty: Penalty
    varying: Varying | None = None

    @property
    def effects(self) -> Literals:
        return tuple(effect for outcome in self.outcomes.outcomes for effect in outcome.effects)

    @property
    def draft(self) -> Draft:
        return Draft(self.antecedent, ranges_of(self.effects))

    def revised(self, antecedent: Antecedent) -> Draft:
        """A draft with the quantified effects of this rule that `antecedent` has the terms for."""
        ranges = ranges_of(self.effects)
        gone = set[Variable](self.antecedent.variables if ranges else ()) - {*antecedent.variables}
        return Draft(antecedent, tuple(x for x in ranges if gone.isdisjoint(terms(x))))

    @property
    def constants(self) -> tuple[str, ...]:
        """The objects that new literals may name: the rule's own, its widest outcomes' first."""
        args = self.antecedent.args
        used = [
            t for literal in self.antecedent.literals + self.effects for t in arguments(literal)
        ]
        named = dict.fromkeys(term for term in (*args, *used) if isinstance(term, str))
        return tuple(sorted(list(named)[: len(args) + _MOST_CONSTANTS]))


def ranges_of(effects: Literals) -> Literals:
    quantified = (effect for effect in effects if isinstance(effect, Every | OneOf))
    return tuple(dict.fromkeys(replace(effect, effects=()) for effect in quantified))


class RuleSet(NamedTuple):
    """A proper rule set for one factor. The default rule has the examples `uncovered`."""

    rules: tuple[FittedRule, ...]
    uncovered: int
    log_likelihood: float
    score: float

    @property
    def penalty(self) -> float:
        return self.log_likelihood - self.score

    @property
    def names(self) -> set[str]:
        return {name for rule in self.rules for name in rule.names}

    @property
    def explained(self) -> int:
        return union(rule.outcomes.explained for rule in self.rules)


class Scorer:
    """A rule set that uses a concept in `prices` pays that price too (section 5.2)."""

    def __init__(
        self,
        data: Dataset,
        settings: Settings,
        fitting: Fitting,
        penalty: Equation5,
        limit: Limit | None = None,
    ) -> None:
        self.data, self.settings, self.fitting, self.penalty = data, settings, fitting, penalty
        self.prices: Mapping[str, float] = {}
        self.check_time = (limit or Limit()).check
        self._spaces: dict[int, OutcomeSpace] = {}
        self._bounders: dict[int, OutcomeBound] = {}
        self._outcomes: dict[Coverage, OutcomeSet] = {}
        self._rules: dict[Draft, FittedRule | None] = {}
        self._bounds: dict[Coverage, float] = {}

    def pricing(self, prices: Mapping[str, float]) -> Self:
        """A scorer that charges for those concepts, and shares all that this one remembers."""
        other = copy(self)
        other.prices = prices
        return other

    def rule_set(self, rules: Sequence[FittedRule] = ()) -> RuleSet:
        """Equation 6, for rules that cover no example in common."""
        uncovered = self.data.everything & ~union([rule.examples for rule in rules])
        default = self.default_likelihood(uncovered)
        score = fsum([rule.score for rule in rules]) + default
        score -= self.penalty.rule_set([rule.penalty for rule in rules])
        score -= self.price([rule.names for rule in rules])
        likelihood = fsum([rule.outcomes.log_likelihood for rule in rules]) + default
        return RuleSet(tuple(rules), uncovered, likelihood, score)

    def fit(self, draft: Draft) -> FittedRule | None:
        """Completes a rule with InduceOutcomes.

        None if it covers nothing, or if noise is not allowed and it cannot express every change.
        """
        if draft not in self._rules:
            coverage = self.data.cover(*draft)
            if coverage.examples and coverage not in self._outcomes:
                self.check_time()
                space, examples = self.space(draft), coverage.examples
                if self.settings.noise or not examples & ~space.expressible:
                    self._outcomes[coverage] = self.fitting.induce_outcomes(space, examples)
            outcomes = self._outcomes.get(coverage)
            self._rules[draft] = outcomes and self.with_outcomes(draft.antecedent, outcomes)
        return self._rules[draft]

    def with_outcomes(self, antecedent: Antecedent, outcomes: OutcomeSet) -> FittedRule:
        listed = [outcome.effects for outcome in outcomes.outcomes]
        listed += [()] * (outcomes.distribution[-1] > 0)
        penalty = self.penalty.rule(antecedent, listed, outcomes.telling)
        penalty = penalty._replace(
            own=penalty.own + self.penalty.rarity(outcomes.examples.bit_count())
        )
        score = outcomes.log_likelihood - penalty.own
        sets = (x for effects in listed for x in effects if isinstance(x, Every | OneOf))
        names = antecedent.names.union(*(mentioned(*x.restriction) for x in sets))
        return FittedRule(antecedent, outcomes.examples, outcomes, score, names, penalty)

    def price(self, names: Iterable[frozenset[str]]) -> float:
        """That of the concepts among `names`."""
        used = frozenset[str]().union(*names) if self.prices else ()
        return fsum([self.prices.get(name, 0.0) for name in used])

    def literal_price(self, literal: Formula, variables: int) -> float:
        """What a condition costs where no other rule has it."""
        concepts = self.price([frozenset(mentioned(literal))]) if self.prices else 0.0
        return self.penalty.literal(literal, variables) + concepts

    def default_likelihood(self, examples: int) -> float:
        """The log likelihood of `examples` under the default rule."""
        changed = (examples & self.data.changed).bit_count()
        return fit_default(examples.bit_count() - changed, changed, self.settings.p_min)[1]

    def space(self, draft: Draft) -> OutcomeSpace:
        substitution = self.data.cover(*draft).substitution
        if substitution not in self._spaces:
            shared = self.settings, self.penalty, self.fitting.learn_parameters
            self._spaces[substitution] = OutcomeSpace(self.data, substitution, *shared)
        return self._spaces[substitution]

    def quick_bound(self, draft: Draft) -> float:
        """A score that the rule will not beat, found without asking Prolog for its outcomes.

        An example in which an object without a variable changes has to be noise. At best, one
        outcome covers all the others.
        """
        coverage = self.data.cover(*draft)
        if coverage.substitution in self._spaces:
            return self.bound(draft)
        noisy = 0 if self.data.constants else self.data.unnamed(coverage).bit_count()
        rest = coverage.examples.bit_count() - noisy
        return fit_default(rest, noisy, self.settings.p_min)[1] - self._least_penalty(draft)

    def bound(self, draft: Draft) -> float:
        """A lower score that the rule will not beat either (see bounds.py)."""
        examples, substitution = coverage = self.data.cover(*draft)
        if coverage not in self._bounds:
            self.check_time()
            if substitution not in self._bounders:
                self._bounders[substitution] = OutcomeBound(self.space(draft))
            self._bounds[coverage] = self._bounders[substitution](
                examples, self.penalty.least_alpha
            )
        return self._bounds[coverage] - self._least_penalty(draft)

    def _least_penalty(self, draft: Draft) -> float:
        alpha = self.penalty.least_alpha
        return alpha and alpha * size(draft.antecedent.literals)


@lru_cache(maxsize=1 << 14)
def fit_default(unchanged: int, changed: int, p_min: float) -> tuple[float, float]:
    """The default rule's noise probability and log likelihood."""
    patterns = [Pattern((0,), unchanged), Pattern((), changed)]
    likelihood = Likelihood([pattern for pattern in patterns if pattern.examples], 1, p_min)
    distribution = quickest_method(likelihood)
    return distribution[-1], likelihood.value(distribution)
