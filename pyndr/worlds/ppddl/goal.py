"""A problem's goal as text in the concept language."""

from collections.abc import Mapping, Sequence
from itertools import count

from pyndr.errors import PyndrError
from pyndr.formats.pddl.names import unescape
from pyndr.formats.pddl.task import Task
from pyndr.formats.prolog_text import atom
from pyndr.logic.domain import OBJECT
from pyndr.logic.formula import (
    And,
    Atom,
    Compare,
    ForAll,
    Formula,
    Not,
    Or,
    Term,
    Variable,
    conjuncts,
)
from pyndr.logic.ppddl import (
    Arithmetic,
    Quantity,
    counterexample,
    flattened,
    free_variables,
    relation_types,
    type_relation,
)

_TRUE, _FALSE = "0 = 0", "0 = 1"

VariableNames = Mapping[Variable, str]


def goal_text(task: Task) -> str | None:
    return None if task.goal is None else _GoalWriter(task).all_of(flattened(task.goal), {})


class _GoalWriter:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._fresh = (f"X{number}" for number in count(1))

    def all_of(self, parts: Sequence[Formula], names: VariableNames) -> str:
        """Variables that have no name yet get one, and are bound before anything tests them."""
        new = sorted(free_variables(And(tuple(parts))).difference(names))
        names = {**names, **dict(zip(new, self._fresh, strict=False))}
        atoms = [part for part in parts if self._binds(part)]
        bound = free_variables(And(tuple(atoms)))
        goals = [self._goal(part, names) for part in atoms]
        for variable in new:
            if variable not in bound:
                goals.append(
                    _either([f"{names[variable]} = {atom(o)}" for o in self._task.objects])
                )
        anything = type_relation([OBJECT])
        tests = [p for p in parts if p not in atoms and getattr(p, "name", "") != anything]
        return ", ".join(goals + [self._goal(part, names) for part in tests]) or _TRUE

    def _binds(self, part: Formula) -> bool:
        return (
            isinstance(part, Atom)
            and part.name not in self._task.derived
            and OBJECT not in relation_types(part.name)
        )

    def _goal(self, condition: Formula, names: VariableNames) -> str:
        match condition:
            case Atom(name, args) if name in self._task.derived:
                return self._expanded(name, [_term(arg, names) for arg in args])
            case Atom(name, args) if types := relation_types(name):
                if OBJECT in types:
                    return _TRUE
                domain = self._task.domain
                shown = (domain.type_predicate(k) if k in domain.types else k for k in types)
                return _either([_application(unescape(kind), args, names) for kind in shown])
            case Atom(name, args):
                return _application(name, args, names)
            case Compare("=", Variable() | str() as one, Variable() | str() as other):
                # To the left of `=`, a name would be a function.
                left, right = sorted(
                    (_term(x, names) for x in (one, other)), key=lambda t: t[0] != "X"
                )
                return f"{left} = {right}" if left[0] == "X" else _TRUE if left == right else _FALSE
            case Compare(op, first, second):
                sides = self._quantity(first, names), self._quantity(second, names)
                ops = ["=<", ">="] if op == "=" else [op]
                return ", ".join(f"{sides[0]} {each} {sides[1]}" for each in ops)
            case Not(Atom(name) as part) if name not in self._task.derived:
                return f"\\+ {self._goal(part, names)}"
            case ForAll():
                return f"\\+ ({self.all_of(counterexample(condition), names)})"
            case Not(ForAll() as universal):
                return self.all_of(counterexample(universal), names)
            case Not(part):
                return f"\\+ ({self._goal(part, names)})"
            case Or(parts):
                return _either([self._goal(part, names) for part in parts])
            case And(parts):
                return self.all_of(parts, names)
        raise TypeError(f"{condition} is not a PPDDL condition")

    def _expanded(self, name: str, args: list[str]) -> str:
        axioms, recursive = self._task.derived[name]
        if recursive:
            raise self._refusal(f"the recursive derived predicate {name}")
        bodies = ((conjuncts(a.body), dict(zip(a.parameters, args, strict=True))) for a in axioms)
        return _either([self.all_of(body, names) for body, names in bodies])

    def _quantity(self, quantity: Quantity, names: VariableNames) -> str:
        if isinstance(quantity, Arithmetic):
            raise self._refusal("arithmetic")
        if isinstance(quantity, Atom):
            return _application(quantity.name, quantity.args, names)
        return str(quantity)

    def _refusal(self, feature: str) -> PyndrError:
        return PyndrError(f"{feature} is not supported in a goal", *self._task.goal_place)


def _term(term: Term, names: VariableNames) -> str:
    return atom(term) if isinstance(term, str) else names[term]


def _application(name: str, args: Sequence[Term], names: VariableNames) -> str:
    return f"{atom(name)}({', '.join(_term(arg, names) for arg in args)})" if args else atom(name)


def _either(goals: Sequence[str]) -> str:
    return goals[0] if len(goals) == 1 else f"({' ; '.join(goals) or _FALSE})"
