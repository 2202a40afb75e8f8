"""From the text of an example's parts to the example, quickly.

Files repeat their facts, and often whole states. Each is read once, and the examples share it.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any

from pyndr.logic.facts import Fact, Unknown, check_name, looks_like_number, parse_action, parse_fact
from pyndr.logic.python_values import as_reward
from pyndr.logic.state import (
    Example,
    Place,
    State,
    check_objects,
    check_values,
    split_unknown,
    unchecked_example,
    unchecked_state,
)
from pyndr.logic.vocabulary import Vocabulary

# The arguments of Example, still as text, unless a state was recognised. Barred actions
# come last.
_Reading = str | Fact | Unknown
Facts = Sequence[_Reading] | State
Parts = tuple[Facts, str, Facts | None, Sequence[str], bool, float | None, *tuple[str, ...]]

# Where every example has new names, remembering more texts than this would only cost memory.
_REMEMBERED = 1 << 16

_args = attrgetter("args")
_NONE: frozenset[Fact] = frozenset()


class ExampleBuilder(dict[_Reading, Any]):
    """Gives what `Example` would. It reads and checks each fact only when it is new."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._has_functions = self._has_unknown = False
        self._object_sets: dict[frozenset[str], frozenset[str]] = {}
        self._states: dict[frozenset[Fact], State] = {}
        self._widened: dict[tuple[frozenset[Fact], frozenset[str], frozenset[Fact]], State] = {}

    def __missing__(self, text: _Reading) -> Fact | Unknown:
        if len(self) == _REMEMBERED:
            self.clear()
        if isinstance(text, Unknown):
            self._vocabulary.note_arity(text.fact)
            self._has_unknown, self[text] = True, text
            return text
        fact = self[text] = parse_fact(text) if isinstance(text, str) else text
        self._vocabulary.note(fact)
        if fact.value is not None:
            self._has_functions = True
            self._vocabulary.values.note(fact, text if isinstance(text, str) else "")
        return fact

    def build(self, parts: Parts, place: Place | None) -> Example:
        state, written, next_state, listed, done, reward, *barred = parts
        before = after = state if isinstance(state, State) else self.state(state)
        action = parse_action(written)
        if isinstance(next_state, State):
            after = next_state
        elif next_state is not None and next_state != state:
            after = self.state(next_state)
        objects = before.objects
        if listed or after.objects is not objects or not objects.issuperset(action.args):
            objects = self._objects(
                chain(objects, action.args, after.objects, map(check_name, listed))
            )
            before, after = self._with(before, objects), self._with(after, objects)
        following = None if next_state is None else after
        example = unchecked_example(before, action, following, place, False, (), done, reward)
        return example.with_barred(barred) if barred else example

    def state(self, texts: Iterable[_Reading]) -> State:
        """The state with these facts, and with the objects that they name."""
        read = frozenset(map(self.__getitem__, texts))
        if (state := self._states.get(read)) is None:
            facts, unknown = split_unknown(read) if self._has_unknown else (read, _NONE)
            if self._has_functions:
                check_values(facts)
            named = facts | unknown if unknown else facts
            objects = self._objects(chain.from_iterable(map(_args, named)))
            state = self._states[read] = unchecked_state(facts, objects, unknown)
        return state

    def _objects(self, names: Iterable[str]) -> frozenset[str]:
        objects = check_objects(frozenset(names))
        return self._object_sets.setdefault(objects, objects)

    def _with(self, state: State, objects: frozenset[str]) -> State:
        if state.objects is objects:
            return state
        key = state.facts, objects, state.unknown
        return self._widened.setdefault(key, unchecked_state(*key))


@lru_cache(_REMEMBERED)
def written_reward(text: str) -> float | None:
    return as_reward(float(text) if looks_like_number(text) else text)


class UsualLayout:
    """A short cut for examples laid out as pyndr writes them: a known state is not parsed again.

    The groups of `pattern` are the state, the action, the next state and perhaps the reward.
    `split` gives the facts in the text of a state, or None if that takes the format's full reader.
    """

    def __init__(
        self,
        pattern: re.Pattern[str],
        split: Callable[[str], list[str] | None],
        builder: ExampleBuilder,
    ) -> None:
        @lru_cache(_REMEMBERED)
        def state(text: str) -> State | None:
            return None if (texts := split(text)) is None else builder.state(texts)

        self._match, self._state = pattern.match, state

    def read(self, text: str, at: int) -> tuple[Parts, int] | None:
        """The example that starts at `at`, and where it ends."""
        if found := self._match(text, at):
            state, action, next_state, paid = found.groups()
            before = self._state(state)
            after = before if next_state == state else self._state(next_state)
            if before is not None and after is not None:
                reward = written_reward(paid) if paid else None
                return (before, action, after, (), False, reward), found.end()
        return None
