"""What learning made of a log's readings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pyndr.logic.facts import Fact
from pyndr.logic.state import Example, Place


class Misreading(NamedTuple):
    """In the example with this `number`, from 1, `fact` was read as true, or else was missed."""

    number: int
    place: Place | None
    is_after: bool
    fact: Fact
    was_read: bool

    def __str__(self) -> str:
        where = f"{self.place[0]}:{self.place[1]}" if self.place else f"example {self.number}"
        verdict = "was read, but seems false" if self.was_read else "seems true, but was missed"
        return f"{where}: {self.fact} {verdict} {'after' if self.is_after else 'before'} the action"


@dataclass(frozen=True, repr=False)
class Corrections:
    """`examples` are the likeliest true ones behind `readings`, in the same order."""

    readings: Sequence[Example]
    examples: Sequence[Example]

    def misreadings(self) -> Iterator[Misreading]:
        """The facts that seem misread. Numbers, and facts that were unknown, are not listed."""
        last = None
        for number, (read, true) in enumerate(zip(self.readings, self.examples, strict=True), 1):
            sides = (read.state, true.state), (read.next_state, true.next_state)
            for is_after, (seen, state) in enumerate(sides):
                # A state that two steps share is listed once.
                if seen and state and (is_after or seen != last):
                    wrong = (seen.facts ^ state.facts) - seen.unknown
                    for fact in sorted(x for x in wrong if x.value is None):
                        yield Misreading(
                            number, read.place, bool(is_after), fact, fact in seen.facts
                        )
            last = read.next_state

    def __repr__(self) -> str:
        return f"<pyndr corrections of {len(self.examples):,} examples>"
