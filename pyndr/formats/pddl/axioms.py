"""Derived predicates, grouped so that those that depend on each other are derived together."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyndr.formats.pddl.domain import parameters
from pyndr.formats.pddl.expressions import Expression
from pyndr.formats.pddl.formulas import FormulaReader
from pyndr.logic.concept import Concept
from pyndr.logic.formula import (
    And,
    Atom,
    ForAll,
    Formula,
    Not,
    Or,
)
from pyndr.logic.ppddl import (
    Conditions,
    counterexample,
    flattened,
)

# Opened disjunctions multiply, so beyond this many they are left as tests.
_MAX_CONJUNCTIONS = 32


class Stratum(NamedTuple):
    """A predicate holds if any of its `axioms` says so. The body of each is a conjunction."""

    axioms: tuple[Concept, ...]
    recursive: bool


def read_axioms(sections: Iterable[Expression], reader: FormulaReader) -> dict[str, Stratum]:
    placed = [(axiom, section) for section in sections for axiom in _axioms(section, reader)]
    uses: dict[str, set[str]] = {axiom.name: set() for axiom, _ in placed}
    for axiom, _ in placed:
        uses[axiom.name].update(n for n, _ in mentions(axiom.body) if n in uses)
    for middle in uses:
        for used in uses.values():
            if middle in used:
                used |= uses[middle]
    for axiom, section in placed:
        for name, positive in mentions(axiom.body):
            if not positive and axiom.name in uses.get(name, ()):
                raise section.error(f"{axiom.name} depends on its own negation")
    return {
        name: Stratum(
            tuple(
                a for a, _ in placed if a.name == name or (a.name in used and name in uses[a.name])
            ),
            name in used,
        )
        for name, used in uses.items()
    }


def _axioms(section: Expression, reader: FormulaReader) -> Iterator[Concept]:
    if len(section) != 3 or not isinstance(head := section[1], Expression) or not head.head:
        raise section.error("expected (:derived (NAME ?x ...) CONDITION)")
    typed = parameters(head[1:], head, reader.kinds)
    scope, variables, typing = reader.bind(typed, head, {})
    bare = Expression([head[0], *(name for name, _ in typed)])
    bare.source, bare.line = head.source, head.line
    name, body = reader.atom(bare, head, scope).name, reader.condition(section[2], section, scope)
    for parts in _opened(body):
        yield Concept(name, variables, And(typing + parts))


def _opened(condition: Formula) -> list[Conditions]:
    """Conjunctions, one of which has a solution exactly when `condition` holds.

    With disjunctions and existentials opened, the facts propose the arguments.
    """
    match condition:
        case Or(parts) if parts:
            return [conjunction for part in parts for conjunction in _opened(part)]
        case Not(ForAll() as universal):
            return _opened(And(counterexample(universal)))
        case And() | Not(Or()):
            found: list[Conditions] = [()]
            for part in flattened(condition):
                choices = _opened(part)
                if len(choices) > 1 and len(found) * len(choices) > _MAX_CONJUNCTIONS:
                    choices = [(part,)]
                found = [before + choice for before in found for choice in choices]
            return found
    return [(condition,)]


def mentions(condition: Formula, positive: bool = True) -> Iterator[tuple[str, bool]]:
    """Each predicate in the condition, and whether it stands under an even number of negations."""
    match condition:
        case Atom(name):
            yield name, positive
        case Not(part):
            yield from mentions(part, not positive)
        case ForAll(_, consequence):
            yield from mentions(consequence, positive)
        case And(parts) | Or(parts):
            for part in parts:
                yield from mentions(part, positive)
