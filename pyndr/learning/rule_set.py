"""LearnRuleSet (section 5.1.4, Figure 3): greedy search through the proper rule sets."""

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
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
    queue = [(-scorer.bound(move, rule_set), False, i) for i, (_, move) in enumerate(moves)]
    heapify(queue)
    found = {}
    while queue and -queue[0][0] >= least - TIE:
        _, is_tight, i = heappop(queue)
        operator, move = moves[i]
        if not is_tight:
            heappush(queue, (-scorer.bound(scorer.tightened(move), rule_set), True, i))
        elif (result := scorer.apply(move, rule_set)) and result.score >= least - TIE:
            found[i] = Choice(operator_name(operator), result)
            least = max(least, result.score)
    return [found[i] for i in sorted(found) if found[i].rule_set.score >= least - TIE]
