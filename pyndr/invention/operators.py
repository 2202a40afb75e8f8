"""The operators of Figure 7, which make a new concept of one or two literals.

A literal here is a pattern over X, Y and so on, and may be negated. No name of a predicate means
anything to these operators. A new concept's name spells out its definition: `on_some(X)` says that
X is on something, and `some_on(X)` that something is on X.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from pyndr.logic.concept import Concept
from pyndr.logic.formula import (
    And,
    Atom,
    Closure,
    Compare,
    Count,
    ForAll,
    Formula,
    Not,
    Term,
    Variable,
    affirmed,
    arguments,
    mentioned,
    substitute,
)

X, Y = Variable(0), Variable(1)
_OPS = {"=": "is", "=<": "at_most", ">=": "at_least"}


def apply_operators(literals: Sequence[Formula], anything: str) -> Iterator[Concept]:
    """Figure 7: every concept that one operator makes of `literals`."""
    for p in literals:
        yield from quantify(p, anything)
        yield from close(p)
        yield from count(p, anything)
    for p, q in signed_pairs(literals, literals):
        yield from conjoin(p, q)


def pattern(name: str, places: int) -> Atom:
    return Atom(name, tuple(map(Variable, range(places))))


def arity(p: Formula) -> int:
    return len(arguments(p))


def word(p: Formula) -> str:
    """The literal as part of a name."""
    [name], test = mentioned(p), affirmed(p)
    if isinstance(test, Compare):
        name += f"_{_OPS[test.op]}_{str(test.right).replace('-', 'minus_')}"
    return _opposite(mentioned(p)[0]) or f"not_{name}" if isinstance(p, Not) else name


def _opposite(name: str) -> str | None:
    if name.startswith("some_"):
        return f"no_{name[5:]}"
    return f"{name[:-5]}_none" if name.endswith("_some") else None


def any_object(name: str) -> Concept:
    """True of every object. A quantifier needs it to range over objects that fail a literal."""
    return Concept(name, (X,), Compare("=", X, X))


def graph(f: str, places: int) -> Concept:
    """An object-valued function as a predicate, which the other operators can then take."""
    *args, value = parameters = tuple(map(Variable, range(places + 1)))
    return Concept(f"{f}_is", parameters, Compare("=", Atom(f, tuple(args)), value))


def quantify(p: Formula, anything: str) -> Iterator[Concept]:
    """n := QY.p(Y), n(X) := QY.p(X, Y) and n(X) := QY.p(Y, X), for both quantifiers.

    Over a negated literal each is the negation of the other over the plain one, and a rule can
    negate a concept by itself.
    """
    for position, parameters, bound, formula in (
        _over_each_argument(p) if not isinstance(p, Not) else ()
    ):
        yield Concept(_named("some", p, position), parameters, formula)
        everywhere = ForAll(Atom(anything, (bound,)), formula)
        yield Concept(_named("all", p, position), parameters, everywhere)


def project(p: Formula) -> Iterator[Concept]:
    """Those of `quantify` that say "some"."""
    return (c for c in quantify(p, "") if not isinstance(c.body, ForAll))


def count(p: Formula, anything: str) -> Iterator[Concept]:
    """n := #Y.p(Y), n(X) := #Y.p(X, Y) and n(X) := #Y.p(Y, X), where p may compare a function."""
    for position, parameters, bound, formula in _over_each_argument(p):
        counted = And((Atom(anything, (bound,)), formula)) if isinstance(p, Not) else formula
        value = Variable(bound.number + 1)
        yield Concept(_named("count", p, position), parameters, Count(counted, value), value)


def close(p: Formula) -> Iterator[Concept]:
    """n(X, Y) := p+(X, Y) and n(X, Y) := p*(X, Y)."""
    if isinstance(p, Atom) and len(p.args) == 2:
        yield Concept(f"{p.name}_plus", (X, Y), Closure(p.name, X, Y))
        yield Concept(f"{p.name}_star", (X, Y), Closure(p.name, X, Y, reflexive=True))


def conjoin(p: Formula, q: Formula) -> Iterator[Concept]:
    """p and q, with their arguments lined up in each way that Figure 7 has."""

    def both(name: str, first: tuple[Term, ...], second: tuple[Term, ...]) -> Concept:
        parts = (_applied(p, first), _applied(q, second))
        formulas = sorted(parts, key=lambda part: isinstance(part, Not))
        return Concept(name, (X, Y)[: len(second)], And(tuple(formulas)))

    a, b = word(p), word(q)
    match arity(p), arity(q):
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


def signed_pairs(
    these: Sequence[Formula], those: Sequence[Formula]
) -> Iterator[tuple[Formula, Formula]]:
    """What to conjoin, the earliest first. A unary literal may be negated, or one of two binary."""
    numbered = list(enumerate(these))
    pairs = combinations(numbered, 2) if these is those else product(numbered, enumerate(those))
    for (_, p), (_, q) in sorted(pairs, key=lambda pair: pair[0][0] + pair[1][0]):
        p, q = sorted((p, q), key=arity)
        if mentioned(p) == mentioned(q) and arity(p) == 1:
            continue
        for first, second in product(_signs(p), _signs(q)):
            if arity(q) == 1 or second is q or (arity(p) == 2 and first is p):
                yield first, second


def _signs(p: Formula) -> tuple[Formula, ...]:
    return (p, Not(p)) if isinstance(p, Atom) else (p,)


def _applied(p: Formula, args: tuple[Term, ...]) -> Formula:
    return substitute(p, dict(zip(arguments(p), args, strict=True)))


def negation(concept: Concept) -> Concept | None:
    """`no_on` for `some_on`, and `on_none` for `on_some`. None for any other kind of concept."""
    name = _opposite(concept.name) if isinstance(concept.body, Atom | Compare) else None
    return Concept(name, concept.parameters, Not(concept.body)) if name else None


def _over_each_argument(
    p: Formula,
) -> Iterator[tuple[int, tuple[Variable, ...], Variable, Formula]]:
    """Each argument in turn becomes the bound variable, and the others become the parameters."""
    for position in reversed(range(arity(p))):
        *parameters, bound = map(Variable, range(arity(p)))
        args = (*parameters[:position], bound, *parameters[position:])
        yield position, tuple(parameters), bound, _applied(p, args)


def _named(quantifier: str, p: Formula, position: int) -> str:
    """The quantifier stands where its variable does."""
    if position == 0:
        return f"{quantifier}_{word(p)}"
    place = "" if position == arity(p) - 1 else f"_at_{position + 1}"
    return f"{word(p)}_{quantifier}{place}"
