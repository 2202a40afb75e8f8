"""States and examples (section 3)."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, fields
from itertools import chain
from math import isfinite
from operator import attrgetter, itemgetter
from typing import Any

from pyndr.errors import PyndrError
from pyndr.logic.facts import NON_FINITE, Action, Fact, Unknown
from pyndr.logic.non_finite import ValueCheck, not_finite
from pyndr.logic.python_values import (
    ActionLike,
    FactLike,
    as_action,
    as_done,
    as_fact,
    as_name,
    as_reward,
    listed_facts,
)

MAX_OBJECTS = 10_000

# A file and a line in it.
Place = tuple[str, int]

_args = itemgetter(1)
_put = object.__setattr__
_NONE: frozenset[Fact] = frozenset()


@dataclass(frozen=True, init=False, repr=False, slots=True)
class State:
    """What is true, and which objects there are. States with the same facts are equal.

    `facts` is `"on(a,t), size(a)=2"`, a list of such facts or of tuples like `("on", "a", "t")`,
    or a mapping like `{"on(a,t)": True, "size(a)": 2}`. `objects` names objects that appear in no
    fact. Iterating gives the facts as text, in order.

    A reading may leave some facts `unknown`, which a mapping gives as None. They have no value.
    """

    facts: frozenset[Fact]
    objects: frozenset[str]
    unknown: frozenset[Fact]

    def __init__(self, facts: "StateLike" = (), objects: Iterable[str] = ()) -> None:
        if isinstance(facts, State):
            parsed, known, unknown = facts.facts, facts.objects, facts.unknown
        else:
            unknown = _NONE
            listed = listed_facts(facts)
            if Unknown in map(type, listed):
                parsed, unknown = split_unknown(listed)
                listed = [item for item in listed if type(item) is not Unknown]
            else:
                parsed = frozenset([as_fact(fact) for fact in listed])
            known = frozenset(chain.from_iterable(map(_args, chain(parsed, unknown))))
            check_values(parsed)
            _check_finite(parsed, listed)
        extra = [as_name(name) for name in objects if name not in known]
        _put(self, "facts", parsed)
        _put(self, "unknown", unknown)
        _put(self, "objects", check_objects(known.union(extra) if extra else known))

    def changed(self, add: Iterable[FactLike] = (), delete: Iterable[FactLike] = ()) -> "State":
        """This state without `delete` and then with `add`. No object is lost.

        What is added or deleted is no longer unknown.
        """
        gone = set(map(as_fact, delete))
        unknown = self.unknown and self.unknown - _places(gone)
        return State([*self.facts - gone, *add, *map(Unknown, unknown)], self.objects)

    def __contains__(self, fact: FactLike) -> bool:
        return as_fact(fact) in self.facts

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(map(str, self.facts)))

    def __len__(self) -> int:
        return len(self.facts)

    def __bool__(self) -> bool:
        """A state in which nothing is true is still a state, unlike None."""
        return True

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, State) and self.facts == other.facts and self.unknown == other.unknown
        )

    def __getstate__(self) -> list[Any]:
        """Pickles from before facts could be unknown have only the first two."""
        return [self.facts, self.objects, self.unknown]

    def __setstate__(self, values: list[Any]) -> None:
        for name, value in zip(self.__slots__, [*values, _NONE], strict=False):
            _put(self, name, value)

    def __hash__(self) -> int:
        return hash(self.facts)

    def __str__(self) -> str:
        """With its space, `? on(a,b)` cannot be read back as a true fact named `?on`."""
        return ", ".join([*self, *sorted(f"? {fact}" for fact in self.unknown)])

    def __repr__(self) -> str:
        return f"State({as_json(self) if self.unknown else str(self)!r})"


StateLike = State | str | Iterable[FactLike] | Mapping[Any, Any]


def true_state(given: StateLike, place: Place | None = None, which: str = "state") -> State:
    """The state, for a caller that would otherwise take its unknown facts as false."""
    state = given if isinstance(given, State) else State(given)
    if state.unknown:
        raise PyndrError(
            f"{min(state.unknown)} is unknown in the {which}, but this needs a true state; "
            "give every fact a value (learning estimates those that have none)",
            *place or (),
        )
    return state


def check_known(example: "Example") -> None:
    if example.state.unknown or (example.next_state and example.next_state.unknown):
        true_state(example.state, example.place)
        true_state(example.next_state or (), example.place, "next state")


def as_json(state: State) -> list[str] | dict[str, bool | None]:
    """A list of the true facts or, if some are unknown, a mapping. `State` reads either."""
    if not state.unknown:
        return list(state)
    return dict.fromkeys(state, True) | dict.fromkeys(sorted(map(str, state.unknown)))


def split_unknown(items: Collection[Any]) -> tuple[frozenset[Fact], frozenset[Fact]]:
    """The true facts and the unknown ones. What is given both ways is known."""
    facts = frozenset([as_fact(item) for item in items if type(item) is not Unknown])
    unknown = frozenset([item.fact for item in items if type(item) is Unknown])
    return facts, unknown - facts - _places(fact for fact in facts if fact.value is not None)


def _places(facts: Iterable[Fact]) -> set[Fact]:
    return {Fact(fact.name, fact.args) for fact in facts}


def _check_finite(facts: frozenset[Fact], listed: Iterable[FactLike]) -> None:
    unusual = [fact for fact in facts if fact[2] is not None and type(fact[2]) is not int]
    for fact in unusual:
        if isinstance(fact.value, float) and not isfinite(fact.value):
            raise not_finite(fact)
    if any(NON_FINITE.fullmatch(fact.value) for fact in unusual if isinstance(fact.value, str)):
        check = ValueCheck()
        for item in listed:
            check.note(as_fact(item), item if isinstance(item, str) else "")
        if refused := check.refused():
            raise not_finite(*refused)


def check_objects(objects: frozenset[str]) -> frozenset[str]:
    if len(objects) > MAX_OBJECTS:
        raise PyndrError(f"there are {len(objects):,} objects, and the limit is {MAX_OBJECTS:,}")
    return objects


def check_values(facts: frozenset[Fact]) -> None:
    valued = [fact for fact in facts if fact.value is not None]
    if len({fact[:2] for fact in valued}) == len(valued):
        return
    seen: dict[tuple[str, tuple[str, ...]], Fact] = {}
    for fact in sorted(valued, key=str):
        if (other := seen.setdefault(fact[:2], fact)) != fact:
            raise PyndrError(f"a function has two values: {other} and {fact}")


@dataclass(frozen=True, init=False, slots=True)
class Example:
    """A state, an action and, unless it is only a question for `predict`, the next state.

    Actions neither make nor destroy objects, so both states get all that the example names.

    `done` says that the episode ended with this step, so nothing can follow the next state.
    `reward` is what the step paid, if that was recorded.

    The other fields say where it came from, and take no part in equality. A trajectory records only
    actions that worked. `constants` are the objects that mean the same in every example.
    `barred` are actions that the world did not allow in the state.
    """

    state: State
    action: Action
    next_state: State | None
    from_trajectory: bool = field(compare=False, repr=False)
    constants: tuple[str, ...] = field(compare=False, repr=False)
    done: bool
    reward: float | None
    barred: tuple[Action, ...] = field(compare=False, repr=False)
    # `place` in two parts, since a pair for each example would take a third of their memory.
    _source: str | None = field(init=False, compare=False, repr=False)
    _line: int = field(init=False, compare=False, repr=False)

    def __init__(
        self,
        state: StateLike,
        action: ActionLike,
        next_state: StateLike | None = None,
        objects: Iterable[str] = (),
        *,
        done: bool = False,
        reward: float | None = None,
        barred: Iterable[ActionLike] = (),
        from_trajectory: bool = False,
        constants: tuple[str, ...] = (),
        place: Place | None = None,
    ) -> None:
        parsed = as_action(action)
        after = None if next_state is None else State(next_state)
        before = State(state, [*objects, *parsed.args, *(() if after is None else after.objects)])
        if after is not None:
            after = before if after == before else State(after, before.objects)
        origin = from_trajectory, constants, place
        marks = as_done(done), as_reward(reward), tuple(map(as_action, barred))
        _fill(self, before, parsed, after, *origin, *marks)

    def __getstate__(self) -> list[Any]:
        """Older pickles have the same, but stop before `done` or before `reward`."""
        origin = self.from_trajectory, self.constants, self.place
        return [
            self.state,
            self.action,
            self.next_state,
            *origin,
            self.done,
            self.reward,
            self.barred,
        ]

    def __setstate__(self, values: list[Any]) -> None:
        _fill(self, *values)

    @property
    def place(self) -> Place | None:
        return None if self._source is None else (self._source, self._line)

    def with_constants(self, constants: tuple[str, ...]) -> "Example":
        if constants == self.constants:
            return self
        marked = copy(self)
        _put(marked, "constants", constants)
        return marked

    def with_states(self, state: State, next_state: State | None) -> "Example":
        """The same step between other states, which have all of its objects."""
        marked = copy(self)
        _put(marked, "state", state)
        _put(marked, "next_state", state if next_state == state else next_state)
        return marked

    def with_barred(self, actions: Iterable[ActionLike]) -> "Example":
        marked = copy(self)
        _put(marked, "barred", tuple(map(as_action, actions)))
        return marked

    @property
    def facts(self) -> frozenset[Fact]:
        """Those of either state."""
        before, after = self.state, self.next_state or self.state
        return before.facts if after is before else before.facts | after.facts

    @property
    def unknown(self) -> frozenset[Fact]:
        """Those of either state."""
        return self.state.unknown | (self.next_state or self.state).unknown

    @property
    def silent_objects(self) -> list[str]:
        """The objects that neither a fact nor the action names, which a file has to list."""
        named = map(_args, chain(self.facts, self.unknown))
        return sorted(self.state.objects.difference(self.action.args, *named))


def unchecked_example(
    state: State,
    action: Action,
    next_state: State | None,
    place: Place | None,
    from_trajectory: bool = False,
    constants: tuple[str, ...] = (),
    done: bool = False,
    reward: float | None = None,
) -> Example:
    """For a caller that has made the constructors' checks, and given both states all objects."""
    example = object.__new__(Example)
    _fill(example, state, action, next_state, from_trajectory, constants, place, done, reward)
    return example


