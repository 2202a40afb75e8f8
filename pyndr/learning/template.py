"""OperatorTemplate (Figure 4): how an operator makes new rule sets from the present one.

An operator only lists its revisions. `integrate` makes the rule set of one, and is called just for
those that could turn out to be the best (see best_first.py).
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from typing import NamedTuple

from pyndr.engine.dataset import union
from pyndr.learning.chance import context_tests
from pyndr.learning.scoring import FittedRule, RuleSet, Scorer
from pyndr.learning.search import Search, remembered
from pyndr.logic.formula import Formula
from pyndr.logic.rule import Antecedent


class Revision(NamedTuple):
    """The set N of Figure 4: `new` rules, still without outcomes.

    They displace the rules that cover any of `examples`. Their scores will come to at most `bound`,
    less the prices of the concepts in `names` and of the literals in `tests`.
    """

    new: tuple[Antecedent, ...]
    examples: int
    bound: float = 0.0
    names: frozenset[str] = frozenset()
    tests: frozenset[Formula] = frozenset()


NewRules = Iterator[list[Antecedent]]
Operator = Callable[[RuleSet, Search], Iterable[Revision]]


def operator_template(change: Callable[[FittedRule, Search], NewRules]) -> Operator:
    """Makes an operator of a function that gives, for one rule, each set N of new rules."""

    @wraps(change)
    def operator(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
        for rule in rule_set.rules:
            yield from _revisions_of(search, change, rule.antecedent)

    return operator


def integrate(revision: Revision, rule_set: RuleSet, scorer: Scorer) -> RuleSet | None:
    """Induces outcomes for the new rules, and puts them in place of those that they overlap."""
    new = [rule for rule in map(scorer.fit, revision.new) if rule]
    if len(new) < len(revision.new):
        return None
    kept = [rule for rule in rule_set.rules if not rule.examples & revision.examples]
    return scorer.rule_set(kept + new)


def revisions(additions: Iterable[Sequence[Antecedent]], scorer: Scorer) -> list[Revision]:
    """A revision for each set of new rules, less the rules that cover no example."""
    found = []
    for rules in additions:
        scorer.check_time()
        if new := tuple([rule for rule in rules if scorer.data.cover(rule).examples]):
            examples = union([scorer.data.cover(rule).examples for rule in new])
            names = frozenset[str]().union(*[rule.names for rule in new if scorer.priced])
            tests = frozenset([x for rule in new if scorer.prices for x in context_tests(rule)])
            found.append(Revision(new, examples, sum(map(scorer.quick_bound, new)), names, tests))
    return found


# A rule usually stays for many steps, and its revisions do not depend on the other rules.
@remembered
def _revisions_of(
    search: Search, change: Callable[[FittedRule, Search], NewRules], antecedent: Antecedent
) -> list[Revision]:
    rule = search.scorer.fit(antecedent)
    return revisions(change(rule, search), search.scorer) if rule else []


def operator_name(operator: Operator) -> str:
    """`drop_lits` is the paper's DropLits."""
    return operator.__name__.title().replace("_", "")
