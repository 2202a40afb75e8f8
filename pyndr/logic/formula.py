"""The one tree of formulas (section 4.4). prolog/formula.pl says what each kind means.

Concepts, restrictions and contexts are all made of these nodes. So are the effects of an outcome
(prolog/effects.pl): literals to be made true, Every and OneOf.
The functions below work on any kind of node.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, is_dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from pyndr.logic.facts import Symbol


class Variable(NamedTuple):
    number: int


# In the search, the variable of a restriction that no reference has taken yet.
INNERMOST = Variable(-1)

Term = Variable | str
Value = Variable | str | int | float


@dataclass(frozen=True)
class Atom:
    """A predicate with its arguments or, as a side of a comparison, a function with its own."""

    name: str
    args: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Arithmetic:
    """`op` is `+`, `-` or `*`. A rule's has two operands; PPDDL allows any number, and `/`.

    The formula of a probability may also have `/` and `^`, and `logistic` with one operand.
    """

    op: str
    operands: tuple["Quantity", ...]


@dataclass(frozen=True)
class HowMany:
    """The number of choices of objects for `variables` that satisfy `restriction`."""

    variables: tuple[Variable, ...]
    restriction: "Literals"


Quantity = Atom | Arithmetic | HowMany | Value


@dataclass(frozen=True)
class Compare:
    """`op` is one of `=`, `<`, `=<`, `>` and `>=`."""

    op: str
    left: Quantity
    right: Quantity


@dataclass(frozen=True)
class Not:
    formula: "Formula"


@dataclass(frozen=True)
class And:
    formulas: tuple["Formula", ...]


@dataclass(frozen=True)
class Or:
    formulas: tuple["Formula", ...]


@dataclass(frozen=True)
class ForAll:
    condition: "Formula"
    consequence: "Formula"


@dataclass(frozen=True)
class Closure:
    """One or more steps of the predicate `name`, or if `reflexive`, zero or more."""

    name: str
    start: Term
    end: Term
    reflexive: bool = False


@dataclass(frozen=True)
class Count:
    formula: "Formula"
    result: Variable | int


@dataclass(frozen=True)
class Some:
    """Some object satisfies `restriction`. The variable means nothing outside this node."""

    variable: Variable
    restriction: "Literals"


@dataclass(frozen=True)
class Every:
    """An effect: `effects` happen to each object that satisfies `restriction`."""

    variable: Variable
    restriction: "Literals"
    effects: "Literals" = ()


@dataclass(frozen=True)
class OneOf:
    """An effect: `effects` happen to one of those objects at random, if there is any."""

    variable: Variable
    restriction: "Literals"
    effects: "Literals" = ()


@dataclass(frozen=True)
class IsAction:
    """In a rule for every action: that `action` has `name` and `args`, but for those `ignored`."""

    action: Variable
    name: str
    args: tuple[Term, ...] = ()
    ignored: tuple[Variable, ...] = ()


Quantified = Some | Every | OneOf
Formula = Atom | Compare | Not | And | Or | ForAll | Closure | Count | Quantified | IsAction
Literals = tuple[Formula, ...]
Tree = TypeVar("Tree")

# These fields describe their node. Every other field holds terms or formulas.
_LABELS = ("name", "op", "reflexive")


def negate(formula: Formula) -> Formula:
    return formula.formula if isinstance(formula, Not) else Not(formula)


def affirmed(formula: Formula) -> Formula:
    """The literal without its negation, if it has one."""
    return formula.formula if isinstance(formula, Not) else formula


def signed_like(literal: Formula, formula: Formula) -> Formula:
    """`formula`, negated if `literal` is."""
    return Not(formula) if isinstance(literal, Not) else formula


def name_of(literal: Formula) -> str | None:
    """The name in a literal such as `X = dock` or `X ≠ dock`."""
    match affirmed(literal):
        case Compare("=", Variable(), str() as name):
            return name
    return None


def conjuncts(formula: Formula) -> Literals:
    return formula.formulas if isinstance(formula, And) else (formula,)


def walk(tree: object) -> Iterator[Any]:
    """Every node and term of a formula, or of a tuple of them, from left to right."""
    if isinstance(tree, tuple) and not isinstance(tree, Variable):
        for part in tree:
            yield from walk(part)
        return
    yield tree
    if is_dataclass(tree):
        yield from walk(tuple(part for key, part in vars(tree).items() if key not in _LABELS))


def rewrite(tree: Tree, change: Callable[[Any], Any]) -> Tree:
    """The tree with `change` applied to every term and node, the innermost first."""
    node: Any = tree
    if is_dataclass(tree):
        fields = vars(tree).items()
        node = type(node)(*(x if key in _LABELS else rewrite(x, change) for key, x in fields))
    elif isinstance(tree, tuple) and not isinstance(tree, Variable):
        node = getattr(tree, "_make", tuple)(rewrite(part, change) for part in tree)
    changed: Tree = change(node)
    return changed


def substitute(tree: Tree, substitution: Mapping[Term, Term]) -> Tree:
    return rewrite(tree, lambda x: substitution.get(x, x) if isinstance(x, Variable | str) else x)


@lru_cache(maxsize=1 << 14)
def terms(formula: Formula) -> tuple[Value, ...]:
    """Every occurrence of a variable or a constant."""
    return tuple(part for part in walk(formula) if not is_dataclass(part))


@lru_cache(maxsize=1 << 14)
def arguments(formula: Formula) -> tuple[Term, ...]:
    """The terms that predicates and functions are applied to, and so not a function's value."""
    match formula:
        case Atom(_, args) | Compare(_, Atom(_, args), int() | float() | str() | Variable()):
            return args
    return tuple(arg for node in walk(formula) if isinstance(node, Atom) for arg in node.args)


@lru_cache(maxsize=1 << 14)
def symbols(formula: Formula) -> tuple[Symbol, ...]:
    """Every occurrence of a predicate or a function."""
    # The search asks this of thousands of literals, nearly all of these two kinds.
    match formula:
        case Atom(name, args):
            return (Symbol(name, len(args)),)
        case Compare(_, Atom(name, args), int() | float() | str() | Variable()):
            return (Symbol(name, len(args), "function"),)
    nodes = list(walk(formula))
    sides = [side for x in nodes if isinstance(x, Compare) for side in (x.left, x.right)]
    sides += [side for x in nodes if isinstance(x, Arithmetic) for side in x.operands]
    return tuple(
        Symbol(x.name, len(x.args), "function" if x in sides else "predicate")
        if isinstance(x, Atom)
        else Symbol(x.name, 2)
        for x in nodes
        if isinstance(x, Atom | Closure)
    )


def mentioned(*formulas: Formula) -> list[str]:
    """The names of the predicates and functions in the formulas."""
    return [symbol.name for formula in formulas for symbol in symbols(formula)]


def size(formulas: Literals) -> int:
    """How many literals they have. A quantifier has those of its restriction and its effects."""
    total = len(formulas)
    for formula in formulas:
        if isinstance(node := affirmed(formula), Some):
            total += size(node.restriction) - 1
        elif isinstance(node, Every | OneOf):
            total += size(node.restriction + node.effects) - 1
        elif isinstance(node, Compare) and isinstance(node.left, HowMany):
            total += size(node.left.restriction) - 1
    return total


def simple_effects(effects: Literals) -> Iterator[Formula]:
    """The effects that are literals, those inside a quantifier included."""
    for effect in effects:
        if isinstance(effect, Every | OneOf):
            yield from simple_effects(effect.effects)
        else:
            yield effect
