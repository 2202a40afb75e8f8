"""What PPDDL adds to the tree of formula.py: its own kinds of effect.

A variable's number is unique in its task, and its type is one more atom, over a relation named by
`type_relation`. `(forall (?x - t) F)` is a ForAll whose condition is that atom, and `exists` is a
negated ForAll. An effect that is an Atom adds a fact, and its negation deletes the fact.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple
from weakref import finalize

from pyndr.logic.formula import (
    And,
    Atom,
    ForAll,
    Formula,
    Not,
    Or,
    Quantity,
    Variable,
    conjuncts,
    negate,
    walk,
)

Conditions = tuple[Formula, ...]


@dataclass(frozen=True)
class NumericEffect:
    """`op` is `assign` or `increase`."""

    op: str
    function: Atom
    amount: Quantity


@dataclass(frozen=True)
class RewardEffect:
    amount: Quantity


@dataclass(frozen=True)
class ConditionalEffect:
    """`effects` happen once for each solution of `conditions`, so this is `when` and `forall`."""

    conditions: Conditions
    effects: "Effects"


@dataclass(frozen=True)
class ProbabilisticEffect:
    """The probabilities are positive, and sum to one."""

    probabilities: tuple[float, ...]
    outcomes: tuple["Effects", ...]


Effects = tuple[
    Atom | Not | NumericEffect | RewardEffect | ConditionalEffect | ProbabilisticEffect, ...
]


class ActionSchema(NamedTuple):
    """`typing` has one atom for each of the `parameters`."""

    name: str
    parameters: tuple[Variable, ...]
    typing: tuple[Atom, ...]
    precondition: Conditions
    effects: Effects


def type_relation(types: Iterable[str]) -> str:
    """A name that no predicate can have, since it has line breaks."""
    return "".join(f"\n{kind}" for kind in types)


def relation_types(name: str) -> list[str]:
    """The types of a `type_relation`, and none for a predicate."""
    return name.split("\n")[1:]


def flattened(condition: Formula) -> Conditions:
    """The conjuncts at any depth, with negated disjunctions opened by De Morgan's law."""
    match condition:
        case And(parts):
            return tuple(inner for part in parts for inner in flattened(part))
        case Not(Or(parts)):
            return flattened(And(tuple(map(negate, parts))))
    return (condition,)


def counterexample(universal: ForAll) -> Conditions:
    """The conditions that have a solution exactly when `universal` is false."""
    return conjuncts(universal.condition) + conjuncts(negate(universal.consequence))


# By identity, since hashing a formula visits all of it, and every join asks.
_free: dict[int, frozenset[Variable]] = {}


def free_variables(condition: Formula) -> frozenset[Variable]:
    """Those that have to be bound before the condition can be tested."""
    if (key := id(condition)) not in _free:
        nodes = list(walk(condition))
        quantified = walk(tuple(node.condition for node in nodes if isinstance(node, ForAll)))
        _free[key] = frozenset(x for x in nodes if isinstance(x, Variable)).difference(quantified)
        finalize(condition, _free.pop, key)
    return _free[key]
