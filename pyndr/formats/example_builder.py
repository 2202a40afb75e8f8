"""From the text of an example's parts to the example, quickly: files repeat the same few facts."""

from itertools import chain
from operator import attrgetter

from pyndr.logic.facts import Fact, check_name, parse_action, parse_fact
from pyndr.logic.state import Example, Place, check_objects, check_values, unchecked_example
from pyndr.logic.vocabulary import Vocabulary

# The arguments of Example, still as text.
Parts = tuple[list[str], str, list[str] | None, list[str]]

# Where every example has new names, remembering more than this would only cost memory.
_REMEMBERED = 1 << 17

_args = attrgetter("args")


class ExampleBuilder(dict[str, Fact]):
    """Gives what `Example(*parts)` would. It reads and checks each fact only when it is new."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._has_functions = False
        self._object_sets: dict[frozenset[str], frozenset[str]] = {}

    def __missing__(self, text: str) -> Fact:
        if len(self) == _REMEMBERED:
            self.clear()
            self._object_sets.clear()
        fact = self[text] = parse_fact(text)
        self._vocabulary.note(fact)
        self._has_functions |= fact.value is not None
        return fact

    def build(self, parts: Parts, place: Place) -> Example:
        state, written, next_state, listed = parts
        before = self._facts(state)
        action = parse_action(written)
        names = chain(action.args, map(check_name, listed), *map(_args, before))
        after = None if next_state is None else before
        if next_state is not None and next_state != state:
            after = self._facts(next_state)
            names = chain(names, *map(_args, after - before))
        objects = check_objects(frozenset(names))
        objects = self._object_sets.setdefault(objects, objects)
        return unchecked_example(before, action, after, objects, place)

    def _facts(self, texts: list[str]) -> frozenset[Fact]:
        facts = frozenset(map(self.__getitem__, texts))
        if self._has_functions:
            check_values(facts)
        return facts
