"""Learns each RDDL domain from random steps of its first two instances, and tests on the third."""

import argparse
import time
import warnings
from pathlib import Path
from statistics import fmean

import pyndr

STEPS, TESTS = 1000, 300


def measure(folder: Path, seed: int, **options: object) -> tuple[float, int, float]:
    """The total variation distance, the number of rules and the CPU seconds of learning."""
    *seen, unseen = (pyndr.load_world(folder / f"instance{n}.rddl") for n in (1, 2, 3))
    examples = [x for world in seen for x in pyndr.generate(world, STEPS, seed=seed)]
    began = time.process_time()
    model = pyndr.learn(examples, **options)
    seconds = time.process_time() - began
    evaluation = model.evaluate(pyndr.generate(unseen, TESTS, seed=seed), world=unseen)
    return evaluation.total_variation, len(model.rules), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="each has a domain's files")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    warnings.simplefilter("ignore", pyndr.PyndrWarning)
    print("| Domain | Distance | Rules | CPU seconds | Distance with `--no-wider` |")
    print("| --- | --- | --- | --- | --- |")
    for folder in options.folders:
        runs = [measure(folder, seed) for seed in range(options.seeds)]
        distance, rules, seconds = map(fmean, zip(*runs, strict=True))
        narrow = measure(folder, 0, wider=False, time_limit=10)[0]
        name = folder.parent.name if folder.name == "MDP" else folder.name
        print(
            f"| {name} | {distance:.3f} | {rules:.0f} | {seconds:.1f} | {narrow:.2f} |", flush=True
        )


if __name__ == "__main__":
    main()
