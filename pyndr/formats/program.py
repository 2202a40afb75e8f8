"""Concepts as a program that plain Prolog runs.

A closure becomes the textbook recursion, and a function a predicate with one more argument.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from pyndr.formats.prolog_text import atom, concept_text
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import (
    And,
    Atom,
    Closure,
    Compare,
    Count,
    Formula,
    Or,
    Variable,
    conjuncts,
    mentioned,
    rewrite,
    terms,
    walk,
)

X, Y, Z = map(Variable, range(3))


def program_text(
    concepts: Sequence[Concept], primitives: Sequence[Symbol], taken: Collection[str]
) -> str:
    """The first of `concepts` is asked about given objects. Helpers get names not yet `taken`."""
    program = _Program(concepts, {*taken, *(concept.name for concept in concepts)})
    clauses = [clause for concept in concepts for clause in program.clauses(concept)]
    for (step, reflexive), name in program.closures.items():
        clauses += _recursion(name, step, reflexive)
    if any(program.objects in mentioned(clause.body) for clause in clauses):
        clauses += _objects(program.objects, primitives)
    # A table ends a chain that goes round in a circle, and counts an answer only once.
    counts = [node for clause in clauses for node in walk(clause.body) if isinstance(node, Count)]
    tabled = {*program.closures.values(), *mentioned(*counts)}
    paragraphs: dict[str, list[str]] = {}
    for clause in sorted(clauses, key=lambda clause: clause.name != concepts[0].name):
        table = f":- table {atom(clause.name)}/{len(clause.parameters)}."
        lines = paragraphs.setdefault(clause.name, [table] * (clause.name in tabled))
        lines.append(concept_text(clause).replace(" :- .", "."))
    return "\n\n".join(map("\n".join, paragraphs.values()))


class _Program:
    def __init__(self, concepts: Sequence[Concept], taken: set[str]) -> None:
        self._taken, self._main = taken, concepts[0].name
        self.objects = self._unused("anything")
        names = [concept.name for concept in concepts]
        self.closures: dict[tuple[str, bool], str] = {}
        for concept in concepts:
            match concept.body:
                case Closure(step, start, end, reflexive) if concept.parameters == (start, end):
                    if names.count(concept.name) == 1:
                        self.closures.setdefault((step, reflexive), concept.name)

    def clauses(self, concept: Concept) -> Iterator[Concept]:
        if concept.name in self.closures.values():
            return
        numbers = [node.number for node in walk(concept) if isinstance(node, Variable)]
        fresh = map(Variable, count(max(numbers, default=0) + 1))
        goals = conjuncts(rewrite(concept.body, lambda node: self._plain(node, fresh)))
        # A helper may be called with unbound arguments, which a test alone would not bind.
        tests = [goal for goal in conjuncts(concept.body) if not _binds(goal)]
        bound = {term for goal in conjuncts(concept.body) if _binds(goal) for term in terms(goal)}
        if tests and concept.name != self._main:
            unbound = (x for x in concept.parameters if x not in bound)
            goals = (*(Atom(self.objects, (x,)) for x in unbound), *goals)
        flat = tuple(part for goal in goals for part in conjuncts(goal))
        parameters = (*concept.parameters, *filter(None, [concept.value]))
        yield Concept(concept.name, parameters, flat[0] if len(flat) == 1 else And(flat))

    def _plain(self, node: Any, fresh: Iterator[Variable]) -> Any:
        if isinstance(node, Closure):
            key = node.name, node.reflexive
            if key not in self.closures:
                self.closures[key] = self._unused(f"{node.name}_{'star' if key[1] else 'plus'}")
            return Atom(self.closures[key], (node.start, node.end))
        if isinstance(node, Compare):
            sides = [side for side in (node.left, node.right) if isinstance(side, Atom)]
            values: dict[Any, Variable] = {side: next(fresh) for side in sides}
            calls = (replace(side, args=(*side.args, values[side])) for side in sides)
            test = Compare(node.op, *(values.get(side, side) for side in (node.left, node.right)))
            return And((*calls, test)) if sides else node
        return node

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}_2") if name in self._taken else name


def _binds(goal: Formula) -> bool:
    from_each = isinstance(goal, Or) and all(map(_binds, goal.formulas))
    return from_each or isinstance(goal, Atom | Closure)


def _recursion(name: str, step: str, reflexive: bool) -> list[Concept]:
    base = (
        Concept(name, (X, X), And(())) if reflexive else Concept(name, (X, Y), Atom(step, (X, Y)))
    )
    return [base, Concept(name, (X, Y), And((Atom(step, (X, Z)), Atom(name, (Z, Y)))))]


def _objects(name: str, primitives: Sequence[Symbol]) -> Iterator[Concept]:
    """An object is whatever a fact mentions."""
    for symbol in primitives:
        args = tuple(map(Variable, range(symbol.arity)))
        yield from (Concept(name, (arg,), Atom(symbol.name, args)) for arg in args)
