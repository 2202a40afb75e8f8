"""The operators of Figure 7, which make a new concept of one or two literals.

A literal here is a pattern over X, Y and so on, and may be negated. No name of a predicate means
anything to these operators. A new concept's name spells out its definition: `on_some(X)` says that
X is on something, and `some_on(X)` that something is on X.
"""

from collections.abc import Iterator

from pyndr.logic.concept import (
    And,
    Atom,
    Closure,
    Compare,
    Concept,
    Count,
    ForAll,
    Formula,
    Not,
    literal_formula,
)
from pyndr.logic.rule import Literal, Term, Variable

X, Y = Variable(0), Variable(1)
_OPS = {"=": "is", "=<": "at_most", ">=": "at_least"}


def pattern(name: str, arity: int) -> Literal:
    return Literal(name, tuple(map(Variable, range(arity))))


def word(p: Literal) -> str:
    """The literal as part of a name."""
    test = "" if p.value is None else f"_{_OPS[p.op]}_{str(p.value).replace('-', 'minus_')}"
    return f"{p.name}{test}" if p.positive else _opposite(p.name) or f"not_{p.name}{test}"


def _opposite(name: str) -> str | None:
    if name.startswith("some_"):
        return f"no_{name[5:]}"
    return f"{name[:-5]}_none" if name.endswith("_some") else None


def any_object(name: str) -> Concept:
    """True of every object. A quantifier needs it to range over objects that fail a literal."""
    return Concept(name, (X,), Compare("=", X, X))


def graph(f: str, arity: int) -> Concept:
    """An object-valued function as a predicate, which the other operators can then take."""
    *args, value = parameters = tuple(map(Variable, range(arity + 1)))
    return Concept(f"{f}_is", parameters, Compare("=", Atom(f, tuple(args)), value))


def quantify(p: Literal, anything: str) -> Iterator[Concept]:
    """n := QY.p(Y), n(X) := QY.p(X, Y) and n(X) := QY.p(Y, X), for both quantifiers.

    Over a negated literal each is the negation of the other over the plain one, and a rule can
    negate a concept by itself.
    """
    for position, parameters, bound, formula in _over_each_argument(p) if p.positive else ():
        yield Concept(_named("some", p, position), parameters, formula)
        everywhere = ForAll(Atom(anything, (bound,)), formula)
        yield Concept(_named("all", p, position), parameters, everywhere)


def count(p: Literal, anything: str) -> Iterator[Concept]:
    """n := #Y.p(Y), n(X) := #Y.p(X, Y) and n(X) := #Y.p(Y, X), where p may compare a function."""
    for position, parameters, bound, formula in _over_each_argument(p):
        counted = formula if p.positive else And((Atom(anything, (bound,)), formula))
        value = Variable(bound.number + 1)
        yield Concept(_named("count", p, position), parameters, Count(counted, value), value)


def close(p: Literal) -> Iterator[Concept]:
    """n(X, Y) := p+(X, Y) and n(X, Y) := p*(X, Y)."""
    if len(p.args) == 2 and p.positive and p.value is None:
        yield Concept(f"{p.name}_plus", (X, Y), Closure(p.name, X, Y))
        yield Concept(f"{p.name}_star", (X, Y), Closure(p.name, X, Y, reflexive=True))


def conjoin(p: Literal, q: Literal) -> Iterator[Concept]:
    """p and q, with their arguments lined up in each way that Figure 7 has."""

    def both(name: str, first: tuple[Term, ...], second: tuple[Term, ...]) -> Concept:
        parts = (p._replace(args=first), q._replace(args=second))
        formulas = (
            literal_formula(part) for part in sorted(parts, key=lambda part: not part.positive)
        )
        return Concept(name, (X, Y)[: len(second)], And(tuple(formulas)))

    a, b = word(p), word(q)
    match len(p.args), len(q.args):
        case 1, 1:
            yield both(f"{a}_and_{b}", (X,), (X,))
        case 1, 2:
            yield both(f"{a}_and_{b}", (X,), (X, Y))
            yield both(f"{b}_to_{a}", (Y,), (X, Y))
        case 2, 2:
            yield both(f"{a}_and_{b}", (X, Y), (X, Y))
            yield both(f"{a}_and_reverse_{b}", (X, Y), (Y, X))
            yield both(f"{a}_from_self_{b}", (X, Y), (X, X))
            yield both(f"{a}_to_self_{b}", (X, Y), (Y, Y))


def negation(concept: Concept) -> Concept | None:
    """`no_on` for `some_on`, and `on_none` for `on_some`. None for any other kind of concept."""
    name = _opposite(concept.name) if isinstance(concept.body, Atom | Compare) else None
    return Concept(name, concept.parameters, Not(concept.body)) if name else None


def _over_each_argument(
    p: Literal,
) -> Iterator[tuple[int, tuple[Variable, ...], Variable, Formula]]:
    """Each argument in turn becomes the bound variable, and the others become the parameters."""
    for position in reversed(range(len(p.args))):
        *parameters, bound = map(Variable, range(len(p.args)))
        args = (*parameters[:position], bound, *parameters[position:])
        yield position, tuple(parameters), bound, literal_formula(p._replace(args=args))


def _named(quantifier: str, p: Literal, position: int) -> str:
    """The quantifier stands where its variable does."""
    if position == 0:
        return f"{quantifier}_{word(p)}"
    place = "" if position == len(p.args) - 1 else f"_at_{position + 1}"
    return f"{word(p)}_{quantifier}{place}"
