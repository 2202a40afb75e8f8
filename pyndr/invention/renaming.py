"""Changing what concepts are called, in their definitions and in the rules that use them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from pyndr.errors import PyndrError
from pyndr.invention.operators import negation
from pyndr.logic.concept import (
    And,
    Atom,
    Closure,
    Compare,
    Concept,
    Count,
    ForAll,
    Not,
    Or,
    mentioned,
)
from pyndr.logic.facts import check_name
from pyndr.logic.rule import Literals, Rule

if TYPE_CHECKING:
    from pyndr.model import Model


class _Change(NamedTuple):
    """A concept's new name. If `negated`, the new concept is the negation of the old."""

    name: str
    negated: bool = False


def rename(model: "Model", names: Mapping[str, str]) -> "Model":
    old = [concept.name for concept in model.concepts]
    for name, new in names.items():
        if name not in old:
            raise PyndrError(
                f"there is no concept {name}; the model has {', '.join(old) or 'none'}"
            )
        if not any(letter.isalnum() for letter in check_name(new)):
            raise PyndrError(f"the name {new!r} has no letter or digit")
    others = {symbol.name for symbol in model.vocabulary}
    others.update(name for concept in model.concepts for name in mentioned(concept.body))
    others.update(literal.name for rule in model.rules for literal in rule.antecedent.literals)
    after = [*others.difference(old), *(names.get(name, name) for name in old)]
    for new in names.values():
        if after.count(new) > 1:
            raise PyndrError(f"the name {new} is taken")
    changes = {name: _Change(new) for name, new in names.items()}
    concepts = tuple(_in_concept(concept, changes) for concept in model.concepts)
    return replace(model, concepts=concepts, rules=tuple(_in_rule(r, changes) for r in model.rules))


def plainer_concepts(
    concepts: Sequence[Concept], rules: Sequence[Rule], fixed: set[str]
) -> tuple[tuple[Concept, ...], list[Rule]]:
    """Turns round each invented concept that is only ever negated: `not some_on` is `no_on`."""
    concepts, rules = list(concepts), list(rules)
    for i in range(len(concepts)):
        old, new = concepts[i].name, negation(concepts[i])
        taken = fixed | {concept.name for concept in concepts}
        in_rules = [x.positive for rule in rules for x in rule.antecedent.literals if x.name == old]
        in_concepts = [_is_affirmed(concept.body, old) for concept in concepts]
        if old in fixed or new is None or new.name in taken or any(in_rules) or any(in_concepts):
            continue
        changes = {old: _Change(new.name, negated=True)}
        concepts = [new if c.name == old else _in_concept(c, changes) for c in concepts]
        rules = [_in_rule(rule, changes) for rule in rules]
    return tuple(concepts), rules


def _is_affirmed(formula: Any, name: str) -> bool:
    """Whether `name` occurs other than as a negated conjunct of the whole definition."""
    parts = formula.formulas if isinstance(formula, And) else (formula,)
    plain = (p for p in parts if not (isinstance(p, Not) and isinstance(p.formula, Atom)))
    return any(name in mentioned(part) for part in plain) or (
        isinstance(formula, Not) and name in mentioned(formula)
    )


def _in_rule(rule: Rule, changes: Mapping[str, _Change]) -> Rule:
    def changed(literals: Literals) -> Literals:
        found = ((x, changes.get(x.name, _Change(x.name))) for x in literals)
        return tuple(x._replace(name=c.name, positive=x.positive != c.negated) for x, c in found)

    args, references, context = rule.antecedent
    references = tuple(r._replace(restriction=changed(r.restriction)) for r in references)
    return replace(rule, antecedent=type(rule.antecedent)(args, references, changed(context)))


def _in_concept(concept: Concept, changes: Mapping[str, _Change]) -> Concept:
    def new(name: str) -> str:
        return changes[name].name if name in changes else name

    def changed(part: Any) -> Any:
        match part:
            case Not(Atom(name) as atom) if name in changes and changes[name].negated:
                return changed(atom)
            case Atom(name) | Closure(name):
                return replace(part, name=new(name))
            case Compare(op, left, right):
                return Compare(op, changed(left), changed(right))
            case ForAll(condition, consequence):
                return ForAll(changed(condition), changed(consequence))
            case Not(formula) | Count(formula):
                return replace(part, formula=changed(formula))
            case And(formulas) | Or(formulas):
                return replace(part, formulas=tuple(map(changed, formulas)))
        return part

    return replace(concept, name=new(concept.name), body=changed(concept.body))
