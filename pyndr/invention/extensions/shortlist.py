"""Picks, from a round's candidates, the few that deserve a place in the rule search."""

from collections.abc import Iterator
from itertools import islice

from pyndr.engine.dataset import union
from pyndr.engine.language import Language
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.formula import mentioned
from pyndr.logic.rule import Antecedent, unconditional

# How many concepts each question may put forward, examples are described, and rules looked into.
_ANSWERS = 3
_EXAMPLES = 4
_RULES = 8
# A longer restriction singles out an object by accident, and would only swell the language.
_LONGEST_RESTRICTION = 3

Question = tuple[Antecedent, list[int]]


def promising(rule_set: RuleSet, search: Search, rewording: bool) -> set[str]:
    """The symbols of the search that would help to name an object, or to tell outcomes apart.

    With `rewording`, also those that could say what the rules say already.
    """
    rules = sorted(rule_set.rules, key=lambda rule: -rule.examples.bit_count())[:_RULES]
    explained = [rule.outcomes.certain for rule in rule_set.rules]
    examples = _some(search.data.everything & ~union(explained), _EXAMPLES, search)
    changed, bare = search.data.changed, unconditional(search.data.arity)
    questions = [(bare, [rule_set.uncovered & changed, rule_set.uncovered & ~changed])]
    questions += [(rule.antecedent, rule.outcomes.classes) for rule in rules]
    for rule in rules if rewording else ():
        examples += _some(rule.outcomes.explained, 1, search)
        questions += _other_conditions(rule, search)

    names: set[str] = set()
    predicates = Language(search.data, [c for c in search.language.concepts if c.value is None])
    for example in examples if search.settings.allows_references else ():
        for reference in predicates.describe_objects(bare, example, chains=False):
            if len(reference.restriction) <= _LONGEST_RESTRICTION:
                names.update(mentioned(*reference.restriction))
    # A new concept has to pay for itself, and for a literal on each side of a split.
    cost = search.settings.concept_alpha + 2 * search.settings.alpha
    for antecedent, classes in questions:
        if sum(map(bool, classes)) > 1:
            answers = islice(
                search.language.information_gains(antecedent, classes).items(), _ANSWERS
            )
            names.update(name for name, gain in answers if gain > cost)
    return names


def _some(examples: int, count: int, search: Search) -> list[int]:
    return list(islice(search.sample(examples), count))


def _other_conditions(rule: FittedRule, search: Search) -> Iterator[Question]:
    """What else could keep out the examples that one of the rule's conditions keeps out?"""
    for shorter in rule.antecedent.generalisations():
        if set(shorter.references) <= set(rule.antecedent.references):
            yield shorter, [rule.examples, search.data.cover(shorter).examples & ~rule.examples]
