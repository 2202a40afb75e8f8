"""A state of a PPDDL task, indexed so that conditions are solved by joins and never grounded."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from random import Random

from pyndr.formats.pddl.axioms import mentions
from pyndr.formats.pddl.task import Task
from pyndr.logic import ppddl
from pyndr.logic.facts import Fact, calculate
from pyndr.logic.formula import (
    And,
    Arithmetic,
    Atom,
    Compare,
    ForAll,
    Formula,
    Not,
    Or,
    Quantity,
    Term,
    Variable,
    conjuncts,
)

Objects = tuple[str, ...]
Binding = dict[Variable, str]

_ORDERS = {
    "=": operator.eq,
    "<": operator.lt,
    "=<": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Relation:
    """The arguments of which one predicate is true. It never changes, so states share it."""

    __slots__ = ("_indexes", "rows")

    def __init__(self, rows: Iterable[Objects] = ()) -> None:
        self.rows = frozenset(rows)
        self._indexes: dict[tuple[int, ...], dict[Objects, list[Objects]]] = {}

    def matching(self, positions: tuple[int, ...], values: Objects) -> list[Objects]:
        """In sorted order, on which every random choice depends."""
        if positions not in self._indexes:
            index: dict[Objects, list[Objects]] = {}
            for row in sorted(self.rows):
                index.setdefault(tuple([row[at] for at in positions]), []).append(row)
            self._indexes[positions] = index
        return self._indexes[positions].get(values, [])


_EMPTY = Relation()


def ground(args: tuple[Term, ...], binding: Binding) -> Objects:
    return tuple([arg if isinstance(arg, str) else binding[arg] for arg in args])


class Situation:
    """`relations` has the predicates and the types, and `values` the functions."""

    __slots__ = ("_derived", "_key", "relations", "task", "values")

    def __init__(
        self, task: Task, relations: dict[str, Relation], values: dict[tuple[str, Objects], float]
    ) -> None:
        self.task, self.relations, self.values = task, relations, values
        self._derived: dict[str, Relation] = {}
        self._key: Hashable = None

    @property
    def key(self) -> Hashable:
        """Equal for equal states of one task."""
        if self._key is None:
            true = ((name, r.rows) for name, r in self.relations.items() if r.rows)
            facts = frozenset(pair for pair in true if not ppddl.relation_types(pair[0]))
            self._key = facts, frozenset(self.values.items())
        return self._key

    def changed(self, add: Iterable[Fact], delete: Iterable[Fact]) -> "Situation":
        rows: dict[str, set[Objects]] = {}
        values = dict(self.values)
        for facts, adding in ((delete, False), (add, True)):
            for name, args, value in facts:
                if value is None:
                    if name not in rows:
                        rows[name] = set(self.relations.get(name, _EMPTY).rows)
                    (rows[name].add if adding else rows[name].discard)(args)
                elif not adding:
                    del values[name, args]
                elif not isinstance(value, str):
                    values[name, args] = value
        new = {name: Relation(members) for name, members in rows.items()}
        return Situation(self.task, self.relations | new, values)

    def __contains__(self, fact: Fact) -> bool:
        if fact.value is None:
            return fact.args in self.relations.get(fact.name, _EMPTY).rows
        return self.values.get(fact[:2]) == fact.value

    def facts(self) -> Iterator[Fact]:
        for name, relation in self.relations.items():
            if not ppddl.relation_types(name):
                yield from (Fact(name, row) for row in relation.rows)
        for (name, args), value in self.values.items():
            if name not in self.task.cost_tables:
                yield Fact(name, args, value)

    def relation(self, name: str) -> Relation:
        if name in self.task.derived:
            if name not in self._derived:
                self._derive(name)
            return self._derived[name]
        if name not in self.relations and len(types := ppddl.relation_types(name)) > 1:
            either = (self.relation(ppddl.type_relation([kind])).rows for kind in types)
            self.relations[name] = Relation(frozenset().union(*either))
        return self.relations.get(name, _EMPTY)

    def _derive(self, name: str) -> None:
        """Semi-naive evaluation: each round after the first starts from the last one's new rows."""
        axioms, recursive = self.task.derived[name]
        self._derived |= {axiom.name: _EMPTY for axiom in axioms}
        new: dict[str, set[Objects]] | None = None
        while new is None or (recursive and any(new.values())):
            found: dict[str, set[Objects]] = {axiom.name: set() for axiom in axioms}
            for axiom in axioms:
                solutions = self._using(conjuncts(axiom.body), new)
                found[axiom.name].update(ground(axiom.parameters, each) for each in solutions)
            new = {head: rows - self._derived[head].rows for head, rows in found.items()}
            self._derived |= {head: Relation(self._derived[head].rows | new[head]) for head in new}

    def _using(
        self, parts: Sequence[Formula], new: dict[str, set[Objects]] | None
    ) -> Iterator[Binding]:
        """The solutions of `parts`, or at least those that need one of the `new` rows."""
        nested = (
            name for part in parts if not isinstance(part, Atom) for name, _ in mentions(part)
        )
        if new is None or any(name in new for name in nested):
            yield from self.solutions(parts, {})
            return
        for atom in parts:
            if isinstance(atom, Atom):
                for row in new.get(atom.name, ()):
                    pairs = zip(atom.args, row, strict=True)
                    yield from self.solutions(
                        parts, {a: x for a, x in pairs if isinstance(a, Variable)}
                    )

    def value(self, quantity: Quantity, binding: Binding) -> float | None:
        """None if a function in it has no value, or if it divides by zero or overflows."""
        if isinstance(quantity, Atom):
            return self.values.get((quantity.name, ground(quantity.args, binding)))
        if not isinstance(quantity, Arithmetic):
            assert isinstance(quantity, int | float)
            return quantity
        result, *others = [self.value(operand, binding) for operand in quantity.operands]
        if quantity.op == "-" and not others:
            result, others = 0, [result]
        for other in others:
            result = (
                None if result is None or other is None else calculate(quantity.op, result, other)
            )
        return result

    def holds(self, condition: Formula, binding: Binding) -> bool:
        match condition:
            case Atom(name, args):
                return ground(args, binding) in self.relation(name).rows
            case Not(part):
                return not self.holds(part, binding)
            case Compare("=", Variable() | str() as left, Variable() | str() as right):
                return len(set(ground((left, right), binding))) == 1
            case And(parts):
                return all(self.holds(part, binding) for part in parts)
            case Or(parts):
                return any(self.holds(part, binding) for part in parts)
            case ForAll():
                return next(self.solutions(ppddl.counterexample(condition), binding), None) is None
            case Compare(op, left, right):
                first, second = self.value(left, binding), self.value(right, binding)
                return first is not None and second is not None and _ORDERS[op](first, second)
        raise TypeError(f"{condition} is not a PPDDL condition")

    def solutions(
        self, conditions: Sequence[Formula], binding: Binding, rng: Random | None = None
    ) -> Iterator[Binding]:
        """Each extension of `binding` in which all hold; with `rng`, in a random order."""
        return self._join([(c, ppddl.free_variables(c)) for c in conditions], binding, rng)

    def _join(
        self, goals: list[tuple[Formula, frozenset[Variable]]], binding: Binding, rng: Random | None
    ) -> Iterator[Binding]:
        """Tests each goal once its variables are bound, and joins the atom with the fewest rows."""
        waiting = []
        bound = binding.keys()
        for condition, free in goals:
            if not bound >= free:
                waiting.append((condition, free))
            elif not self.holds(condition, binding):
                return
        if not waiting:
            yield binding
            return
        choices = [(self._rows(c, binding), c) for c, _ in waiting if isinstance(c, Atom)]
        rows, atom = min(choices, key=lambda choice: len(choice[0]))
        waiting = [goal for goal in waiting if goal[0] is not atom]
        for row in rows if rng is None else _shuffled(rows, rng):
            wider = dict(binding)
            for arg, value in zip(atom.args, row, strict=True):
                if isinstance(arg, Variable) and wider.setdefault(arg, value) != value:
                    break
            else:
                yield from self._join(waiting, wider, rng)

    def _rows(self, atom: Atom, binding: Binding) -> list[Objects]:
        positions, values = [], []
        for at, arg in enumerate(atom.args):
            if isinstance(arg, str) or arg in binding:
                positions.append(at)
                values.append(arg if isinstance(arg, str) else binding[arg])
        return self.relation(atom.name).matching(tuple(positions), tuple(values))


def _shuffled(rows: list[Objects], rng: Random) -> Iterator[Objects]:
    """Lazily, since the first row is usually enough."""
    rest = list(rows)
    while rest:
        at = rng.randrange(len(rest))
        rest[at], rest[-1] = rest[-1], rest[at]
        yield rest.pop()


def typed_objects(task: Task, objects: dict[str, list[str]]) -> Situation:
    """The situation with these objects of these types, in which nothing else is true."""
    members: dict[str, list[Objects]] = {}
    for name, types in objects.items():
        for kind in types:
            members.setdefault(ppddl.type_relation([kind]), []).append((name,))
    return Situation(task, {name: Relation(rows) for name, rows in members.items()}, {})
