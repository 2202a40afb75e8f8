"""What the rounds of invention share: the learners of all actions, and the concepts so far."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from pyndr.invention.basis import primitive_literals, used_literals
from pyndr.invention.operators import any_object
from pyndr.invention.sieve import Sieve
from pyndr.invention.wording import plainer_concepts
from pyndr.learning.action import ActionLearner
from pyndr.learning.events import Verdict, Watch
from pyndr.learning.search import Search
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Formula, mentioned
from pyndr.logic.rule import Rule


class Inventor:
    """All actions share their concepts. Those `given` are free, and invented ones have a price."""

    def __init__(
        self,
        learners: Sequence[ActionLearner],
        given: Sequence[Concept],
        primitives: Sequence[Symbol],
        watch: Watch | None,
    ) -> None:
        self.learners, self.given, self._primitives = learners, given, primitives
        self.settings = learners[0].settings
        self.tell: Watch = watch or (lambda _: None)

    @cached_property
    def sieve(self) -> Sieve:
        return Sieve([each.scorer.data for each in self.learners], self._primitives, self.given)

    @cached_property
    def anything(self) -> str:
        """The name of a concept that is true of every object."""
        return self.sieve.define(any_object("anything")).name

    def primitive_literals(self) -> list[Formula]:
        datasets = [learner.scorer.data for learner in self.learners]
        return primitive_literals(self._primitives, self.given, datasets, self.sieve)

    def used_literals(self) -> list[Formula]:
        literals = used_literals([learner.best for learner in self.learners], self.needed())
        return list(dict.fromkeys(literals))

    def search(self, learner: ActionLearner, names: Iterable[str]) -> Search:
        """A search with these invented concepts. It pays for those that no other action uses."""
        concepts = self.in_order(names)
        return learner.search(concepts, {c.name for c in concepts} - self.used(besides=learner))

    def used(self, besides: ActionLearner | None = None) -> set[str]:
        """The invented concepts that rules mention: the c(R) of section 5.2 is their number."""
        names = (n for other in self.learners if other is not besides for n in other.best.names)
        return {concept.name for concept in self.in_order(names)}

    def needed(self) -> list[Concept]:
        """The invented concepts in use, and those that they are defined from."""
        return self.in_order(c.name for c in with_dependencies(self.used(), self.sieve.concepts))

    def in_order(self, names: Iterable[str]) -> list[Concept]:
        """The invented ones of `names`, the simpler first."""
        return self.sieve.simplest_first(names)

    def log_likelihood(self) -> float:
        return sum(learner.scorer.log_likelihood(learner.best) for learner in self.learners)

    def score(self) -> float:
        """S' of section 5.2, over all actions."""
        rules = [rule for learner in self.learners for rule in learner.best.rules]
        penalty = sum(rule.outcomes.log_likelihood - rule.score for rule in rules)
        penalty += sum(learner.best.chance for learner in self.learners)
        return self.log_likelihood() - penalty - self.settings.concept_alpha * len(self.used())

    def end_round(self, number: int, improved: bool) -> None:
        self.tell(Verdict(number, tuple(self.in_order(self.used())), self.score(), improved))

    def conclude(self, rules: list[Rule]) -> tuple[tuple[Concept, ...], list[Rule]]:
        """The concepts that the model needs, and its rules in their final wording."""
        given = {concept.name: concept for concept in self.given}
        used = [name for rule in rules for name in mentioned(*rule.antecedent.literals)]
        # A time limit may have come before the sieve was made.
        known = self.sieve.concepts if "sieve" in vars(self) else given
        fixed = {symbol.name for symbol in self._primitives}.union(given)
        return plainer_concepts(with_dependencies([*given, *used], known), rules, fixed)
