"""For each PPDDL domain in a folder: learning time, distance, and success at its goals."""

import hashlib
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean
from time import process_time
from typing import Any, NamedTuple

from resumable import ROOT, kept, spread, write_json
from true_model import TruePlanner

import pyndr
from pyndr.worlds.ppddl.world import PPDDLWorld


class Design(NamedTuple):
    problems: int
    seeds: int
    examples: int
    tests: int
    episodes: int
    steps: int
    time_limit: float


FULL = Design(problems=2, seeds=3, examples=1000, tests=400, episodes=50, steps=100, time_limit=0.5)
QUICK = Design(problems=1, seeds=1, examples=100, tests=30, episodes=3, steps=20, time_limit=0.1)
HEADINGS = "Domain", "Problem", "Learning (s)", "Distance", "Success", "With the true model"


def find_problems(path: Path, most: int) -> Iterator[Path]:
    """The first problems by name of each folder in `path`, or `path` itself if it is a file."""
    if path.is_file():
        yield path
        return
    for folder in [path, *sorted(filter(Path.is_dir, path.iterdir()))]:
        files = sorted(filter(Path.is_file, folder.glob("*.p*ddl")), key=_numbers_in_order)
        yield from [f for f in files if re.search(rb"(?i)\(\s*problem\s", f.read_bytes())][:most]


def _numbers_in_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), path.name)


def measure(problem: Path, seed: int | None, design: Design) -> dict[str, Any]:
    """Learns from examples with this seed, or with None takes the true model, and then plans.

    Every model meets the same episodes.
    """
    world = PPDDLWorld(problem)
    if world.goal is None:
        raise pyndr.PyndrError("the problem has no goal")
    figures = {}
    chooser: pyndr.Model | Callable[..., Any]
    if seed is None:
        chooser = TruePlanner(world, design.time_limit)
    else:
        examples = pyndr.generate(world, design.examples + design.tests, seed=seed)
        began = process_time()
        chooser = pyndr.learn(examples[: design.examples], seed=seed)
        figures["seconds"] = round(process_time() - began, 2)
        distance = chooser.evaluate(examples[design.examples :], world).distance
        figures["distance"] = round(distance or 0.0, 6)
    result = pyndr.run(
        chooser, world, episodes=design.episodes, steps=design.steps, time_limit=design.time_limit
    )
    return figures | {"success": result.success_rate}


def trial(problem: Path, seed: int | None, design: Design, options: Namespace) -> dict[str, Any]:
    row = {"domain": problem.absolute().parent.name, "problem": problem.stem, "seed": seed}
    files = filter(Path.is_file, (problem, problem.with_name("domain.pddl")))
    recipe = ([file.read_bytes() for file in files], seed, design._replace(problems=0, seeds=0))
    path = options.cache / f"{hashlib.sha256(repr(recipe).encode()).hexdigest()[:20]}.json"
    if options.relearn and seed is not None:
        path.unlink(missing_ok=True)
    try:
        return row | dict(kept(path, lambda: measure(problem, seed, design)))
    except pyndr.PyndrError as error:
        return row | {"refused": error.cause}


def table(rows: list[dict[str, Any]]) -> str:
    """Means over the seeds, and the range of their success rates where they differ."""
    lines = [HEADINGS, ("---",) * len(HEADINGS)]
    for key in dict.fromkeys((row["domain"], row["problem"]) for row in rows):
        true, *learned = group = [row for row in rows if (row["domain"], row["problem"]) == key]
        if causes := [row["refused"] for row in group if "refused" in row]:
            lines.append((*key, "", "", f"not run: {causes[0]}".replace("|", "\\|"), ""))
            continue
        seconds, distance, rates = (
            [r[k] for r in learned] for k in ("seconds", "distance", "success")
        )
        extent = f" ({min(rates):.2f} to {max(rates):.2f})" if min(rates) < max(rates) else ""
        means = f"{fmean(seconds):.1f}", f"{fmean(distance):.3f}", f"{fmean(rates):.2f}{extent}"
        lines.append((*key, *means, f"{true['success']:.2f}"))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def read_options() -> tuple[Namespace, Design, list[Path]]:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a folder of domains' folders, or one problem")
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it works")
    for name, value in FULL._asdict().items():
        parser.add_argument(
            f"--{name}".replace("_", "-"), type=type(value), help=f"default {value}"
        )
    parser.add_argument("--jobs", type=int, default=1, help="processes to use (default 1)")
    parser.add_argument("--relearn", action="store_true", help="keep only the true model's runs")
    parser.add_argument("--cache", type=Path, default=ROOT / "build", help="default build/")
    parser.add_argument("--output", type=Path, help="a folder for ippc.md and ippc.json")
    options = parser.parse_args()
    given = {k: v for k, v in vars(options).items() if k in Design._fields and v is not None}
    if min([options.jobs, *given.values()]) <= 0:
        parser.error("every number is above 0")
    design = (QUICK if options.quick else FULL)._replace(**given)
    options.cache /= "ippc"
    try:
        problems = list(find_problems(options.path, design.problems))
        for folder in filter(None, (options.cache, options.output)):
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot use {error.filename}: {error.strerror}")
    if not problems:
        parser.error(f"there are no PDDL problems in {options.path} or in its folders")
    return options, design, problems


def main() -> None:
    options, design, problems = read_options()
    seeds = [None, *range(design.seeds)]
    tasks = [(problem, seed, design, options) for problem in problems for seed in seeds]
    rows = spread(trial, tasks, options.jobs)
    sys.stdout.write(table(rows))
    if options.output:
        write_json(options.output / "ippc.json", rows)
        (options.output / "ippc.md").write_text(table(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