# A slot's own setter is quicker than `_put`, which a million examples feel.
(
    _set_state,
    _set_action,
    _set_next,
    _set_recorded,
    _set_constants,
    _set_done,
    _set_reward,
    _set_barred,
    _set_source,
    _set_line,
) = (vars(Example)[slot.name].__set__ for slot in fields(Example))


def _fill(
    example: Example,
    state: State,
    action: Action,
    next_state: State | None,
    from_trajectory: bool,
    constants: tuple[str, ...],
    place: Place | None,
    done: bool = False,
    reward: float | None = None,
    barred: tuple[Action, ...] = (),
) -> None:
    source, line = place or (None, 0)
    _set_state(example, state)
    _set_action(example, action)
    _set_next(example, next_state)
    _set_recorded(example, from_trajectory)
    _set_constants(example, constants)
    _set_done(example, done)
    _set_reward(example, reward)
    _set_barred(example, barred)
    _set_source(example, source)
    _set_line(example, line)


def unchecked_state(
    facts: frozenset[Fact], objects: frozenset[str], unknown: frozenset[Fact] = _NONE
) -> State:
    state = object.__new__(State)
    _put(state, "unknown", unknown)
    _put(state, "facts", facts)
    _put(state, "objects", objects)
    return state


def renamed(
    example: Example,
    symbols: Mapping[str, str],
    actions: Mapping[str, str],
    objects: Mapping[str, str],
) -> Example:
    """The example with other names for those in the mappings."""

    def rename(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(objects.get(name, name) for name in names)

    def facts(state: State) -> Iterator[Any]:
        for name, args, _ in state.unknown:
            yield Unknown(Fact(symbols.get(name, name), rename(args)))
        for name, args, value in state.facts:
            new = objects.get(value, value) if isinstance(value, str) else value
            yield Fact(symbols.get(name, name), rename(args), new)

    name, args = example.action
    return Example(
        facts(example.state),
        Action(actions.get(name, name), rename(args)),
        example.next_state and facts(example.next_state),
        rename(example.state.objects),
        done=example.done,
        reward=example.reward,
        from_trajectory=example.from_trajectory,
        constants=rename(example.constants),
        place=example.place,
    )


def listed_examples(examples: Iterable[Example]) -> list[Example]:
    listed = list(examples)
    if not all(isinstance(example, Example) for example in listed):
        raise PyndrError("expected examples, such as those that pyndr.load_examples returns")
    return listed


def complete_examples(examples: Iterable[Example]) -> list[Example]:
    """Checks that there are examples, and that each has its next state."""
    listed = listed_examples(examples)
    if not listed:
        raise PyndrError("there are no examples")
    for number, example in enumerate(listed, 1):
        if example.next_state is None:
            raise PyndrError(f"example {number} has no next state")
    return listed


def distinct_facts(examples: Iterable[Example]) -> list[frozenset[Fact]]:
    """The facts of each state before or after an action, once, in the order of first occurrence."""
    states = chain.from_iterable(map(attrgetter("state", "next_state"), examples))
    return list(dict.fromkeys(state.facts for state in states if state is not None))


def by_action(examples: Iterable[Example]) -> list[list[Example]]:
    groups: dict[tuple[str, int], list[Example]] = {}
    for example in examples:
        groups.setdefault((example.action.name, len(example.action.args)), []).append(example)
    return [groups[key] for key in sorted(groups)]
