"""Rules learned from random steps in Gymnasium environments, and how often plans with them succeed.

FrozenLake is also solved by value iteration on the environment's own table, and planned for with a
model that was not told where episodes end.
"""

import argparse
import runpy
import time
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

from resumable import ROOT

import pyndr

# The example, its random steps, the episodes to judge by, the seconds for a decision, and the
# options of the world to act in.
TASKS: list[tuple[str, int, int, float, dict[str, Any]]] = [
    ("frozen_lake", 3000, 500, 2, {}),
    ("taxi", 20_000, 20, 2, {}),
    ("door_key", 10_000, 20, 0.2, {"size": 8}),
]


def best_success(env: Any) -> float:
    """By value iteration over the steps that the time limit allows. Only success is rewarded."""
    table = env.unwrapped.P
    values = dict.fromkeys(table, 0.0)
    for _ in range(env.spec.max_episode_steps):
        values = {
            state: max(
                sum(p * (reward if done else values[after]) for p, after, reward, done in outcomes)
                for outcomes in actions.values()
            )
            for state, actions in table.items()
        }
    return values[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="Only these examples.")
    parser.add_argument("--seeds", type=int, default=5, help="How many logs to learn from.")
    args = parser.parse_args()
    print("| Environment | Steps | Episodes | Success, by seed | Mean | Learning (CPU s) |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, steps, episodes, limit, options in TASKS:
        if args.names and name not in args.names:
            continue
        world = runpy.run_path(str(ROOT / "examples" / "gymnasium" / f"{name}.py"))["world"]
        models, began = [], time.process_time()
        for seed in range(args.seeds):
            models.append(pyndr.learn(pyndr.generate(world(), steps, seed=seed)))
        seconds = (time.process_time() - began) / args.seeds
        rows, act = {name: models}, partial(pyndr.run, episodes=episodes, time_limit=limit)
        if name == "frozen_lake":
            print(f"| {name}, value iteration | | | | {best_success(world().env):.3f} | |")
            rows[f"{name}, without the ending"] = [replace(m, ending=None) for m in models]
        for title, judged in rows.items():
            rates = [
                act(model, world(**options), seed=seed).success_rate or 0
                for seed, model in enumerate(judged)
            ]
            each = ", ".join(f"{rate:.2f}" for rate in rates)
            figures = f"{steps:,} | {episodes} | {each} | {fmean(rates):.3f} | {seconds:.0f}"
            print(f"| {title} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
