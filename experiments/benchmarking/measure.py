"""Running a process, and taking its time and its peak memory."""

import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import pyndr

# Linux counts the parent's memory in a child's peak, so a small process stands between the two.
_MEASURER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
unit = 2**20 if sys.platform == "darwin" else 2**10
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / unit)
"""
_REPEATED = """
import sys, pyndr
samples = [pyndr.generate(world, 200) for world in ("slippery-gripper", "trucks")]
for call in range(int(sys.argv[1])):
    examples = samples[call % 2]
    pyndr.learn(examples, seed=call).evaluate(examples[:20])
"""


class Row(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float | None = None
    distance: float | None = None

    def __str__(self) -> str:
        pairs = zip(self, (".2f", ".2f", ".0f", ".3f"), strict=True)
        return " | ".join("" if value is None else format(value, form) for value, form in pairs)


def measure(*command: object, repeats: int = 1, folder: Path | None = None) -> Row:
    """The median of each figure."""
    words = [sys.executable, "-S", "-c", _MEASURER, *map(str, command)]
    runs = [subprocess.check_output(words, cwd=folder, text=True).split() for _ in range(repeats)]
    return Row(*(median(map(float, column)) for column in zip(*runs, strict=True)))


class Bench:
    def __init__(self, folder: Path, quick: bool) -> None:
        self.folder, self.quick = folder, quick
        folder.mkdir(parents=True, exist_ok=True)

    def examples(self, name: str, world: Any, n: int) -> Path:
        path = self.folder / f"{name}-{n}.jsonl"
        if not path.exists():
            pyndr.save_examples(pyndr.generate(world, 40 if self.quick else n, seed=0), path)
        return path

    def distance(self, model: Path, world: Any) -> float | None:
        unseen = pyndr.generate(world, 20 if self.quick else 1000, seed=1)
        return pyndr.load_model(model).evaluate(unseen, world).distance

    def command(self, *words: object, repeats: int = 1) -> Row:
        program = Path(sys.executable).with_name("pyndr")
        return measure(program, *words, repeats=1 if self.quick else repeats)

    def learn(self, name: str, world: Any, n: int, *options: object, repeats: int = 1) -> Row:
        model = self.folder / "model.pl"
        examples = self.examples(name, world, n)
        row = self.command("learn", examples, "-o", model, *options, repeats=repeats)
        return row._replace(distance=self.distance(model, world))

    def predict(self, world: str, n: int, *options: object) -> Row:
        self.learn(world, world, n, *options)
        return self.command(
            "predict", self.folder / "model.pl", self.examples(world, world, n), "--json"
        )

    def plan(self, world: str, n: int, *options: object) -> Row:
        self.learn(world, world, n, *options)
        return self.command("run", self.folder / "model.pl", world, "--episodes", 5, "--steps", 10)

    def repeated_learning(self, calls: int) -> Row:
        return measure(sys.executable, "-c", _REPEATED, calls)
