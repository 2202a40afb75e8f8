"""Figure 10: variational distance against training size, for three languages of rules."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from curves import ALGORITHMS, TITLES, draw, new_figure, publish, table
from resumable import kept, read_options, spread, with_kept_rows, write_json

import pyndr

ACTIONS = {"slippery-gripper": ("paint", "pickup"), "trucks": ("drive", "walk")}
MODES = ("deictic", "relational", "propositional")


class Design(NamedTuple):
    sizes: tuple[int, ...]
    trials: int
    tests: int


FULL = Design(sizes=(100, 200, 400, 700, 1000), trials=10, tests=400)
QUICK = Design(sizes=(10, 60), trials=1, tests=30)


def sample(world: str, actions: Sequence[str], n: int, seed: str) -> dict[str, list[pyndr.Example]]:
    """`n` examples of each action."""
    source, rng = pyndr.load_world(world), Random(seed)
    found: dict[str, list[pyndr.Example]] = defaultdict(list)
    while any(len(found[action]) < n for action in actions):
        example = source.example(rng)
        found[example.action.name].append(example)
    return {action: found[action][:n] for action in actions}


def measure(
    algorithm: str, world: str, trial: int, design: Design, seed: int
) -> list[dict[str, Any]]:
    """All the curves share the trial's examples, so that they differ by less chance."""
    n, rows = design.tests + max(design.sizes), []
    for action, examples in sample(world, ACTIONS[world], n, f"{seed} {trial}").items():
        tests, training = examples[: design.tests], examples[design.tests :]
        for mode, size in product(MODES, design.sizes):
            model = pyndr.learn(training[:size], mode=mode, seed=trial, **ALGORITHMS[algorithm])
            distance = round(model.evaluate(tests, world=world).distance or 0.0, 6)
            point = {"algorithm": algorithm, "action": action, "mode": mode, "size": size}
            rows.append(point | {"trial": trial, "distance": distance})
    return rows


def trials(algorithm: str, world: str, trial: int, design: Design, seed: int, folder: Path) -> Any:
    return kept(
        folder / f"{algorithm}-{world}-{trial}.json",
        lambda: measure(algorithm, world, trial, design, seed),
    )


def report(rows: list[dict[str, Any]], stem: Path) -> None:
    panels: dict[str, Any] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for row in rows:
        panels[f"{row['action']}, {TITLES[row['algorithm']]}"][row["mode"]][row["size"]].append(
            row["distance"]
        )
    figure = new_figure(13, 6.5)
    grid = figure.subplots(2, 4, sharey="col")
    for axes, (action, curves) in zip(grid.flat, panels.items(), strict=True):
        draw(axes, curves)
        axes.set(title=action, ylabel="variational distance")
    for axes in grid.flat:
        axes.set_ylim(bottom=0)
        axes.tick_params(labelsize=8)
    figure.axes[0].legend(frameon=False)
    write_json(stem.with_suffix(".json"), rows)
    publish(stem, figure, "\n".join(table(action, c, 4) for action, c in panels.items()))


def main() -> None:
    options = read_options("figure10", __doc__)
    design = QUICK if options.quick else FULL
    tasks = [
        (algorithm, world, trial, design, options.seed, options.learned)
        for algorithm in ([options.only] if options.only else ALGORITHMS)
        for world in ACTIONS
        for trial in range(design.trials)
    ]
    rows = [row for found in spread(trials, tasks, options.jobs) for row in found]
    stem = options.output / "figure10"
    report(with_kept_rows(rows, stem, options), stem)


if __name__ == "__main__":
    main()
