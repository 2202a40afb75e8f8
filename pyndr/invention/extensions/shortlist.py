"""Picks, from a round's candidates, the few that deserve a place in the rule search."""

from collections.abc import Iterator
from itertools import islice, takewhile

from pyndr.engine.dataset import members, union
from pyndr.learning.extensions.contexts import best_tests
from pyndr.learning.extensions.guided import core
from pyndr.learning.extensions.references import describe_objects
from pyndr.learning.extensions.restrictions import BEAM
from pyndr.learning.scoring import Draft, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.formula import mentioned
from pyndr.logic.rule import Antecedent, unconditional

Question = tuple[Antecedent, list[int]]


def promising(rule_set: RuleSet, search: Search, rewording: bool) -> set[str]:
    """The symbols of the search that would help to name an object, or to tell outcomes apart.

    With `rewording`, also those that could say what the rules say already.
    """
    names: set[str] = set()
    candidates = {concept.name for concept in search.language.concepts} - rule_set.names
    changed, bare = search.data.changed, Draft(unconditional(search.data.arity))
    unexplained = changed & ~union(rule.outcomes.certain for rule in rule_set.rules)
    for changes in [unexplained, *[changed] * rewording] * search.settings.allows_references:
        for example in islice(members(changes), BEAM):
            antecedent, ranges = describe_objects(search, bare, example, changes)[0]
            names.update(mentioned(*antecedent.literals, *ranges))
    for antecedent, classes in _questions(rule_set, search, rewording):
        tests = best_tests(search, antecedent, (), tuple(filter(None, classes)), paying=True)
        # A concept is of interest only if it does better than all that the rules have.
        new = takewhile(lambda test: candidates.intersection(mentioned(test[0])), tests[:BEAM])
        names.update(mentioned(*(test for test, _ in new)))
    return names


def _questions(rule_set: RuleSet, search: Search, rewording: bool) -> Iterator[Question]:
    """Does anything change? And which outcome does each of the widest rules have?"""
    data, bare = search.data, unconditional(search.data.arity)
    for examples in (rule_set.uncovered, *[data.everything] * rewording):
        yield bare, [examples & data.changed, examples & ~data.changed]
    widest = sorted(rule_set.rules, key=lambda rule: -rule.examples.bit_count())[:BEAM]
    for draft in dict.fromkeys([*(rule.draft for rule in widest), *map(core, widest * rewording)]):
        if rule := search.scorer.fit(draft):
            yield draft.antecedent, rule.outcomes.classes
