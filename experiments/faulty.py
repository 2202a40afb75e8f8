"""Any world, seen through a sensor that flips some facts and hides others."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Any

import pyndr
from pyndr.logic.facts import Fact

# So many examples show which predicates change, and which kinds of object each one takes.
SURVEY = 200


class Faulty:
    """Each fact that fits its objects' kinds has the chances `flip` and `hide`.

    An object's kind is the unchanging predicates of one argument that hold of it.
    """

    def __init__(self, world: Any, flip: float = 0.0, hide: float = 0.0) -> None:
        self._world, self._flip, self._hide = world, flip, hide
        self.goal, self.reward = getattr(world, "goal", None), getattr(world, "reward", None)
        examples = pyndr.generate(world, SURVEY)
        self._changing = {x.name for e in examples for x in e.state.facts ^ e.next_state.facts}
        self._places: dict[tuple[str, int], dict[int, set[frozenset[str]]]] = {}
        for state in {state for e in examples for state in (e.state, e.next_state)}:
            kinds = self._kinds(state)
            for name, args, _ in (fact for fact in state.facts if fact.value is None):
                places = self._places.setdefault((name, len(args)), defaultdict(set))
                for position, arg in enumerate(args):
                    places[position].add(kinds[arg])

    def _kinds(self, state: pyndr.State) -> dict[str, frozenset[str]]:
        kinds = dict.fromkeys(sorted(state.objects), frozenset[str]())
        for name, args, value in state.facts:
            if len(args) == 1 and value is None and name not in self._changing:
                kinds[args[0]] |= {name}
        return kinds

    def _possible(self, state: pyndr.State) -> Iterator[Fact]:
        kinds = self._kinds(state)
        for (name, arity), places in sorted(self._places.items()):
            choices = [[x for x in kinds if kinds[x] in places[n]] for n in range(arity)]
            yield from (Fact(name, args) for args in product(*choices))

    def read(self, state: pyndr.State, rng: Random) -> pyndr.State:
        seen: dict[str, bool | None] = dict.fromkeys(state, True)
        for fact in self._possible(state):
            holds = (fact in state.facts) != (rng.random() < self._flip)
            seen[str(fact)] = None if rng.random() < self._hide else holds
        return pyndr.State(seen, state.objects)

    def example(self, rng: Random) -> pyndr.Example:
        true = self._world.example(rng)
        before, after = self.read(true.state, rng), self.read(true.next_state, rng)
        return pyndr.Example(before, true.action, after, done=true.done, reward=true.reward)

    def start(self, rng: Random) -> "FaultyEpisode":
        return FaultyEpisode(self, self._world.start(rng), rng)


class FaultyEpisode:
    """`state` is the reading. `pyndr.run` judges the reward and the goal by `true_state`."""

    def __init__(self, world: Faulty, episode: Any, rng: Random) -> None:
        self._world, self._episode, self._rng = world, episode, rng
        self._see(episode.state)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._episode, name)

    def step(self, action: Any) -> pyndr.State:
        self._see(self._episode.step(action))
        return self.state

    def _see(self, state: pyndr.State) -> None:
        self.true_state, self.state = state, self._world.read(state, self._rng)
