"""Which facts matter to an aim. States that differ only in the others are one state to a search."""

from collections.abc import Iterable
from dataclasses import replace

from pyndr.formats.aims import added_constants
from pyndr.logic.concept import with_dependencies
from pyndr.logic.formula import Atom, Not, mentioned
from pyndr.logic.model import ActionModel
from pyndr.logic.rule import ANY_ACTION, Rule
from pyndr.logic.unpredicted import without_effects


def with_definitions(model: ActionModel, names: Iterable[str]) -> frozenset[str]:
    """The names, and all that the concepts among them are defined from."""
    listed = frozenset(names)
    concepts = with_dependencies(listed, {concept.name: concept for concept in model.concepts})
    return listed.union(mentioned(*(concept.body for concept in concepts)))


def relevant(
    model: ActionModel, objects: frozenset[str], aim: frozenset[str]
) -> tuple[ActionModel, frozenset[str] | None]:
    """The part of `model` that bears on the names `aim`, and the names that it reads.

    They are None, for all, if an effect may bring a new object, which any rule might notice.
    """
    if added_constants(model) - objects:
        return model, None
    every = [*model.rules, *model.defaults]
    changed = frozenset[str]().union(*(rule.changed for rule in every))
    names, known = aim, None
    while names != known:
        known, rules = names, [without_effects(rule, changed - names) for rule in every]
        # A rule's rivals matter as much as it does, since it governs only where they do not cover.
        groups = {_group(n, rule) for n, rule in enumerate(rules) if rule.effects or rule.noise}
        kept = {n: rule for n, rule in enumerate(rules) if _group(n, rule) in groups}
        names = with_definitions(model, names.union(*(rule.names for rule in kept.values())))
    own = tuple(rule for n, rule in kept.items() if n < len(model.rules))
    inputs = tuple(name for name in model.inputs if name in names)
    return replace(model, rules=own, inputs=inputs), names


def _group(number: int, rule: Rule) -> object:
    return number if rule.action == ANY_ACTION else (rule.signature, rule.group)


def resources(model: ActionModel, aim: frozenset[str]) -> frozenset[str]:
    """The predicates that nothing reads but the plain literals of contexts, and nothing adds.

    Such a fact, like a spare tyre, matters only while a rule that needs it can still be reached.
    """
    needed, others = set[str](), set(aim)
    for rule in model.rules:
        plain = [x for x in rule.antecedent.context if isinstance(x, Atom) and rule.effects]
        needed.update(literal.name for literal in plain)
        others.update(mentioned(*(x for x in rule.tests if x not in plain)))
        others.update(mentioned(*(x for x in rule.effects if not isinstance(x, Not))))
    return frozenset(needed - with_definitions(model, others) - {c.name for c in model.concepts})
