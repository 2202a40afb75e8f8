"""Every action whose arguments are of the right kinds, without a list of them all."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import prod
from typing import overload

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action
from pyndr.logic.python_values import as_action

# More actions than this would take gigabytes to list.
MOST_LISTED = 1_000_000


class GroundActions(Sequence[Action]):
    """`kinds` has each action's name, with the objects that each of its arguments may be."""

    def __init__(self, kinds: Iterable[tuple[str, list[list[str]]]]) -> None:
        self.kinds = list(kinds)
        self.sizes = [prod(map(len, objects)) for _, objects in self.kinds]

    def __len__(self) -> int:
        return sum(self.sizes)

    def __bool__(self) -> bool:
        return any(self.sizes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GroundActions) and self.kinds == other.kinds

    def __hash__(self) -> int:
        return hash(tuple(self.sizes))

    def __iter__(self) -> Iterator[Action]:
        for name, objects in self.kinds:
            yield from (Action(name, args) for args in product(*objects))

    def __contains__(self, action: object) -> bool:
        return isinstance(action, Action) and any(
            (name, len(objects)) == (action.name, len(action.args))
            and all(map(list.__contains__, objects, action.args))
            for name, objects in self.kinds
        )

    @overload
    def __getitem__(self, at: int) -> Action: ...

    @overload
    def __getitem__(self, at: slice) -> list[Action]: ...

    def __getitem__(self, at: int | slice) -> Action | list[Action]:
        if isinstance(at, slice):
            return [self[each] for each in range(sum(self.sizes))[at]]
        at = range(sum(self.sizes))[at]
        for (name, objects), size in zip(self.kinds, self.sizes, strict=True):
            if at < size:
                args = []
                for options in reversed(objects):
                    at, digit = divmod(at, len(options))
                    args.append(options[digit])
                return Action(name, tuple(reversed(args)))
            at -= size
        raise IndexError(at)


def as_actions(actions: Iterable[Action | str]) -> Sequence[Action]:
    """The distinct actions, which are listed only if they were."""
    return actions if isinstance(actions, GroundActions) else listed_actions(actions)


def listed_actions(actions: Iterable[Action | str]) -> list[Action]:
    if isinstance(actions, GroundActions) and (count := sum(actions.sizes)) > MOST_LISTED:
        raise PyndrError(f"there are {count:,} actions, and at most {MOST_LISTED:,} can be tried")
    return list(dict.fromkeys(map(as_action, actions)))


def arguments_of(actions: Sequence[Action]) -> set[str]:
    if isinstance(actions, GroundActions):
        return {x for _, places in actions.kinds for objects in places for x in objects}
    return {x for action in actions for x in action.args}


def signatures_of(actions: Sequence[Action]) -> set[tuple[str, int]]:
    if isinstance(actions, GroundActions):
        return {(name, len(places)) for name, places in actions.kinds if all(places)}
    return {(name, len(args)) for name, args in actions}
