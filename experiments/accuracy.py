"""Variational distance from the true law, with and without our additions, as a mean over seeds."""

import argparse
from pathlib import Path
from statistics import fmean

import pyndr

CONCEPTS = Path(__file__).parent.parent / "examples" / "blocks" / "concepts.pl"
CASES = (
    ("slippery-gripper", 1000, {}),
    ("trucks", 1000, {}),
    ("towers", 2000, {"concepts": CONCEPTS}),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one small case, to see that it runs")
    quick = parser.parse_args().quick
    print(
        "| World | Examples | Distance | With `--no-refine` | With `--paper` |\n"
        + "| --- " * 5
        + "|"
    )
    for world, n, options in [("trucks", 100, {})] if quick else CASES:
        unseen = pyndr.generate(world, min(n, 1000), seed=-1)
        samples = [pyndr.generate(world, n, seed=seed) for seed in range(1 if quick else 10)]
        means = (
            fmean(
                pyndr.learn(s, **variant, **options).evaluate(unseen, world).distance
                for s in samples
            )
            for variant in ({}, {"refine": False}, {"paper": True})
        )
        print(
            f"| {world} | {n:,} | " + " | ".join(f"{mean:.3f}" for mean in means) + " |", flush=True
        )


if __name__ == "__main__":
    main()
