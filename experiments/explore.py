"""Success and distance against steps, for exploring and for random actions."""

import hashlib
import runpy
import warnings
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any, NamedTuple

from curves import draw, new_figure, publish, table
from resumable import ROOT, kept, spread, write_json

import pyndr
from pyndr.settings import STRATEGIES
from pyndr.worlds.protocols import KnownWorld


class Design(NamedTuple):
    steps: tuple[int, ...]
    seeds: int
    tests: int
    episodes: int


FULL = Design(steps=(50, 100, 200, 400, 800), seeds=5, tests=300, episodes=10)
QUICK = Design(steps=(10, 60), seeds=1, tests=30, episodes=2)
# Towards a goal: the seconds for a decision, and the steps. A poor model uses all of both.
_DECISION, _STEPS = 0.05, 50
# An episode for a reward takes far longer, and says more, so there are so many times fewer.
_LONGER = 5
# The tests are drawn with a seed that no exploration has.
_TEST_SEED = -1
# No rule over these worlds' own predicates can name the top of a pile.
_CONCEPTS = dict.fromkeys(("blocks", "towers"), ROOT / "examples" / "blocks" / "concepts.pl")


def load(name: str) -> Any:
    return runpy.run_path(name)["world"]() if name.endswith(".py") else pyndr.load_world(name)


def title(name: str) -> str:
    path = Path(name)
    return f"{path.absolute().parent.name} {path.stem}" if path.suffix == ".pddl" else path.stem


def first_model(name: str) -> pyndr.Model | None:
    """One with the world's concepts and no rules."""
    if name not in _CONCEPTS:
        return None
    with TemporaryDirectory() as folder:
        path = Path(folder, "concepts.pl")
        path.write_bytes(b"pyndr_model(1).\n" + _CONCEPTS[name].read_bytes())
        return pyndr.load_model(path)


def explorations(name: str, strategy: str, seed: int, design: Design) -> dict[int, Any]:
    """The model after each number of steps of one exploration, and the CPU seconds until then."""
    found, began = {}, process_time()

    def watch(step: int, model: pyndr.Model) -> None:
        if step in design.steps:
            found[step] = model, process_time() - began

    last, start = max(design.steps), first_model(name)
    model = pyndr.explore(load(name), last, seed=seed, strategy=strategy, start=start, watch=watch)
    watch(last, model)
    return found


