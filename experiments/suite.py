"""Learns a broad suite of tasks, and reports distance, literals and CPU time.

Distance is the mean difference between a test example's true probability and the model's.
Literals are the sum of the rules' penalties. `--without` shows what each of our additions gains.

A task is generated once, into a folder of its own in CACHE/suite/:

    train.jsonl   the examples to learn from
    test.jsonl    the examples to predict
    task.json     {"group": "mine", "options": {"invent": true}, "probabilities": [0.9, ...]}

`probabilities` has the true one of each test example. `options` are those of `pyndr.learn`, with
`concepts` and `domain` as files in the folder. Several folders are samples of one task if they give
the same `name`, each with its `seed`; those default to the folder's name and 0.

Every such folder is run, so to add a world of your own, put a folder there. Results are kept, and
are measured anew once the task, the time limit or pyndr's code has changed.
"""

import gc
import hashlib
import json
import time
import warnings
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import switches
from resumable import ROOT, kept, spread
from suite_tasks import Recipe, recipes, write_task

import pyndr

TESTS = 400
QUICK = ("slippery-gripper", "journey", "oven", "sibling")
# A task is named as worse if its distance grows by this much, or its literals by this share.
FARTHER, LONGER = 0.01, 0.25


class Task(NamedTuple):
    group: str
    name: str
    seed: int
    folder: Path


class Result(NamedTuple):
    """`stopped` says that the time limit ended the search."""

    group: str
    name: str
    distance: float
    literals: float
    seconds: float
    stopped: bool


def read_task(folder: Path) -> Task:
    try:
        task = json.loads((folder / "task.json").read_bytes())
        return Task(task["group"], task.get("name", folder.name), int(task.get("seed", 0)), folder)
    except (KeyError, TypeError, ValueError):
        cause = "this has to be a JSON object with group and probabilities"
        raise pyndr.PyndrError(cause, str(folder / "task.json")) from None


def measure(task: Task, switch: str | None, time_limit: float) -> Result:
    described = json.loads((task.folder / "task.json").read_bytes())
    options = {"seed": task.seed, **described.get("options", {}), "time_limit": time_limit}
    options |= {key: task.folder / options[key] for key in ("concepts", "domain") if key in options}
    training, unseen = (pyndr.load_examples(task.folder / f"{n}.jsonl") for n in ("train", "test"))
    truths = described.get("probabilities", [])
    if len(truths) != len(unseen):
        cause = f"it has {len(truths)} probabilities for {len(unseen)} test examples"
        raise pyndr.PyndrError(cause, str(task.folder / "task.json"))
    _warm_up()
    gc.collect()
    with warnings.catch_warnings(record=True, action="always") as warned:
        with switches.SWITCHES[switch] if switch else nullcontext():
            began = time.process_time()
            model = pyndr.learn(training, **options)
            seconds = time.process_time() - began
        pairs = zip(truths, model.predict_all(unseen), strict=True)
        distance = fmean(abs(truth - prediction.probability) for truth, prediction in pairs)
    literals = sum(rule.penalty for rule in model.rules)
    stopped = any("time limit" in str(warning.message) for warning in warned)
    return Result(task.group, task.name, distance, literals, seconds, stopped)


@cache
def _warm_up() -> None:
    """Starts Prolog, so that the first task does not pay for that."""
    pyndr.learn([("", "press", "lit")] * 3)


def trial(task: Task, switch: str | None, time_limit: float, code: str) -> Result:
    files = sorted(filter(Path.is_file, task.folder.iterdir()))
    key = digest([*files, Path(switches.__file__)] if switch else files, f"{code} {time_limit}")
    path = task.folder / "results" / f"{switch or 'default'}-{key}.json"
    path.parent.mkdir(exist_ok=True)
    return Result(**kept(path, lambda: measure(task, switch, time_limit)._asdict()))


def digest(files: Iterable[Path], text: str = "") -> str:
    total = hashlib.sha256(text.encode())
    for file in files:
        total.update(file.read_bytes())
    return total.hexdigest()[:12]


def code_digest() -> str:
    """In a clone, the Prolog is beside the package. In a wheel it is inside."""
    package = Path(pyndr.__file__).parent
    files = [*package.rglob("*.p[yl]"), *package.with_name("prolog").rglob("*.pl")]
    return digest(sorted(files))


def mean(results: Sequence[Result]) -> Result:
    return results[0]._replace(
        distance=fmean(result.distance for result in results),
        literals=fmean(result.literals for result in results),
        seconds=fmean(result.seconds for result in results),
        stopped=any(result.stopped for result in results),
    )


def grouped(results: Sequence[Result], key: Callable[[Result], Any]) -> list[list[Result]]:
    return [[r for r in results if key(r) == value] for value in dict.fromkeys(map(key, results))]


