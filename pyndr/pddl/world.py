"""A PPDDL problem as a world. An action whose precondition fails changes nothing."""

import pickle
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import product
from math import prod
from random import Random
from typing import overload

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike, source_name
from pyndr.logic.facts import Action, Fact, parse_action
from pyndr.logic.state import Example, State, StateLike
from pyndr.pddl import syntax as s
from pyndr.pddl.domain import OBJECT
from pyndr.pddl.goal import goal_text
from pyndr.pddl.names import unescape
from pyndr.pddl.situation import Situation, ground, typed_objects
from pyndr.pddl.task import Task, read_task
from pyndr.pddl.transitions import Law, draw
from pyndr.pddl.walks import Walks, initial


@lru_cache(maxsize=2)
def _walks(pickled: bytes) -> Walks:
    """A worker gets a new copy of the world with each batch, and explores it only once."""
    return Walks(pickle.loads(pickled))


class PPDDLWorld:
    # PPDDL rewards actions and not states, so the episodes count its rewards.
    reward: str | Callable[[State], float] | None = None

    def __init__(self, problem: PathLike, domain: PathLike | None = None) -> None:
        self._source = source_name(problem)
        self._task = task = read_task(problem, domain)
        self._pickled = pickle.dumps(task)
        self._kinds = {unescape(task.domain.type_predicate(k)): k for k in task.domain.types}
        self._type_facts = frozenset(
            Fact(predicate, (name,))
            for name, types in task.objects.items()
            for predicate, kind in self._kinds.items()
            if kind in types
        )

    def __repr__(self) -> str:
        return f"<PPDDL world {self._source}>"

    @cached_property
    def goal(self) -> str | None:
        return goal_text(self._task)

    def example(self, rng: Random) -> Example:
        walks = _walks(self._pickled)
        if not walks:
            raise PyndrError("no action has objects of the types that it needs", self._source)
        where, operator, binding = walks.attempt(rng)
        state = after = self.show(where)
        if where.holds(s.And(operator.precondition), binding):
            after = state.changed(*draw(operator.effects, where, binding, rng)[0].net(where))
        return Example(state, Action(operator.name, ground(operator.parameters, binding)), after)

    def law(self, state: StateLike, action: Action | str) -> Mapping[State, float]:
        """The state may have other objects than the problem, if it shows their types."""
        state = State(state)
        action = parse_action(action) if isinstance(action, str) else action
        where = self._situation(state, action)
        effects, binding = self.effects(where, action)
        return Law(state, effects, where, binding)

    def start(self, rng: Random) -> "PPDDLEpisode":
        return PPDDLEpisode(self, self._task, rng)

    def show(self, where: Situation) -> State:
        return State(self._type_facts.union(where.facts()), self._task.objects)

    def effects(self, where: Situation, action: Action) -> tuple[s.Effects, s.Binding]:
        for operator in self._operators(action):
            binding = dict(zip(operator.parameters, action.args, strict=False))
            for whole in where.solutions(operator.precondition + operator.typing, binding):
                return operator.effects, whole
        return (), {}

    def _operators(self, action: Action) -> list[s.Operator]:
        """An exported model has an operator for each rule, with its references as last parameters.

        At most one is applicable, in one way, so the model's own actions can be asked about.
        """
        operators, arity = self._task.operators, len(action.args)
        if action.name in operators and len(operators[action.name].parameters) == arity:
            return [operators[action.name]]
        names = re.compile(rf"{re.escape(action.name)}(-rule\d+|-default)?")
        found = [
            operators[unescape(name)]
            for name, typed in self._task.domain.actions.items()
            if names.fullmatch(unescape(name))
            and sum(not variable.startswith("?ref-") for variable, _ in typed) == arity
        ]
        if not found:
            raise PyndrError(f"this world has no action {action.name}/{arity}", self._source)
        return found

    def _situation(self, state: State, action: Action) -> Situation:
        task = self._task
        named = [*state.objects, *action.args, *map(unescape, task.domain.constants)]
        shown: dict[str, list[str]] = {}
        arities = {unescape(name): len(typed) for name, typed in task.domain.predicates.items()}
        for name, args, value in state.facts:
            if name in self._kinds and len(args) == 1:
                shown.setdefault(args[0], []).append(self._kinds[name])
            elif name in arities and (arities[name] != len(args) or value is not None):
                cause = f"{name} is a predicate of arity {arities[name]} in this world"
                raise PyndrError(f"{cause}, so it has no {Fact(name, args, value)}", self._source)
        objects = {
            name: task.domain.supertypes(shown.get(name) or task.objects.get(name, [OBJECT]))
            for name in named
        }
        return typed_objects(task, objects).changed(state.facts, ())


class PPDDLEpisode:
    """`earned` is the sum of the problem's rewards so far, with the goal's counted once."""

    def __init__(self, world: PPDDLWorld, task: Task, rng: Random) -> None:
        self._world, self._task, self._rng = world, task, rng
        self._where = initial(task, rng)
        self._arrived = False
        self.state = world.show(self._where)
        self.actions = GroundActions(self._where)
        self.earned = 0.0
        self._notice_goal()

    def step(self, action: Action | str | None) -> State:
        if action is not None:
            action = parse_action(action) if isinstance(action, str) else action
            effects, binding = self._world.effects(self._where, action)
            change, reward = draw(effects, self._where, binding, self._rng)
            add, delete = change.net(self._where)
            self._where = self._where.changed(add, delete)
            self.state = self.state.changed(add, delete)
            self.earned += reward
            self._notice_goal()
        return self.state

    def _notice_goal(self) -> None:
        goal = self._task.goal
        if not self._arrived and goal is not None and self._where.holds(goal, {}):
            self._arrived = True
            self.earned += self._task.goal_reward

    def close(self) -> None:
        pass


class GroundActions(Sequence[Action]):
    """Every action whose arguments have the right types. There may be millions, so none is kept.

    `choices` gives, for each action's name, the objects that each argument may be.
    """

    def __init__(self, where: Situation) -> None:
        self.choices = {
            name: [sorted(row[0] for row in where.relation(a.name).rows) for a in operator.typing]
            for name, operator in where.task.operators.items()
        }

    def __len__(self) -> int:
        return sum(prod(map(len, objects)) for objects in self.choices.values())

    def __iter__(self) -> Iterator[Action]:
        for name, objects in self.choices.items():
            yield from (Action(name, args) for args in product(*objects))

    def __contains__(self, action: object) -> bool:
        if not isinstance(action, Action) or action.name not in self.choices:
            return False
        objects = self.choices[action.name]
        return len(objects) == len(action.args) and all(
            map(list.__contains__, objects, action.args)
        )

    @overload
    def __getitem__(self, at: int) -> Action: ...

    @overload
    def __getitem__(self, at: slice) -> list[Action]: ...

    def __getitem__(self, at: int | slice) -> Action | list[Action]:
        if isinstance(at, slice):
            return [self[each] for each in range(len(self))[at]]
        at = range(len(self))[at]
        for name, objects in self.choices.items():
            if at < (size := prod(map(len, objects))):
                args = []
                for options in reversed(objects):
                    at, digit = divmod(at, len(options))
                    args.append(options[digit])
                return Action(name, tuple(reversed(args)))
            at -= size
        raise IndexError(at)
