"""Figure 11: reward in the physics world against training size, for five kinds of model."""

import time
from argparse import Namespace
from collections import defaultdict
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from curves import (
    ALGORITHMS,
    TITLES,
    draw,
    markdown,
    mean_and_error,
    new_figure,
    publish,
    spell,
    table,
)
from resumable import ROOT, examples_file, kept, read_options, spread, with_kept_rows, write_json

import pyndr
from pyndr_sims.blocks import scripted_builder

CONCEPTS = ROOT / "examples" / "blocks" / "concepts.pl"
LEARNED, WRITTEN, BUILDER = "learned concepts", "hand-written concepts", "scripted builder"
VARIANTS: dict[str, dict[str, Any]] = {
    LEARNED: {"invent": True},
    WRITTEN: {"concepts": CONCEPTS},
    "no noise outcome": {"concepts": CONCEPTS, "noise": False},
    "traditional language": {"concepts": CONCEPTS.with_name("physics-traditional.pl")},
    "no deictic references": {"concepts": CONCEPTS, "references": False},
}


class Design(NamedTuple):
    """The largest size also gets `further` episodes, since five say little about a ratio."""

    sizes: tuple[int, ...]
    sets: int
    episodes: int
    further: int
    steps: int
    blocks: int | None


FULL = Design(sizes=(30, 100, 300, 1000), sets=3, episodes=5, further=30, steps=10, blocks=None)
QUICK = Design(sizes=(16,), sets=1, episodes=1, further=1, steps=2, blocks=2)
FURTHER_SEED = 1000


def physics_file(seed: int, design: Design, options: Namespace) -> Path:
    return examples_file("blocks", max(design.sizes), seed, options.cache, design.blocks)


def training_sets(design: Design, options: Namespace) -> list[int]:
    """Their seeds, once their files exist."""
    seeds = [options.seed * design.sets + number + 1 for number in range(design.sets)]
    spread(physics_file, [(seed, design, options) for seed in seeds], options.jobs)
    return seeds


def learned(
    algorithm: str, variant: str, size: int, seed: int, design: Design, options: Namespace
) -> Any:
    """The model, and what is known of its learning."""
    path = options.learned / f"{algorithm}-{variant.replace(' ', '-')}-{size}-{seed}.pl"

    def learn() -> dict[str, Any]:
        examples = pyndr.load_examples(physics_file(seed, design, options))[:size]
        began = time.process_time()
        model = pyndr.learn(examples, seed=seed, **VARIANTS[variant], **ALGORITHMS[algorithm])
        model.save(path)
        seconds = round(time.process_time() - began, 1)
        return {"rules": len(model.rules), "learning_seconds": seconds}

    facts = kept(path.with_suffix(".json"), learn)
    return pyndr.load_model(path), facts


def point(
    algorithm: str,
    variant: str,
    size: int,
    seed: int,
    further: bool,
    design: Design,
    options: Namespace,
) -> Any:
    """One model's episodes. With one seed, all variants and sizes get the same starts.

    A model that was learned with `paper` is planned with as the paper does.
    """

    def act() -> dict[str, Any]:
        agent, facts = scripted_builder, {}
        if variant != BUILDER:
            agent, facts = learned(algorithm, variant, size, seed, design, options)
        began = time.process_time()
        run = pyndr.run(
            agent,
            pyndr.load_world("blocks", blocks=design.blocks),
            episodes=design.further if further else design.episodes,
            steps=design.steps,
            seed=seed + FURTHER_SEED * further,
        )
        return {"algorithm": algorithm, "variant": variant, "size": size, "set": seed} | {
            "further": further,
            "rewards": [round(trial.reward, 4) for trial in run.episodes],
            "idle": [round(trial.idle_reward, 4) for trial in run.episodes],
            "actions": sum(s.action is not None for trial in run.episodes for s in trial.steps),
            "acting_seconds": round(time.process_time() - began, 1),
            **facts,
        }

    name = f"{algorithm}-{variant.replace(' ', '-')}-{size}-{seed}.json"
    return kept(options.learned / f"{'further' if further else 'episodes'}-{name}", act)


def pooled(rows: list[dict[str, Any]]) -> tuple[Any, list[float], list[float]]:
    """The variants' curves, the builder's rewards and the idle rewards, episode by episode."""
    curves: Any = defaultdict(lambda: defaultdict(list))
    idle: list[float] = []
    for row in rows:
        if not row["further"]:
            curves[row["variant"]][row["size"]] += row["rewards"]
            idle += row["idle"] if row["variant"] == BUILDER else []
    return curves, curves.pop(BUILDER)[0], idle


def comparison(title: str, rows: list[dict[str, Any]]) -> str:
    """The models from the most examples, over all their episodes."""
    largest = max(row["size"] for row in rows)
    rewards, facts = defaultdict(list), defaultdict(list)
    for row in rows:
        if row["size"] in (largest, 0):
            rewards[row["variant"]] += row["rewards"]
            rewards["doing nothing"] += row["idle"] if row["variant"] == BUILDER else []
            facts[row["variant"]] += [row] if "rules" in row else []
    idle, builder = fmean(rewards["doing nothing"]), fmean(rewards[BUILDER])
    head = f"{title}, {largest:,} examples, {len(rewards[BUILDER])} episodes"
    lines = [[head, "reward", "times idle", "share of the builder's gain", "rules", "learning (s)"]]
    for label in (*VARIANTS, BUILDER, "doing nothing"):
        mean = fmean(rewards[label])
        share = f"{(mean - idle) / (builder - idle):.0%}" if builder != idle else "-"
        spans = [span([row[key] for row in facts[label]]) for key in ("rules", "learning_seconds")]
        lines.append([label, spell(rewards[label], 2), f"{mean / idle:.2f}", share, *spans])
    return markdown(lines)


def span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{end(values):g}" for end in (min, max))) if values else ""


def report(rows: list[dict[str, Any]], stem: Path) -> None:
    figure, tables = new_figure(12, 4.8), []
    for axes, (algorithm, title) in zip(
        figure.subplots(1, 2, sharey=True), TITLES.items(), strict=True
    ):
        own = [row for row in rows if row["algorithm"] in (algorithm, "script")]
        curves, builder, idle = pooled(own)
        draw(axes, curves)
        for label, rewards, style in ((BUILDER, builder, "--"), ("doing nothing", idle, ":")):
            mean, error = mean_and_error(rewards)
            axes.axhline(mean, color="black", linestyle=style, linewidth=1, label=label)
            axes.axhspan(mean - error, mean + error, color="black", alpha=0.07, linewidth=0)
        axes.set(title=title, ylabel="total reward in an episode")
        tables += [table(f"{title}, reward", curves, 1), comparison(title, own)]
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    write_json(stem.with_suffix(".json"), rows)
    publish(stem, figure, "\n".join(tables))


def main() -> None:
    options = read_options("figure11", __doc__)
    design = QUICK if options.quick else FULL
    seeds = training_sets(design, options)
    rows, algorithms = [], [options.only] if options.only else ALGORITHMS
    # One after the other, so that no two processes learn the same model.
    for further, sizes in ((True, design.sizes[-1:]), (False, design.sizes)):
        agents = [("script", BUILDER, 0), *product(algorithms, VARIANTS, sizes)]
        tasks = [(*agent, seed, further, design, options) for agent in agents for seed in seeds]
        rows += spread(point, tasks, options.jobs)
    stem = options.output / "figure11"
    report(with_kept_rows(rows, stem, options), stem)


if __name__ == "__main__":
    try:
        main()
    except pyndr.PyndrError as error:
        raise SystemExit(f"error: {error}") from None
