"""States and examples (section 3)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action, Fact, check_name, parse_action, parse_fact, split_facts


@dataclass(frozen=True, init=False, repr=False, slots=True)
class State:
    """What is true, and which objects there are. States with the same facts are equal.

    `facts` is `"on(a,t), size(a)=2"` or a list of such facts. `objects` names objects that appear
    in no fact. Iterating gives the facts as text, in order.
    """

    facts: frozenset[Fact]
    objects: frozenset[str]

    def __init__(self, facts: "StateLike" = (), objects: Iterable[str] = ()) -> None:
        if isinstance(facts, State):
            parsed, known = facts.facts, facts.objects
        else:
            listed = split_facts(facts) if isinstance(facts, str) else facts
            parsed = frozenset([_as_fact(fact) for fact in listed])
            known = frozenset(chain.from_iterable([fact.args for fact in parsed]))
            _check_values(parsed)
        extra = [check_name(name) for name in objects if name not in known]
        object.__setattr__(self, "facts", parsed)
        object.__setattr__(self, "objects", known.union(extra) if extra else known)

    def changed(self, add: Iterable[Fact | str] = (), delete: Iterable[Fact | str] = ()) -> "State":
        """This state without `delete` and then with `add`. No object is lost."""
        kept = self.facts.difference(map(_as_fact, delete))
        return State(kept.union(map(_as_fact, add)), self.objects)

    def __contains__(self, fact: Fact | str) -> bool:
        return _as_fact(fact) in self.facts

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(map(str, self.facts)))

    def __len__(self) -> int:
        return len(self.facts)

    def __bool__(self) -> bool:
        """A state in which nothing is true is still a state, unlike None."""
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and self.facts == other.facts

    def __hash__(self) -> int:
        return hash(self.facts)

    def __str__(self) -> str:
        return ", ".join(self)

    def __repr__(self) -> str:
        return f"State({str(self)!r})"


StateLike = State | str | Iterable[Fact | str]


def _as_fact(fact: Fact | str) -> Fact:
    if isinstance(fact, str):
        return parse_fact(fact)
    if not isinstance(fact, Fact):
        raise PyndrError(f"a fact is text such as 'on(a,b)', not {fact!r}")
    return fact


def _check_values(facts: frozenset[Fact]) -> None:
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
    """

    state: State
    action: Action
    next_state: State | None

    def __init__(
        self,
        state: StateLike,
        action: Action | str,
        next_state: StateLike | None = None,
        objects: Iterable[str] = (),
    ) -> None:
        if not isinstance(action, Action | str):
            raise PyndrError(f"an action is text such as 'pickup(a)', not {action!r}")
        parsed = parse_action(action) if isinstance(action, str) else action
        after = None if next_state is None else State(next_state)
        before = State(state, [*objects, *parsed.args, *(() if after is None else after.objects)])
        if after is not None:
            after = before if after == before else State(after, before.objects)
        object.__setattr__(self, "state", before)
        object.__setattr__(self, "action", parsed)
        object.__setattr__(self, "next_state", after)

    @property
    def silent_objects(self) -> list[str]:
        """The objects that neither a fact nor the action names, which a file has to list."""
        facts = self.state.facts | (self.next_state or self.state).facts
        return sorted(self.state.objects.difference(self.action.args, *[f.args for f in facts]))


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
