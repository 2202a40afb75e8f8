"""Choosing states and actions to learn from, by random walks.

A plain walk from the start spends most of its steps near the start or in a dead end. So the task is
first explored, with a fixed seed, by walks that also set out from wherever a rarely seen action was
possible. Each example then goes back to such a state, and takes a short walk of its own from there.

A state counts once, however many walks come to it. Where facts only accumulate, every walk ends in
the same state, and that would otherwise be most of the sample.
"""

from collections.abc import Hashable, Sequence
from random import Random

from pyndr.formats.pddl.task import Task
from pyndr.logic.formula import (
    And,
    Formula,
    negate,
)
from pyndr.logic.ppddl import (
    ActionSchema,
    ProbabilisticEffect,
)
from pyndr.worlds.ppddl.situation import Binding, Objects, Situation, ground, typed_objects
from pyndr.worlds.ppddl.transitions import active, draw

# Many short walks, since a long one ends in a dead end and each may start where another stopped.
_WALKS, _STEPS = 300, 12
# Walks times the effects of the widest action: one that touches hundreds of objects gets fewer.
_EFFORT = 100 * _WALKS
# Most walks start at the frontier. The rest keep the states near the start in the sample.
_FROM_FRONTIER = 0.75
# The frontier is the least visited of this many ground actions, which spares sorting them all.
_TOURNAMENT = 4
# Even odds get past an action that seldom works, and true ones past one that seldom fails.
_EVEN_ODDS = 0.3
# Bounds the memory for each ground action.
_STATES_KEPT = 40
# An example's own steps take it to states that the exploration did not keep.
_OWN_STEPS = 4
# Some conjuncts can never fail alone, so the search for a failure has to give up.
_TRIES = 12
# The share of failures that miss by one conjunct, since those show what the precondition is.
_NEAR_MISSES = 0.75

Attempt = tuple[Situation, ActionSchema, Binding]


def initial(task: Task, rng: Random) -> Situation:
    empty = typed_objects(task, task.objects)
    return empty.changed(*draw(task.start, empty, {}, rng)[0].net(empty))


def _solve(
    where: Situation, operator: ActionSchema, conditions: Sequence[Formula], rng: Random
) -> Binding | None:
    return next(where.solutions([*conditions, *operator.typing], {}, rng), None)


def _after(attempt: Attempt, rng: Random, even: bool = False) -> Situation:
    where, operator, binding = attempt
    return where.changed(*draw(operator.effects, where, binding, rng, even)[0].net(where))


