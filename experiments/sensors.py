"""Distance and reward against the sensor's error, with and without --sensor-errors."""

from argparse import Namespace
from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

from curves import draw, new_figure, publish, table
from faulty import Faulty
from resumable import ROOT, kept, read_options, spread, write_json

import pyndr

CONCEPTS = ROOT / "examples" / "blocks" / "concepts.pl"
KNOWN = "slippery-gripper"
LABELS = {False: "without the flag", True: "--sensor-errors"}
# For each measure, its world and what its errors are.
AXES = {"distance": (KNOWN, "facts flipped (%)"), "reward": ("blocks", "pose noise (mm)")}


class Design(NamedTuple):
    """`flips` are in percent and `noises` in millimetres. `physics` counts examples of `blocks`."""

    flips: tuple[int, ...]
    noises: tuple[int, ...]
    sets: int
    examples: int
    physics: int
    episodes: int
    steps: int
    blocks: int | None


FULL = Design(
    (0, 1, 2, 5), (0, 4, 6), 2, examples=600, physics=150, episodes=3, steps=10, blocks=None
)
QUICK = Design((0, 2), (0, 4), 1, examples=60, physics=12, episodes=1, steps=2, blocks=2)


def distance(percent: int, flag: bool, seed: int, design: Design, _: Namespace) -> list[float]:
    """The model is learned from readings, and judged on true states."""
    readings = pyndr.generate(
        Faulty(pyndr.load_world(KNOWN), percent / 100), design.examples, seed=seed
    )
    model = pyndr.learn(readings, seed=seed, sensor_errors=flag)
    unseen = pyndr.generate(KNOWN, design.examples // 2, seed=seed + design.sets)
    return [model.evaluate(unseen, KNOWN).distance]


def reward(noise: int, flag: bool, seed: int, design: Design, options: Namespace) -> list[float]:
    """Each episode's true reward. With one seed, all models get the same scenes and starts."""
    world = pyndr.load_world("blocks", blocks=design.blocks, pose_noise=noise / 1000)
    path = options.cache / f"blocks-{noise}-{seed}.jsonl"
    if not path.exists():
        pyndr.save_examples(pyndr.generate(world, design.physics, seed=seed), path)
    model = pyndr.learn(pyndr.load_examples(path), concepts=CONCEPTS, seed=seed, sensor_errors=flag)
    run = pyndr.run(
        model, world, episodes=design.episodes, steps=design.steps, seed=seed, idle=False
    )
    return [trial.reward for trial in run.episodes]


def points(measure: str, error: int, seed: int, design: Design, options: Namespace) -> list[Any]:
    """Both models are one task, so that no two processes write the same examples."""

    def point(flag: bool) -> dict[str, Any]:
        values = (distance if measure == "distance" else reward)(error, flag, seed, design, options)
        row = {"measure": measure, "error": error, "flag": flag, "set": seed}
        return row | {"values": [round(value, 4) for value in values]}

    stem = f"{measure}-{error}-{seed}"
    return [kept(options.learned / f"{stem}-{x}.json", lambda x=x: point(x)) for x in LABELS]


def main() -> None:
    options = read_options("sensors", __doc__)
    design = QUICK if options.quick else FULL
    seeds = [options.seed * design.sets + number + 1 for number in range(design.sets)]
    cases = [
        *product(["distance"], design.flips, seeds),
        *product(["reward"], design.noises, seeds),
    ]
    tasks = [(*case, design, options) for case in cases]
    rows = [row for pair in spread(points, tasks, options.jobs) for row in pair]
    figure, tables = new_figure(10, 4), []
    for axes, (measure, (world, errors)) in zip(figure.subplots(1, 2), AXES.items(), strict=True):
        curves: Any = defaultdict(lambda: defaultdict(list))
        for row in rows:
            if row["measure"] == measure:
                curves[LABELS[row["flag"]]][row["error"]] += row["values"]
        draw(axes, curves)
        axes.set(title=world, xlabel=errors, ylabel=measure)
        axes.legend(frameon=False)
        tables.append(
            table(f"{measure} in {world}, by {errors}", curves, 3 if world == KNOWN else 1)
        )
    stem = options.output / "sensors"
    write_json(stem.with_suffix(".json"), rows)
    publish(stem, figure, "\n".join(tables))


if __name__ == "__main__":
    try:
        main()
    except pyndr.PyndrError as error:
        raise SystemExit(f"error: {error}") from None
