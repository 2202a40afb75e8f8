"""Would the planner earn more with estimates from each rule's examples, in place of its constants?

It uses the models of Figure 11 with hand-written concepts, and shares that figure's cache.
"""

from argparse import Namespace
from collections import defaultdict
from itertools import product
from typing import Any
from unittest.mock import patch

from curves import markdown, spell
from figure11 import (
    FULL,
    FURTHER_SEED,
    QUICK,
    WRITTEN,
    Design,
    learned,
    physics_file,
    training_sets,
)
from resumable import kept, read_options, spread

import pyndr
from pyndr.planning import sparse_sampling as planner

FIXED, NOISE, DOUBT = "the constants", "noise from the examples", "doubt from the examples"
EPISODES = 15


def noise_scales(model: pyndr.Model, examples: Any, reward: Any) -> dict[Any, float]:
    """The share of the reward that was left after each rule's noise, as section 6 proposes.

    The paper's guess counts as one more example. The planner knows a rule by these two numbers.
    """
    shares = defaultdict(lambda: [planner.NOISE_SCALE])
    for example, prediction in zip(examples, model.predict_all(examples), strict=True):
        if prediction.rule and not prediction.explained and reward(example.state) > 0:
            rule = model.rules[prediction.rule - 1]
            shares[rule.noise, rule.examples] += [
                reward(example.next_state) / reward(example.state)
            ]
    return {rule: sum(each) / len(each) for rule, each in shares.items()}


def doubts(model: pyndr.Model) -> dict[Any, float]:
    """Witten and Bell's estimate: a rule is doubted by as many examples as it has outcomes."""
    return {(r.noise, r.examples): len(r.outcomes) + (r.noise > 0) for r in model.rules}


def estimating(scales: dict[Any, float], doubted: dict[Any, float]) -> Any:
    """`sparse_sampling`, with a rule's own estimate wherever it has one."""

    def sparse_sampling(tree: planner.Tree, state: int, depth: int) -> Any:
        value_of = tree.values(depth - 1)
        best, most = None, (staying := value_of[state])
        for action, noise, samples, n in tree.samples[state]:
            value = noise * staying * scales.get((noise, n), planner.NOISE_SCALE)
            value += sum(share * value_of[after] for after, share in samples.items())
            doubt = doubted.get((noise, n), planner.DOUBT)
            value += (staying - value) * doubt / (n + doubt)
            if value > most * (1 + 1e-12):
                best, most = action, value
        return best, tree.values(0)[state] + tree.discount * most

    return sparse_sampling


def rewards(variant: str, size: int, seed: int, design: Design, options: Namespace) -> list[float]:
    def act() -> list[float]:
        model, _ = learned("default", WRITTEN, size, seed, design, options)
        world = pyndr.load_world("blocks", blocks=design.blocks)
        scales = {}
        if variant == NOISE:
            examples = pyndr.load_examples(physics_file(seed, design, options))[:size]
            scales = noise_scales(model, examples, world.reward)
        function = estimating(scales, doubts(model) if variant == DOUBT else {})
        episodes = min(EPISODES, design.further)
        with patch.object(planner, "sparse_sampling", function):
            run = pyndr.run(
                model, world, episodes=episodes, steps=design.steps, seed=FURTHER_SEED * size + seed
            )
        return [trial.reward for trial in run.episodes]

    name = f"estimates-{variant.replace(' ', '-')}-{size}-{seed}.json"
    return list(kept(options.learned / name, act))


def main() -> None:
    options = read_options("figure11", __doc__)
    design = QUICK if options.quick else FULL
    seeds = training_sets(design, options)
    earned = {}
    for variant in (FIXED, NOISE, DOUBT):
        tasks = [(variant, *case, design, options) for case in product(design.sizes[-3:], seeds)]
        earned[variant] = [x for each in spread(rewards, tasks, options.jobs) for x in each]
    lines = [[f"{len(earned[FIXED])} episodes", "reward", "gain on the same starts"]]
    for variant, own in earned.items():
        gains = [a - b for a, b in zip(own, earned[FIXED], strict=True)]
        lines.append([variant, spell(own, 2), "" if variant == FIXED else spell(gains, 2)])
    print(markdown(lines), end="")


if __name__ == "__main__":
    main()