def by_task(results: Sequence[Result]) -> list[Result]:
    """The means over seeds."""
    return [mean(samples) for samples in grouped(results, lambda r: (r.group, r.name))]


def figures(result: Result) -> tuple[str, str, str]:
    seconds = f"{result.seconds:.1f}" + " (time limit)" * result.stopped
    return f"{result.distance:.4f}", f"{result.literals:.1f}".removesuffix(".0"), seconds


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows))


def report(tasks: Sequence[Result]) -> str:
    """A row for each task, and then the means of each group."""
    columns = "Distance", "Literals", "CPU s"
    groups = [(each[0].group, each) for each in grouped(tasks, lambda result: result.group)]
    means = [
        (name, str(len(each)), *figures(mean(each))) for name, each in [*groups, ("all", tasks)]
    ]
    first = table(("Group", "Task", *columns), ((r.group, r.name, *figures(r)) for r in tasks))
    return f"{first}\n\n{table(('Group', 'Tasks', *columns), means)}"


def comparison(default: Sequence[Result], without: dict[str, list[Result]]) -> str:
    """A row for each switch, with the means over all tasks and the tasks that got worse."""
    rows = [("nothing", *figures(mean(default)), "", "")]
    for switch, tasks in without.items():
        farther, longer = [], []
        for old, new in zip(default, tasks, strict=True):
            if new.distance > old.distance + FARTHER:
                farther.append(f"{new.name} +{new.distance - old.distance:.3f}")
            if new.literals > old.literals * (1 + LONGER):
                longer.append(f"{new.name} +{new.literals - old.literals:.0f}")
        rows.append((switch, *figures(mean(tasks)), ", ".join(farther), ", ".join(longer)))
    worse = f"Distance up by over {FARTHER}", f"Literals up by over {LONGER:.0%}"
    return table(("Without", "Distance", "Literals", "CPU s", *worse), rows)


def prepare(options: Namespace) -> list[Task]:
    """Generates what the cache lacks, and gives its tasks. Ours come first, in their order."""

    def is_wanted(task: Recipe | Task) -> bool:
        return not options.only or not {task.group, task.name}.isdisjoint(options.only)

    ours, tests = list(recipes(options.ippc)), TESTS
    if options.quick:
        ours = [r._replace(examples=100) for r in ours if options.only or r.name in QUICK]
        tests = 30
    needed = [
        (recipe, tests, seed, folder)
        for recipe in filter(is_wanted, ours)
        for seed in range(options.seeds)
        if not ((folder := options.cache / f"{recipe.name}-{seed}") / "task.json").exists()
    ]
    spread(write_task, needed, options.jobs)
    found = [read_task(path.parent) for path in options.cache.glob("*/task.json")]
    known = {name for task in (*ours, *found) for name in (task.group, task.name)}
    if unknown := sorted(set(options.only) - known):
        raise pyndr.PyndrError(f"there is no group or task called {unknown[0]}")
    places = {(recipe.group, recipe.name): i for i, recipe in enumerate(ours)}
    found.sort(key=lambda task: (places.get((task.group, task.name), len(places)), task))
    return [task for task in found if is_wanted(task) and task.seed < options.seeds]


def make_parser() -> ArgumentParser:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add, names = parser.add_argument, [*switches.SWITCHES, "all"]
    add("--seeds", type=int, default=1, help="samples of each task (default 1)")
    add("--jobs", type=int, default=1, help="processes to use (default 1)")
    add("--only", nargs="+", default=[], metavar="NAME", help="these groups or tasks")
    add("--quick", action="store_true", help="a few small tasks, in CACHE/suite-quick/")
    add("--cache", type=Path, default=ROOT / "build", help="default build/")
    add("--ippc", type=Path, metavar="FOLDER", help="add each PPDDL domain in this folder")
    add("--time-limit", type=float, default=60.0, help="seconds for each search (default 60)")
    hint = f"compare with each of these switched off in turn: {', '.join(names)}"
    add("--without", nargs="+", default=[], choices=names, metavar="NAME", help=hint)
    return parser


def main() -> None:
    parser = make_parser()
    options = parser.parse_args()
    if min(options.seeds, options.jobs, options.time_limit) <= 0:
        parser.error("every number is above 0")
    options.cache /= "suite-quick" if options.quick else "suite"
    code = code_digest()

    def run(switch: str | None) -> list[Result]:
        work = [(task, switch, options.time_limit, code) for task in tasks]
        return by_task(spread(trial, work, options.jobs))

    try:
        if not (tasks := prepare(options)):
            parser.error("no such task has a seed below --seeds")
        default = run(None)
        print(report(default), flush=True)
        if names := switches.SWITCHES if "all" in options.without else options.without:
            print(f"\n{comparison(default, {name: run(name) for name in names})}")
    except (pyndr.PyndrError, OSError) as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()