class Walks:
    def __init__(self, task: Task) -> None:
        rng = Random(0)
        self._start = initial(task, rng)
        self._operators = [
            operator
            for operator in task.operators.values()
            if all(self._start.relation(atom.name).rows for atom in operator.typing)
        ]
        # For each action's name and arguments, some states where it was possible.
        self._states: dict[str, dict[Objects, list[Situation]]] = {}
        self._arguments: dict[str, list[Objects]] = {}
        self._visits: dict[tuple[str, Objects], int] = {}
        self._distinct: dict[tuple[str, Objects], set[Hashable]] = {}
        self._explored: set[Hashable] = set()
        certain = not any(isinstance(effect, ProbabilisticEffect) for effect in task.start)
        for _ in range(min(_WALKS, 1 + _EFFORT // self._breadth(Random(0)))):
            if self._states and rng.random() < _FROM_FRONTIER:
                where = self._frontier(rng)
            else:
                where = self._start if certain else initial(task, rng)
            self._explore(where, rng)

    def __bool__(self) -> bool:
        return bool(self._operators)

    @property
    def stuck(self) -> bool:
        """Whether no action was ever applicable."""
        return not self._states

    def _breadth(self, rng: Random) -> int:
        """About how many effects the widest action has."""
        counts = [1]
        for operator in self._operators:
            binding = _solve(self._start, operator, (), rng) or {}
            counts.append(sum(1 for _ in active(operator.effects, self._start, binding)))
        return max(counts)

    def _explore(self, where: Situation, rng: Random) -> None:
        even = rng.random() < _EVEN_ODDS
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
        """Keeps a uniform sample of this action's distinct states, and counts its visits."""
        where, operator, binding = attempt
        name, args = key = operator.name, ground(operator.parameters, binding)
        visits = self._visits[key] = self._visits.get(key, 0) + 1
        if visits == 1:
            self._arguments.setdefault(name, []).append(args)
        distinct = self._distinct.setdefault(key, set())
        if where.key in distinct:
            return visits
        distinct.add(where.key)
        self._explored.add(where.key)
        states = self._states.setdefault(name, {}).setdefault(args, [])
        if len(distinct) <= _STATES_KEPT:
            states.append(where)
        elif (at := rng.randrange(len(distinct))) < _STATES_KEPT:
            states[at] = where
        return visits

    def _frontier(self, rng: Random) -> Situation:
        name = rng.choice(list(self._states))
        rivals = rng.choices(self._arguments[name], k=_TOURNAMENT)
        return rng.choice(self._states[name][min(rivals, key=lambda a: self._visits[name, a])])

    def _recall(self, rng: Random, name: str | None = None) -> tuple[Situation, Objects]:
        """Where the action `name`, or else any, was possible, and with which arguments."""
        if not self._states:
            return self._start, ()
        name = name if name in self._states else rng.choice(list(self._states))
        args = rng.choice(self._arguments[name])
        return rng.choice(self._states[name][args]), args

    def _wander(self, where: Situation, rng: Random) -> list[Situation]:
        """The unexplored states on a short walk from `where`, the last first, and then `where`."""
        path = [where]
        for _ in range(rng.randint(0, _OWN_STEPS)):
            for operator in rng.sample(self._operators, len(self._operators)):
                binding = _solve(path[-1], operator, operator.precondition, rng)
                if binding is not None:
                    path.append(_after((path[-1], operator, binding), rng))
                    break
        return [*(new for new in path[:0:-1] if new.key not in self._explored), where]

    def attempt(self, rng: Random) -> Attempt:
        """Half are applicable. Most of the others fail on just one part of the precondition."""
        if self._states and rng.random() < 0.5:
            return self._applicable(self._start.task.operators[rng.choice(list(self._states))], rng)
        fallible = [operator for operator in self._operators if operator.precondition]
        operator = rng.choice(fallible or self._operators)
        found = self._near_miss(operator, rng) if rng.random() < _NEAR_MISSES else None
        return found or self._miss(operator, rng)

    def _applicable(self, operator: ActionSchema, rng: Random) -> Attempt:
        origin, args = self._recall(rng, operator.name)
        binding = dict(zip(operator.parameters, args, strict=True))
        precondition = And(operator.precondition)
        where = next(w for w in self._wander(origin, rng) if w.holds(precondition, binding))
        return where, operator, binding

    def _near_miss(self, operator: ActionSchema, rng: Random) -> Attempt | None:
        parts = operator.precondition
        for at in rng.sample(range(len(parts)), len(parts)):
            wanted = [*parts[:at], *parts[at + 1 :], negate(parts[at])]
            for _ in range(_TRIES):
                origin, _args = self._recall(rng, operator.name if rng.random() < 0.5 else None)
                for where in self._wander(origin, rng):
                    if (binding := _solve(where, operator, wanted, rng)) is not None:
                        return where, operator, binding
        return None

    def _miss(self, operator: ActionSchema, rng: Random) -> Attempt:
        """Arguments that work somewhere else, or any."""
        for _ in range(_TRIES):
            where = self._wander(self._recall(rng)[0], rng)[0]
            if operator.name in self._states and rng.random() < 0.5:
                args = rng.choice(self._arguments[operator.name])
                binding = dict(zip(operator.parameters, args, strict=True))
            else:
                binding = _solve(where, operator, (), rng) or {}
            if not where.holds(And(operator.precondition), binding):
                break
        return where, operator, binding
