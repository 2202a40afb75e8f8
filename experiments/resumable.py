"""The options that the figures share, and work that is kept so that a run can be resumed."""

import json
import shutil
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from joblib import Parallel, delayed

import pyndr

ROOT = Path(__file__).resolve().parent.parent


def read_options(figure: str, description: str | None) -> Namespace:
    """`cache` becomes a folder for this figure and seed alone, with `learned` inside it."""
    parser = ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it works")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use (default 1)")
    parser.add_argument("--seed", type=int, default=0, help="default 0")
    parser.add_argument("--relearn", action="store_true", help="keep only the cached examples")
    parser.add_argument(
        "--only", choices=("paper", "default"), help="keep the other's points from the output"
    )
    parser.add_argument("--cache", type=Path, default=ROOT / "build", help="default build/")
    parser.add_argument(
        "--output", type=Path, help="default experiments/results/, or the cache with --quick"
    )
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs is at least 1")
    options.cache /= f"{figure}-{'quick' if options.quick else 'full'}-{options.seed}"
    options.learned = options.cache / "learned"
    options.output = options.output or (
        options.cache if options.quick else ROOT / "experiments" / "results"
    )
    try:
        if options.relearn and options.learned.exists():
            shutil.rmtree(options.learned)
        for folder in (options.learned, options.output):
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot write {error.filename}: {error.strerror}")
    return options


def kept(path: Path, compute: Callable[[], Any]) -> Any:
    """The value in the JSON file, which is computed and written first if need be."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        value = compute()
    write_json(path, value)
    return value


def with_kept_rows(rows: list[Any], stem: Path, options: Namespace) -> list[Any]:
    """With `--only`, the other algorithm's rows are those that were written last."""
    if not options.only:
        return rows
    fresh = {row["algorithm"] for row in rows}
    old = [row for row in kept(stem.with_suffix(".json"), list) if row["algorithm"] not in fresh]
    return old + rows if options.only == "default" else rows + old


def examples_file(world: str, n: int, seed: int, cache: Path, blocks: int | None = None) -> Path:
    """A file of the world's examples, which is generated if need be."""
    path = cache / f"{world}-{n}-{seed}.jsonl"
    if not path.exists():
        source = pyndr.load_world(world, blocks=blocks) if blocks else world
        pyndr.save_examples(pyndr.generate(source, n, seed=seed), path)
    return path


def write_json(path: Path, value: Any) -> None:
    """A list has one item a line, so that results diff well."""
    text = json.dumps(value)
    if isinstance(value, list):
        text = "[\n" + ",\n".join(map(json.dumps, value)) + "\n]"
    unfinished = path.with_name(path.name + ".part")
    unfinished.write_text(text + "\n", encoding="utf-8")
    unfinished.replace(path)


def spread(work: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], jobs: int) -> list[Any]:
    """`work(*task)` for each task, in order, with a count on standard error."""
    results = []
    for result in Parallel(jobs, return_as="generator")(delayed(work)(*task) for task in tasks):
        results.append(result)
        print(f"{work.__name__}: {len(results)} of {len(tasks)}", file=sys.stderr)
    return results
