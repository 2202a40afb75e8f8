"""LearnConcepts (section 5.2): propose concepts, learn rules with them, and build on those used."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from pyndr.events import Proposal, Verdict, Watch
from pyndr.invention.basis import primitive_literals, used_literals
from pyndr.invention.operators import any_object
from pyndr.invention.propose import Round
from pyndr.invention.renaming import plainer_concepts
from pyndr.invention.shortlist import promising
from pyndr.invention.sieve import Sieve
from pyndr.invention.simplify import simpler_rule_set
from pyndr.learning.action import ActionLearner, finish
from pyndr.learning.outcomes import TIE
from pyndr.learning.rule_set import Choice, learn_rule_set
from pyndr.learning.scoring import RuleSet
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import Symbol
from pyndr.logic.rule import Rule


class Inventor:
    """Works on the learners of all actions, which share their concepts. Those `given` are free."""

    def __init__(
        self,
        learners: Sequence[ActionLearner],
        given: Sequence[Concept],
        primitives: Sequence[Symbol],
        watch: Watch | None,
    ) -> None:
        self._learners, self._given, self._primitives = learners, given, primitives
        self._tell: Watch = watch or (lambda _: None)
        self._known = {concept.name: concept for concept in given}

    def learn_concepts(self) -> Iterator[None]:
        """Pauses after each round."""
        datasets = [learner.search.data for learner in self._learners]
        sieve = Sieve(datasets, self._primitives, self._given)
        self._known = sieve.concepts
        anything = sieve.define(any_object("anything")).name
        primitive = primitive_literals(self._primitives, self._given, datasets, sieve)
        for learner in self._learners:
            learner.best = learner.start()
        stalled = False
        for number in count(1):
            basis = [*used_literals(self._rule_sets(), self._invented()), *primitive]
            proposal = Round(list(dict.fromkeys(basis)), sieve, anything)
            if stalled or not proposal.has_news:
                proposal.look_ahead()
            before = self._score()
            self._try(proposal, number)
            stalled = self._score() <= before + self._learners[0].settings.alpha + TIE
            yield
            if stalled and proposal.ahead:
                break
        self._finish()

    def _try(self, proposal: Round, number: int) -> None:
        """Learns rules with a round's concepts, and keeps them if they are better."""
        earlier, score, likelihood = self._rule_sets(), self._score(), self._likelihood()
        languages = [self._language(learner, proposal) for learner in self._learners]
        offered = tuple(self._in_order(name for names in languages for name in names))
        self._tell(
            Proposal(number, proposal.ahead, (*proposal.proposed,), (*proposal.discarded,), offered)
        )
        for learner, names in zip(self._learners, languages, strict=True):
            self._learn_rules(learner, names | self._used(), number)
        improved = self._score() > score + TIE
        # Among so many deep concepts, some odd one can always say the same in fewer words.
        if (
            proposal.ahead
            and self._likelihood() <= likelihood + self._learners[0].settings.concept_alpha
        ):
            improved = False
            for learner, rule_set in zip(self._learners, earlier, strict=True):
                learner.best = rule_set
        self._tell(Verdict(number, tuple(self._in_order(self._used())), self._score(), improved))

    def conclude(self, rules: list[Rule]) -> tuple[tuple[Concept, ...], list[Rule]]:
        """The concepts that the model needs, and its rules in their final wording."""
        used = (literal.name for rule in rules for literal in rule.antecedent.literals)
        needed = with_dependencies([*(c.name for c in self._given), *used], self._known)
        fixed = {symbol.name for symbol in self._primitives} | {c.name for c in self._given}
        return plainer_concepts(needed, rules, fixed)

    def _language(self, learner: ActionLearner, proposal: Round) -> set[str]:
        """What one action's search is offered: all that is in use, and what looks useful to it."""
        assert learner.best
        if not learner.search.data.changed:
            return set()
        stepping_stones = [c.name for c in self._invented()]
        pool = self._in_order([*stepping_stones, *proposal.candidates])
        names = promising(learner.best, learner.search, [*self._given, *pool], not proposal.ahead)
        return {concept.name for concept in self._in_order(names | self._used())}

    def _learn_rules(self, learner: ActionLearner, names: set[str], number: int) -> None:
        assert learner.best
        search, scorer = learner.search, learner.search.scorer
        if number > 1 and names <= self._used():
            return
        scorer.priced = frozenset(names - self._used(besides=learner))
        invented = self._in_order(names)
        search.offer([*self._given, *invented])
        learner.best = scorer.rule_set(learner.best.rules)
        before = scorer.log_likelihood(learner.best)
        self._climb(learner, learner.best, number)
        # A concept that explains much more may allow quite other rules.
        if (
            number > 1
            and scorer.log_likelihood(learner.best) > before + scorer.settings.concept_alpha
        ):
            self._climb(learner, scorer.rule_set(), number)
        while plainer := simpler_rule_set(learner.best, search, self._given, invented, self._known):
            learner.take(Choice("TradeConcepts", plainer), number)

    def _climb(self, learner: ActionLearner, start: RuleSet, number: int) -> None:
        for rule_set in learner.climb(start, number):
            if learner.best is None or rule_set.score > learner.best.score + TIE:
                learner.best = rule_set

    def _finish(self) -> None:
        """Refines the rules. An action that needs no concept gets those of a plain search."""
        for learner in self._learners:
            assert learner.best
            search = learner.search
            used = self._used() & {name for rule in learner.best.rules for name in rule.names}
            needed = used and not self._does_as_well_without(learner, used)
            search.scorer.priced = frozenset()
            search.offer([*self._given, *self._in_order(used if needed else ())])
            if needed and not learner.settings.cautious:
                learner.best = search.scorer.rule_set(learner.best.rules)
                learner.polish()
            else:
                finish(learner.learn())

    def _does_as_well_without(self, learner: ActionLearner, used: set[str]) -> bool:
        """Tries only a few steps of a plain search, which drags if it lacks a needed concept."""
        assert learner.best
        search = learner.search
        search.scorer.priced = frozenset(used - self._used(besides=learner))
        search.offer(self._given)
        to_match = search.scorer.rule_set(learner.best.rules).score - TIE
        steps = islice(
            learn_rule_set(search.scorer.rule_set(), search), 2 * len(learner.best.rules) + 2
        )
        return any(choice.rule_set.score >= to_match for choice in steps)

    def _rule_sets(self, besides: ActionLearner | None = None) -> list[RuleSet]:
        return [other.best for other in self._learners if other.best and other is not besides]

    def _used(self, besides: ActionLearner | None = None) -> set[str]:
        """The invented concepts that rules mention: the c(R) of section 5.2 is their number."""
        rules = (rule for rule_set in self._rule_sets(besides) for rule in rule_set.rules)
        return {concept.name for concept in self._in_order(n for rule in rules for n in rule.names)}

    def _invented(self) -> list[Concept]:
        """Those in use, and those that they are defined from."""
        return self._in_order(c.name for c in with_dependencies(self._used(), self._known))

    def _in_order(self, names: Iterable[str]) -> list[Concept]:
        """The invented ones of `names`, the simpler first."""
        wanted = set(names).difference(concept.name for concept in self._given)
        return [concept for name, concept in self._known.items() if name in wanted]

    def _likelihood(self) -> float:
        pairs = zip(self._learners, self._rule_sets(), strict=True)
        return sum(learner.search.scorer.log_likelihood(rule_set) for learner, rule_set in pairs)

    def _score(self) -> float:
        """S' of section 5.2, over all actions."""
        rules = [rule for rule_set in self._rule_sets() for rule in rule_set.rules]
        penalty = sum(rule.outcomes.log_likelihood - rule.score for rule in rules)
        price = self._learners[0].settings.concept_alpha * len(self._used())
        return self._likelihood() - penalty - price
