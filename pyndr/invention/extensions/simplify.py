"""Trades a concept for plainer literals in all the rules that use it.

The rule search changes one rule at a time, so it never sees the gain in giving up a concept that
two rules share.
"""

from collections.abc import Mapping, Sequence

from pyndr.learning.extensions.guided import with_one_more_literal
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.concept import Concept, with_dependencies

# Sums of many fitted scores agree less closely than two single ones do.
_SAME_SCORE = 100 * TIE
# How many of the rules with one other literal are given a second.
_EXTENDED = 3


def simpler_rule_set(
    rule_set: RuleSet,
    search: Search,
    invented: Sequence[Concept],
    known: Mapping[str, Concept],
) -> RuleSet | None:
    """The same examples covered with a better score, or with the same score more plainly."""

    def merit(candidate: RuleSet) -> tuple[int, int, int]:
        names = sorted(candidate.names)
        references = sum(len(rule.antecedent.references) for rule in candidate.rules)
        return (
            round(candidate.score / _SAME_SCORE),
            -references,
            -len(with_dependencies(names, known)),
        )

    for concept in reversed(invented):
        users = [i for i, rule in enumerate(rule_set.rules) if concept.name in rule.names]
        if not users:
            continue
        without = Search(search.scorer, [c for c in search.language.concepts if c is not concept])
        traded = rule_set
        for i in users:
            rules = traded.rules
            options = _without(concept.name, rules[i], without)
            sets = [search.scorer.rule_set([*rules[:i], new, *rules[i + 1 :]]) for new in options]
            traded = max(sets, key=merit, default=traded)
        if merit(traded) > merit(rule_set):
            return traded
    return None


def _without(name: str, rule: FittedRule, search: Search) -> list[FittedRule]:
    """Rules with the same examples, and one or two other literals in place of `name`."""
    found = []
    for shorter in rule.antecedent.generalisations():
        if name not in shorter.names:
            others = [shorter, *with_one_more_literal(shorter, rule, search)]
            wider = [
                other for other in others if not rule.examples & ~search.data.cover(other).examples
            ]
            found += wider
            for other in wider[1 : 1 + _EXTENDED]:
                found += search.language.conditions(other, [], rule.examples)[:1]
    same = (other for other in found if search.data.cover(other).examples == rule.examples)
    return [fitted for fitted in map(search.scorer.fit, same) if fitted]
