"""LearnRuleSet (section 5.1.4, Figure 3): greedy search through the proper rule sets."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pyndr.learning.escapes import escape_operators
from pyndr.learning.operators import paper_operators
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import RuleSet
from pyndr.learning.search import Operator, Search, operator_name


class Choice(NamedTuple):
    operator: str
    rule_set: RuleSet


def learn_rule_set(search: Search, watch: Callable[[Choice], None] = lambda _: None) -> RuleSet:
    rule_set = search.scorer.rule_set()  # only the default rule
    while choice := (
        best_choice(rule_set, paper_operators(search.settings), search)
        or best_choice(rule_set, escape_operators(search.settings), search)
    ):
        watch(choice)
        rule_set = choice.rule_set
    return rule_set


def best_choice(rule_set: RuleSet, operators: Iterable[Operator], search: Search) -> Choice | None:
    """The best rule set that any operator makes, if it beats `rule_set`.

    Moves are fitted in the order of their bounds, until no bound reaches the best score.
    """
    scorer = search.scorer
    moves = [
        (scorer.bound(move, rule_set), operator, move)
        for operator in operators
        for move in operator(rule_set, search)
    ]
    to_beat = rule_set.score + 2 * TIE
    best: list[Choice] = []
    for bound, operator, move in sorted(moves, key=lambda entry: -entry[0]):
        if bound < to_beat - TIE:
            break
        result = scorer.apply(move, rule_set)
        if result and result.score >= to_beat - TIE:
            best.append(Choice(operator_name(operator), result))
            to_beat = max(to_beat, result.score)
    tied = [choice for choice in best if choice.rule_set.score >= to_beat - TIE]
    return search.rng.choice(tied) if tied else None
