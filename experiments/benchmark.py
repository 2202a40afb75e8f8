"""Time, peak memory and distance, for learning, invention, prediction and planning.

Each row is a whole process. Rows are kept in the work folder, so a run that is cut short goes on
where it stopped; delete `rows.json` there to measure again.
"""

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarking import baseline, prada
from benchmarking.measure import Bench, Row
from benchmarking.worlds import Distracted, Plain, Route

import pyndr

CONCEPTS = ("--concepts", Path(__file__).parent.parent / "examples" / "blocks" / "concepts.pl")
Case = tuple[str, Callable[[], Row]]


def speed(bench: Bench, peer: str | None) -> Iterator[Case]:
    gripper = Plain(pyndr.load_world("slippery-gripper"))
    yield "`pyndr --help`", lambda: bench.command("--help", repeats=5)
    yield (
        "learn gripper, 1,000 plain examples",
        lambda: bench.learn("plain", gripper, 1000, repeats=5),
    )
    if peer:
        yield "libPRADA on the same", lambda: prada.learn(bench, peer, "plain", gripper, 1000)
    yield "coverage in that search, on sets", lambda: baseline.coverage(bench, gripper, plain=False)
    yield "the same, one state at a time", lambda: baseline.coverage(bench, gripper, plain=True)
    yield (
        "learn towers with concepts, 2,000",
        lambda: bench.learn("towers", "towers", 2000, *CONCEPTS),
    )
    for name in ("towers", "river", "office", "slippery-gripper"):
        yield f"invent on {name}, 2,000", lambda w=name: bench.learn(w, w, 2000, "--invent")
    yield "predict towers with concepts, 2,000", lambda: bench.predict("towers", 2000, *CONCEPTS)
    yield "plan 50 steps in towers", lambda: bench.plan("towers", 2000, *CONCEPTS)


def growth(bench: Bench) -> Iterator[Case]:
    for n in (1000, 10_000, 100_000, 1_000_000):
        yield f"trucks, {n:,} examples", lambda n=n: bench.learn("trucks", "trucks", n)
        if n >= 100_000:
            yield (
                f"trucks, {n:,} examples, `--jobs 2`",
                lambda n=n: bench.learn("trucks", "trucks", n, "--jobs", 2),
            )
    for blocks in (7, 20, 40, 70):
        world = pyndr.load_world("towers", blocks=blocks)
        yield (
            f"towers, {blocks} blocks",
            lambda w=world, b=blocks: bench.learn(f"t{b}", w, 1000, *CONCEPTS),
        )
    for extra in (0, 10, 100, 160):
        world = Distracted(pyndr.load_world("slippery-gripper"), extra)
        yield (
            f"gripper, {extra} more predicates",
            lambda w=world: bench.learn(f"g{w.count}", w, 1000),
        )
    for arity in (2, 4, 6, 8):
        yield (
            f"an action of {arity} arguments",
            lambda a=arity: bench.learn(f"r{a}", Route(a), 1000),
        )
    for calls in (20, 200):
        yield f"{calls} `learn` calls in one process", lambda c=calls: bench.repeated_learning(c)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prada", metavar="PROGRAM", help="libPRADA's relational_learn")
    parser.add_argument("--quick", action="store_true", help="a few tiny rows, to see that it runs")
    parser.add_argument("--folder", type=Path, default=Path("build/benchmark"), help="for its work")
    options = parser.parse_args()
    bench = Bench(options.folder / "quick" if options.quick else options.folder, options.quick)
    saved = bench.folder / "rows.json"
    rows = json.loads(saved.read_text()) if saved.exists() else {}
    tables = [list(speed(bench, options.prada)), list(growth(bench))]
    for table in [tables[0][:4], tables[1][-3:-2]] if options.quick else tables:
        print("\n| Work | Seconds | CPU seconds | Peak MB | Distance |\n" + "| --- " * 5 + "|")
        for name, measure in table:
            if name not in rows:
                rows[name] = measure()
                saved.write_text(json.dumps(rows))
            print(f"| {name} | {Row(*rows[name])} |", flush=True)


if __name__ == "__main__":
    main()
