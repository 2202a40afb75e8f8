"""The simulated blocks world of sections 1 and 7.1.3, in PyBullet. See docs/blocks.md."""

from .builder import scripted_builder
from .world import Blocks, average_height

__all__ = ["Blocks", "average_height", "scripted_builder"]
