"""LearnRuleSet (section 5.1.4, Figure 3): greedy search through the proper rule sets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyndr.learning.escapes import escape_operators
from pyndr.learning.operators import paper_operators
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import Move, RuleSet, Scorer
from pyndr.learning.search import Operator, Search, operator_name


class Choice(NamedTuple):
    """`runners_up` has the gain of each of the next best operators."""

    operator: str
    rule_set: RuleSet
    runners_up: tuple[tuple[str, float], ...] = ()


def learn_rule_set(rule_set: RuleSet, search: Search, runners_up: bool = False) -> Iterator[Choice]:
    """Each better rule set in turn, until no operator improves on the last."""
    while choice := (
        best_choice(rule_set, paper_operators(search.settings), search, runners_up)
        or best_choice(rule_set, escape_operators(search.settings), search, runners_up)
    ):
        yield choice
        rule_set = choice.rule_set


def best_choice(
    rule_set: RuleSet, operators: Sequence[Operator], search: Search, runners_up: bool = False
) -> Choice | None:
    """The best rule set that any operator makes, if it beats `rule_set`. The seed breaks ties."""
    moves = [(operator, move) for operator in operators for move in operator(rule_set, search)]
    tied = _best_of(moves, rule_set, search.scorer, rule_set.score + 2 * TIE)
    if not tied:
        return None
    choice = search.rng.choice(tied)
    if not runners_up:
        return choice
    gains = []
    for operator in operators:
        if operator_name(operator) != choice.operator:
            own = [pair for pair in moves if pair[0] is operator]
            for best in _best_of(own, rule_set, search.scorer, float("-inf"))[:1]:
                gains.append((best.operator, best.rule_set.score - rule_set.score))
    return choice._replace(runners_up=tuple(sorted(gains, key=lambda pair: -pair[1])[:3]))


def _best_of(
    moves: list[tuple[Operator, Move]], rule_set: RuleSet, scorer: Scorer, least: float
) -> list[Choice]:
    """Fits moves in the order of their bounds, until no bound reaches the best score."""
    bounds = [scorer.bound(move, rule_set) for _, move in moves]
    found = []
    for i in sorted(range(len(moves)), key=bounds.__getitem__, reverse=True):
        if bounds[i] < least - TIE:
            break
        operator, move = moves[i]
        result = scorer.apply(move, rule_set)
        if result and result.score >= least - TIE:
            found.append(Choice(operator_name(operator), result))
            least = max(least, result.score)
    return [choice for choice in found if choice.rule_set.score >= least - TIE]
