"""Picks, from a round's candidates, the few that deserve a place in the rule search."""

from collections.abc import Iterator, Mapping
from itertools import islice
from math import log10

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
    rules = _main_rules(rule_set)
    explained = [rule.outcomes.certain for rule in rule_set.rules]
    examples = _some(search.data.everything & ~union(explained), _EXAMPLES, search)
    bare, questions = unconditional(search.data.arity), _questions(rule_set, search)
    for rule in rules if rewording else ():
        examples += _some(rule.outcomes.explained, 1, search)
        questions += _other_conditions(rule, search)

    names: set[str] = set()
    predicates = Language(search.data, [c for c in search.language.concepts if c.value is None])
    for example in examples if search.settings.allows_references else ():
        for reference in predicates.describe_objects(bare, example, chains=False):
            if len(reference.restriction) <= _LONGEST_RESTRICTION:
                names.update(mentioned(*reference.restriction))
    for antecedent, classes in questions:
        if sum(map(bool, classes)) > 1:
            answers = islice(
                search.language.information_gains(antecedent, classes).items(), _ANSWERS
            )
            names.update(name for name, gain in answers if gain > _cost(search))
    return names


def decisive(rule_set: RuleSet, search: Search, sizes: Mapping[str, int], share: float) -> set[str]:
    """Those of the concepts in `sizes` that tell outcomes apart better than any other symbol.

    Each has to remove this `share` of the doubt that the best other leaves. Among so many, some fit
    a little better by chance, so each also pays for the size of its definition.
    """
    names: set[str] = set()
    for antecedent, classes in _questions(rule_set, search):
        counts = [examples.bit_count() for examples in classes if examples]
        if counts[1:]:
            doubt = -sum(count * log10(count / sum(counts)) for count in counts)
            gains = search.language.information_gains(antecedent, classes)
            to_beat = max((gain for name, gain in gains.items() if name not in sizes), default=0)
            to_beat += max(share * (doubt - to_beat), _cost(search))
            net = {n: gains[n] - search.settings.alpha * sizes[n] for n in gains if n in sizes}
            best = sorted(net, key=net.__getitem__, reverse=True)[:_ANSWERS]
            names.update(name for name in best if net[name] > to_beat)
    return names


def _cost(search: Search) -> float:
    """A new concept has to pay for itself, and for a literal on each side of a split."""
    return search.settings.concept_alpha + 2 * search.settings.alpha


def _main_rules(rule_set: RuleSet) -> list[FittedRule]:
    return sorted(rule_set.rules, key=lambda rule: -rule.examples.bit_count())[:_RULES]


def _questions(rule_set: RuleSet, search: Search) -> list[Question]:
    """Does anything change where no rule applies, and which outcome does each rule have?"""
    changed, bare = search.data.changed, unconditional(search.data.arity)
    questions = [(bare, [rule_set.uncovered & changed, rule_set.uncovered & ~changed])]
    return questions + [(rule.antecedent, rule.outcomes.classes) for rule in _main_rules(rule_set)]


def _some(examples: int, count: int, search: Search) -> list[int]:
    return list(islice(search.sample(examples), count))


def _other_conditions(rule: FittedRule, search: Search) -> Iterator[Question]:
    """What else could keep out the examples that one of the rule's conditions keeps out?"""
    for shorter in rule.antecedent.generalisations():
        if set(shorter.references) <= set(rule.antecedent.references):
            yield shorter, [rule.examples, search.data.cover(shorter).examples & ~rule.examples]
