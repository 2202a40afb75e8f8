"""Worlds that examples come from. Packages add theirs under the entry point `pyndr.worlds`."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import Protocol, runtime_checkable

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike
from pyndr.logic.facts import Action
from pyndr.logic.state import Example, State
from pyndr.parallel import job_count, spread

_BATCH = 200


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


def load_world(name: PathLike, domain: PathLike | None = None, **options: object) -> World:
    """The world registered as `name` and made with `options`, or the PPDDL problem in that file.

    A problem's domain is `domain`, or else is in the same file, or else in `domain.pddl` beside it.
    """
    from importlib.metadata import entry_points

    registered = entry_points(group="pyndr.worlds")
    if isinstance(name, str) and name in registered.names:
        if domain is not None:
            raise PyndrError(f"{name} is not a PDDL problem, so it takes no domain")
        world: World = registered[name].load()(**options)
        return world
    if isinstance(name, str) and re.fullmatch(r"\w[\w -]*|", name) and not Path(name).is_file():
        names = ", ".join(sorted(registered.names))
        raise PyndrError(f"there is no world {name!r}; choose from {names}, or give a PDDL file")
    if options:
        raise PyndrError(f"a PDDL world has no option {min(options)}")
    from pyndr.pddl.world import PPDDLWorld

    return PPDDLWorld(name, domain)


def as_world(world: World | PathLike) -> World:
    return load_world(world) if isinstance(world, str | os.PathLike) else world


def generate(
    world: World | PathLike,
    n: int,
    *,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    watch: Callable[[int], None] | None = None,
) -> list[Example]:
    """Samples `n` examples, and tells `watch` how many are done.

    Each example has a generator of its own, so a smaller sample is the start of a larger one, and
    `jobs` processes or a Dask `scheduler` give the same examples as one process.
    """
    if n < 0:
        raise PyndrError(f"cannot generate {n} examples")
    workers = job_count(jobs)
    size = 1 if workers == 1 and scheduler is None else min(max(n // (16 * workers), 1), _BATCH)
    batches = [range(n)[start : start + size] for start in range(0, n, size)]
    examples: list[Example] = []
    for batch in spread(partial(_sample, as_world(world), seed), batches, jobs, scheduler):
        examples.extend(batch)
        if watch:
            watch(len(examples))
    return examples


def _sample(world: World, seed: int, numbers: range) -> list[Example]:
    return [world.example(Random(f"{seed} {number}")) for number in numbers]
