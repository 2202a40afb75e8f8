"""The final wording of invented concepts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pyndr.invention.operators import negation
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Atom, Formula, Not, arguments, conjuncts, mentioned, rewrite
from pyndr.logic.rule import Rule


def plainer_concepts(
    concepts: Sequence[Concept], rules: Sequence[Rule], fixed: set[str]
) -> tuple[tuple[Concept, ...], list[Rule]]:
    """Turns round each invented concept that is only ever negated: `not some_on` is `no_on`."""
    concepts, rules = list(concepts), list(rules)
    for i in range(len(concepts)):
        old, new = concepts[i].name, negation(concepts[i])
        taken = fixed | {concept.name for concept in concepts}
        parts = [literal for rule in rules for literal in rule.antecedent.literals]
        parts += [part for concept in concepts for part in conjuncts(concept.body)]
        only_negated = all(_negates(old, part) for part in parts if old in mentioned(part))
        is_body = any(_negates(old, concept.body) for concept in concepts)
        if old in fixed or new is None or new.name in taken or is_body or not only_negated:
            continue
        turn = partial(_turned, old, new.name)
        concepts = [new if c.name == old else rewrite(c, turn) for c in concepts]
        rules = [replace(rule, antecedent=rewrite(rule.antecedent, turn)) for rule in rules]
    return tuple(concepts), rules


def _negates(name: str, node: object) -> bool:
    return isinstance(node, Not) and isinstance(node.formula, Atom) and node.formula.name == name


def _turned(old: str, new: str, node: Formula) -> Formula:
    return Atom(new, arguments(node)) if _negates(old, node) else node
