"""Finds the best of many revisions while fitting few of them (branch and bound)."""

from collections.abc import Sequence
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
    queue = [(-_bound(r, rule_set, scorer), False, i) for i, r in enumerate(revisions)]
    heapify(queue)
    found = {}
    while queue and -queue[0][0] >= least - TIE:
        _, is_tight, i = heappop(queue)
        if not is_tight:
            tight = revisions[i]._replace(bound=sum(map(scorer.bound, revisions[i].new)))
            heappush(queue, (-_bound(tight, rule_set, scorer), True, i))
        elif (result := integrate(revisions[i], rule_set, scorer)) and result.score >= least - TIE:
            found[i] = result
            least = max(least, result.score)
    return [(i, found[i]) for i in sorted(found) if found[i].score >= least - TIE]


def _bound(revision: Revision, rule_set: RuleSet, scorer: Scorer) -> float:
    """A score that `integrate` will not beat."""
    bound, uncovered, names = revision.bound, rule_set.uncovered, [revision.names]
    for rule in rule_set.rules:
        if rule.examples & revision.examples:
            uncovered |= rule.examples
        else:
            bound += rule.score
            names.append(rule.names)
    if revision.new:
        uncovered &= ~revision.examples
    return bound - scorer.price(names) + scorer.default_likelihood(uncovered)
