"""The tasks that suite.py brings along, and how a task is written to its folder."""

import runpy
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import transfer
from ippc import find_problems
from laws import classroom, wider
from planted import Planted
from resumable import ROOT, write_json

import pyndr
from pyndr import Example

# Models of planted.py that are learned in seconds. Many others take far longer.
PLANTED = (103, 108, 109, 110)

# The examples to learn from, and the test examples, each with its true probability.
Data = tuple[Iterable[Example], Iterable[tuple[Example, float]]]


class Recipe(NamedTuple):
    """`draw` takes the number of examples, the number of test examples and a seed."""

    group: str
    name: str
    examples: int
    draw: Callable[[int, int, int], Data]
    options: Mapping[str, Any] = {}


def recipes(ippc: Path | None = None) -> Iterator[Recipe]:
    invent, given = {"invent": True}, {"concepts": ROOT / "examples" / "blocks" / "concepts.pl"}
    yield Recipe("paper", "slippery-gripper", 1000, partial(_known, "slippery-gripper"))
    yield Recipe("paper", "trucks", 1000, partial(_known, "trucks"))
    yield Recipe("paper", "towers-given", 2000, partial(_known, "towers"), given)
    yield Recipe("paper", "towers-invented", 2000, partial(_known, "towers"), invent)
    for name in ("river", "office"):
        yield Recipe("paper", name, 1000, partial(_known, name), invent)
    for world in wider.WORLDS:
        yield Recipe("wider", world.__name__, 600, partial(_wider, world))
    for task in classroom.TASKS:
        yield Recipe("classroom", task.__name__, 300, partial(_classroom, task), invent)
    for number in PLANTED:
        yield Recipe("planted", f"planted-{number}", 1000, partial(_planted, number))
    for name, small, large in transfer.TASKS:
        yield Recipe("gymnasium", name, 5000, partial(_gymnasium, name, small, large))
    for problem in find_problems(ippc, 1) if ippc else ():
        yield Recipe("ippc", problem.absolute().parent.name, 2000, partial(_known, problem))


def write_task(recipe: Recipe, tests: int, seed: int, folder: Path) -> None:
    """task.json comes last, so a folder that has one is whole."""
    training, tested = recipe.draw(recipe.examples, tests, seed)
    unseen, probabilities = zip(*tested, strict=True)
    folder.mkdir(parents=True, exist_ok=True)
    pyndr.save_examples(training, folder / "train.jsonl")
    pyndr.save_examples(unseen, folder / "test.jsonl")
    options = dict(recipe.options)
    if "concepts" in options:
        shutil.copyfile(options["concepts"], folder / "concepts.pl")
        options["concepts"] = "concepts.pl"
    task = {"group": recipe.group, "name": recipe.name, "seed": seed, "options": options}
    write_json(folder / "task.json", task | {"probabilities": probabilities})


def _known(name: str | Path, n: int, tests: int, seed: int) -> Data:
    world = pyndr.load_world(name)
    examples = pyndr.generate(world, n + tests, seed=seed)
    return examples[:n], [(e, world.law(e.state, e.action)[e.next_state]) for e in examples[n:]]


def _wider(world: Callable[..., Any], n: int, tests: int, seed: int) -> Data:
    """The test has twice the size."""
    training = [example for example, _ in wider.sample(world, n, 4, 2 * seed)]
    return training, wider.sample(world, tests, 8, 2 * seed + 1)


def _classroom(task: Callable[..., Any], n: int, tests: int, seed: int) -> Data:
    """It learns with 9 objects, and is tested with 14."""
    unseen = classroom.questions(task, tests, 14, seed)
    return classroom.questions(task, n, 9, seed), [(example, 1.0) for example in unseen]


def _planted(number: int, n: int, tests: int, seed: int) -> Data:
    world = Planted(number)
    examples = pyndr.generate(world, n + tests, seed=number + 1000 * seed)
    truths = (prediction.probability for prediction in world.model.predict_all(examples[n:]))
    return examples[:n], zip(examples[n:], truths, strict=True)


def _gymnasium(
    name: str, small: dict[str, Any], large: dict[str, Any], n: int, tests: int, seed: int
) -> Data:
    """The test is on the larger map, and has only steps that change something."""
    world = runpy.run_path(str(ROOT / "examples" / "gymnasium" / f"{name}.py"))["world"]
    unseen = world(**large)
    law = transfer.lake_law(unseen) if name == "frozen_lake" else lambda _: 1.0
    steps = pyndr.generate(unseen, 3 * tests, seed=2 * seed + 1)
    changes = islice((step for step in steps if step.next_state != step.state), tests)
    return pyndr.generate(world(**small), n, seed=2 * seed), [(step, law(step)) for step in changes]
