"""Rewards and goals, evaluated for many states at once."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from numbers import Real

from pyndr.engine.derivation import with_derived
from pyndr.engine.janus import ask
from pyndr.errors import PyndrError
from pyndr.formats.aims import added_constants, read_aim
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State
from pyndr.planning.relevance import with_definitions
from pyndr.planning.space import Space, chosen

Reward = str | Callable[[State], float]


def space_for(model: ActionModel, objects: frozenset[str]) -> Space:
    """A model's concept takes the place of an observed predicate with its name."""
    return Space(objects, {concept.name for concept in model.concepts}, added_constants(model))


class Measure:
    """A number for each state: a reward or, for a goal, 1 where it holds and 0 elsewhere.

    An expression may use the names that `model` knows and those of `state`.
    """

    def __init__(self, kind: str, source: Reward, model: ActionModel, state: State) -> None:
        if not isinstance(source, str) and (kind == "goal" or not callable(source)):
            function = " or a function of a state" if kind == "reward" else ""
            raise PyndrError(f"a {kind} is text in the concept language{function}, not {source!r}")
        self.kind = kind
        self._source = source
        self._model = model
        self.held = read_aim(kind, source, model, state) if isinstance(source, str) else None

    @cached_property
    def names(self) -> frozenset[str]:
        """What an expression reads, also through the model's concepts."""
        return with_definitions(self._model, ask("planning", "names", self.held))

    def __call__(self, state: State) -> float:
        if not isinstance(self._source, str):
            value = self._source(state)
            if not isinstance(value, Real) or not math.isfinite(value):
                raise PyndrError(f"the reward function gave {value!r}, not a finite number")
            return float(value)
        space = space_for(self._model, state.objects)
        return self.values(space, [space.pack(state.facts)])[0]

    def values(self, space: Space, states: Sequence[int]) -> list[float]:
        if self.held is None or not states:
            return [self(with_derived(self._model, space.unpack(state))) for state in states]
        values = [0.0] * len(states)
        frontier = space.frontier(states, self.names)
        for value, where in ask("planning", "values", self.held, frontier):
            for number in chosen(range(len(states)), where):
                values[number] = float(value)
        return values
