"""Sampling examples from a world."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, count, islice
from random import Random

from pyndr.engine.parallel import job_count, spread
from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike
from pyndr.logic.state import Example
from pyndr.worlds.ppddl.world import PPDDLWorld
from pyndr.worlds.protocols import WalkedWorld, World
from pyndr.worlds.registry import as_world

# Several batches for each worker even out the load, and small ones keep the progress moving.
_BATCHES_EACH, _MAX_BATCH = 16, 200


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
    `jobs` processes or a Dask `scheduler` give the same examples as one process. A world that has
    `start` and `walk` gives the steps of whole episodes, which are played in this process.
    """
    if n < 0:
        raise PyndrError(f"cannot generate {n} examples")
    workers = job_count(jobs)
    size = min(max(n // (_BATCHES_EACH * workers), 1), _MAX_BATCH)
    if workers == 1 and scheduler is None:
        size = 1
    batches = [range(n)[start : start + size] for start in range(0, n, size)]
    examples: list[Example] = []
    world = as_world(world)
    sampled: Iterable[list[Example]]
    if isinstance(world, WalkedWorld):
        walks = map(world.walk, (Random(f"{seed} {number}") for number in count()))
        sampled = ([step] for step in islice(chain.from_iterable(walks), n))
    elif not callable(getattr(world, "example", None)):
        cause = "this world has no example(rng) to generate from"
        raise PyndrError(f"{cause}; if it has start(rng), pyndr.explore can act in it")
    else:
        sampled = spread(partial(_sample, world, seed), batches, jobs, scheduler)
    for batch in sampled:
        examples.extend(batch)
        if watch:
            watch(len(examples))
    if isinstance(world, PPDDLWorld) and all(e.state == e.next_state for e in examples):
        world.warn_if_stuck()
    return examples


def _sample(world: World, seed: int, numbers: range) -> list[Example]:
    return [world.example(Random(f"{seed} {number}")) for number in numbers]
