"""Which of a model's functions become numeric fluents, and which become relations.

A model does not say what values a function has, so this goes by how the function is used.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping

from pyndr.errors import PyndrError
from pyndr.logic import formula as c
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Variable
from pyndr.logic.rule import Rule


def numeric_functions(
    rules: Iterable[Rule], concepts: Mapping[str, Concept], conditions: c.Literals
) -> dict[str, bool]:
    """Whether each function that the rules, concepts and conditions use is numeric."""
    uses = _Uses(concepts)
    for rule in rules:
        uses.note(c.And(rule.tests + rule.effects), None)
        for _, effects in rule.outcomes:
            for name in _lost(effects):
                uses.group(name).add("lost")
    uses.note(c.And(conditions), "")
    for concept in concepts.values():
        uses.note(concept.body, concept.name)
        for parameter in concept.parameters:
            uses.group((concept.name, parameter)).add("name")
    return {name: _is_numeric(name, uses.group(name)) for name in uses.functions}


def _lost(effects: c.Literals) -> Iterator[str]:
    """The functions that the effects may leave without a value."""
    assigned = {effect.left for effect in effects if isinstance(effect, c.Compare)}
    for effect in effects:
        match effect:
            case c.Not(c.Compare(_, c.Atom(name) as function)) if function not in assigned:
                yield name
            case c.Every(_, _, inner) | c.OneOf(_, _, inner):
                yield from _lost(inner)


def _is_numeric(name: str, marks: set[Hashable]) -> bool:
    if "ordered" in marks and "name" in marks:
        raise PyndrError(f"PDDL cannot say the function {name}: it is both a number and a name")
    if "ordered" in marks and "lost" in marks:
        raise PyndrError(f"PDDL cannot say the function {name}: a number cannot lose its value")
    return "ordered" in marks or ("number" in marks and not marks & {"name", "lost"})


class _Uses:
    """Functions and variables that are ever equated share one group of marks."""

    def __init__(self, concepts: Mapping[str, Concept]) -> None:
        self._concepts = concepts
        self._groups: dict[Hashable, set[Hashable]] = {}
        self.functions: dict[str, None] = {}

    def group(self, key: Hashable) -> set[Hashable]:
        return self._groups.setdefault(key, set())

    def note(self, formula: c.Formula, owner: str | None) -> None:
        """`owner` is the concept that the formula stands in, or None in a rule."""
        for node in c.walk(formula):
            match node:
                case c.Atom() | c.Closure():
                    for term in c.terms(node):
                        self._side(term, owner).add("name")
                case c.Compare(op, left, right):
                    first, second = self._side(left, owner), self._side(right, owner)
                    first |= second if op == "=" else {*second, "ordered"}
                    self._groups = {k: first if g is second else g for k, g in self._groups.items()}
                case c.Arithmetic(_, operands):
                    for operand in operands:
                        self._side(operand, owner).add("ordered")
                case c.Count(_, result):
                    self._side(result, owner).add("number")

    def _side(self, side: c.Quantity, owner: str | None) -> set[Hashable]:
        if isinstance(side, c.Arithmetic):
            return {"ordered"}
        if isinstance(side, c.HowMany):
            return {"number"}
        if isinstance(side, c.Atom):
            if side.name in self._concepts:
                return {"number"}
            self.functions[side.name] = None
            return self.group(side.name)
        if isinstance(side, Variable) and owner is not None:
            return self.group((owner, side))
        return {"number" if isinstance(side, int | float) else "name"}
