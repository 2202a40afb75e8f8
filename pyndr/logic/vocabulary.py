"""The primitive predicates and functions that examples use."""

from collections.abc import Iterable

from pyndr.errors import PyndrError
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.non_finite import ValueCheck
from pyndr.logic.state import Example, distinct_facts


class Vocabulary:
    """Collects symbols, and refuses a name that is used in two ways."""

    def __init__(self, examples: Iterable[Example] = ()) -> None:
        self.values = ValueCheck()
        self._seen: set[Fact] = set()
        self._first: dict[str, Fact] = {}
        self._named: dict[str, Fact] = {}
        for facts in distinct_facts(examples):
            self._add_facts(facts)

    def add(self, example: Example) -> None:
        for facts in distinct_facts([example]):
            self._add_facts(facts)

    def _add_facts(self, facts: frozenset[Fact]) -> None:
        if not facts <= self._seen:
            new = facts - self._seen
            for fact in sorted(new, key=lambda fact: fact[:2]):
                self.note(fact)
            self._seen |= new

    def note_arity(self, fact: Fact) -> None:
        """An unknown fact shows no more: it may be a predicate's or a function's."""
        first = self._named.setdefault(fact.name, fact)
        if len(first.args) != len(fact.args):
            raise PyndrError(f"{fact.name} has two arities: {fact}, but also {first}")

    def note(self, fact: Fact) -> None:
        self.note_arity(fact)
        first = self._first.setdefault(fact.name, fact)
        if (first.value is None) != (fact.value is None):
            raise PyndrError(f"{fact.name} is a predicate and a function: {fact}, but also {first}")

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(sorted(fact.symbol for fact in self._first.values()))


def function_names(symbols: Iterable[Symbol]) -> set[str]:
    return {symbol.name for symbol in symbols if symbol.kind == "function"}
