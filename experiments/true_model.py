"""The goal planner of `pyndr.run`, over a PPDDL world's own law in place of learned rules."""

from collections.abc import Iterator, Sequence
from time import monotonic

import pyndr
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    Not,
    Variable,
    affirmed,
)
from pyndr.logic.ppddl import (
    ConditionalEffect,
    Effects,
    ProbabilisticEffect,
    flattened,
    relation_types,
)
from pyndr.planning.endings import ending_test
from pyndr.planning.goals import GoalSearch
from pyndr.planning.heuristic import Condition, Operator, RelaxedPlan
from pyndr.planning.space import Space, Transition
from pyndr.worlds.ppddl.situation import Binding, Situation, ground
from pyndr.worlds.ppddl.world import PPDDLWorld
from pyndr.worlds.protocols import Episode


class TruePlanner:
    """A policy for `pyndr.run`. The heuristic heeds the literals of conditions, and no more."""

    def __init__(self, world: PPDDLWorld, time_limit: float) -> None:
        self._world, self._task, self._time_limit = world, world._task, time_limit
        self._space = Space(self._task.objects)
        self._searches: dict[int, GoalSearch] = {}
        self._actions: dict[Action, int] = {}
        self._episode: Episode | None = None

    def __call__(self, episode: Episode, steps_left: int) -> Action | None:
        state = self._space.pack(episode.state.facts)
        if episode is not self._episode:
            self._episode, self._start = episode, state
            if state not in self._searches:
                self._searches[state] = GoalSearch(
                    self, self._relax(state), self._goals, ending_test(pyndr.Model(), self._space)
                )
        return (
            self._searches[self._start]
            .decide(state, steps_left, self._time_limit, monotonic())
            .action
        )

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        return [list(self._transitions(state)) for state in states]

    def _transitions(self, packed: int) -> Iterator[Transition]:
        state = self._space.unpack(packed)
        for action, required in self._actions.items():
            if packed & required == required:
                law = self._world.law(state, action)
                outcomes = {self._space.pack(after.facts): p for after, p in law.items()}
                if outcomes.keys() != {packed}:
                    yield Transition(action, 0.0, dict(sorted(outcomes.items())))

    def _goals(self, states: Sequence[int]) -> list[float]:
        assert self._task.goal is not None
        return [self._situation(state).holds(self._task.goal, {}) for state in states]

    def _situation(self, state: int) -> Situation:
        return self._world._situation(self._space.unpack(state), Action(""))

    def _relax(self, state: int) -> RelaxedPlan:
        """Grounds the operators in a state that gains every fact that they can add."""
        assert self._task.goal is not None
        reach = self._situation(state)
        while True:
            operators = list(self._operators(reach))
            added = [
                fact
                for _, each in operators
                for _, effects in each
                for sign, fact in effects
                if sign == "true"
            ]
            if all(fact in reach for fact in added):
                goal = ("any", [self._literals(flattened(self._task.goal), {})])
                return RelaxedPlan(self._space, operators, goal)
            reach = reach.changed(added, ())

    def _operators(self, reach: Situation) -> Iterator[Operator]:
        for operator in self._task.operators.values():
            for binding in self._solutions(reach, operator.precondition + operator.typing, {}):
                literals = self._literals(operator.precondition, binding)
                action = Action(operator.name, ground(operator.parameters, binding))
                self._actions[action] = self._space.pack(
                    f for sign, f in literals if sign == "true"
                )
                chances: dict[tuple[Condition, ...], dict[Condition, float]] = {}
                for also, p, effect in self._effects(reach, operator.effects, binding):
                    shares = chances.setdefault(tuple(literals + also), {})
                    shares[effect] = min(shares.get(effect, 0) + p, 1)
                for before, shares in chances.items():
                    yield before, [(p, [effect]) for effect, p in shares.items()]

    def _effects(
        self, reach: Situation, effects: Effects, binding: Binding
    ) -> Iterator[tuple[list[Condition], float, Condition]]:
        for effect in effects:
            match effect:
                case (Atom() as atom) | Not(Atom() as atom):
                    yield [], 1.0, _literal(atom, effect is atom, binding)
                case ProbabilisticEffect(probabilities, outcomes):
                    for p, outcome in zip(probabilities, outcomes, strict=True):
                        for literals, q, change in self._effects(reach, outcome, binding):
                            yield literals, p * q, change
                case ConditionalEffect(conditions, inner):
                    for wider in self._solutions(reach, conditions, binding):
                        for literals, q, change in self._effects(reach, inner, wider):
                            yield self._literals(conditions, wider) + literals, q, change

    def _solutions(
        self, reach: Situation, conditions: Sequence[Formula], binding: Binding
    ) -> Iterator[Binding]:
        """Only the conditions that more facts cannot make false are tested."""

        def monotone(part: Formula) -> bool:
            if isinstance(part, Atom):
                return part.name not in self._task.derived
            test = affirmed(part)
            return isinstance(test, Compare) and isinstance(test.left, Variable | str)

        return reach.solutions(list(filter(monotone, conditions)), binding)

    def _literals(self, conditions: Sequence[Formula], binding: Binding) -> list[Condition]:
        signed = [(affirmed(c), not isinstance(c, Not)) for c in conditions]
        return [
            _literal(atom, truth, binding)
            for atom, truth in signed
            if isinstance(atom, Atom)
            and atom.name not in self._task.derived
            and not relation_types(atom.name)
        ]


def _literal(atom: Atom, truth: bool, binding: Binding) -> Condition:
    return "true" if truth else "false", Fact(atom.name, ground(atom.args, binding))
