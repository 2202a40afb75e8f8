"""The conditions and effects of a PPDDL task, as plain data.

A variable is a number that is unique in its task, and a constant is a string. A variable's type is
one more atom, over a relation named by `type_relation`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

Term = int | str
Binding = dict[int, str]


def type_relation(types: Iterable[str]) -> str:
    """No predicate's name has a line break."""
    return "".join(f"\n{kind}" for kind in types)


def relation_types(name: str) -> list[str]:
    """The types of a `type_relation`, and none for a predicate."""
    return name.split("\n")[1:]


class Fluent(NamedTuple):
    name: str
    args: tuple[Term, ...]


class Arithmetic(NamedTuple):
    op: str
    operands: tuple["Quantity", ...]


Quantity = Fluent | Arithmetic | float


class _Condition:
    @cached_property
    def free(self) -> frozenset[int]:
        """The variables that have to be bound before this can be tested."""
        return frozenset(_free(self))


@dataclass(frozen=True)
class Atom(_Condition):
    name: str
    args: tuple[Term, ...]


@dataclass(frozen=True)
class Equal(_Condition):
    args: tuple[Term, Term]


@dataclass(frozen=True)
class Comparison(_Condition):
    op: str
    left: Quantity
    right: Quantity


@dataclass(frozen=True)
class Not(_Condition):
    part: "Condition"


@dataclass(frozen=True)
class And(_Condition):
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Or(_Condition):
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Exists(_Condition):
    """All `parts` hold for some `variables`. A universal is one of these between two negations."""

    variables: tuple[int, ...]
    parts: tuple["Condition", ...]


Condition = Atom | Equal | Comparison | Not | And | Or | Exists


def _free(part: object) -> set[int]:
    match part:
        case Atom(_, args) | Fluent(_, args) | Equal(args):
            return {arg for arg in args if isinstance(arg, int)}
        case Comparison(_, left, right):
            return _free(left) | _free(right)
        case Not(inner):
            return _free(inner)
        case And(parts) | Or(parts):
            return set().union(*map(_free, parts))
        case Arithmetic(_, operands):
            return set().union(*map(_free, operands))
        case Exists(variables, parts):
            return _free(And(parts)).difference(variables)
    return set()


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    match condition:
        case And(parts):
            return tuple(inner for part in parts for inner in conjuncts(part))
        case Not(Or(parts)):
            return conjuncts(And(tuple(map(negation, parts))))
    return (condition,)


def negation(condition: Condition) -> Condition:
    return condition.part if isinstance(condition, Not) else Not(condition)


class Set(NamedTuple):
    atom: Atom
    truth: bool


class Update(NamedTuple):
    """Gives a function the `amount`, or if `relative`, adds that to it."""

    fluent: Fluent
    amount: Quantity
    relative: bool


class Reward(NamedTuple):
    amount: Quantity


class When(NamedTuple):
    """`effects` happen once for each solution of `conditions`, so this is also `forall`."""

    conditions: tuple[Condition, ...]
    effects: "Effects"


class Chance(NamedTuple):
    """The probabilities are positive, and sum to one."""

    probabilities: tuple[float, ...]
    outcomes: tuple["Effects", ...]


Effects = tuple[Set | Update | Reward | When | Chance, ...]


class Operator(NamedTuple):
    """An action's schema. `typing` has one atom for each of the `parameters`."""

    name: str
    parameters: tuple[int, ...]
    typing: tuple[Atom, ...]
    precondition: tuple[Condition, ...]
    effects: Effects


class Axiom(NamedTuple):
    """One way in which a derived predicate holds."""

    name: str
    parameters: tuple[int, ...]
    conditions: tuple[Condition, ...]
