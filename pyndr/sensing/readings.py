"""A log's readings as arrays, with a *row* for each step and each fact that might hold in it.

Steps that follow each other form an *episode*, and the rows of one fact in it form a *track*.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import prod
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyndr.errors import PyndrError
from pyndr.logic.facts import Fact
from pyndr.logic.state import Example, State

Array = NDArray[Any]
FALSE, TRUE, UNKNOWN = range(3)
# A predicate or an action, with one of its argument positions.
Slot = tuple[str, int]

# A longer episode is cut, so that its pieces are worked on side by side. Little is lost by that.
_LONGEST = 200
# Of a predicate's facts that an episode never shows, a sample of so many stands for all.
_UNSEEN = 64
# An object that so many episodes have is taken to fit only the slots in which they show it.
_FAMILIAR = 50
# More rows take gigabytes.
_MOST_ROWS = 20_000_000


def episodes(examples: Sequence[Example]) -> Iterator[range]:
    first = 0
    for number, example in enumerate(examples, 1):
        goes_on = number < len(examples) and not example.done and number - first < _LONGEST
        following = examples[number].state if goes_on else None
        if not following or (following, following.objects) != (
            example.next_state,
            example.state.objects,
        ):
            yield range(first, number)
            first = number


def _frames(examples: Sequence[Example], steps: range) -> list[State]:
    last = examples[steps[-1]]
    return [*(examples[step].state for step in steps), last.next_state or last.state]


def _types(facts: set[Fact]) -> dict[Slot | str, object]:
    """A type for each slot and each object. Slots that ever hold the same object share theirs."""
    parent: dict[Slot | str, Slot | str] = {}

    def root(item: Slot | str) -> Slot | str:
        while parent.setdefault(item, item) != item:
            parent[item] = item = parent[parent[item]]
        return item

    for slot, name in {((x.name, at), arg) for x in facts for at, arg in enumerate(x.args)}:
        parent[root(name)] = root(slot)
    return {item: root(item) for item in list(parent)}


class Readings:
    """The readings of the predicates `names`, in the order of their rows.

    `values` has a row's reading before and after its step. `args` numbers its objects within the
    episode, as `action_args` does for each step, and is padded with -1.
    """

    def __init__(self, examples: Sequence[Example]) -> None:
        self.examples, self.facts = examples, list[Fact]()
        spans = list(episodes(examples))
        functions = {x.name for e in examples for x in e.facts if x.value is not None}
        shown = [
            {
                x
                for frame in _frames(examples, span)
                for x in chain(frame.facts, frame.unknown)
                if x.name not in functions
            }
            for span in spans
        ]
        every = set[Fact]().union(*shown)
        self._types, self._rng = _types(every), Random(0)
        self._seen_in = {(x.name, at, arg) for x in every for at, arg in enumerate(x.args)}
        self._episodes = Counter(x for span in spans for x in examples[span[0]].state.objects)
        self.arities = dict(sorted({(fact.name, len(fact.args)) for fact in every}))
        self.names = list(self.arities)
        self.actions = sorted({(x.action.name, len(x.action.args)) for x in examples})
        self.action = np.array(
            [self.actions.index((x.action.name, len(x.action.args))) for x in examples]
        )
        self.action_args = np.full((len(examples), max(n for _, n in self.actions)), -1, np.int32)
        parts, rows = [], 0
        for span, seen in zip(spans, shown, strict=True):
            parts.append(self._episode(span, seen))
            if (rows := rows + len(parts[-1][0])) > _MOST_ROWS:
                cause = f"the log has more than {_MOST_ROWS:,} readings of single facts"
                raise PyndrError(f"{cause}, which is too many to estimate; give a part of it")
        self.track, self.step, self.values, tracks, weights = map(
            np.concatenate, zip(*parts, strict=True)
        )
        self.name, self.args = tracks[self.track, 0], tracks[self.track, 1:]
        self.weight = weights[self.track]
        # The rows of a step lie together, in the same order at each step of an episode.
        self.starts = np.searchsorted(self.step, np.arange(len(examples) + 1))
        position = np.concatenate([np.arange(len(span)) for span in spans])[self.step]
        order = np.argsort(position, kind="stable")
        self.later = np.split(
            order, np.searchsorted(position[order], np.arange(1, position.max(initial=0) + 1))
        )[1:]
        self.previous = np.arange(len(self.step)) - np.diff(self.starts)[self.step]

    def _episode(self, span: range, seen: set[Fact]) -> tuple[Array, ...]:
        objects = sorted(self.examples[span[0]].state.objects)
        numbers = {name: number for number, name in enumerate(objects)}
        weights = self._possible(span, objects, seen)
        columns = {fact: column for column, fact in enumerate(weights)}
        frames = np.full((len(span) + 1, len(columns)), FALSE, np.int8)
        for row, frame in zip(frames, _frames(self.examples, span), strict=True):
            for value, facts in ((TRUE, frame.facts), (UNKNOWN, frame.unknown)):
                row[[columns[fact] for fact in facts if fact in columns]] = value
        if self.examples[span[0]].from_trajectory and (frames == UNKNOWN).any():
            # A partial trace cannot mark a fact as unknown if it never lists one like it.
            frames[:, (frames == FALSE).all(axis=0)] = UNKNOWN
        for step in span:
            args = self.examples[step].action.args
            self.action_args[step, : len(args)] = [numbers[arg] for arg in args]
        width, names = (
            max(self.arities.values(), default=0),
            {x: n for n, x in enumerate(self.names)},
        )
        described = [
            [names[name], *map(numbers.__getitem__, args), *[-1] * (width - len(args))]
            for name, args, _ in weights
        ]
        tracks = np.arange(len(self.facts), len(self.facts) + len(weights))
        self.facts += weights
        return (
            np.tile(tracks, len(span)),
            np.repeat(span, len(weights)),
            np.stack([frames[:-1].ravel(), frames[1:].ravel()], axis=1),
            np.array(described, np.int32).reshape(-1, width + 1),
            np.array(list(weights.values())),
        )

    def _may_fill(self, name: str, at: int, item: str) -> bool:
        return self._episodes[item] < _FAMILIAR or (name, at, item) in self._seen_in

    def _possible(self, span: range, objects: list[str], seen: set[Fact]) -> dict[Fact, float]:
        """The facts whose objects are of the right types, each with how many it stands for."""
        typed = defaultdict(list)
        for name in objects:
            typed[self._types.get(name)].append(name)
        weights = dict.fromkeys(sorted(seen), 1.0)
        for name, arity in self.arities.items():
            places = [
                [x for x in typed[self._types[name, at]] if self._may_fill(name, at, x)]
                for at in range(arity)
            ]
            own = sum(fact.name == name for fact in seen)
            if (size := prod(map(len, places))) <= own + 2 * _UNSEEN:
                weights.update((Fact(name, args), 1.0) for args in product(*places))
                continue
            for args in sorted({self.examples[step].action.args for step in span}):
                near = product(*([x for x in args if x in place] for place in places))
                weights.update((Fact(name, each), 1.0) for each in near)
            for _ in range(_UNSEEN):
                if (fact := Fact(name, tuple(map(self._rng.choice, places)))) not in seen:
                    weights.setdefault(fact, size / _UNSEEN)
        return weights
