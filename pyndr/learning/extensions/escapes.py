"""Further operators, which are tried only where the paper's search would stop."""

from itertools import islice

from pyndr.learning.extensions.guided import BREADTH, explanations, with_one_more_literal
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.learning.template import NewRules, Revision, operator_template, revisions
from pyndr.logic.rule import Antecedent

# MakeRoom tries this many conditions for a new rule, and narrows at most this many rules for it.
# Each narrowing is a question to Prolog, and a rule that hits more is seldom a special case.
_CONDITIONS = 2
_NEIGHBOURS = 4


def explain_remainder(rule_set: RuleSet, search: Search) -> list[Revision]:
    """ExplainExamples from more examples, and with rules that keep clear of the present ones.

    Trimming ignores the other rules, so it can widen a new rule until it would knock them out.
    """
    covered = search.data.everything & ~rule_set.uncovered
    rules = explanations(search, rule_set.uncovered, 4 * BREADTH)
    rules += explanations(search, rule_set.uncovered, BREADTH, avoid=covered)
    return revisions(([rule] for rule in rules), search.scorer)


@operator_template
def explain_noise(rule: FittedRule, search: Search) -> NewRules:
    """Adds the references that an example needs which the rule leaves as noise.

    AddRefs cannot, if the example needs two of them, or a restriction of two literals.
    """
    noise = rule.examples & ~rule.outcomes.certain
    for example in islice(search.sample(noise), 2 * BREADTH):
        if references := search.language.describe_objects(
            rule.antecedent, example, not search.is_trial
        ):
            yield [rule.antecedent.with_references(*references)]


@operator_template
def replace_lits(rule: FittedRule, search: Search) -> NewRules:
    """Drops a literal or a reference and adds a literal, where neither step pays by itself."""
    for shorter in rule.antecedent.generalisations():
        for antecedent in with_one_more_literal(shorter, rule, search):
            yield [antecedent]


@operator_template
def replace_refs(rule: FittedRule, search: Search) -> NewRules:
    """Puts one literal for a whole restriction, which may have grown by many small steps."""
    for variable, literal in search.language.other_restrictions(rule.antecedent):
        yield [rule.antecedent.with_restriction(variable, (literal,))]


def make_room(rule_set: RuleSet, search: Search) -> list[Revision]:
    """Adds or widens a rule, and narrows the rules that it would otherwise knock out.

    A special case may be split between a wide rule, which covers it by accident, and the rest.
    """
    unexplained = rule_set.uncovered & search.data.changed
    seeds = [(rule, unexplained) for rule in explanations(search, unexplained, BREADTH)]
    seeds += [(rule.antecedent, rule.outcomes.explained) for rule in rule_set.rules]
    additions = []
    for seed, wanted in seeds:
        bare = seed.without_conditions()
        for new in search.language.conditions(bare, [], wanted & search.data.changed)[:_CONDITIONS]:
            taken = search.data.cover(new).examples
            hit = [
                rule for rule in rule_set.rules if rule.examples & taken and rule.examples & ~taken
            ]
            narrowed = (
                [_narrowed(rule, taken, search) for rule in hit] if len(hit) <= _NEIGHBOURS else []
            )
            if any(narrowed):
                additions.append([new, *filter(None, narrowed)])
    return revisions(additions, search.scorer)


def _narrowed(rule: FittedRule, taken: int, search: Search) -> Antecedent | None:
    wanted = rule.examples & search.data.changed & ~taken
    options = search.language.conditions(rule.antecedent, [], wanted)
    return next((other for other in options if not search.data.cover(other).examples & taken), None)
