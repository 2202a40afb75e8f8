"""A model's predictions for states that the explorer considers and may never visit."""

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.endings import ending_test
from pyndr.planning.independent import Sampler
from pyndr.planning.rewards import space_for
from pyndr.planning.space import Transition

# Of an action with independent effects, so many next states are drawn.
_WIDTH = 4
# So many states are remembered, which is some tens of megabytes.
_KEPT_STATES = 10_000


class Imagination:
    """The planner's dynamics, for states with these `objects`."""

    def __init__(
        self, model: ActionModel, objects: frozenset[str], actions: Sequence[Action], rng: Random
    ) -> None:
        self.objects = objects
        self._space = space_for(model, objects.union(*[action.args for action in actions]))
        self._dynamics = RuleDynamics(model, self._space, actions, Sampler(rng, _WIDTH))
        self._is_ending = ending_test(model, self._space)
        kept = lru_cache(_KEPT_STATES)
        self._unpack = kept(self._space.unpack)
        self.successors, self.ends = kept(self._successors), kept(self._ends)
        self._transitions: dict[State, list[Transition]] = {}

    def expand(self, states: Sequence[State]) -> list[list[Transition]]:
        """Prolog answers for many states in little more time than for one."""
        if len(self._transitions) > _KEPT_STATES:
            self._transitions.clear()
        if new := [state for state in states if state not in self._transitions]:
            found = self._dynamics.transitions([self._space.pack(each.facts) for each in new])
            self._transitions.update(zip(new, found, strict=True))
        return [self._transitions[state] for state in states]

    def promises(self, state: State, action: Action) -> bool:
        return any(action == other for other, _ in self.successors(state))

    def _successors(self, state: State) -> list[tuple[Action, dict[State, float]]]:
        """The actions that may change `state`, each with its next states."""
        return [
            (each.action, {self._unpack(after): p for after, p in each.outcomes.items()})
            for each in self.expand([state])[0]
        ]

    def _ends(self, state: State) -> bool:
        return bool(self._is_ending([self._space.pack(state.facts)])[0])
