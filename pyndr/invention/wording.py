"""The final wording of invented concepts. It changes no prediction."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pyndr.invention.concept_pool import unused_name
from pyndr.invention.operators import negation
from pyndr.invention.unfolding import unfolded
from pyndr.logic.concept import Concept
from pyndr.logic.formula import (
    Atom,
    Closure,
    Formula,
    Not,
    Or,
    arguments,
    conjuncts,
    mentioned,
    rewrite,
)
from pyndr.logic.rule import Rule

# Two such names, with their arguments, fit on a line of a slide.
_LONGEST_NAME = 24

Worded = tuple[tuple[Concept, ...], list[Rule]]


def plainer_concepts(concepts: Sequence[Concept], rules: Sequence[Rule], fixed: set[str]) -> Worded:
    """The `fixed` names are the user's, and stay as they are."""
    concepts, rules = _without_negations(concepts, rules, fixed)
    in_rules = {name for rule in rules for name in rule.names}
    return _with_short_names(without_helpers(concepts, fixed, in_rules), rules, fixed)


def without_helpers(
    concepts: Sequence[Concept], fixed: Collection[str], wanted: Collection[str]
) -> list[Concept]:
    """Writes out each concept that is not `wanted` for itself, and that only one goal uses."""
    left = {concept.name: concept for concept in concepts}
    for name in [name for name in left if name not in fixed and name not in wanted]:
        users = [c for c in left.values() for used in mentioned(c.body) if used == name]
        if len(users) == 1 and (new := unfolded(users[0], left[name])):
            left[new.name] = new
            del left[name]
    return list(left.values())


def _without_negations(
    concepts: Sequence[Concept], rules: Sequence[Rule], fixed: set[str]
) -> Worded:
    """Turns round each invented concept that is only ever negated: `not some_on` is `no_on`."""
    concepts, rules = list(concepts), list(rules)
    for i in range(len(concepts)):
        old, new = concepts[i].name, negation(concepts[i])
        taken = fixed | {concept.name for concept in concepts}
        parts = [literal for rule in rules for literal in rule.antecedent.literals]
        parts += [part for concept in concepts for part in conjuncts(concept.body)]
        only_negated = all(_negates(old, part) for part in parts if old in mentioned(part))
        is_body = any(_negates(old, concept.body) for concept in concepts)
        in_effects = any(old in mentioned(*rule.effects) for rule in rules)
        if old in fixed or new is None or new.name in taken or is_body or in_effects:
            continue
        if only_negated:
            turn = partial(_turned, old, new.name)
            concepts = [new if c.name == old else rewrite(c, turn) for c in concepts]
            rules = [replace(rule, antecedent=rewrite(rule.antecedent, turn)) for rule in rules]
    return tuple(concepts), rules


def _negates(name: str, node: object) -> bool:
    return isinstance(node, Not) and isinstance(node.formula, Atom) and node.formula.name == name


def _turned(old: str, new: str, node: Formula) -> Formula:
    return Atom(new, arguments(node)) if _negates(old, node) else node


def _with_short_names(concepts: Sequence[Concept], rules: list[Rule], fixed: set[str]) -> Worded:
    names = {concept.name: concept.name for concept in concepts}

    def renamed(node: Any) -> Any:
        is_named = isinstance(node, Atom | Closure | Concept) and node.name in names
        return replace(node, name=names[node.name]) if is_named else node

    for concept in concepts:
        if concept.name not in fixed and len(concept.name) > _LONGEST_NAME:
            others = {new for old, new in names.items() if old != concept.name}
            short = _short_name(rewrite(concept, renamed))
            names[concept.name] = unused_name(short, fixed | others)
    return rewrite(tuple(concepts), renamed), [rewrite(rule, renamed) for rule in rules]


def _short_name(concept: Concept) -> str:
    """The predicates that it mentions, as many as fit, and the kind of concept that it is."""
    body, joint, kind = concept.body, "_", ""
    if isinstance(body, Closure):
        kind = "_star" if body.reflexive else "_plus"
    elif concept.value is not None:
        kind = "_count"
    elif isinstance(body, Or):
        joint, kind = "_or_", "_either_way" * (len(set(mentioned(body))) == 1)
    elif len(concept.parameters) == 2 and set(arguments(body)) - set(concept.parameters):
        kind = "_path"
    signed = ("not_" * isinstance(x, Not) + name for x in conjuncts(body) for name in mentioned(x))
    words = list(dict.fromkeys(signed))
    while len(joint.join(words) + kind) > _LONGEST_NAME and len(words) > (1 if kind else 2):
        del words[1]
    return joint.join(words) + kind
