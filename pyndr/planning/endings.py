"""States in which an episode ends are absorbing: no action leads out of them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pyndr.formats.prolog_text import atom
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State
from pyndr.planning.rewards import Measure
from pyndr.planning.space import Dynamics, Space, Transition

# 1 for each state in which something holds, and 0 for the others.
Test = Callable[[Sequence[int]], list[float]]


def ending_test(model: ActionModel, space: Space) -> Test:
    if model.ending is None:
        return lambda states: [0.0] * len(states)
    return partial(Measure("goal", atom(model.ending), model, State()).values, space)


class Absorbing(NamedTuple):
    dynamics: Dynamics
    is_ending: Test

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        pairs = zip(self.dynamics.transitions(states), self.is_ending(states), strict=True)
        return [[] if ended else onward for onward, ended in pairs]
