"""What a world has to offer: examples, and perhaps a known law or episodes to act in."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import Protocol, runtime_checkable

from pyndr.logic.facts import Action
from pyndr.logic.state import Example, State


class World(Protocol):
    def example(self, rng: Random) -> Example:
        """A random state and action, and what came of it. All chance has to come from `rng`."""


@runtime_checkable
class KnownWorld(World, Protocol):
    def law(self, state: State, action: Action) -> Mapping[State, float]:
        """The true distribution over next states."""


class Episode(Protocol):
    """One run in a world. `actions` are all that may be tried, whether or not they would work.

    An episode that can end by itself also has `over`, which is true from then on. One that pays
    for steps has `earned`, the sum so far, and perhaps `paid`, the last step's reward or None.
    """

    @property
    def state(self) -> State: ...

    @property
    def actions(self) -> Sequence[Action]: ...

    def step(self, action: Action | None) -> State:
        """Acts, or with None lets the time of one action pass, and gives the new state."""

    def close(self) -> None: ...


@runtime_checkable
class LiveWorld(World, Protocol):
    """A world to act in. `reward` and `goal`, expressions in the concept language, are defaults."""

    reward: str | Callable[[State], float] | None
    goal: str | None

    def start(self, rng: Random) -> Episode:
        """Equal generators give equal starts. All later chance comes from `rng` too."""


@runtime_checkable
class WalkedWorld(Protocol):
    """A world whose examples are the steps of whole episodes."""

    def start(self, rng: Random) -> Episode: ...

    def walk(self, rng: Random) -> Iterator[Example]:
        """One episode of random actions, which has at least one step."""
