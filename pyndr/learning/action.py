"""The learning of one action: as several factors if its changes divide, and as one joint factor."""

from collections.abc import Iterator, Sequence

from pyndr.learning.extensions.cautious import learn_cautiously
from pyndr.learning.extensions.factors import (
    Factor,
    divide,
    has_few_patterns,
    joined,
    noise_surcharge,
)
from pyndr.learning.extensions.references import FEW
from pyndr.learning.factor import FactorLearner, finish, is_outrun
from pyndr.learning.finish import Finished
from pyndr.learning.fluents.numbers import with_numbers
from pyndr.learning.rule_set import Choice
from pyndr.learning.scoring import Draft, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.concept import with_dependencies
from pyndr.logic.formula import OneOf


class ActionLearner(FactorLearner):
    """Its own rules are the joint ones. A factor of it has a learner too, which `is_factor`."""

    is_factor = False
    _factors: Sequence[tuple[Factor, "ActionLearner"]] = ()
    _surcharge = 0.0

    def learn(self, search: Search | None = None) -> Iterator[None]:
        """The whole of the learning, from the best rules so far, pausing after each step."""
        search = search or self.search()
        if self.settings.cautious:

            def ordinary() -> RuleSet:
                finish(self._learn_jointly(search))
                return self.best

            self.take(Choice("Cautious", learn_cautiously(search, ordinary)))
            return
        self.restore(self.best)
        by_object = self.settings.allows_references and not self.is_factor
        factors = divide(search, by_object) if self.settings.allows_factors else []
        if factors or self.is_factor:
            self._surcharge = noise_surcharge(search)
            yield from self._learn_factors(factors, search)
        rival = joined(self._results(self._factors), self.scorer) if self._factors else None
        if not factors or has_few_patterns(search.data):
            for rule_set in self._learn_jointly(search):
                if rival and (
                    is_outrun(rule_set.penalty, self._charged(rule_set), rival)
                    or _lists_its_examples(rule_set, len(self.examples))
                ):
                    break
                yield
        if self.settings.allows_fact_rules and not self.settings.invent:
            self.take(Choice("Numbers", with_numbers(self.best, search, self.names[0])))
        if self.narrator and (factored := self._winning_factors()):
            self.narrator.divide(factored)

    def result(self) -> Finished:
        """The joint rules, unless the factors score better."""
        if factored := self._winning_factors():
            return factored
        joint = super().result()
        extra = self.best.score - self._charged(self.best) if self._surcharge else 0.0
        return joint._replace(
            log_likelihood=joint.log_likelihood - extra, score=joint.score - extra
        )

    def _learn_jointly(self, search: Search) -> Iterator[RuleSet]:
        """A quantifier explains at once what references may explain better after a few splits.

        So where one is taken up, a search without any gets a chance: before the slow search for
        chains, and again if the rules end by leaving a choice to luck.
        """
        plain, scorer = search.without_quantifiers(), search.scorer
        if search.quantifies:
            yield from self.climb(search, self.best, briefly=True)
            if any(rule.draft.ranges for rule in self.best.rules):
                yield from self.challenge(plain, scorer.rule_set(), briefly=True)
        yield from self.climb(search, self.best)
        if any(isinstance(effect, OneOf) for rule in self.best.rules for effect in rule.effects):
            bare = (scorer.fit(Draft(rule.antecedent)) for rule in self.best.rules)
            yield from self.challenge(plain, scorer.rule_set([rule for rule in bare if rule]))

    def _learn_factors(self, factors: Sequence[Factor], search: Search) -> Iterator[None]:
        """One after the other. All are given up as soon as they cannot beat the joint rules."""
        known = {concept.name: concept for concept in search.data.concepts}
        concepts = with_dependencies([c.name for c in search.language.concepts], known)
        learned = []
        for factor in factors:
            examples = factor.examples(search.data)
            learner = ActionLearner(examples, concepts, (), self.method, self.names, self.limit)
            learner.is_factor = True
            learned.append((factor, self.enter_context(learner)))
            for _ in learner.learn():
                if _lists_its_examples(learner.best, len(examples)):
                    self._factors = ()
                    return
                # Once the last has begun, a time limit finds a whole model.
                self._factors = learned if len(learned) == len(factors) else ()
                yield
            rules, defaults, *_ = learner.result()
            noise = sum(rule.noise * (rule.examples or 0) for rule in (*rules, *defaults))
            # A step is noise if it is so in any one factor, and the joint rules can say that too.
            is_useless = 2 * noise > min(factor.steps, learner.scorer.data.changed.bit_count())
            score = joined(self._results(learned), self.scorer).score
            if is_useless or score < self._charged(self.best):
                self._factors = ()
                return
        self._factors = learned

    def _winning_factors(self) -> Finished | None:
        factored = joined(self._results(self._factors), self.scorer) if self._factors else None
        return factored if factored and factored.score > self._charged(self.best) else None

    def _charged(self, joint: RuleSet) -> float:
        """The score, with the surcharge on noise."""
        noise = self.scorer.data.changed & ~joint.explained
        return joint.score - self._surcharge * noise.bit_count()

    @staticmethod
    def _results(
        factors: Sequence[tuple[Factor, "ActionLearner"]],
    ) -> Iterator[tuple[Factor, Finished]]:
        return ((factor, learner.result()) for factor, learner in factors)


def _lists_its_examples(rule_set: RuleSet, examples: int) -> bool:
    """Whether a rule has more outcomes than examples for each, and only a few of those."""
    outcomes = max((len(rule.outcomes.outcomes) for rule in rule_set.rules), default=0)
    return outcomes * min(outcomes, FEW) > examples
