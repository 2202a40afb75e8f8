"""What the rounds of invention share: the learners of all actions, and the concepts so far."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from pyndr.invention.basis import primitive_literals, used_literals
from pyndr.invention.operators import any_object
from pyndr.invention.sieve import Sieve
from pyndr.invention.team import Team
from pyndr.invention.wording import plainer_concepts
from pyndr.learning.action import ActionLearner
from pyndr.learning.events import Verdict, Watch
from pyndr.learning.search import Search
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Formula, mentioned
from pyndr.logic.rule import Rule


class _Standing(NamedTuple):
    """What the other actions need to know of one action's best rules."""

    literals: list[Formula]
    log_likelihood: float
    penalty: float


class Inventor:
    """All actions share their concepts. Those `given` are free, and invented ones have a price.

    The rest of the `team` has the learners that are not among `learners`.
    """

    def __init__(
        self,
        learners: Sequence[ActionLearner],
        given: Sequence[Concept],
        primitives: Sequence[Symbol],
        watch: Watch | None,
        team: Team,
    ) -> None:
        self.learners, self.given, self._primitives = learners, given, primitives
        self.settings, self.team = learners[0].settings, team
        self._standings: dict[tuple[str, int], _Standing] = {}
        self.tell: Watch = watch or (lambda _: None)

    @cached_property
    def sieve(self) -> Sieve:
        datasets = [learner.scorer.data for learner in self.learners]
        allows_global = self.settings.allows_global_concepts
        return Sieve(datasets, self._primitives, self.given, self.team, allows_global)

    @cached_property
    def anything(self) -> str:
        """The name of a concept that is true of every object."""
        return self.sieve.define(any_object("anything")).name

    def primitive_literals(self) -> list[Formula]:
        datasets = [learner.scorer.data for learner in self.learners]
        return primitive_literals(self._primitives, self.given, datasets, self.sieve, self.team)

    def take_stock(self) -> None:
        """Notes the best rules of all actions. The methods below go by what it noted last."""
        self._standings = dict(self.team.share((_key(x), _standing(x)) for x in self.learners))

    def literals(self, besides: ActionLearner | None = None) -> list[Formula]:
        others = (
            s for key, s in self._standings.items() if besides is None or key != _key(besides)
        )
        return list(dict.fromkeys(literal for other in others for literal in other.literals))

    def used_literals(self) -> list[Formula]:
        return list(dict.fromkeys(used_literals(self.literals(), self.needed())))

    def search(
        self,
        learner: ActionLearner,
        names: Iterable[str],
        is_trial: bool = True,
        awaits_concepts: bool = True,
    ) -> Search:
        """A search with these invented concepts. It pays for those that no other action uses."""
        concepts = self.in_order(names)
        scorer = learner.scorer.pricing({c.name for c in concepts} - self.used(besides=learner))
        return Search(scorer, [*self.given, *concepts], is_trial, awaits_concepts)

    def used(self, besides: ActionLearner | None = None) -> set[str]:
        """The invented concepts that rules mention: the c(R) of section 5.2 is their number."""
        return {concept.name for concept in self.in_order(mentioned(*self.literals(besides)))}

    def needed(self) -> list[Concept]:
        """The invented concepts in use, and those that they are defined from."""
        return self.in_order(c.name for c in with_dependencies(self.used(), self.sieve.concepts))

    def in_order(self, names: Iterable[str]) -> list[Concept]:
        """The invented ones of `names`, the simpler first."""
        return self.sieve.simplest_first(names)

    def log_likelihood(self) -> float:
        return sum(standing.log_likelihood for standing in self._standings.values())

    def score(self) -> float:
        """S' of section 5.2, over all actions."""
        penalty = sum(standing.penalty for standing in self._standings.values())
        return self.log_likelihood() - penalty - self.settings.concept_alpha * len(self.used())

    def end_round(self, number: int, improved: bool) -> None:
        self.tell(Verdict(number, tuple(self.in_order(self.used())), self.score(), improved))

    def conclude(self, rules: list[Rule]) -> tuple[tuple[Concept, ...], list[Rule]]:
        """The concepts that the model needs, and its rules in their final wording."""
        given = {concept.name: concept for concept in self.given}
        used = [name for rule in rules for name in sorted(rule.names)]
        # A time limit may have come before the sieve was made.
        known = self.sieve.concepts if "sieve" in vars(self) else given
        fixed = {symbol.name for symbol in self._primitives}.union(given)
        return plainer_concepts(with_dependencies([*given, *used], known), rules, fixed)


def _key(learner: ActionLearner) -> tuple[str, int]:
    action = learner.examples[0].action
    return action.name, len(action.args)


def _standing(learner: ActionLearner) -> _Standing:
    best = learner.best
    literals = [literal for rule in best.rules for literal in rule.antecedent.literals]
    penalty = sum(rule.outcomes.log_likelihood - rule.score for rule in best.rules) + best.chance
    return _Standing(literals, learner.scorer.log_likelihood(best), penalty)
