"""An RDDL instance as a world, in which one action is taken at a time."""

from collections.abc import Mapping
from copy import copy
from functools import cached_property
from math import inf
from random import Random

from pyRDDLGym.core.simulator import RDDLSimulator

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike
from pyndr.logic.facts import Action
from pyndr.logic.python_values import ActionLike, as_action
from pyndr.logic.state import State, StateLike, true_state
from pyndr.worlds.episodic import EpisodicWorld
from pyndr.worlds.rddl.grounding import NOOP, Grounding
from pyndr.worlds.rddl.law import Enumerator
from pyndr.worlds.rddl.library import explained, quietly
from pyndr.worlds.rddl.reading import Task, read_task


class RDDLWorld(EpisodicWorld):
    goal: str | None = None

    def __init__(self, instance: PathLike, domain: PathLike | None = None) -> None:
        self._task = task = read_task(instance, domain)
        self.horizon: int | None = None if task.model.horizon == inf else task.model.horizon
        with quietly(), explained(task.domain, task.instance):
            self._simulator = RDDLSimulator(task.model, keep_tensors=True, objects_as_strings=False)
        self._grounding = Grounding(task, self._simulator.init_values)
        first = self.start(Random(0))
        if first.terminated:
            raise PyndrError("its first state is terminal, so no step can be taken", task.instance)
        if first.over:
            cause = "the action-preconditions allow neither noop nor any one action at the start"
            raise PyndrError(cause, task.instance)

    def __repr__(self) -> str:
        return f"<RDDL world {self._task.instance}>"

    def start(self, rng: Random) -> "RDDLEpisode":
        return RDDLEpisode(self._task, self._grounding, copy(self._simulator), rng)

    def law(self, state: StateLike, action: ActionLike) -> Mapping[State, float]:
        """The state has to have this instance's objects and non-fluents."""
        task, grounding = self._task, self._grounding
        for fluent, kind in task.model.state_ranges.items():
            if kind == "real":
                cause = f"the true probabilities cannot be computed, since {fluent} is a real"
                raise PyndrError(f"{cause} number, which facts round", task.domain)
        values = (
            grounding.state_values(true_state(state)),
            grounding.action_values(as_action(action)),
        )
        with explained(task.domain, task.instance):
            return self._enumerator.law(*values)

    @cached_property
    def _enumerator(self) -> Enumerator:
        with quietly():
            return Enumerator(self._task, self._grounding)


class RDDLEpisode:
    """It is `terminated` in a terminal state, and only that is an ending.

    It is also `over` at the horizon, when a state invariant fails, and when no action is allowed.
    """

    def __init__(
        self, task: Task, grounding: Grounding, simulator: RDDLSimulator, rng: Random
    ) -> None:
        self._task, self._grounding, self._simulator = task, grounding, simulator
        self._steps_left = task.model.horizon
        self.actions: list[Action] = []
        self.all_actions = list(grounding.actions)
        self.earned = self.paid = 0.0
        simulator.seed(rng.getrandbits(64))
        with explained(task.domain, task.instance):
            _, terminal = simulator.reset()
            self._arrive(terminal)

    def step(self, action: ActionLike | None) -> State:
        """None is `noop`, during which the world moves on. It works even if it is not offered."""
        if self.over:
            self.paid = 0.0
            return self.state
        chosen = NOOP if action is None else as_action(action)
        values = self._grounding.action_values(chosen)
        if chosen != NOOP and chosen not in self.actions:
            raise PyndrError(f"{chosen} is not allowed in this state", self._task.domain)
        with explained(self._task.domain, self._task.instance):
            _, reward, terminal = self._simulator.step(values)
            self.paid = float(reward)
            self.earned += self.paid
            self._steps_left -= 1
            self._arrive(terminal)
            self.over |= not self._simulator.check_state_invariants(silent=True)
        return self.state

    def _arrive(self, terminal: bool) -> None:
        self.state = self._grounding.state(self._simulator.subs)
        # Planners and explorers start afresh when they are handed another list.
        if (allowed := self._allowed()) != self.actions:
            self.actions = allowed
        self.terminated = terminal
        self.over: bool = terminal or not self._steps_left or not allowed

    def _allowed(self) -> list[Action]:
        grounding, check = self._grounding, self._simulator.check_action_preconditions
        if not self._task.model.preconditions:
            return list(grounding.actions)
        return [x for x in grounding.actions if check(grounding.action_values(x), silent=True)]

    def close(self) -> None:
        """It holds nothing to release."""
