"""LearnRuleSet (section 5.1.4, Figure 3): greedy search through the proper rule sets."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from pyndr.learning.best_first import best_rule_sets
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import RuleSet
from pyndr.learning.search import Search
from pyndr.learning.template import Operator, operator_name

# A trace shows this many of the operators that lost.
_RUNNERS_UP = 3


class Choice(NamedTuple):
    """A step of the search: `operator` made `rule_set`, which beat what its `rivals` made."""

    operator: str
    rule_set: RuleSet
    rivals: Sequence[Operator] = ()


def learn_rule_set(
    rule_set: RuleSet, turns: Sequence[Sequence[Operator]], search: Search
) -> Iterator[Choice]:
    """Each better rule set in turn, until no operator improves on the last.

    The operators of one turn compete. A later turn comes only if the earlier ones find nothing.
    """
    while True:
        tried: list[Operator] = []
        for operators in turns:
            if choice := improve(rule_set, operators, search):
                break
            tried += operators
        else:
            return
        yield choice._replace(rivals=[*tried, *choice.rivals])
        rule_set = choice.rule_set


def improve(rule_set: RuleSet, operators: Sequence[Operator], search: Search) -> Choice | None:
    """The best rule set that any operator makes, if it beats `rule_set`.

    The seed breaks ties where operators compete. One by itself lists its plainest revisions first.
    """
    made = [(operator, new) for operator in operators for new in operator(rule_set, search)]
    to_beat = rule_set.score + 2 * TIE
    tied = best_rule_sets([new for _, new in made], rule_set, search.scorer, to_beat)
    if not tied:
        return None
    position, best = search.rng.choice(tied) if operators[1:] else tied[0]
    winner = made[position][0]
    return Choice(operator_name(winner), best, [o for o in operators if o is not winner])


def runners_up(choice: Choice, before: RuleSet, search: Search) -> list[tuple[str, float]]:
    """The next best operators at a step, each with the most that it could have gained."""
    gains = []
    for operator in choice.rivals:
        for _, best in best_rule_sets([*operator(before, search)], before, search.scorer, -inf)[:1]:
            gains.append((operator_name(operator), best.score - before.score))
    return sorted(gains, key=lambda pair: -pair[1])[:_RUNNERS_UP]
