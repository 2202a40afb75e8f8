"""The world `blocks`: its examples, its starts and its reward."""

from collections.abc import Callable
from contextlib import closing
from math import inf
from random import Random

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action
from pyndr.logic.state import Example, State

from .engine import require
from .episode import BlocksEpisode
from .layout import scatter

# The chance that a cube starts an episode on another. Examples draw theirs from 0 to 1.
START_STACKING = 0.15
MOST_BLOCKS = 50
START_BLOCKS = 6
# With one number of cubes in all examples, rules would tell an empty hand by counting the rest.
EXAMPLE_BLOCKS = (4, 7)


def average_height(state: State) -> float:
    """The mean of the paper's `height`: the number of objects under a block, with the table.

    So a block on the table counts 1, and a held block 0. A block that rests on two others is one
    higher than the higher of them, since a bridge is no taller for having two piers.
    """
    blocks = [fact.args[0] for fact in state.facts if fact.name == "block"]
    supports = [fact.args for fact in state.facts if fact.name == "on"]
    # Peels off the blocks 1 high, 2 high, and so on. What stays is on a cycle, which only a model
    # can predict, and counts nothing.
    total, height, left = 0, 1, {upper for upper, _ in supports}
    while (higher := {upper for upper, lower in supports if lower in left}) != left:
        total += height * len((left - higher).intersection(blocks))
        height, left = height + 1, higher
    return total / len(blocks) if blocks else 0.0


class Blocks:
    """A table, `blocks` cubes and a gripper. `gui` shows them in PyBullet's window.

    Without `blocks`, episodes have six cubes, and examples from four to seven. With `pose_noise`,
    `on` is perceived from positions that have a normal error of so many metres.
    """

    reward: str | Callable[[State], float] | None = staticmethod(average_height)
    goal: str | None = None

    def __init__(
        self, blocks: int | None = None, gui: bool = False, pose_noise: float = 0.0
    ) -> None:
        if blocks is not None and (type(blocks) is not int or not 1 <= blocks <= MOST_BLOCKS):
            raise PyndrError(f"blocks is a whole number from 1 to {MOST_BLOCKS}, not {blocks!r}")
        if gui not in (True, False):
            raise PyndrError(f"gui is true or false, not {gui!r}")
        if type(pose_noise) is bool or not (
            isinstance(pose_noise, int | float) and 0 <= pose_noise < inf
        ):
            raise PyndrError(f"pose_noise is a length in metres, 0 or more, not {pose_noise!r}")
        require("pybullet", "the blocks world")
        self.blocks, self.gui, self.pose_noise = blocks, gui, pose_noise

    def start(self, rng: Random) -> BlocksEpisode:
        cubes = scatter(rng, self.blocks or START_BLOCKS, START_STACKING)
        return BlocksEpisode(cubes, rng, self.gui, self.pose_noise)

    def example(self, rng: Random) -> Example:
        """The hand suits the action in half of the examples: empty to pick up, full to put down."""
        name = rng.choice(["pickup", "puton"])
        full = rng.random() < 0.5
        cubes = scatter(rng, self.blocks or rng.randint(*EXAMPLE_BLOCKS), rng.random())
        with closing(BlocksEpisode(cubes, rng, self.gui, self.pose_noise)) as run:
            # A held cube gets there by a real pickup, and so hangs as it would in an episode.
            for _ in range(3 if full else 0):
                if not run.arm.gripper.touched():
                    run.step(Action("pickup", (rng.choice(run.blocks),)))
            state, action = run.state, Action(name, (rng.choice(sorted(run.bodies)),))
            return Example(state, action, run.step(action))
