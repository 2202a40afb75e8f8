"""What the search operators share, and the template that most of them follow (Figure 4)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from random import Random

from pyndr.engine.dataset import Dataset
from pyndr.learning.explain import Explainer
from pyndr.learning.scoring import FittedRule, Move, RuleSet, Scorer
from pyndr.logic.rule import Antecedent
from pyndr.settings import Settings


class Search:
    """The search for one action's rules. Its seed is its own, so actions can go in any order."""

    def __init__(self, data: Dataset, settings: Settings) -> None:
        self.data, self.settings = data, settings
        self.rng = Random(f"{settings.seed} {data.examples[0].action.name} {data.arity}")
        self.scorer = Scorer(data, settings)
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
