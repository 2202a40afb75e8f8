"""What the worlds with a known law share: the sampling of section 7.2, and episodes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import NamedTuple

from pyndr.logic.facts import Action
from pyndr.logic.state import Example, State


class Effect(NamedTuple):
    probability: float
    add: Sequence[str] = ()
    delete: Sequence[str] = ()


class SymbolicWorld(ABC):
    # For each action, the objects that each of its arguments may be.
    signatures: Mapping[str, Sequence[Sequence[str]]]
    # How many states to try for one in which an action can, or cannot, change anything.
    patience = 100
    # What `run` aims for unless it is told otherwise.
    reward: str | Callable[[State], float] | None = None
    goal: str | None = None

    @abstractmethod
    def random_state(self, rng: Random) -> State: ...

    @abstractmethod
    def effects(self, state: State, action: Action) -> Sequence[Effect]:
        """The outcomes of the rule that applies, if one does. With the rest, nothing changes."""

    def law(self, state: State, action: Action) -> dict[State, float]:
        effects = self.effects(state, action)
        rest = round(1 - sum(effect.probability for effect in effects), 12)
        law = {state: rest} if rest else {}
        for probability, add, delete in effects:
            after = state.changed(add, delete)
            law[after] = law.get(after, 0) + probability
        return law

    @property
    def action_names(self) -> list[str]:
        return sorted(self.signatures)

    def actions(self, state: State, name: str) -> list[Action]:
        """The actions called `name` that may be tried in `state`, or in an episode from it."""
        return [Action(name, args) for args in product(*self.signatures[name])]

    def start(self, rng: Random) -> "SymbolicEpisode":
        state = self.random_state(rng)
        actions = [action for name in self.action_names for action in self.actions(state, name)]
        return SymbolicEpisode(self, rng, state, actions)

    def example(self, rng: Random) -> Example:
        """In half of the examples the action has a chance to change the state."""
        name, can_change = rng.choice(self.action_names), rng.random() < 0.5
        state, action = self._situation(rng, name, can_change)
        law = self.law(state, action)
        return Example(state, action, rng.choices(list(law), list(law.values()))[0])

    def _situation(self, rng: Random, name: str, can_change: bool) -> tuple[State, Action]:
        for _ in range(self.patience):
            state = self.random_state(rng)
            choices = self.actions(state, name)
            for action in rng.sample(choices, len(choices)):
                effects = self.effects(state, action)
                if any(_changes(effect, state) for effect in effects) == can_change:
                    return state, action
        return state, action


@dataclass
class SymbolicEpisode:
    world: SymbolicWorld
    rng: Random
    state: State
    actions: Sequence[Action]

    def step(self, action: Action | None) -> State:
        if action is not None:
            law = self.world.law(self.state, action)
            self.state = self.rng.choices(list(law), list(law.values()))[0]
        return self.state

    def close(self) -> None:
        """There is nothing to release."""


def _changes(effect: Effect, state: State) -> bool:
    return any(fact not in state for fact in effect.add) or any(
        fact in state and fact not in effect.add for fact in effect.delete
    )


def holds(state: State, *facts: str) -> bool:
    return all(fact in state for fact in facts)
