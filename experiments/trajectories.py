"""Learns planning domains from trajectories, and tests each on a trajectory that was held out.

FOLDER has a folder for each domain, with domain.pddl and files named *_traj. The true
preconditions come from pyperplan's reading of domain.pddl, and the learner never sees them.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any, NamedTuple

from pyperplan.pddl.parser import Parser  # type: ignore[import-untyped]

import pyndr
from pyndr import Example

ATTEMPTS = 10


class Result(NamedTuple):
    """The shares of steps predicted and of inapplicable actions refused, and the time to learn."""

    steps: float
    refusals: float
    seconds: float
    cpu_seconds: float


def measure(folder: Path, files: Sequence[Path], held_out: Path, flags: Sequence[str]) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "model.pl")
        command = [sys.executable, "-m", "pyndr", "learn", "-o", str(output)]
        command += [str(file) for file in files if file != held_out]
        began = os.times()
        subprocess.run([*command, *flags], check=True, capture_output=True)
        ended = os.times()
        model = pyndr.load_model(output)
    steps = pyndr.load_examples(held_out)
    truth = Parser(str(folder / "domain.pddl")).parse_domain()
    return Result(
        fmean((p.probability or 0) > 0.9 for p in model.predict_all(steps)),
        fmean((p.probability or 0) > 0.99 for p in model.predict_all(inapplicable(truth, steps))),
        ended.elapsed - began.elapsed,
        ended.children_user + ended.children_system - began.children_user - began.children_system,
    )


def inapplicable(domain: Any, steps: Sequence[Example]) -> Iterator[Example]:
    """Near misses: a step's action with one argument changed, and the actions of other steps."""
    rng = Random(0)
    seen: dict[tuple[str, int], list[str]] = defaultdict(list)
    for step in steps:
        for position, arg in enumerate(step.action.args):
            seen[step.action.name, position].append(arg)
    for step in steps:
        name, args = step.action
        actions = {rng.choice(steps).action for _ in range(ATTEMPTS)}
        for at in rng.choices(range(len(args)), k=ATTEMPTS) if args else ():
            other = rng.choice(seen[name, at])
            actions.add(step.action._replace(args=(*args[:at], other, *args[at + 1 :])))
        for action in sorted(actions):
            if not applies(domain.actions[action.name], action.args, step.state):
                yield Example(step.state, action, step.state)


def applies(schema: Any, args: Sequence[str], state: pyndr.State) -> bool:
    values = {variable: arg for (variable, _), arg in zip(schema.signature, args, strict=True)}
    return all(
        f"{atom.name}({','.join(values.get(term, term) for term, _ in atom.signature)})" in state
        for atom in schema.precondition
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--domain", action="store_true", help="learn with --domain")
    parser.add_argument("--every", action="store_true", help="hold out each trajectory in turn")
    parser.add_argument("--no-cautious", action="store_true", help="learn with --no-cautious")
    options = parser.parse_args()
    warnings.simplefilter("ignore", pyndr.PyndrWarning)  # a rare action may never have been seen

    print("| Domain | Steps predicted | Inapplicable actions refused | Seconds | CPU seconds |")
    print("| --- | --- | --- | --- | --- |")
    results = []
    for folder in sorted(path.parent for path in options.folder.glob("*/domain.pddl")):
        files = sorted(folder.glob("*_traj"))
        folds = files if options.every else files[-1:]
        flags = ["--domain", str(folder / "domain.pddl")] if options.domain else []
        flags += ["--no-cautious"] if options.no_cautious else []
        results.append(mean([measure(folder, files, fold, flags) for fold in folds]))
        show(folder.name, results[-1])
    show("mean", mean(results))


def mean(results: Sequence[Result]) -> Result:
    return Result(*map(fmean, zip(*results, strict=True)))


def show(name: str, result: Result) -> None:
    steps, refusals, seconds, cpu = result
    print(f"| {name} | {steps:.1%} | {refusals:.1%} | {seconds:.1f} | {cpu:.1f} |", flush=True)


if __name__ == "__main__":
    main()
