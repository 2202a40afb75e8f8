"""Concept definitions (section 4.4). prolog/formula.pl says what each kind of formula means."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from pyndr.logic.facts import Symbol
from pyndr.logic.rule import Literal, Term, Value, Variable


@dataclass(frozen=True)
class Atom:
    """A predicate with its arguments or, as a side of a comparison, a function with its own."""

    name: str
    args: tuple[Term, ...]


@dataclass(frozen=True)
class Compare:
    op: str
    left: Atom | Value
    right: Atom | Value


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


Formula = Atom | Compare | Not | And | Or | ForAll | Closure | Count


@dataclass(frozen=True)
class Concept:
    """A derived predicate or, if it has a `value`, a derived integer function."""

    name: str
    parameters: tuple[Variable, ...]
    body: Formula
    value: Variable | None = None

    @property
    def symbol(self) -> Symbol:
        kind = "predicate" if self.value is None else "function"
        return Symbol(self.name, len(self.parameters), kind)


def terms(part: Formula | Value) -> Iterator[Value]:
    """Every occurrence of a variable or constant, from left to right."""
    match part:
        case Atom(_, args):
            yield from args
        case Closure(_, start, end):
            yield from (start, end)
        case Compare(_, left, right) | ForAll(left, right) | Count(left, right):
            yield from terms(left)
            yield from terms(right)
        case Not(formula):
            yield from terms(formula)
        case And(formulas) | Or(formulas):
            for formula in formulas:
                yield from terms(formula)
        case _:
            yield part


def mentioned(part: Formula | Value) -> Iterator[str]:
    """The name of every predicate and function in a formula."""
    match part:
        case Atom(name) | Closure(name):
            yield name
        case Compare(_, left, right) | ForAll(left, right):
            yield from mentioned(left)
            yield from mentioned(right)
        case Not(formula) | Count(formula):
            yield from mentioned(formula)
        case And(formulas) | Or(formulas):
            for formula in formulas:
                yield from mentioned(formula)


def with_dependencies(names: Iterable[str], concepts: Mapping[str, Concept]) -> list[Concept]:
    """The named ones of `concepts`, each after all that it is defined from."""
    found: dict[str, Concept] = {}

    def visit(name: str) -> None:
        if name in concepts and name not in found:
            for used in mentioned(concepts[name].body):
                visit(used)
            found[name] = concepts[name]

    for name in names:
        visit(name)
    return list(found.values())


def literal_formula(literal: Literal) -> Formula:
    atom = Atom(literal.name, literal.args)
    affirmed = atom if literal.value is None else Compare(literal.op, atom, literal.value)
    return affirmed if literal.positive else Not(affirmed)
