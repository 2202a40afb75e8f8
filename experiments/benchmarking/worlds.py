"""Worlds that vary one thing at a time."""

from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import Any

from pyndr import Example, State


@dataclass
class Plain:
    """Another world, less the actions that libPRADA cannot read: no arguments, or one twice."""

    world: Any

    def law(self, state: State, action: Any) -> dict[State, float]:
        return self.world.law(state, action)

    def example(self, rng: Random) -> Example:
        while True:
            example = self.world.example(rng)
            if 0 < len(example.action.args) == len(set(example.action.args)):
                return example


@dataclass
class Distracted:
    """Another world, with `count` more predicates that have nothing to do with its law."""

    world: Any
    count: int

    def law(self, state: State, action: Any) -> dict[State, float]:
        return self.world.law(state, action)

    def example(self, rng: Random) -> Example:
        example = self.world.example(rng)
        objects = sorted(example.state.objects)
        extra = [
            f"p{n}({','.join(rng.choices(objects, k=1 + n % 2))})"
            for n in range(self.count)
            for _ in range(2)
        ]
        return Example(
            example.state.changed(extra), example.action, example.next_state.changed(extra)
        )


@dataclass
class Route:
    """One action that walks a route of `arity` places, if each is linked to the next."""

    arity: int

    def law(self, state: State, action: Any) -> dict[State, float]:
        first, *_, last = action.args
        if all(f"link({a},{b})" in state for a, b in pairwise(action.args)):
            return {state.changed([f"seen({first},{last})"]): 0.8, state: 0.2}
        return {state: 1.0}

    def example(self, rng: Random) -> Example:
        places = rng.sample([f"p{n}" for n in range(10)], 10)
        steps = [f"link({a},{b})" for a, b in pairwise(places[: self.arity])]
        facts = [f"link({a},{b})" for a in places for b in places if rng.random() < 0.2] + steps
        broken = [rng.choice(steps)] if rng.random() < 0.5 else []
        start = Example(
            State(facts, places).changed(delete=broken), f"walk({','.join(places[: self.arity])})"
        )
        law = self.law(start.state, start.action)
        return Example(start.state, start.action, rng.choices(list(law), list(law.values()))[0])
