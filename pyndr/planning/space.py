"""The states of one search, packed into integers with a bit for each fact."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple, Protocol, TypeVar

from pyndr.engine.wire import encode, encode_row
from pyndr.logic.facts import Action, Fact, Symbol
from pyndr.logic.state import State

Item = TypeVar("Item")
_BITS = bytes.maketrans(b"01", b"\0\1")


class Transition(NamedTuple):
    """An action's distinct next states with their probabilities, and the chance of noise.

    `examples` is how many its rule was learned from, if it was.
    """

    action: Action
    noise: float
    outcomes: dict[int, float]
    examples: int | None = None


class Dynamics(Protocol):
    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        """For each state, the transitions that may lead out of it."""


def chosen(items: Iterable[Item], bits: int) -> Iterator[Item]:
    """The items whose bits are set."""
    return compress(items, f"{bits:b}".encode()[::-1].translate(_BITS))


class Space:
    """Numbers facts as they are met. Facts about `hidden` names never reach Prolog."""

    def __init__(self, objects: Iterable[str], hidden: Container[str] = ()) -> None:
        self.objects = sorted(objects)
        self.facts: list[Fact] = []
        # For a function with its arguments, the bits of all the values met.
        self.values: dict[tuple[str, tuple[str, ...]], int] = defaultdict(int)
        self._hidden = hidden
        self._slots = {name: slot for slot, name in enumerate(self.objects)}
        self._numbers: dict[Fact, int] = {}
        self._rows: list[tuple[int, Symbol, tuple[Any, ...]]] = []

    def number(self, fact: Fact) -> int:
        if fact not in self._numbers:
            self._numbers[fact] = len(self.facts)
            name, args, value = fact
            if name not in self._hidden and all(arg in self._slots for arg in args):
                self._rows.append((len(self.facts), fact.symbol, encode_row(fact, self._slots)))
            if value is not None:
                self.values[name, args] |= 1 << len(self.facts)
            self.facts.append(fact)
        return self._numbers[fact]

    def pack(self, facts: Iterable[Fact]) -> int:
        distinct = frozenset(facts)
        # New facts are numbered in order, so that no plan depends on how a set is iterated.
        for fact in sorted(distinct.difference(self._numbers), key=repr):
            self.number(fact)
        return sum(1 << self._numbers[fact] for fact in distinct)

    def unpack(self, state: int) -> State:
        return State(chosen(self.facts, state), self.objects)

    def frontier(self, states: Sequence[int]) -> list[Any]:
        """`states` transposed for prolog/planning/frontier.pl: each fact with where it holds."""
        width = len(self.facts)
        digits = "".join([f"{state:0{width}b}" for state in reversed(states)])
        tables = defaultdict(list)
        for number, symbol, row in self._rows:
            if holding := int(digits[width - 1 - number :: width], 2):
                tables[symbol].append((row, holding))
        return [self.objects, len(states), [(encode(s), rows) for s, rows in tables.items()]]
