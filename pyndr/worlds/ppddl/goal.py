"""A problem's goal in the concept language, which has no types and binds from left to right."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from pyndr.errors import PyndrError
from pyndr.formats.pddl.names import unescape
from pyndr.formats.pddl.task import Task
from pyndr.formats.prolog_text import formula_text
from pyndr.logic import formula as c
from pyndr.logic.domain import OBJECT
from pyndr.logic.formula import Arithmetic
from pyndr.logic.ppddl import counterexample, flattened, free_variables, relation_types

_TRUE, _FALSE = c.Compare("=", 0, 0), c.Compare("=", 0, 1)

Renaming = dict[c.Term, c.Term]


def goal_text(task: Task) -> str | None:
    if task.goal is None:
        return None
    goal = _GoalTranslator(task).all_of(flattened(task.goal), {})
    names = {x: f"X{x.number}" for x in c.walk(goal) if isinstance(x, c.Variable)}
    return ", ".join(formula_text(part, names) for part in goal.formulas)


class _GoalTranslator:
    """Variables are renamed, since one derived predicate may be expanded several times."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._fresh = map(c.Variable, count(1))

    def all_of(self, parts: Sequence[c.Formula], names: Renaming) -> c.And:
        """New variables are bound before anything tests them."""
        new = sorted(free_variables(c.And(tuple(parts))).difference(names))
        names = names | dict(zip(new, self._fresh, strict=False))
        atoms = [part for part in parts if self._binds(part)]
        goals = [self._goal(part, names) for part in atoms]
        for variable in sorted(set(new) - free_variables(c.And(tuple(atoms)))):
            goals.append(_either([c.Compare("=", names[variable], o) for o in self._task.objects]))
        tests = (p for p in parts if p not in atoms and OBJECT not in _types(p))
        goals += [self._goal(part, names) for part in tests]
        return c.And(tuple(x for goal in goals for x in c.conjuncts(goal)) or (_TRUE,))

    def _binds(self, part: c.Formula) -> bool:
        primitive = isinstance(part, c.Atom) and part.name not in self._task.derived
        return primitive and OBJECT not in _types(part)

    def _goal(self, condition: c.Formula, names: Renaming) -> c.Formula:
        match condition:
            case c.And(parts):
                return self.all_of(parts, names)
            case c.Or(parts):
                return _either([self._goal(part, names) for part in parts])
            case c.ForAll():
                return c.Not(self.all_of(counterexample(condition), names))
            case c.Not(c.ForAll() as universal):
                return self.all_of(counterexample(universal), names)
            case c.Not(part):
                return c.Not(self._goal(part, names))
        return self._literal(c.substitute(condition, names))

    def _literal(self, literal: c.Formula) -> c.Formula:
        match literal:
            case c.Atom(name, args) if name in self._task.derived:
                axioms, recursive = self._task.derived[name]
                if recursive:
                    raise self._refusal(f"the recursive derived predicate {name}")
                heads = (Renaming(zip(a.parameters, args, strict=True)) for a in axioms)
                return _either(list(map(self._goal, (a.body for a in axioms), heads)))
            case c.Atom(_, args) if types := _types(literal):
                domain = self._task.domain
                shown = (domain.type_predicate(k) if k in domain.types else k for k in types)
                return _either([c.Atom(unescape(kind), args) for kind in shown])
            case c.Compare() if any(isinstance(node, Arithmetic) for node in c.walk(literal)):
                raise self._refusal("arithmetic")
            # To the left of `=`, a name would be a function.
            case c.Compare(_, str(left), str(right)):
                return _TRUE if left == right else _FALSE
            case c.Compare(_, str(name), c.Variable() as variable):
                return c.Compare("=", variable, name)
            case c.Compare("=", c.Atom() | int() | float()):
                return c.And((replace(literal, op="=<"), replace(literal, op=">=")))
        return literal

    def _refusal(self, feature: str) -> PyndrError:
        return PyndrError(f"{feature} is not supported in a goal", *self._task.goal_place)


def _types(condition: c.Formula) -> list[str]:
    return relation_types(condition.name) if isinstance(condition, c.Atom) else []


def _either(goals: Sequence[c.Formula]) -> c.Formula:
    return c.Or(tuple(goals)) if len(goals) > 1 else goals[0] if goals else _FALSE
