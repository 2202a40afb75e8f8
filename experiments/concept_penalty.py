"""Chooses alpha', the cost of a concept, by held-out likelihood.

Prints the mean base-10 log likelihood of an unseen example, in thousandths above the true law's.
"""

import argparse
from itertools import product
from math import log10
from statistics import fmean

import pyndr

WORLDS = ("towers", "river", "office", "slippery-gripper", "trucks")
PENALTIES = (0.5, 1, 2, 3, 5)


def shortfalls(
    world: str, size: int, seed: int, penalties: list[float], unseen: int
) -> list[float]:
    law = pyndr.load_world(world).law  # type: ignore[attr-defined]
    train, test = (
        pyndr.generate(world, size, seed=seed),
        pyndr.generate(world, unseen, seed=-1 - seed),
    )
    truth = fmean(log10(law(e.state, e.action)[e.next_state]) for e in test)
    models = (pyndr.learn(train, invent=True, concept_alpha=penalty) for penalty in penalties)
    return [1000 * (model.evaluate(test).log_likelihood / unseen - truth) for model in models]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one small case, to see that it runs")
    quick = parser.parse_args().quick
    worlds, sizes, seeds = (["river"], [60], [0]) if quick else (WORLDS, [200, 600], range(2))
    penalties = list(PENALTIES[2:4] if quick else PENALTIES)
    print("| World | " + " | ".join(f"{penalty:g}" for penalty in penalties) + " |")
    print("| --- " * (len(penalties) + 1) + "|")
    every = []
    for world in worlds:
        cases = product(sizes, seeds)
        rows = [shortfalls(world, *case, penalties, 50 if quick else 400) for case in cases]
        every += rows
        print(_row(world, rows), flush=True)
    print(_row("mean", every))


def _row(name: str, rows: list[list[float]]) -> str:
    return f"| {name} | " + " | ".join(f"{fmean(c):.0f}" for c in zip(*rows, strict=True)) + " |"


if __name__ == "__main__":
    main()
