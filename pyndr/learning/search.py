"""What the search operators share, and the template that most of them follow (Figure 4)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from random import Random

from pyndr.engine.dataset import Dataset
from pyndr.learning.explain import Explainer
from pyndr.learning.scoring import FittedRule, Move, RuleSet, Scorer
from pyndr.learning.stopping import Limit
from pyndr.logic.concept import Concept
from pyndr.logic.rule import Antecedent
from pyndr.settings import Settings


class Search:
    """The search for one action's rules. Its seed is its own, so actions can go in any order."""

    def __init__(self, data: Dataset, settings: Settings, limit: Limit | None = None) -> None:
        self.data, self.settings = data, settings
        self.scorer = Scorer(data, settings, limit)
        self._restart()

    def offer(self, concepts: Sequence[Concept]) -> None:
        """Starts afresh, with these concepts and the primitives as the language."""
        self.data.offer(concepts)
        self._restart()

    def _restart(self) -> None:
        action = self.data.examples[0].action
        self.rng = Random(f"{self.settings.seed} {action.name} {self.data.arity}")
        self.explainer = Explainer(self.scorer, self.rng)
        self.remembered: dict[tuple[object, Antecedent], list[Move]] = {}

    def moves(self, additions: Iterable[Sequence[Antecedent]]) -> list[Move]:
        return [move for move in map(self.scorer.adding, additions) if move]


Operator = Callable[[RuleSet, Search], Iterable[Move]]
RuleChange = Callable[[FittedRule, Search], Iterable[Sequence[Antecedent]]]


def operator_template(change: RuleChange) -> Operator:
    """Makes an operator of a function that gives, for one rule, each set N of new rules."""

    @wraps(change)
    def operator(rule_set: RuleSet, search: Search) -> Iterator[Move]:
        for rule in rule_set.rules:
            key = (change, rule.antecedent)
            if key not in search.remembered:
                search.remembered[key] = search.moves(change(rule, search))
            yield from search.remembered[key]

    return operator


def operator_name(operator: Operator) -> str:
    """`drop_lits` is the paper's DropLits."""
    return operator.__name__.title().replace("_", "")
