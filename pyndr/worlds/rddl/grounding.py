"""Between pyRDDLGym's arrays, one for each fluent, and facts and actions."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import isfinite
from typing import Any

import numpy as np

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action, Fact, normal_number
from pyndr.logic.state import State, unchecked_state
from pyndr.worlds.rddl.reading import Task

# For each fluent, an array with an axis for each parameter. An object's value is its number.
Values = Mapping[str, Any]

NOOP = Action("noop")

# Sums that differ only by the rounding of floats should give the same fact.
_DECIMALS = 6


def _spell(name: str) -> str:
    return name.replace("-", "_")


def _spell_fluent(name: str) -> str:
    return _spell(name).lower()


class Grounding:
    """`fixed` holds what no step changes: the objects' types and the non-fluents."""

    def __init__(self, task: Task, initial: Values) -> None:
        self._task, self._model, self._initial = task, task.model, initial
        model = task.model
        _check_spellings(task)
        self._objects = {
            kind: [*map(_spell, names)] for kind, names in model.type_to_objects.items()
        }
        self._atoms = {
            fluent: [
                Fact(_spell_fluent(fluent), args)
                for args in product(*map(self._objects.__getitem__, model.variable_params[fluent]))
            ]
            for fluent in [*model.non_fluents, *model.state_fluents, *model.action_fluents]
        }
        types = [Fact(_spell(kind), (x,)) for kind, names in self._objects.items() for x in names]
        self.fixed = State([*types, *self._facts(model.non_fluents, initial)])
        self._actions = {
            Action(atom.name, atom.args): (fluent, index)
            for fluent in model.action_fluents
            for index, atom in enumerate(self._atoms[fluent])
        }
        self.actions = [NOOP, *(self._actions if model.max_allowed_actions else ())]

    def fact(self, fluent: str, index: int, value: Any) -> Fact | None:
        """What the entry with this flat index says when it has `value`. None if it is false."""
        atom, kind = self._atoms[fluent][index], self._model.variable_ranges[fluent]
        if kind == "bool":
            return atom if value else None
        if kind in self._objects:
            return atom._replace(value=self._objects[kind][int(value)])
        if kind == "int":
            return atom._replace(value=int(value))
        if not isfinite(value):
            raise PyndrError(f"{atom} is {value}, and not a finite number", self._task.instance)
        return atom._replace(value=normal_number(round(float(value), _DECIMALS)))

    def state(self, values: Values) -> State:
        return self.state_with(self._facts(self._model.state_fluents, values))

    def state_with(self, facts: Iterable[Fact]) -> State:
        return unchecked_state(self.fixed.facts.union(facts), self.fixed.objects)

    def state_values(self, state: State) -> Values:
        """The inverse of `state`, which refuses one that is not of this instance."""
        given = {fact[:2]: fact.value for fact in state.facts - self.fixed.facts}
        values = {}
        for fluent in self._model.state_fluents:
            entries = [self._entry(fluent, atom, given) for atom in self._atoms[fluent]]
            values[fluent] = np.reshape(entries, np.shape(self._initial[fluent]))[()]
        if odd := self.state(values).facts ^ state.facts:
            fact = min(odd, key=str)
            raise self._foreign(f"{'has' if fact in state.facts else 'lacks'} {fact}")
        return values

    def action_values(self, action: Action) -> Values:
        values = {fluent: self._initial[fluent] for fluent in self._model.action_fluents}
        if action != NOOP:
            if action not in self._actions:
                raise PyndrError(f"this world has no action {action}", self._task.instance)
            fluent, index = self._actions[action]
            values[fluent] = np.array(values[fluent])
            values[fluent].flat[index] = True
        return values

    def _facts(self, fluents: Iterable[str], values: Values) -> Iterator[Fact]:
        for fluent in fluents:
            for index, value in enumerate(np.ravel(values[fluent]).tolist()):
                if fact := self.fact(fluent, index, value):
                    yield fact

    def _entry(self, fluent: str, atom: Fact, given: Mapping[Any, Any]) -> Any:
        kind, value = self._model.variable_ranges[fluent], given.get(atom[:2])
        if kind == "bool":
            return atom[:2] in given
        if isinstance(value, str) and value in self._objects.get(kind, ()):
            return self._objects[kind].index(value)
        if kind not in self._objects and isinstance(value, int | float):
            return value
        raise self._foreign(f"has no value of type {kind} for {atom}")

    def _foreign(self, difference: str) -> PyndrError:
        return PyndrError(f"a state is not of this instance: it {difference}", self._task.instance)


def _check_spellings(task: Task) -> None:
    model = task.model
    types = [(_spell(name), f"the type {name}") for name in model.type_to_objects]
    fluents = [(_spell_fluent(name), name) for name in [*model.non_fluents, *model.state_fluents]]
    actions = [(_spell_fluent(name), f"the action {name}") for name in model.action_fluents]
    for source, names in (
        (task.domain, types + fluents),
        (task.domain, [(NOOP.name, "doing nothing"), *actions]),
        (task.instance, [(_spell(name), name) for name in model.object_to_type]),
    ):
        seen: dict[str, str] = {}
        for spelling, name in names:
            if (other := seen.setdefault(spelling, name)) != name:
                cause = f"{other} and {name} would both be spelled {spelling}; rename one"
                raise PyndrError(cause, source)