def measure(world: Any, model: pyndr.Model, tests: Any, design: Design) -> dict[str, float]:
    """Every model meets the same tests and the same episodes.

    A world with a reward has no success, but a gain over doing nothing. One with no known law has
    no distance, but the mean chance that the model gives to other results than the real one. In a
    deterministic world that is the distance.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pyndr.PyndrWarning)  # an early model lacks most names
        if world.goal:
            run = pyndr.run(
                model, world, episodes=design.episodes, steps=_STEPS, time_limit=_DECISION
            )
        else:
            run = pyndr.run(model, world, episodes=-(-design.episodes // _LONGER))
        figures = {"success": run.success_rate}
        if run.success_rate is None:
            figures = {"reward above idle": run.mean_reward - run.idle_reward}
        if isinstance(world, KnownWorld):
            figures["distance"] = model.evaluate(tests, world).distance
        else:
            chances = [each.probability or 0.0 for each in model.predict_all(tests)]
            figures["chance of a miss"] = 1 - fmean(chances)
    return {key: round(value or 0.0, 6) for key, value in figures.items()}


def trial(name: str, strategy: str, seed: int, design: Design, cache: Path) -> Any:
    def points() -> list[dict[str, Any]]:
        world, tests = load(name), pyndr.load_examples(tests_file(name, design, cache))
        return [
            {"world": title(name), "strategy": strategy, "steps": steps, "seed": seed}
            | {"figures": measure(world, model, tests, design) | {"CPU s": round(seconds, 1)}}
            for steps, (model, seconds) in explorations(name, strategy, seed, design).items()
        ]

    path = _cached(cache, name, strategy, seed, design._replace(seeds=0))
    return kept(path.with_suffix(".json"), points)


def tests_file(name: str, design: Design, cache: Path) -> Path:
    path = _cached(cache, name, design.tests).with_suffix(".jsonl")
    if not path.exists():
        pyndr.save_examples(pyndr.generate(load(name), design.tests, seed=_TEST_SEED), path)
    return path


def _cached(cache: Path, name: str, *recipe: object) -> Path:
    source = Path(name).read_bytes() if Path(name).is_file() else name
    return cache / hashlib.sha256(repr((source, *recipe)).encode()).hexdigest()[:20]


def report(rows: list[dict[str, Any]], stem: Path, seeds: int) -> None:
    worlds: dict[str, Any] = defaultdict(
        lambda: defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    )
    for row in rows:
        for figure, value in row["figures"].items():
            worlds[row["world"]][figure][row["strategy"]][row["steps"]].append(value)
    picture = new_figure(1 + 3.2 * len(worlds), 5.5)
    picture.suptitle(f"Means of {seeds} seed{'s' * (seeds > 1)}, with standard errors")
    grid = picture.subplots(2, len(worlds), squeeze=False)
    for column, (world, figures) in zip(grid.T, worlds.items(), strict=True):
        column[0].set_title(world)
        for axes, (figure, curves) in zip(column, figures.items(), strict=False):
            draw(axes, curves)
            ticks = axes.get_xticks()
            axes.set(xlabel="steps", ylabel=figure, xscale="log")
            axes.set_xticks(ticks, [f"{tick:.0f}" for tick in ticks])
            axes.minorticks_off()
            axes.set_ylim(
                (-0.05, 1.05) if figure == "success" else (min(0, axes.get_ylim()[0]), None)
            )
            axes.tick_params(labelsize=8)
    picture.axes[0].legend(frameon=False)
    write_json(stem.with_suffix(".json"), rows)
    tables = [
        table(f"{world}: {figure}", curves, 1 if figure == "CPU s" else 3)
        for world, figures in worlds.items()
        for figure, curves in figures.items()
    ]
    publish(stem, picture, "\n".join(tables))


def read_options() -> tuple[Namespace, Design]:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "worlds", nargs="+", help="names, PPDDL problems, or Python files that define world()"
    )
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it works")
    parser.add_argument("--steps", type=int, nargs="+", help=f"default {FULL.steps}")
    for name in ("seeds", "tests", "episodes"):
        parser.add_argument(f"--{name}", type=int, help=f"default {getattr(FULL, name)}")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use (default 1)")
    parser.add_argument("--cache", type=Path, default=ROOT / "build", help="default build/")
    parser.add_argument("--output", type=Path, help="a folder for the results; default the cache")
    options = parser.parse_args()
    given = {k: v for k, v in vars(options).items() if k in Design._fields and v is not None}
    design = (QUICK if options.quick else FULL)._replace(**given)
    if min(options.jobs, *design.steps, *design[1:]) < 1:
        parser.error("every number is above 0")
    options.cache /= "explore"
    options.output = options.output or options.cache
    try:
        for name in options.worlds:
            load(name)
        for folder in (options.cache, options.output):
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot use {error.filename}: {error.strerror}")
    except pyndr.PyndrError as error:
        parser.error(str(error))
    return options, design


def main() -> None:
    options, design = read_options()
    spread(tests_file, [(name, design, options.cache) for name in options.worlds], options.jobs)
    tasks = [
        (name, strategy, seed, design, options.cache)
        for seed in range(design.seeds)
        for name in options.worlds
        for strategy in STRATEGIES
    ]
    rows = [row for rows in spread(trial, tasks, options.jobs) for row in rows]
    report(rows, options.output / "explore", design.seeds)


if __name__ == "__main__":
    main()
