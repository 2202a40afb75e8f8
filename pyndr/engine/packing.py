"""Examples as columns of numbers, which are quick to transpose and to send to another process."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from itertools import count
from math import inf
from random import Random
from typing import Any
from zlib import crc32

from pyndr.engine.janus import pulse
from pyndr.logic.facts import Fact
from pyndr.logic.state import Example, State, unchecked_example, unchecked_state

# Examples between looks at the clock: a few milliseconds of work.
PULSE = 256


class PackedExamples(Sequence[Example]):
    """Complete examples, with each distinct fact and state held once.

    A state is a tuple of positions in `facts`. `before` and `after` give each example's two
    positions in `states`, which are the same if nothing changed. Indexing makes the example again,
    without its place in a file, which the search has no use for.
    """

    def __init__(self, examples: Sequence[Example]) -> None:
        facts: dict[Fact, int] = defaultdict(count().__next__)
        states: dict[frozenset[Fact], int] = defaultdict(count().__next__)
        self.before = [states[example.state.facts] for example in examples]
        self.after = [states[e.next_state.facts] for e in examples if e.next_state is not None]
        self.actions = [example.action for example in examples]
        self.objects = [example.state.objects for example in examples]
        self.done = bytes(example.done for example in examples)
        self.rewards = [example.reward for example in examples]
        self._from_trajectory = [example.from_trajectory for example in examples]
        self._constants = [example.constants for example in examples]
        # Empty, unless some fact is unknown.
        self._unknown: list[tuple[frozenset[Fact], frozenset[Fact]]] = []
        if any(e.state.unknown or (e.next_state or e.state).unknown for e in examples):
            self._unknown = [(e.state.unknown, (e.next_state or e.state).unknown) for e in examples]
        self.states: list[tuple[int, ...]] = []
        for number, state in enumerate(states, 1):
            if not number % PULSE:
                pulse()
            self.states.append(tuple(map(facts.__getitem__, state)))
        self.facts = list(facts)

    def __len__(self) -> int:
        return len(self.actions)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[number] for number in range(len(self))[at]]
        before, after = (self._state(n[at], self.objects[at]) for n in (self.before, self.after))
        if self._unknown:
            pairs = zip((before, after), self._unknown[at], strict=True)
            before, after = (unchecked_state(s.facts, s.objects, unknown) for s, unknown in pairs)
        origin = None, self._from_trajectory[at], self._constants[at]
        marks = bool(self.done[at]), self.rewards[at]
        return unchecked_example(before, self.actions[at], after, *origin, *marks)

    def shuffled(self, seed: int) -> "PackedExamples":
        """The examples in a random order that owes nothing to the one in which they came."""
        facts = [crc32(repr(fact).encode()) ** 2 for fact in self.facts]
        states = [sum(map(facts.__getitem__, state)) for state in self.states]
        names = {objects: sorted(objects) for objects in set(self.objects)}
        columns = zip(self.before, self.after, self.actions, self.objects, strict=True)
        keys = [(states[a], states[b], action, names[objects]) for a, b, action, objects in columns]
        rewards = [inf if reward is None else reward for reward in self.rewards]
        order = sorted(range(len(self)), key=lambda at: (keys[at], rewards[at]))
        Random(seed).shuffle(order)
        other = copy(self)
        for name in vars(self).keys() - {"facts", "states"}:
            if column := getattr(self, name):
                setattr(other, name, type(column)(map(column.__getitem__, order)))
        return other

    def _state(self, number: int, objects: frozenset[str]) -> State:
        return unchecked_state(frozenset(map(self.facts.__getitem__, self.states[number])), objects)


def pack(examples: Sequence[Example]) -> PackedExamples:
    return examples if isinstance(examples, PackedExamples) else PackedExamples(examples)
