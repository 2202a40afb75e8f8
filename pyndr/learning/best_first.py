"""Finds the best of many revisions while fitting few of them (branch and bound)."""

from collections.abc import Sequence
from functools import cache
from heapq import heapify, heappop, heappush

from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import RuleSet, Scorer
from pyndr.learning.template import Revision, integrate


def best_rule_sets(
    revisions: Sequence[Revision], rule_set: RuleSet, scorer: Scorer, least: float
) -> list[tuple[int, RuleSet]]:
    """The rule sets that tie for the best score, if it reaches `least`, with their positions.

    The revision with the highest bound comes next. Its bound is first tightened; if it is still
    the highest, it is fitted. That goes on until no bound reaches the best score.
    """
    bound = _Bounds(rule_set, scorer)
    queue = [(-bound(r), False, i) for i, r in enumerate(revisions)]
    heapify(queue)
    found = {}
    while queue and -queue[0][0] >= least - TIE:
        _, is_tight, i = heappop(queue)
        if not is_tight:
            tight = revisions[i]._replace(bound=sum(map(scorer.bound, revisions[i].new)))
            heappush(queue, (-bound(tight), True, i))
        elif (result := integrate(revisions[i], rule_set, scorer)) and result.score >= least - TIE:
            found[i] = result
            least = max(least, result.score)
    return [(i, found[i]) for i in sorted(found) if found[i].score >= least - TIE]


class _Bounds:
    """Scores that `integrate` will not beat. Many revisions leave the same rules standing."""

    def __init__(self, rule_set: RuleSet, scorer: Scorer) -> None:
        self._rules, self._scorer = rule_set.rules, scorer
        self._rest = cache(self._without)

    def __call__(self, revision: Revision) -> float:
        displaced = [i for i, rule in enumerate(self._rules) if rule.examples & revision.examples]
        score, uncovered, names = self._rest(*displaced)
        if revision.new:
            uncovered &= ~revision.examples
        score += revision.bound + self._scorer.default_likelihood(uncovered)
        return score - self._scorer.price([revision.names - names])

    def _without(self, *displaced: int) -> tuple[float, int, set[str]]:
        kept = self._scorer.rule_set([r for i, r in enumerate(self._rules) if i not in displaced])
        score = kept.score - self._scorer.default_likelihood(kept.uncovered)
        return score, kept.uncovered, kept.names
