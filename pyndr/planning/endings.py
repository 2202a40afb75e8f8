"""States in which an episode ends are absorbing: no action leads out of them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pyndr.formats.prolog_text import atom
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State
from pyndr.planning.rewards import Measure
from pyndr.planning.space import Dynamics, Space, Transition


class _Absorbing(NamedTuple):
    dynamics: Dynamics
    ended: Callable[[Sequence[int]], list[float]]

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        pairs = zip(self.dynamics.transitions(states), self.ended(states), strict=True)
        return [[] if ended else onward for onward, ended in pairs]


def with_endings(dynamics: Dynamics, model: ActionModel, space: Space) -> Dynamics:
    if model.ending is None:
        return dynamics
    ending = Measure("goal", atom(model.ending), model, State())
    return _Absorbing(dynamics, partial(ending.values, space))
