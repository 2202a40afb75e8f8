"""Chooses alpha', the cost of a concept, by held-out likelihood.

Prints the mean base-10 log likelihood of an unseen example, in thousandths below its row's best.
"""

from argparse import Namespace
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from curves import markdown
from resumable import examples_file, kept, read_options, spread

import pyndr


class Design(NamedTuple):
    worlds: tuple[str, ...]
    sizes: tuple[int, ...]
    penalties: tuple[float, ...]
    sets: int


WORLDS = ("blocks", "towers", "river", "office", "slippery-gripper", "trucks")
FULL = Design(WORLDS, sizes=(300, 1000), penalties=(1, 2, 4, 8, 16), sets=3)
QUICK = Design(("river",), sizes=(60,), penalties=(2, 4), sets=2)


def held_out(
    world: str, size: int, penalty: float, seed: int, seeds: list[int], n: int, options: Namespace
) -> Any:
    """Learns from one set of examples, and tests on the others."""

    def measure() -> float:
        sets = {s: pyndr.load_examples(examples_file(world, n, s, options.cache)) for s in seeds}
        model = pyndr.learn(sets.pop(seed)[:size], invent=True, concept_alpha=penalty, seed=seed)
        unseen = [example for examples in sets.values() for example in examples]
        return model.evaluate(unseen).log_likelihood / len(unseen)

    return kept(options.learned / f"{world}-{size}-{penalty}-{seed}.json", measure)


def main() -> None:
    options = read_options("concept_penalty", __doc__)
    design = QUICK if options.quick else FULL
    seeds = [options.seed * design.sets + number + 1 for number in range(design.sets)]
    n = max(design.sizes)
    files = [(world, n, seed, options.cache) for world in design.worlds for seed in seeds]
    spread(examples_file, files, options.jobs)
    cases = list(product(design.worlds, design.sizes, design.penalties, seeds))
    found = iter(spread(held_out, [(*case, seeds, n, options) for case in cases], options.jobs))
    rows = {
        f"{world}, {size:,}": [fmean(next(found) for _ in seeds) for _ in design.penalties]
        for world, size in product(design.worlds, design.sizes)
    }
    rows["mean"] = [fmean(column) for column in zip(*rows.values(), strict=True)]
    lines = [[name, *(round(1000 * (max(row) - x)) for x in row)] for name, row in rows.items()]
    print(markdown([["World, examples", *design.penalties], *lines]), end="")


if __name__ == "__main__":
    main()
