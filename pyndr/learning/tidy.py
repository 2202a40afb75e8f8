"""Makes rules plainer, without changing which examples they cover or how well they fit them."""

from collections.abc import Iterator

from pyndr.learning.operators import constants_of
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.rule import Antecedent


def tidy(rule_set: RuleSet, search: Search) -> RuleSet:
    return search.scorer.rule_set([_plainest(rule, search) for rule in rule_set.rules])


def _plainest(rule: FittedRule, search: Search) -> FittedRule:
    for antecedent in _plainer(rule, search):
        if search.data.cover(antecedent).examples == rule.examples:
            fitted = search.scorer.fit(antecedent)
            if fitted and fitted.score >= rule.score - TIE:
                return _plainest(fitted, search)
    return rule


def _plainer(rule: FittedRule, search: Search) -> Iterator[Antecedent]:
    """The rule with less in it, or with a positive literal for a reference or a negation."""
    antecedent = rule.antecedent
    yield from antecedent.generalisations()
    shorter = [antecedent.without_reference(variable) for variable, _ in antecedent.references]
    shorter += [antecedent.replace(None, lit) for lit in antecedent.context if not lit.positive]
    for rest in shorter:
        for split in search.data.splits(rest, constants_of(rule)):
            yield from (part for part in split if part.context[-1].positive)
