"""OperatorTemplate (Figure 4): how an operator makes new rule sets from the present one.

An operator only lists its revisions. `integrate` makes the rule set of one, and is called just for
those that could turn out to be the best (see best_first.py).
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from typing import NamedTuple

from pyndr.engine.dataset import union
from pyndr.learning.scoring import Draft, FittedRule, RuleSet, Scorer
from pyndr.learning.search import Search, remembered
from pyndr.logic.rule import Antecedent


class Revision(NamedTuple):
    """The set N of Figure 4: `new` rules, still without outcomes.

    They displace the rules that cover any of `examples`. Their scores will come to at most `bound`,
    less the prices of the concepts in `names`.
    """

    new: tuple[Draft, ...]
    examples: int
    bound: float = 0.0
    names: frozenset[str] = frozenset()


# A new rule that is given by its antecedent keeps the quantified effects of the old one.
NewRules = Iterator[Sequence[Antecedent | Draft]]
Operator = Callable[[RuleSet, Search], Iterable[Revision]]


def operator_template(change: Callable[[FittedRule, Search], NewRules]) -> Operator:
    """Makes an operator of a function that gives, for one rule, each set N of new rules."""

    @wraps(change)
    def operator(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
        for rule in rule_set.rules:
            yield from _revisions_of(search, change, rule.draft)

    return operator


def integrate(revision: Revision, rule_set: RuleSet, scorer: Scorer) -> RuleSet | None:
    """Induces outcomes for the new rules, and puts them in place of those that they overlap."""
    new = [rule for rule in map(scorer.fit, revision.new) if rule]
    if len(new) < len(revision.new):
        return None
    kept = [rule for rule in rule_set.rules if not rule.examples & revision.examples]
    return scorer.rule_set(kept + new)


def revisions(additions: Iterable[Sequence[Draft]], scorer: Scorer) -> list[Revision]:
    """A revision for each set of new rules that do not overlap, less those that cover nothing."""
    found = []
    for rules in additions:
        scorer.check_time()
        covers = [scorer.data.cover(*rule).examples for rule in rules]
        new = tuple([rule for rule, cover in zip(rules, covers, strict=True) if cover])
        if new and (examples := union(covers)) == sum(covers):
            names = frozenset[str]().union(
                *[rule.antecedent.names for rule in new if scorer.prices]
            )
            found.append(Revision(new, examples, sum(map(scorer.quick_bound, new)), names))
    return found


# A rule usually stays for many steps, and its revisions do not depend on the other rules.
@remembered
def _revisions_of(
    search: Search, change: Callable[[FittedRule, Search], NewRules], draft: Draft
) -> list[Revision]:
    if (rule := search.scorer.fit(draft)) is None:
        return []
    additions = (
        [x if isinstance(x, Draft) else rule.revised(x) for x in new]
        for new in change(rule, search)
    )
    return revisions(additions, search.scorer)


def operator_name(operator: Operator) -> str:
    """`drop_lits` is the paper's DropLits."""
    return operator.__name__.title().replace("_", "")
