"""Choosing states and actions to learn from, by random walks.

A plain walk from the start spends most of its steps near the start or in a dead end. So the task is
first explored, with a fixed seed, by walks that also set out from wherever a rarely seen action was
possible. Each example then goes back to such a place, and takes a short walk of its own from there.
"""

from collections.abc import Sequence
from random import Random

from pyndr.formats.pddl import syntax as s
from pyndr.formats.pddl.task import Task
from pyndr.worlds.ppddl.situation import Row, Situation, ground, typed_objects
from pyndr.worlds.ppddl.transitions import active, draw

_WALKS, _STEPS = 300, 12
# Actions that touch hundreds of objects each get fewer walks.
_EFFORT = 100 * _WALKS
_PLACES_FOR_AN_ACTION = 40
_OWN_STEPS = 4
_TRIES = 12
_NEAR_MISSES = 0.75

Attempt = tuple[Situation, s.Operator, s.Binding]


def initial(task: Task, rng: Random) -> Situation:
    empty = typed_objects(task, task.objects)
    return empty.changed(*draw(task.start, empty, {}, rng)[0].net(empty))


def _solve(
    where: Situation, operator: s.Operator, conditions: Sequence[s.Condition], rng: Random
) -> s.Binding | None:
    return next(where.solutions([*conditions, *operator.typing], {}, rng), None)


def _after(attempt: Attempt, rng: Random, even: bool = False) -> Situation:
    where, operator, binding = attempt
    return where.changed(*draw(operator.effects, where, binding, rng, even)[0].net(where))


class Walks:
    def __init__(self, task: Task) -> None:
        rng = Random(0)
        self._start = initial(task, rng)
        self._operators = [
            operator for operator in task.operators.values() if self._has_arguments(operator)
        ]
        # For each action's name and arguments, some places where it was possible.
        self._places: dict[str, dict[Row, list[Situation]]] = {}
        self._arguments: dict[str, list[Row]] = {}
        self._visits: dict[tuple[str, Row], int] = {}
        certain = not any(isinstance(effect, s.Chance) for effect in task.start)
        for _ in range(min(_WALKS, 1 + _EFFORT // self._breadth(Random(0)))):
            if self._places and rng.random() < 0.75:
                where = self._frontier(rng)
            else:
                where = self._start if certain else initial(task, rng)
            self._explore(where, rng)

    def __bool__(self) -> bool:
        return bool(self._operators)

    def _has_arguments(self, operator: s.Operator) -> bool:
        return all(self._start.relation(atom.name).rows for atom in operator.typing)

    def _breadth(self, rng: Random) -> int:
        """About how many effects the widest action has."""
        counts = [1]
        for operator in self._operators:
            binding = _solve(self._start, operator, (), rng) or {}
            counts.append(sum(1 for _ in active(operator.effects, self._start, binding)))
        return max(counts)

    def _explore(self, where: Situation, rng: Random) -> None:
        # Even odds get past an action that seldom works, and true ones past one that seldom fails.
        even = rng.random() < 0.3
        for _ in range(_STEPS):
            possible, novelty = [], []
            for operator in self._operators:
                if (binding := _solve(where, operator, operator.precondition, rng)) is not None:
                    possible.append((where, operator, binding))
                    novelty.append(self._note(possible[-1], rng) ** -0.5)
            if not possible:
                return
            where = _after(rng.choices(possible, novelty)[0], rng, even)

    def _note(self, attempt: Attempt, rng: Random) -> int:
        """Keeps a uniform sample of the places of this action, and says how many it has had."""
        where, operator, binding = attempt
        name, args = key = operator.name, ground(operator.parameters, binding)
        visits = self._visits[key] = self._visits.get(key, 0) + 1
        if visits == 1:
            self._arguments.setdefault(name, []).append(args)
        places = self._places.setdefault(name, {}).setdefault(args, [])
        if visits <= _PLACES_FOR_AN_ACTION:
            places.append(where)
        elif (at := rng.randrange(visits)) < _PLACES_FOR_AN_ACTION:
            places[at] = where
        return visits

    def _frontier(self, rng: Random) -> Situation:
        name = rng.choice(list(self._places))
        rivals = rng.choices(self._arguments[name], k=4)
        return rng.choice(self._places[name][min(rivals, key=lambda a: self._visits[name, a])])

    def _place(self, rng: Random, name: str | None = None) -> tuple[Situation, Row]:
        """Where the action `name`, or else any, was possible, and with which arguments."""
        if not self._places:
            return self._start, ()
        name = name if name in self._places else rng.choice(list(self._places))
        args = rng.choice(self._arguments[name])
        return rng.choice(self._places[name][args]), args

    def _wander(self, where: Situation, rng: Random) -> list[Situation]:
        """The places on a short walk from `where`, the last first."""
        path = [where]
        for _ in range(rng.randint(0, _OWN_STEPS)):
            for operator in rng.sample(self._operators, len(self._operators)):
                binding = _solve(path[-1], operator, operator.precondition, rng)
                if binding is not None:
                    path.append(_after((path[-1], operator, binding), rng))
                    break
        return path[::-1]

    def attempt(self, rng: Random) -> Attempt:
        """Half are applicable. Most of the others fail on just one part of the precondition."""
        if self._places and rng.random() < 0.5:
            return self._applicable(self._start.task.operators[rng.choice(list(self._places))], rng)
        fallible = [operator for operator in self._operators if operator.precondition]
        operator = rng.choice(fallible or self._operators)
        found = self._near_miss(operator, rng) if rng.random() < _NEAR_MISSES else None
        return found or self._miss(operator, rng)

    def _applicable(self, operator: s.Operator, rng: Random) -> Attempt:
        origin, args = self._place(rng, operator.name)
        binding = dict(zip(operator.parameters, args, strict=True))
        needed = s.And(operator.precondition)
        where = next(w for w in self._wander(origin, rng) if w.holds(needed, binding))
        return where, operator, binding

    def _near_miss(self, operator: s.Operator, rng: Random) -> Attempt | None:
        needed = operator.precondition
        for at in rng.sample(range(len(needed)), len(needed)):
            wanted = [*needed[:at], *needed[at + 1 :], s.negation(needed[at])]
            for _ in range(_TRIES):
                origin, _args = self._place(rng, operator.name if rng.random() < 0.5 else None)
                for where in self._wander(origin, rng):
                    if (binding := _solve(where, operator, wanted, rng)) is not None:
                        return where, operator, binding
        return None

    def _miss(self, operator: s.Operator, rng: Random) -> Attempt:
        """Arguments that work somewhere else, or any."""
        for _ in range(_TRIES):
            where = self._wander(self._place(rng)[0], rng)[0]
            if operator.name in self._places and rng.random() < 0.5:
                args = rng.choice(self._arguments[operator.name])
                binding = dict(zip(operator.parameters, args, strict=True))
            else:
                binding = _solve(where, operator, (), rng) or {}
            if not where.holds(s.And(operator.precondition), binding):
                break
        return where, operator, binding
