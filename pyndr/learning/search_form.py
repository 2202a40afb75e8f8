"""Between a rule as a model has it and as the search holds it.

The search numbers an argument's variable by its position, and references after those. It holds a
recurring name as a reference, `{ Z : Z = dock }`, so that all its operators work on names too. Its
quantifiers have negative variables, so that they never meet those of references.
"""

from collections.abc import Sequence
from typing import Any

from pyndr.learning.scoring import Draft, ranges_of
from pyndr.logic.formula import (
    INNERMOST,
    Compare,
    Every,
    Literals,
    OneOf,
    Quantity,
    Some,
    Term,
    Variable,
    rewrite,
    substitute,
    walk,
)
from pyndr.logic.rule import Antecedent, Reference, Rule


def as_written(
    antecedent: Antecedent, outcomes: Sequence[Literals], chance: Quantity | None
) -> tuple[Antecedent, tuple[Literals, ...], Quantity | None]:
    """Puts names in their places and numbers the variables."""
    terms: dict[Term, Term] = {}
    for variable, restriction in antecedent.references:
        match restriction:
            case (Compare("=", same, str() as name),) if same == variable:
                terms[variable] = name
    references = tuple(r for r in antecedent.references if r.variable not in terms)
    antecedent = antecedent._replace(references=references)
    terms |= {variable: Variable(n) for n, variable in enumerate(antecedent.variables)}
    outer, inner = (Variable(len(antecedent.variables) + n) for n in (0, 1))
    terms |= {x.variable: outer for x in walk(tuple(outcomes)) if isinstance(x, Every | OneOf)}
    antecedent, chance = substitute((antecedent, chance), terms | {INNERMOST: outer})
    effects = substitute(tuple(outcomes), terms | {INNERMOST: inner})
    return rewrite((antecedent, effects, chance), _earliest_first)


def _earliest_first(node: Any) -> Any:
    """`X = dock` and `X = Y`, not the other way round."""
    match node:
        case Compare("=", Variable() as left, Variable() as right) if right < left:
            return Compare("=", right, left)
        case Compare("=", str() as name, right):
            return Compare("=", right, name)
    return node


def as_searched(rule: Rule, recurring: Sequence[str]) -> Draft:
    """The inverse, for a model to go on from. Its outcomes are induced anew."""
    args, references, context = rule.antecedent
    ranges = tuple(
        substitute(x, {x.variable: Variable(-2 - n)})
        for n, x in enumerate(ranges_of(rule.effects))
        if isinstance(x, Every | OneOf)
    )
    names = [name for name in rule.constants if name in recurring and name not in args]
    later: list[Term] = [*names, *(reference.variable for reference in references)]
    terms: dict[Term, Term] = {a: Variable(args.index(a)) for a in args if isinstance(a, Variable)}
    terms |= {term: Variable(n) for n, term in enumerate(later, len(args))}
    named = (Variable(n) for n in range(len(args), len(args) + len(names)))
    first = tuple(Reference(v, (Compare("=", v, c),)) for v, c in zip(named, names, strict=True))
    parts = rewrite((args, references, context, ranges), _innermost)
    args, references, context, ranges = substitute(parts, terms)
    return Draft(Antecedent(args, first + references, context), ranges)


def _innermost(node: Any) -> Any:
    return substitute(node, {node.variable: INNERMOST}) if isinstance(node, Some) else node
