"""The states of one search, packed into integers with a bit for each fact."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import reduce
from itertools import compress, islice
from operator import and_, or_
from typing import Any, NamedTuple, Protocol, TypeVar

from pyndr.engine.wire import encode, encode_row
from pyndr.logic.facts import Action, Fact, Symbol, is_about
from pyndr.logic.state import State

Item = TypeVar("Item")
# A function with its arguments.
Place = tuple[str, tuple[str, ...]]
# No user's predicate has this name. Its fact says that a constant has become an object.
_EXISTS = ""
_BITS = bytes.maketrans(b"01", b"\0\1")


class Transition(NamedTuple):
    """An action's distinct next states with their probabilities, and the chance of noise.

    `examples` is how many its rule was learned from, if it was. Where independent rules give too
    many next states, `outcomes` is a sample.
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
    """Numbers facts as they are met. Facts about `hidden` names never reach Prolog.

    Those of `constants` that are not among `objects` become objects only when a fact mentions them.
    """

    def __init__(
        self, objects: Iterable[str], hidden: Container[str] = (), constants: Iterable[str] = ()
    ) -> None:
        self.objects = sorted(objects)
        self.absent = sorted(set(constants).difference(self.objects))
        self.facts: list[Fact] = []
        # For each place, the bits of all the values met.
        self.values: dict[Place, int] = defaultdict(int)
        self._hidden = hidden
        self._slots = {name: slot for slot, name in enumerate(self.objects + self.absent)}
        self._numbers: dict[Fact, int] = {}
        self._by_name: dict[str, int] = defaultdict(int)
        self._rows: dict[Symbol, list[tuple[int, tuple[Any, ...]]]] = defaultdict(list)
        self._arrivals = {name: 1 << self.number(Fact(_EXISTS, (name,))) for name in self.absent}

    def number(self, fact: Fact) -> int:
        if fact not in self._numbers:
            self._numbers[fact] = len(self.facts)
            name, args, value = fact
            seen = name != _EXISTS and name not in self._hidden
            if seen and all(arg in self._slots for arg in args):
                self._rows[fact.symbol].append((len(self.facts), encode_row(fact, self._slots)))
            if value is not None:
                self.values[name, args] |= 1 << len(self.facts)
            self._by_name[name] |= 1 << len(self.facts)
            self.facts.append(fact)
        return self._numbers[fact]

    def pack(self, facts: Iterable[Fact]) -> int:
        distinct = frozenset(facts)
        # New facts are numbered in order, so that no plan depends on how a set is iterated.
        for fact in sorted(distinct.difference(self._numbers), key=repr):
            self.number(fact)
        return sum(1 << self._numbers[fact] for fact in distinct)

    def named(self, names: Iterable[str]) -> int:
        """The bits of the facts of `names`."""
        return sum(self._by_name[name] for name in set(names))

    def beyond(self, names: frozenset[str], action: Action) -> int:
        """The bits of the facts of `names`, less those about the action's arguments alone."""
        bits = self.named(names)
        numbers = chosen(range(len(self.facts)), bits)
        return bits - sum(1 << n for n in numbers if is_about(self.facts[n], action))

    def arrivals(self, facts: Iterable[Fact]) -> int:
        """The bits for the absent constants that `facts` make into objects."""
        return sum({self._arrivals.get(arg, 0) for fact in facts for arg in fact.args})

    def unpack(self, state: int) -> State:
        count = len(self.absent)
        facts = chosen(islice(self.facts, count, None), state >> count)
        return State(facts, [*self.objects, *chosen(self.absent, state)])

    def value(self, place: Place, state: int) -> str | int | float | None:
        bit = state & self.values[place]
        return self.facts[bit.bit_length() - 1].value if bit else None

    def holding(self, states: Sequence[int]) -> list[int]:
        """For each fact, a bit for each of `states` in which it holds."""
        width, always, ever = len(self.facts), reduce(and_, states), reduce(or_, states)
        found = [0] * width
        for number in chosen(range(width), always):
            found[number] = (1 << len(states)) - 1
        digits = "".join([f"{state:0{width}b}" for state in reversed(states)])
        for number in chosen(range(width), ever ^ always):
            found[number] = int(digits[width - 1 - number :: width], 2)
        return found

    def frontier(self, states: Sequence[int], names: Container[str] | None = None) -> list[Any]:
        """`states` for prolog/planning/frontier.pl: each fact, or those of `names`, and where."""
        holding = self.holding(states)
        relations = [
            (encode(symbol), [(row, holding[n]) for n, row in rows if holding[n]])
            for symbol, rows in self._rows.items()
            if names is None or symbol.name in names
        ]
        present = [(1 << len(states)) - 1] * len(self.objects) + holding[: len(self.absent)]
        return [list(self._slots), len(states), present, relations]
