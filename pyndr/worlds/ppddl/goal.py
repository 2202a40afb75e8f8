"""A problem's goal as text in the concept language."""

from collections.abc import Mapping, Sequence
from itertools import count

from pyndr.errors import PyndrError
from pyndr.formats.pddl import syntax as s
from pyndr.formats.pddl.names import unescape
from pyndr.formats.pddl.task import Task
from pyndr.formats.prolog_text import atom
from pyndr.logic.domain import OBJECT

_TRUE, _FALSE = "0 = 0", "0 = 1"

Names = Mapping[int, str]


def goal_text(task: Task) -> str | None:
    return None if task.goal is None else _GoalWriter(task).all_of(s.conjuncts(task.goal), {})


class _GoalWriter:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._fresh = (f"X{number}" for number in count(1))

    def all_of(self, parts: Sequence[s.Condition], names: Names) -> str:
        """Variables that have no name yet get one, and are bound before anything tests them."""
        new = sorted(s.And(tuple(parts)).free.difference(names))
        names = {**names, **dict(zip(new, self._fresh, strict=False))}
        atoms = [part for part in parts if self._binds(part)]
        bound = s.And(tuple(atoms)).free
        goals = [self._goal(part, names) for part in atoms]
        for variable in new:
            if variable not in bound:
                goals.append(
                    _either([f"{names[variable]} = {atom(o)}" for o in self._task.objects])
                )
        anything = s.type_relation([OBJECT])
        tests = [p for p in parts if p not in atoms and getattr(p, "name", "") != anything]
        return ", ".join(goals + [self._goal(part, names) for part in tests]) or _TRUE

    def _binds(self, part: s.Condition) -> bool:
        return (
            isinstance(part, s.Atom)
            and part.name not in self._task.derived
            and OBJECT not in s.relation_types(part.name)
        )

    def _goal(self, condition: s.Condition, names: Names) -> str:
        match condition:
            case s.Atom(name, args) if name in self._task.derived:
                return self._expanded(name, [_term(arg, names) for arg in args])
            case s.Atom(name, args) if types := s.relation_types(name):
                if OBJECT in types:
                    return _TRUE
                domain = self._task.domain
                shown = (domain.type_predicate(k) if k in domain.types else k for k in types)
                return _either([_application(unescape(kind), args, names) for kind in shown])
            case s.Atom(name, args):
                return _application(name, args, names)
            case s.Equal(args):
                # To the left of `=`, a name would be a function.
                left, right = sorted((_term(arg, names) for arg in args), key=lambda t: t[0] != "X")
                return f"{left} = {right}" if left[0] == "X" else _TRUE if left == right else _FALSE
            case s.Comparison(op, first, second):
                sides = self._quantity(first, names), self._quantity(second, names)
                ops = {"=": ["=<", ">="], "<=": ["=<"]}.get(op, [op])
                return ", ".join(f"{sides[0]} {each} {sides[1]}" for each in ops)
            case s.Not(s.Atom(name) as part) if name not in self._task.derived:
                return f"\\+ {self._goal(part, names)}"
            case s.Not(part):
                return f"\\+ ({self._goal(part, names)})"
            case s.Or(parts):
                return _either([self._goal(part, names) for part in parts])
            case s.And(parts) | s.Exists(_, parts):
                return self.all_of(parts, names)

    def _expanded(self, name: str, args: list[str]) -> str:
        axioms, recursive = self._task.derived[name]
        if recursive:
            raise self._refusal(f"the recursive derived predicate {name}")
        ways = [self.all_of(body, dict(zip(head, args, strict=True))) for _, head, body in axioms]
        return _either(ways)

    def _quantity(self, quantity: s.Quantity, names: Names) -> str:
        if isinstance(quantity, s.Arithmetic):
            raise self._refusal("arithmetic")
        if isinstance(quantity, s.Fluent):
            return _application(quantity.name, quantity.args, names)
        return str(quantity)

    def _refusal(self, feature: str) -> PyndrError:
        return PyndrError(f"{feature} is not supported in a goal", *self._task.goal_place)


def _term(term: s.Term, names: Names) -> str:
    return atom(term) if isinstance(term, str) else names[term]


def _application(name: str, args: Sequence[s.Term], names: Names) -> str:
    return f"{atom(name)}({', '.join(_term(arg, names) for arg in args)})" if args else atom(name)


def _either(goals: Sequence[str]) -> str:
    return goals[0] if len(goals) == 1 else f"({' ; '.join(goals) or _FALSE})"
