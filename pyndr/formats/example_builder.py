"""From the text of an example's parts to the example, quickly.

Files repeat their facts, and often whole states. Each is read once, and the examples share it.
"""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter

from pyndr.logic.facts import Fact, check_name, parse_action, parse_fact
from pyndr.logic.state import (
    Example,
    Place,
    State,
    check_objects,
    check_values,
    unchecked_example,
    unchecked_state,
)
from pyndr.logic.vocabulary import Vocabulary

# The arguments of Example, still as text.
Parts = tuple[Sequence[str], str, Sequence[str] | None, Sequence[str]]

# Where every example has new names, remembering more texts than this would only cost memory.
_REMEMBERED = 1 << 16

_args = attrgetter("args")


class UsualLayout:
    """A short cut for examples laid out as pyndr writes them: a known state is not parsed again.

    The groups of `pattern` are the state, the action and the next state. `split` gives the facts
    in the text of a state, or None if that takes the format's full reader.
    """

    def __init__(
        self, pattern: re.Pattern[str], split: Callable[[str], Sequence[str] | None]
    ) -> None:
        self._match, self._split = pattern.match, lru_cache(_REMEMBERED)(split)

    def read(self, text: str, at: int) -> tuple[Parts, int] | None:
        """The example that starts at `at`, and where it ends."""
        if found := self._match(text, at):
            before, after = self._split(found[1]), self._split(found[3])
            if before is not None and after is not None:
                return (before, found[2], after, ()), found.end()
        return None


class ExampleBuilder(dict[str, Fact]):
    """Gives what `Example(*parts)` would. It reads and checks each fact only when it is new."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._has_functions = False
        self._object_sets: dict[frozenset[str], frozenset[str]] = {}
        self._states: dict[tuple[frozenset[Fact], frozenset[str]], State] = {}
        self._written: dict[tuple[str, ...], State] = {}

    def __missing__(self, text: str) -> Fact:
        if len(self) == _REMEMBERED:
            self.clear()
        fact = self[text] = parse_fact(text)
        self._vocabulary.note(fact)
        self._has_functions |= fact.value is not None
        return fact

    def build(self, parts: Parts, place: Place) -> Example:
        state, written, next_state, listed = parts
        before = after = self._read(tuple(state))
        action = parse_action(written)
        if next_state is not None and next_state is not state:
            after = self._read(tuple(next_state))
        objects = before.objects
        if listed or after.objects is not objects or not objects.issuperset(action.args):
            objects = objects.union(action.args, map(check_name, listed), after.objects)
            before, after = self._shared(before.facts, objects), self._shared(after.facts, objects)
        return unchecked_example(before, action, None if next_state is None else after, place)

    def _read(self, texts: tuple[str, ...]) -> State:
        state = self._written.get(texts)
        if state is None:
            if len(self._written) == _REMEMBERED:
                self._written.clear()
            facts = frozenset(map(self.__getitem__, texts))
            if self._has_functions:
                check_values(facts)
            objects = frozenset(chain.from_iterable(map(_args, facts)))
            state = self._written[texts] = self._shared(facts, objects)
        return state

    def _shared(self, facts: frozenset[Fact], objects: frozenset[str]) -> State:
        key = facts, self._object_sets.setdefault(objects, check_objects(objects))
        return self._states.setdefault(key, unchecked_state(*key))
