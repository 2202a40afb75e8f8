"""The primitive predicates and functions that examples use."""

from collections.abc import Iterable

from pyndr.errors import PyndrError
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.state import Example


class Vocabulary:
    """Collects symbols, and refuses a name that is used in two ways."""

    def __init__(self, examples: Iterable[Example] = ()) -> None:
        self._seen: set[Fact] = set()
        self._first: dict[str, Fact] = {}
        for example in examples:
            self.add(example)

    def add(self, example: Example) -> None:
        for state in (example.state, example.next_state):
            if state is not None and not state.facts <= self._seen:
                new = state.facts - self._seen
                for fact in sorted(new, key=lambda fact: fact[:2]):
                    self.note(fact)
                self._seen |= new

    def note(self, fact: Fact) -> None:
        first = self._first.setdefault(fact.name, fact)
        if len(first.args) != len(fact.args):
            raise PyndrError(f"{fact.name} has two arities: {fact}, but also {first}")
        if (first.value is None) != (fact.value is None):
            raise PyndrError(f"{fact.name} is a predicate and a function: {fact}, but also {first}")

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(sorted(fact.symbol for fact in self._first.values()))
