"""When a rule governs an action, as a PDDL condition."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from pyndr.exporting.concepts import Translator
from pyndr.exporting.forms import TRUE, Form, all_of, equal, exists, negated, typed
from pyndr.exporting.independence import are_rivals
from pyndr.formats.prolog_text import variable_names
from pyndr.logic.domain import Typed
from pyndr.logic.formula import (
    And,
    Compare,
    Formula,
    Literals,
    Not,
    Some,
    Term,
    Variable,
    rewrite,
    substitute,
    walk,
)
from pyndr.logic.rule import Antecedent, Each, Rule


class Cover(NamedTuple):
    """A rule covers an action if `condition` holds for some `references`.

    It holds for only one choice of them or, with `each`, one for each choice of its objects.
    """

    references: tuple[Typed, ...]
    condition: Form
    scope: dict[Variable, str]

    @property
    def closed(self) -> Form:
        return exists(self.references, self.condition)


def governs(
    number: int, rules: Mapping[int, Rule], args: Sequence[str], translator: Translator, named: bool
) -> Cover:
    """The rule covers the action and no rival does. If `named`, references are named as printed."""
    rule = rules[number]
    with translator.within(f"rule {number}"):
        cover = covers(rule.antecedent, args, translator, named)
    each = [cover.scope[variable] for variable in rule.antecedent.subjects]
    parts = [cover.condition]
    for n, other in rules.items():
        rival = n != number and are_rivals(number, n, rules)
        if rival and not exclusive(rule.antecedent, other.antecedent):
            with translator.within(f"rule {n}"):
                parts.append(
                    negated(covers(other.antecedent, args, translator, False, each).closed)
                )
    return cover._replace(condition=all_of(*parts))


def covers(
    rule: Antecedent,
    args: Sequence[str],
    translator: Translator,
    named: bool,
    each: Sequence[str] = (),
) -> Cover:
    """`each` are the objects that a rule for each object is asked about, if it is a rival."""
    lexicon = translator.lexicon
    scope = dict(zip(rule.subjects, each, strict=False))
    parts = [
        equal(arg, lexicon.constant(term) if isinstance(term, str) else scope.setdefault(term, arg))
        for term, arg in zip(rule.args, args, strict=True)
    ]

    def holds(literals: Literals) -> Form:
        return translator.condition(And(literals), scope)

    references, printed = [], variable_names(rule.variables)
    for reference in rule.references:
        variable, restriction = reference
        types = lexicon.narrowest(variable, restriction)
        if isinstance(reference, Each):
            if not each:
                references.append(lexicon.variable(types=types))
                scope[variable] = references[-1].name
            parts.append(lexicon.among_objects([scope[variable]], holds(restriction)))
            continue
        other = lexicon.variable(types=types)
        own = lexicon.variable(f"?ref-{printed[variable].lower()}" if named else None, types)
        scope[variable] = other.name
        rival = lexicon.among_objects([other.name], holds(restriction))
        scope[variable] = own.name
        same = equal(other.name, own.name)
        unique = ("forall", typed([other]), same if rival == TRUE else ("imply", rival, same))
        parts += [lexicon.among_objects([own.name], holds(restriction)), unique]
        references.append(own)
    return Cover(tuple(references), all_of(*parts, holds(rule.context)), scope)


def exclusive(first: Antecedent, second: Antecedent) -> bool:
    """Whether it is plain that two rules never cover the same action in the same state."""
    for one, other in zip(first.args, second.args, strict=True):
        if isinstance(one, str) and isinstance(other, str) and one != other:
            return True
    pairs = product(_canonical_literals(first), _canonical_literals(second))
    return any(_contradict(a, b) or _contradict(b, a) for a, b in pairs)


def _canonical_literals(rule: Antecedent) -> Literals:
    """The rule's literals, with each variable replaced by a description that any rule can share."""
    keys: dict[Term, Any] = {
        arg: Variable(at) for at, arg in enumerate(rule.args) if isinstance(arg, Variable)
    }
    for reference in rule.references:
        variable, restriction = reference
        described = substitute(rewrite(restriction, _by_depth), keys | {variable: Variable(-1)})
        is_each = isinstance(reference, Each)
        keys[variable] = (
            ("each", rule.subjects.index(variable)) if is_each else frozenset(described)
        )
    return substitute(rewrite(rule.literals, _by_depth), keys)


def _by_depth(node: object) -> object:
    """Numbers a quantifier's variable by those within it, and below any other variable."""
    if not isinstance(node, Some):
        return node
    depth = sum(isinstance(inner, Some) for inner in walk(node.restriction))
    return substitute(node, {node.variable: Variable(-2 - depth)})


def _contradict(a: Formula, b: Formula) -> bool:
    match a, b:
        case Compare(op, f, int() | float() as m), Compare(other_op, g, int() | float() as n):
            apart = m < n or (m == n and (op == "<" or other_op == ">"))
            return f == g and op in ("=", "<", "=<") and other_op in ("=", ">", ">=") and apart
        case Compare("=", f, str() | int() as m), Compare("=", g, str() | int() as n):
            return f == g and m != n
    return a == Not(b)
