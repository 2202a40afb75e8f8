"""Operators for outcomes on all the objects that fit a restriction, or on one of them at random.

They only put an Every or a OneOf without effects into a rule's context. InduceOutcomes then finds
outcomes that use it (prolog/search/quantifiers.pl).
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from math import inf

from pyndr.learning.explain import action_of, trim
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.search_form import INNERMOST
from pyndr.learning.template import NewRules, Revision, operator_template, revisions
from pyndr.logic.formula import Every, OneOf, Variable, substitute, terms
from pyndr.logic.rule import Antecedent, unconditional

# How many examples suggest restrictions at a step. Objects that change alike suggest the same.
_EXAMPLES = 2
# Enough for a slip in each direction of a grid. More make a rule hard to read, and slow to fit.
_MOST_QUANTIFIERS = 4


def explain_with_sets(rule_set: RuleSet, search: Search) -> list[Revision]:
    """ExplainExamples, with quantifiers for the objects that no reference picks out reliably.

    It also starts from the examples of rules with references, which may be special cases.
    """
    sources = [rule_set.uncovered, *(r.examples for r in rule_set.rules if r.antecedent.references)]
    beyond = search.data.unnamed(search.data.cover(unconditional(search.data.arity)))
    examples = [e for source in sources for e in islice(search.sample(source & beyond), _EXAMPLES)]
    rules = dict.fromkeys(_explain(search, example) for example in examples)
    return revisions(([rule] for rule in rules if rule), search.scorer)


@operator_template
def revise_sets(rule: FittedRule, search: Search) -> NewRules:
    """Adds quantifiers for what a rule leaves as noise, or widens or replaces one that it has."""
    antecedent = rule.antecedent
    yield [_with_sets(search, antecedent)]
    for old in antecedent.context:
        if isinstance(old, Every | OneOf):
            yield [_with_sets(search, antecedent.replace(None, old))]
            for literal in old.restriction:
                rest = tuple(other for other in old.restriction if other != literal)
                yield [antecedent.replace(None, old, replace(old, restriction=rest))]


@remembered
def _explain(search: Search, example: int) -> Antecedent | None:
    start = action_of(search.scorer, example)
    start = start.with_references(*search.language.describe_objects(start, example, reliable=True))
    if not search.data.unnamed_objects(start, example):
        return None
    rule = _with_sets(search, start)
    wanted = search.data.changed & search.scorer.space(rule).expressible
    if rule == start or not (wanted & search.data.cover(rule).examples) >> example & 1:
        return None
    context = search.language.describe_context(rule, example, [], wanted, 0)
    return trim(search.scorer, rule.with_context(*context), example)


@remembered
def _with_sets(search: Search, antecedent: Antecedent) -> Antecedent:
    """Adds quantifiers for as long as the rule, alone with the default rule, scores better."""

    def score(candidate: Antecedent) -> float:
        fitted = search.scorer.fit(candidate)
        return search.scorer.rule_set([fitted]).score if fitted else -inf

    best = max(_with_one_more(antecedent, search), key=score, default=antecedent)
    return _with_sets(search, best) if score(best) > score(antecedent) + TIE else antecedent


def _with_one_more(antecedent: Antecedent, search: Search) -> Iterator[Antecedent]:
    rule = search.scorer.fit(antecedent)
    unexplained = rule.examples & search.data.changed & ~rule.outcomes.certain if rule else 0
    waiting = antecedent.without_conditions().context
    if len(waiting) == _MOST_QUANTIFIERS:
        return
    numbers = [t.number for x in antecedent.context for t in terms(x) if isinstance(t, Variable)]
    variable = Variable(min([INNERMOST.number, *numbers]) - 1)
    for example in islice(search.sample(unexplained), _EXAMPLES):
        for kind, references, found in search.language.object_sets(antecedent, example):
            longer = antecedent.with_references(*references)
            restriction = substitute(found, {INNERMOST: variable})
            if kind == "every":
                yield longer.with_context(Every(variable, restriction))
            if search.awaits_concepts:
                continue
            if kind == "every":
                # Where at most one object fits, only a OneOf may give a function that object.
                yield longer.with_context(OneOf(variable, restriction))
                continue
            # It was fitted only to choices of objects without a variable, so may be too narrow.
            for length in range(min(len(restriction), 1), len(restriction) + 1):
                for part in combinations(restriction, length):
                    yield longer.with_context(OneOf(variable, part))
