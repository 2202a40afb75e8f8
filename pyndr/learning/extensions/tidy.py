"""Makes rules plainer, without changing which examples they cover or how well they fit them."""

from collections.abc import Iterator

from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.formula import Compare, Not, Some, Variable, mentioned, substitute, terms
from pyndr.logic.rule import Antecedent, Reference


def complexity(rule_set: RuleSet) -> tuple[int, ...]:
    """Of rule sets that score the same, the one with the least of these is the plainest."""
    rules = [rule.antecedent for rule in rule_set.rules]
    literals = [literal for rule in rules for literal in rule.literals]
    return (
        len(rules),
        sum(len(rule.references) for rule in rules),
        sum(isinstance(literal, Not) for literal in literals),
        sum(len(terms(literal)) for literal in literals),
    )


def tidy(rule_set: RuleSet, search: Search) -> RuleSet:
    for i in range(len(rule_set.rules)):
        rule_set = _with_plainest(rule_set, i, search)
    return rule_set


def _with_plainest(rule_set: RuleSet, i: int, search: Search) -> RuleSet:
    rules = list(rule_set.rules)
    for antecedent in _plainer(rule_set.rules[i], search):
        same = search.data.cover(antecedent).examples == rules[i].examples
        if same and (fitted := search.scorer.fit(antecedent)):
            plainer = search.scorer.rule_set([*rules[:i], fitted, *rules[i + 1 :]])
            if plainer.score + plainer.chance >= rule_set.score + rule_set.chance - TIE:
                return _with_plainest(plainer, i, search)
    return rule_set


def _plainer(rule: FittedRule, search: Search) -> Iterator[Antecedent]:
    """The rule with less in it, or with a positive literal for a reference or a negation."""
    antecedent = rule.antecedent
    yield from antecedent.generalisations()
    yield from _reworded(antecedent)
    shorter = [antecedent.without_reference(variable) for variable, _ in antecedent.references]
    shorter += [antecedent.replace(None, lit) for lit in antecedent.context if isinstance(lit, Not)]
    for rest in shorter:
        narrower = search.language.conditions(rest, rule.constants, rule.examples)
        yield from (other for other in narrower if not isinstance(other.context[-1], Not))


def _reworded(antecedent: Antecedent) -> Iterator[Antecedent]:
    """A reference for a Some, as the paper has it, and a name for a reference that is one."""
    restrictions, new = dict(antecedent.references), antecedent.new_variable()
    for literal in antecedent.context:
        match literal:
            case Some(variable, restriction):
                parts = substitute(restriction, {variable: new})
                for first in parts:
                    rest = antecedent.replace(None, literal, *(x for x in parts if x != first))
                    yield rest.with_references(Reference(new, (first,)))
            case Compare("=", Variable() as variable, str()) if variable in restrictions:
                rest = antecedent.replace(None, literal, *restrictions[variable])
                if mentioned(*restrictions[variable]):
                    yield rest.with_restriction(variable, (literal,))
