"""The eleven search operators of section 5.1.5."""

from collections.abc import Iterator

from pyndr.engine.dataset import members
from pyndr.learning.scoring import FittedRule, Move, RuleSet
from pyndr.learning.search import Operator, Search, operator_template
from pyndr.logic.rule import Antecedent, Variable
from pyndr.settings import Settings

NewRules = Iterator[list[Antecedent]]

# How many examples ExplainExamples starts from at a step.
BREADTH = 4


def explain_examples(rule_set: RuleSet, search: Search) -> list[Move]:
    """Adds a rule made from an example that the default rule covers (see explain.py)."""
    return search.moves([rule] for rule in search.explainer.explain(rule_set.uncovered, BREADTH))


def drop_rules(rule_set: RuleSet, search: Search) -> list[Move]:
    """Hands a rule's examples back to the default rule."""
    return [search.scorer.dropping(rule) for rule in rule_set.rules]


@operator_template
def drop_lits(rule: FittedRule, search: Search) -> NewRules:
    """Drops a literal from the context or from a restriction."""
    for place, literal in rule.antecedent.places():
        yield [rule.antecedent.replace(place, literal)]


@operator_template
def drop_refs(rule: FittedRule, search: Search) -> NewRules:
    """Drops a deictic reference."""
    for variable, _ in rule.antecedent.references:
        yield [rule.antecedent.without_reference(variable)]


@operator_template
def generalize_equality(rule: FittedRule, search: Search) -> NewRules:
    """Turns `f = n` into `f =< n`, or into `f >= n`."""
    for place, literal in rule.antecedent.places():
        if literal.op == "=" and isinstance(literal.value, int):
            for op in ("=<", ">="):
                yield [rule.antecedent.replace(place, literal, literal._replace(op=op))]


@operator_template
def change_ranges(rule: FittedRule, search: Search) -> NewRules:
    """Puts another of the function's values in an equality or inequality."""
    for place, literal in rule.antecedent.places():
        if isinstance(literal.value, int | str):
            for value in search.data.values(literal.name, len(literal.args)):
                if value != literal.value and type(value) is type(literal.value):
                    yield [rule.antecedent.replace(place, literal, literal._replace(value=value))]


@operator_template
def split_on_lits(rule: FittedRule, search: Search) -> NewRules:
    """Divides a rule by an absent literal, or by the values of a function."""
    yield from search.data.splits(rule.antecedent, constants_of(rule), rule.outcomes.classes)[1]


@operator_template
def add_lits(rule: FittedRule, search: Search) -> NewRules:
    """Adds an absent literal."""
    for antecedent in with_one_more_literal(rule.antecedent, rule, search):
        yield [antecedent]


@operator_template
def add_refs(rule: FittedRule, search: Search) -> NewRules:
    """Adds a deictic reference that one literal restricts."""
    for reference in search.data.new_references(
        rule.antecedent, rule.outcomes.explained & search.data.changed
    ):
        yield [rule.antecedent.with_references(reference)]


@operator_template
def raise_constants(rule: FittedRule, search: Search) -> NewRules:
    """Puts a variable for a constant of the action, throughout the rule."""
    for position, term in enumerate(rule.antecedent.args):
        if isinstance(term, str):
            yield [rule.antecedent.substitute({term: Variable(position)})]


@operator_template
def split_variables(rule: FittedRule, search: Search) -> NewRules:
    """Divides a rule by the objects that a variable of the action is bound to."""
    actions = [search.data.examples[example].action for example in members(rule.examples)]
    for position, term in enumerate(rule.antecedent.args):
        if isinstance(term, Variable):
            constants = sorted({action.args[position] for action in actions})
            yield [rule.antecedent.substitute({term: constant}) for constant in constants]


def paper_operators(settings: Settings) -> list[Operator]:
    """The operators of this version of the algorithm (section 5.1.6)."""
    operators: list[Operator] = [explain_examples, drop_rules, drop_lits]
    operators += [generalize_equality, change_ranges, split_on_lits, add_lits]
    if settings.allows_references:
        operators += [drop_refs, add_refs]
    if settings.allows_constants and settings.allows_variables:
        operators += [raise_constants, split_variables]
    return operators


def with_one_more_literal(
    antecedent: Antecedent, like: FittedRule, search: Search
) -> Iterator[Antecedent]:
    """Narrower rules that keep the changes that the rule `like` explains.

    A literal goes in a restriction if it helps to pick out the object, and else in the context.
    """
    wanted = like.outcomes.explained & search.data.changed
    yield from search.data.conditions(antecedent, constants_of(like), wanted)
    restrictions = dict(antecedent.references)
    for variable, literal in search.data.sharper_restrictions(antecedent):
        yield antecedent.with_restriction(variable, (*restrictions[variable], literal))


def constants_of(rule: FittedRule) -> list[str]:
    """The objects that new literals may name: the rule's own, with its widest outcomes' first.

    Under skolem names a rule with constants has an outcome for each example, hence the limit.
    """
    effects = [effect for outcome in rule.outcomes.outcomes for effect in outcome.effects]
    terms = [arg for literal in (*rule.antecedent.literals, *effects) for arg in literal.args]
    named = dict.fromkeys(term for term in (*rule.antecedent.args, *terms) if isinstance(term, str))
    return sorted(list(named)[: len(rule.antecedent.args) + 8])
