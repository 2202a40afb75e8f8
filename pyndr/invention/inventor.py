"""What the rounds of invention share: the learners of all actions, and the concepts so far."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from pyndr.invention.basis import primitive_literals, used_literals
from pyndr.invention.concept_pool import ConceptPool
from pyndr.invention.lockstep import Processes
from pyndr.invention.operators import any_object
from pyndr.invention.wording import plainer_concepts
from pyndr.learning.action import ActionLearner
from pyndr.learning.events import Verdict, Watch
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Every, Formula, OneOf, mentioned
from pyndr.logic.rule import Rule


class _Standing(NamedTuple):
    """What the other actions need to know of one action's best rules."""

    literals: list[Formula]
    log_likelihood: float
    score: float


class Inventor:
    """All actions share their concepts. Those `given` are free, and invented ones have a price.

    The other `processes` have the learners that are not among `learners`.
    """

    def __init__(
        self,
        learners: Sequence[ActionLearner],
        given: Sequence[Concept],
        primitives: Sequence[Symbol],
        watch: Watch | None,
        processes: Processes,
    ) -> None:
        self.learners, self.given, self._primitives = learners, given, primitives
        self.settings, self.processes = learners[0].settings, processes
        self._standings: dict[tuple[str, int], _Standing] = {}
        self.size_price = 0.0
        self.tell: Watch = watch or (lambda _: None)

    @cached_property
    def pool(self) -> ConceptPool:
        datasets = [learner.scorer.data for learner in self.learners]
        allows_global = self.settings.allows_global_concepts
        return ConceptPool(datasets, self._primitives, self.given, self.processes, allows_global)

    @cached_property
    def anything(self) -> str:
        """The name of a concept that is true of every object."""
        return self.pool.define(any_object("anything")).name

    def primitive_literals(self) -> list[Formula]:
        datasets = [learner.scorer.data for learner in self.learners]
        return primitive_literals(self._primitives, self.given, datasets, self.pool, self.processes)

    def take_stock(self) -> None:
        """Notes the best rules of all actions. The methods below go by what it noted last."""
        self._standings = dict(self.processes.share((_key(x), _standing(x)) for x in self.learners))

    def literals(self) -> list[Formula]:
        return list(dict.fromkeys(x for other in self._standings.values() for x in other.literals))

    def used_literals(self) -> list[Formula]:
        return list(dict.fromkeys(used_literals(self.literals(), self.needed())))

    def price(self, concept: Concept) -> float:
        """Alpha', and `size_price` for each part of its definition."""
        return self.settings.concept_alpha + self.size_price * self.pool.size(concept.body)

    def used(self) -> set[str]:
        """The invented concepts that rules mention: the c(R) of section 5.2 is their number."""
        return {concept.name for concept in self.in_order(mentioned(*self.literals()))}

    def users(self, name: str, besides: ActionLearner) -> int:
        """How many other actions have rules that mention a concept."""
        others = (s for key, s in self._standings.items() if key != _key(besides))
        return sum(name in mentioned(*other.literals) for other in others)

    def needed(self) -> list[Concept]:
        """The invented concepts in use, and those that they are defined from."""
        return self.in_order(c.name for c in with_dependencies(self.used(), self.pool.concepts))

    def in_order(self, names: Iterable[str]) -> list[Concept]:
        """The invented ones of `names`, the simpler first."""
        return self.pool.simplest_first(names)

    def log_likelihood(self) -> float:
        return sum(standing.log_likelihood for standing in self._standings.values())

    def score(self) -> float:
        """S' of section 5.2, over all actions."""
        prices = map(self.price, self.in_order(self.used()))
        return sum(standing.score for standing in self._standings.values()) - sum(prices)

    def end_round(self, number: int, improved: bool) -> None:
        self.tell(Verdict(number, tuple(self.in_order(self.used())), self.score(), improved))

    def conclude(self, rules: list[Rule]) -> tuple[tuple[Concept, ...], list[Rule]]:
        """The concepts that the model needs, and its rules in their final wording."""
        given = {concept.name: concept for concept in self.given}
        used = [name for rule in rules for name in sorted(rule.names)]
        # A time limit may have come before the pool was made.
        known = self.pool.concepts if "pool" in vars(self) else given
        fixed = {symbol.name for symbol in self._primitives}.union(given)
        return plainer_concepts(with_dependencies([*given, *used], known), rules, fixed)


def _key(learner: ActionLearner) -> tuple[str, int]:
    action = learner.examples[0].action
    return action.name, len(action.args)


def _standing(learner: ActionLearner) -> _Standing:
    best = learner.best
    literals = [literal for rule in best.rules for literal in rule.antecedent.literals]
    sets = (x for rule in best.rules for x in rule.effects if isinstance(x, Every | OneOf))
    literals += [literal for each in sets for literal in each.restriction]
    return _Standing(literals, best.log_likelihood, learner.scorer.rule_set(best.rules).score)
