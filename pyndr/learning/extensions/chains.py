"""AddChains: references that pay only together with a literal (see prolog/search/chains.pl)."""

from collections import Counter
from collections.abc import Iterator
from math import sqrt

from pyndr.engine.dataset import Dataset, members
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.formula import Not, terms
from pyndr.logic.rule import Antecedent

# A chain and its literal cost at least this many times alpha, with their chance prices.
_LEAST_COST = 6
# The test of fit needs this many examples of a situation, and fails by so many deviations.
_REPEATS, _DEVIATIONS = 5, 2


def add_chains(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Adds up to three references and a literal, as a condition or as a split.

    It also starts from each rule's core, since conditions that only approximate the right one may
    have broken a rule into pieces that are too small to show it.
    """
    cores = [_core(rule) for rule in rule_set.rules]
    shared = [core for core in cores if cores.count(core) > 1]
    for antecedent in dict.fromkeys([*(rule.antecedent for rule in rule_set.rules), *shared]):
        yield from _with_chains(search, antecedent)


@remembered
def _with_chains(search: Search, antecedent: Antecedent) -> list[Revision]:
    rule = search.scorer.fit(antecedent)
    if rule is None or -rule.outcomes.log_likelihood < _LEAST_COST * search.settings.alpha:
        return []
    wanted, classes = rule.outcomes.explained & search.data.changed, rule.outcomes.classes
    if len(classes) < 2 or _fits_already(classes, search.data):
        return []
    tests = search.language.chain_tests(antecedent, wanted, classes)
    if search.settings.allows_wider and not search.awaits_concepts:
        tests += search.language.existence_tests(antecedent, wanted, classes)
    additions = []
    for chain, literal in tests:
        halves = [
            antecedent.with_references(*chain).with_context(x) for x in (literal, Not(literal))
        ]
        additions += [halves, halves[:1], halves[1:]]
    return revisions(additions, search.scorer)


def _fits_already(classes: list[int], data: Dataset) -> bool:
    """Pearson's test of lack of fit, which is possible where the same situations recur.

    No literal tells more than the whole state and action do. If those barely tell the `classes`
    apart, the long search for a chain is spared.
    """
    counts = [Counter(data.situations[n] for n in members(data.sampled(c))) for c in classes]
    sizes = sum(counts, Counter[int]())
    if sizes.total() < _REPEATS * len(sizes):
        return False
    shares = [(count, count.total() / sizes.total()) for count in counts if count]
    pearson = sum((c[s] - p * n) ** 2 / (p * n) for c, p in shares for s, n in sizes.items())
    freedom = max(len(sizes) - 1, 0) * max(len(shares) - 1, 0)
    return pearson <= freedom + _DEVIATIONS * sqrt(2 * freedom)


def _core(rule: FittedRule) -> Antecedent:
    """The rule with only the references that its outcomes depend on, and no context."""
    needed = {term for effect in rule.effects for term in terms(effect)}
    kept = []
    for variable, restriction in reversed(rule.antecedent.references):
        if variable in needed:
            needed.update(term for literal in restriction for term in terms(literal))
            kept.append(variable)
    references = tuple(r for r in rule.antecedent.references if r.variable in kept)
    waiting = (x for x in rule.antecedent.without_conditions().context if needed >= set(terms(x)))
    return Antecedent(rule.antecedent.args, references, tuple(waiting))
