"""Worlds that examples come from. Packages add theirs under the entry point `pyndr.worlds`."""

from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import Protocol, runtime_checkable

from pyndr.errors import PyndrError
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
    """One run in a world. `actions` are all that may be tried, whether or not they would work."""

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


def load_world(name: str, **options: object) -> World:
    """The world registered as `name`, made with `options`."""
    from importlib.metadata import entry_points

    registered = entry_points(group="pyndr.worlds")
    if name not in registered.names:
        raise PyndrError(
            f"there is no world {name!r}; choose from {', '.join(sorted(registered.names))}"
        )
    world: World = registered[name].load()(**options)
    return world


def as_world(world: World | str) -> World:
    return load_world(world) if isinstance(world, str) else world


def generate(
    world: World | str, n: int, *, seed: int = 0, watch: Callable[[int], None] | None = None
) -> list[Example]:
    """Samples `n` examples, and tells `watch` how many are done.

    Each example has a generator of its own, so a smaller sample is the start of a larger one.
    """
    if n < 0:
        raise PyndrError(f"cannot generate {n} examples")
    source = as_world(world)
    examples = []
    for number in range(n):
        examples.append(source.example(Random(f"{seed} {number}")))
        if watch:
            watch(number + 1)
    return examples
