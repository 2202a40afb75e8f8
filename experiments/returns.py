"""Learns rules and a reward from random steps of RDDL instances, and then plays them."""

import warnings
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from curves import markdown, mean_and_error, new_figure, publish, spell
from resumable import ROOT, kept

import pyndr

# For instance 1 of each domain: the year, and the expected returns of doing nothing, of random
# actions and of the best policy, by backward induction over the true law.
DOMAINS = {
    "Navigation": (2011, -40, -38.91, -9.57),
    "CrossingTraffic": (2011, -40, -32.49, -4.43),
    "SkillTeaching": (2011, -96.5, 30.55, 66.26),
    "Elevators": (2011, -66.36, -83.43, -44.05),
    "GameOfLife": (2011, 61.84, 63.84, 209.43),
    "SysAdmin": (2011, 158.18, 215.94, 342.68),
    "TriangleTireworld": (2014, -40, -32.19, 93.12),
}


def play(name: str, seed: int, options: Namespace) -> list[float | None]:
    folder = options.competitions / f"IPPC{DOMAINS[name][0]}" / name / "MDP"
    world = pyndr.load_world(folder / "instance1.rddl")
    model = pyndr.learn(pyndr.generate(world, options.steps, seed=seed), seed=seed)
    settings = {"episodes": options.episodes, "time_limit": options.time_limit, "seed": seed}
    return [trial.earned for trial in pyndr.run(model, world, idle=False, **settings).episodes]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("competitions", type=Path, help="rddlrepository's archive/competitions")
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--episodes", type=int, default=100)
    parser.add_argument("--time-limit", type=float, default=0.1)
    parser.add_argument("--cache", type=Path, default=ROOT / "build" / "returns")
    parser.add_argument("--output", type=Path, default=ROOT / "experiments" / "results")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", pyndr.PyndrWarning)
    rows, scores = [["Domain", "Idle", "Random", "pyndr", "Optimum", "Score"]], {}
    for name, (_, idle, random, best) in DOMAINS.items():
        returns = []
        for seed in range(options.seeds):
            design = f"{name}-{options.steps}-{options.episodes}-{options.time_limit}-{seed}"
            returns += kept(options.cache / f"{design}.json", partial(play, name, seed, options))
        floor = max(idle, random)
        scores[name] = [(each - floor) / (best - floor) for each in returns]
        rows.append([name, idle, random, spell(returns, 1), best, spell(scores[name], 2)])
    means, errors = zip(*map(mean_and_error, scores.values()), strict=True)
    rows.append(["Mean", "", "", "", "", f"{sum(means) / len(means):.2f}"])
    figure = new_figure(6.5, 2.8)
    axes = figure.subplots()
    axes.barh(list(scores), means, xerr=errors, capsize=3)
    axes.axvline(1, color="black", linestyle="--", linewidth=1)
    axes.set_xticks([0, 0.5, 1], ["idle or random", "0.5", "optimum"])
    axes.set_title(
        f"Return after {options.steps:,} random steps, at {options.time_limit} s a decision",
        fontsize=10,
    )
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    publish(options.output / "returns", figure, markdown(rows))


if __name__ == "__main__":
    main()
