"""How well rules learned from 5,000 random steps on a small map predict the changes on a larger."""

import argparse
import runpy
import time
from collections.abc import Callable
from statistics import fmean
from typing import Any

from resumable import ROOT

import pyndr

# The example, and the options of the world to learn in and of the one to test in.
TASKS: list[tuple[str, dict[str, Any], dict[str, Any]]] = [
    ("door_key", {"size": 6}, {"size": 8}),
    ("frozen_lake", {}, {"map_name": "8x8"}),
    ("taxi", {}, {}),
]
LAKE_ACTIONS = ["left", "down", "right", "up"]


def lake_law(world: Any) -> Callable[[pyndr.Example], float]:
    def cell(state: Any) -> int:
        return next(int(fact.args[0][1:]) for fact in state.facts if fact.name == "at")

    def probability(example: pyndr.Example) -> float:
        table = world.env.unwrapped.P[cell(example.state)][LAKE_ACTIONS.index(example.action.name)]
        return sum(p for p, after, _, _ in table if after == cell(example.next_state))

    return probability


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    print("| Environment | Rules | Learning (CPU s) | Mean error on changing steps |")
    print("| --- | --- | --- | --- |")
    for name, small, large in TASKS:
        world = runpy.run_path(str(ROOT / "examples" / "gymnasium" / f"{name}.py"))["world"]
        examples = pyndr.generate(world(**small), 5000, seed=seed)
        began = time.process_time()
        model = pyndr.learn(examples)
        seconds, unseen = time.process_time() - began, world(**large)
        steps = [e for e in pyndr.generate(unseen, 1000, seed=seed + 1) if e.next_state != e.state]
        law = lake_law(unseen) if name == "frozen_lake" else lambda _: 1.0
        pairs = zip(steps, model.predict_all(steps), strict=True)
        error = fmean(abs(law(step) - (prediction.probability or 0)) for step, prediction in pairs)
        print(f"| {name} | {len(model.rules)} | {seconds:.1f} | {error:.3f} |", flush=True)


if __name__ == "__main__":
    main()
