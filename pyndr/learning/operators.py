"""The paper's search operators (section 5.1.5). ExplainExamples is in explain.py."""

from collections.abc import Iterator
from dataclasses import replace

from pyndr.engine.dataset import members
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.learning.template import NewRules, Revision, operator_template
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    Not,
    Variable,
    affirmed,
    signed_like,
    substitute,
    symbols,
)
from pyndr.logic.rule import Antecedent, Reference


def drop_rules(rule_set: RuleSet, search: Search) -> list[Revision]:
    """Hands a rule's examples back to the default rule."""
    return [Revision((), rule.examples) for rule in rule_set.rules]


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
    for place, literal, test in _comparisons(rule.antecedent):
        if test.op == "=" and isinstance(test.right, int):
            for op in ("=<", ">="):
                wider = signed_like(literal, replace(test, op=op))
                yield [rule.antecedent.replace(place, literal, wider)]


@operator_template
def change_ranges(rule: FittedRule, search: Search) -> NewRules:
    """Puts another of the function's values in an equality or inequality."""
    for place, literal, test in _comparisons(rule.antecedent):
        for value in search.data.values(symbols(test)[0]):
            if value != test.right and type(value) is type(test.right):
                other = signed_like(literal, replace(test, right=value))
                yield [rule.antecedent.replace(place, literal, other)]


@operator_template
def split_on_lits(rule: FittedRule, search: Search) -> NewRules:
    """Divides a rule by an absent literal and its negation, or by the values of a function."""
    by_value: dict[object, list[Antecedent]] = {}
    for literal in search.language.absent_literals(rule.antecedent, rule.constants):
        match literal:
            case Compare("=", Atom() as function, int() | str()):
                by_value.setdefault(function, []).append(rule.antecedent.with_context(literal))
            case _:
                yield [rule.antecedent.with_context(half) for half in (literal, Not(literal))]
    yield from by_value.values()


@operator_template
def add_lits(rule: FittedRule, search: Search) -> NewRules:
    """Adds an absent predicate, or its negation, at the earliest place that has its variables."""
    antecedent = rule.antecedent
    for atom in search.language.absent_literals(Antecedent(antecedent.args), rule.constants):
        if isinstance(atom, Atom):
            yield from ([antecedent.with_context(literal)] for literal in (atom, Not(atom)))
    for i, (variable, restriction) in enumerate(antecedent.references):
        earlier = Antecedent(antecedent.args, antecedent.references[:i])
        for atom in search.language.absent_literals(earlier, rule.constants, variable):
            for literal in (atom, Not(atom)) if isinstance(atom, Atom) else ():
                yield [antecedent.with_restriction(variable, (*restriction, literal))]


@operator_template
def add_refs(rule: FittedRule, search: Search) -> NewRules:
    """Adds a deictic reference that one predicate restricts."""
    variable = rule.antecedent.new_variable()
    for atom in search.language.absent_literals(rule.antecedent, [], variable):
        if isinstance(atom, Atom):
            yield [rule.antecedent.with_references(Reference(variable, (atom,)))]


@operator_template
def raise_constants(rule: FittedRule, search: Search) -> NewRules:
    """Puts a variable for a constant of the action, throughout the rule."""
    for position, term in enumerate(rule.antecedent.args):
        if isinstance(term, str):
            yield [substitute(rule.antecedent, {term: Variable(position)})]


@operator_template
def split_variables(rule: FittedRule, search: Search) -> NewRules:
    """Divides a rule by the objects that a variable of the action is bound to."""
    actions = [search.data.examples[example].action for example in members(rule.examples)]
    for position, term in enumerate(rule.antecedent.args):
        if isinstance(term, Variable):
            constants = sorted({action.args[position] for action in actions})
            yield [substitute(rule.antecedent, {term: constant}) for constant in constants]


def _comparisons(antecedent: Antecedent) -> Iterator[tuple[Variable | None, Formula, Compare]]:
    """Each literal that compares a function with a value: its place, itself and the comparison."""
    for place, literal in antecedent.places():
        test = affirmed(literal)
        if isinstance(test, Compare) and symbols(test) and isinstance(test.right, int | str):
            yield place, literal, test
