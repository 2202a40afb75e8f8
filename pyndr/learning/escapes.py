"""Further operators, which are tried only where the paper's search would stop."""

from itertools import islice

from pyndr.learning.operators import BREADTH, NewRules, with_one_more_literal
from pyndr.learning.scoring import FittedRule, Move, RuleSet
from pyndr.learning.search import Operator, Search, operator_template
from pyndr.logic.rule import Antecedent
from pyndr.settings import Settings


def explain_remainder(rule_set: RuleSet, search: Search) -> list[Move]:
    """ExplainExamples from more examples, and with rules that keep clear of the present ones.

    Trimming ignores the other rules, so it can widen a new rule until it would knock them out.
    """
    explain, covered = search.explainer.explain, search.data.everything & ~rule_set.uncovered
    rules = explain(rule_set.uncovered, 4 * BREADTH) + explain(rule_set.uncovered, BREADTH, covered)
    return search.moves([rule] for rule in rules)


@operator_template
def explain_noise(rule: FittedRule, search: Search) -> NewRules:
    """Adds the references that an example needs which the rule leaves as noise.

    AddRefs cannot, if the example needs two of them, or a restriction of two literals.
    """
    noise = rule.examples & ~rule.outcomes.explained
    for example in islice(search.explainer.sample(noise), 2 * BREADTH):
        if references := search.data.describe_objects(example, rule.antecedent):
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
    for variable, literal in search.data.other_restrictions(rule.antecedent):
        yield [rule.antecedent.with_restriction(variable, (literal,))]


@operator_template
def explain_again(rule: FittedRule, search: Search) -> NewRules:
    """Starts a rule's conditions afresh. One plain rule may then replace several narrow ones."""
    yield from ([other] for other in search.explainer.explain(rule.outcomes.explained, 1))
    if len(rule.antecedent.context) > 1:
        bare = rule.antecedent._replace(context=())
        yield from ([other] for other in (bare, *with_one_more_literal(bare, rule, search)))


def make_room(rule_set: RuleSet, search: Search) -> list[Move]:
    """Adds or widens a rule, and narrows the rules that it would otherwise knock out.

    A special case may be split between a wide rule, which covers it by accident, and the rest.
    """
    unexplained = rule_set.uncovered & search.data.changed
    seeds = [(rule, unexplained) for rule in search.explainer.explain(unexplained, BREADTH)]
    seeds += [(rule.antecedent, rule.outcomes.explained) for rule in rule_set.rules]
    additions = []
    for seed, wanted in seeds:
        bare = seed._replace(context=())
        for new in search.data.conditions(bare, [], wanted & search.data.changed)[:2]:
            taken = search.data.cover(new).examples
            hit = [
                rule for rule in rule_set.rules if rule.examples & taken and rule.examples & ~taken
            ]
            narrowed = [_narrowed(rule, taken, search) for rule in hit] if len(hit) <= 4 else []
            if any(narrowed):
                additions.append([new, *filter(None, narrowed)])
    return search.moves(additions)


def _narrowed(rule: FittedRule, taken: int, search: Search) -> Antecedent | None:
    wanted = rule.examples & search.data.changed & ~taken
    options = search.data.conditions(rule.antecedent, [], wanted)
    return next((other for other in options if not search.data.cover(other).examples & taken), None)


def escape_operators(settings: Settings) -> list[Operator]:
    for_references = [explain_noise, replace_refs] if settings.allows_references else []
    return [explain_remainder, replace_lits, explain_again, make_room, *for_references]
