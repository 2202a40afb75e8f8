"""The operators that Figure 7 lacks: composition and disjunction.

A relation here is a pattern over X and Y, in either order: `parent(Y, X)` is the converse of
`parent(X, Y)`.
"""

from collections.abc import Iterator

from pyndr.invention.operators import X, Y, word
from pyndr.logic.concept import Concept
from pyndr.logic.formula import And, Compare, Formula, Not, Or, Variable, arguments, substitute

Z = Variable(2)


def converse(p: Formula) -> Formula:
    return substitute(p, {X: Y, Y: X})


def compose(p: Formula, q: Formula) -> Iterator[Concept]:
    """n(X, Y) := p(X, Z), q(Z, Y), through any Z.

    There and back again always leads to the start, so that path also comes with X and Y distinct.
    """
    steps = (substitute(p, {Y: Z}), substitute(q, {X: Z}))
    name = f"{word(p)}_twice" if p == q else f"{_word(p)}_then_{_word(q)}"
    if _word(p) == f"{_word(q)}_twice":
        name = f"{word(q)}_thrice"
    yield Concept(name, (X, Y), And(steps))
    if q == converse(p):
        name = f"same_{word(p)}" if _is_converse(p) else f"{word(p)}_same"
        yield Concept(name, (X, Y), And((*steps, Not(Compare("=", X, Y)))))


def image(p: Formula, q: Formula) -> Concept:
    """n(X) := p(X, Y), q(Y): the composition of a relation with a property."""
    name = f"{word(q)}_{word(p)}" if _is_converse(p) else f"{word(p)}_{word(q)}"
    parts = (p, substitute(q, {X: Y}))
    is_first = _is_converse(p) and not isinstance(q, Not)
    return Concept(name, (X,), And(parts[::-1] if is_first else parts))


def disjoin(p: Formula, q: Formula) -> Concept:
    """n := p or q, for two properties or two relations."""
    name = f"{word(p)}_either_way" if q == converse(p) else f"{word(p)}_or_{_word(q)}"
    return Concept(name, (X, Y)[: len(arguments(p))], Or((p, q)))


def _is_converse(p: Formula) -> bool:
    return arguments(p) == (Y, X)


def _word(p: Formula) -> str:
    return f"reverse_{word(p)}" if _is_converse(p) else word(p)
