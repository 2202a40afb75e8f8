"""What the worlds with a known law share: the sampling of section 7.2."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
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

    def example(self, rng: Random) -> Example:
        """In half of the examples the action has a chance to change the state."""
        name, can_change = rng.choice(sorted(self.signatures)), rng.random() < 0.5
        state, action = self._situation(rng, name, can_change)
        law = self.law(state, action)
        return Example(state, action, rng.choices(list(law), list(law.values()))[0])

    def _situation(self, rng: Random, name: str, can_change: bool) -> tuple[State, Action]:
        choices = list(product(*self.signatures[name]))
        for _ in range(self.patience):
            state = self.random_state(rng)
            for args in rng.sample(choices, len(choices)):
                action = Action(name, args)
                effects = self.effects(state, action)
                if any(_changes(effect, state) for effect in effects) == can_change:
                    return state, action
        return state, action


def _changes(effect: Effect, state: State) -> bool:
    return any(fact not in state for fact in effect.add) or any(
        fact in state and fact not in effect.add for fact in effect.delete
    )


def holds(state: State, *facts: str) -> bool:
    return all(fact in state for fact in facts)
