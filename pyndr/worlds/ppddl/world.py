"""A PPDDL problem as a world. An action whose precondition fails changes nothing."""

import pickle
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from random import Random

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.pddl.names import unescape
from pyndr.formats.pddl.task import Task, read_task
from pyndr.formats.text import PathLike, source_name
from pyndr.logic.facts import Action, Fact, parse_action
from pyndr.logic.formula import (
    And,
    Atom,
    Compare,
    walk,
)
from pyndr.logic.ground_actions import GroundActions
from pyndr.logic.ppddl import (
    ActionSchema,
    Effects,
    RewardEffect,
)
from pyndr.logic.state import Example, State, StateLike, true_state
from pyndr.worlds.ppddl.goal import goal_text
from pyndr.worlds.ppddl.situation import Binding, Situation, ground, typed_objects
from pyndr.worlds.ppddl.transitions import Law, draw
from pyndr.worlds.ppddl.walks import Walks, initial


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
        self._predicates = {unescape(name): args for name, args in task.domain.predicates.items()}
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

    @cached_property
    def _pays(self) -> bool:
        nodes = walk(tuple(self._task.operators.values()))
        return bool(self._task.goal_reward) or any(isinstance(x, RewardEffect) for x in nodes)

    def example(self, rng: Random) -> Example:
        walks = _walks(self._pickled)
        if not walks:
            raise PyndrError("no action has objects of the types that it needs", self._source)
        where, operator, binding = walks.attempt(rng)
        state = after = self.show(where)
        reward, goal = 0.0, self._task.goal
        if where.holds(And(operator.precondition), binding):
            change, reward = draw(operator.effects, where, binding, rng)
            add, delete = change.net(where)
            after = state.changed(add, delete)
            if self._task.goal_reward and goal is not None and not where.holds(goal, {}):
                reward += self._task.goal_reward * where.changed(add, delete).holds(goal, {})
        action = Action(operator.name, ground(operator.parameters, binding))
        return Example(state, action, after, reward=reward if self._pays else None)

    def warn_if_stuck(self) -> None:
        """Says so if no action is ever applicable, and names the functions that lack a value."""
        if not _walks(self._pickled).stuck:
            return
        tests = walk(tuple(operator.precondition for operator in self._task.operators.values()))
        compared = walk(tuple(node for node in tests if isinstance(node, Compare)))
        valued = {name for name, _ in initial(self._task, Random(0)).values}
        cause = "no action is ever applicable, so no example changes anything"
        for name in sorted({node.name for node in compared if isinstance(node, Atom)} - valued):
            cause += f"; ({name}) has no value in :init"
        warnings.warn(PyndrWarning(cause, self._source), stacklevel=3)

    def law(self, state: StateLike, action: Action | str) -> Mapping[State, float]:
        """The state may have other objects than the problem."""
        state = true_state(state)
        action = parse_action(action) if isinstance(action, str) else action
        where = self._situation(state, action)
        effects, binding = self.effects(where, action)
        return Law(state, effects, where, binding)

    def start(self, rng: Random) -> "PPDDLEpisode":
        return PPDDLEpisode(self, self._task, rng, self._pays)

    def show(self, where: Situation) -> State:
        return State(self._type_facts.union(where.facts()), self._task.objects)

    def effects(self, where: Situation, action: Action) -> tuple[Effects, Binding]:
        for operator in self._operators(action):
            binding = dict(zip(operator.parameters, action.args, strict=False))
            for whole in where.solutions(operator.precondition + operator.typing, binding):
                return operator.effects, whole
        return (), {}

    def _operators(self, action: Action) -> list[ActionSchema]:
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
        """An object has the types that the state shows, the problem declares or its uses imply."""
        task = self._task
        shown: dict[str, list[str]] = defaultdict(list)
        implied: dict[str, list[str]] = defaultdict(list)
        uses = [(action.args, task.domain.actions.get(action.name, ()))]
        for fact in state.facts:
            if fact.name in self._kinds and len(fact.args) == 1:
                shown[fact.args[0]].append(self._kinds[fact.name])
            elif (declared := self._predicates.get(fact.name)) is not None:
                if len(declared) != len(fact.args) or fact.value is not None:
                    cause = f"{fact.name} is a predicate of arity {len(declared)} in this world"
                    raise PyndrError(f"{cause}, so it has no {fact}", self._source)
                uses.append((fact.args, declared))
        named = state.objects.union(action.args, map(unescape, task.domain.constants))
        if not named.issubset([*shown, *task.objects]):
            for args, declared in uses:
                for name, (_, types) in zip(args, declared, strict=False):
                    implied[name] += types if len(types) == 1 else ()
        objects = {
            name: task.domain.supertypes(shown[name] or task.objects.get(name) or implied[name])
            for name in named
        }
        return typed_objects(task, objects).changed(state.facts, ())


class PPDDLEpisode:
    """`earned` is the sum of the problem's rewards so far, with the goal's counted once.

    `paid` is the last step's share of it, or None if the problem has no rewards.
    """

    def __init__(self, world: PPDDLWorld, task: Task, rng: Random, pays: bool) -> None:
        self._world, self._task, self._rng, self._pays = world, task, rng, pays
        self._where = initial(task, rng)
        self._arrived = False
        self.state = world.show(self._where)
        self.actions = GroundActions(
            (name, [sorted(x for (x,) in self._where.relation(a.name).rows) for a in schema.typing])
            for name, schema in task.operators.items()
        )
        self.earned = self._goal_reward()
        self.paid: float | None = None

    def step(self, action: Action | str | None) -> State:
        reward = 0.0
        if action is not None:
            action = parse_action(action) if isinstance(action, str) else action
            effects, binding = self._world.effects(self._where, action)
            change, reward = draw(effects, self._where, binding, self._rng)
            add, delete = change.net(self._where)
            self._where = self._where.changed(add, delete)
            self.state = self.state.changed(add, delete)
            reward += self._goal_reward()
        self.earned += reward
        self.paid = reward if self._pays else None
        return self.state

    def _goal_reward(self) -> float:
        goal = self._task.goal
        if not self._arrived and goal is not None and self._where.holds(goal, {}):
            self._arrived = True
            return self._task.goal_reward
        return 0.0

    def close(self) -> None:
        pass
