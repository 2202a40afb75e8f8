"""The actions that may be tried in a PPDDL task."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import overload

from pyndr.logic.facts import Action
from pyndr.worlds.ppddl.situation import Situation


class GroundActions(Sequence[Action]):
    """Every action whose arguments have the right types. There may be millions, so none is kept.

    `choices` gives, for each action's name, the objects that each argument may be.
    """

    def __init__(self, where: Situation) -> None:
        self.choices = {
            name: [sorted(row[0] for row in where.relation(a.name).rows) for a in operator.typing]
            for name, operator in where.task.operators.items()
        }

    def __len__(self) -> int:
        return sum(prod(map(len, objects)) for objects in self.choices.values())

    def __iter__(self) -> Iterator[Action]:
        for name, objects in self.choices.items():
            yield from (Action(name, args) for args in product(*objects))

    def __contains__(self, action: object) -> bool:
        if not isinstance(action, Action) or action.name not in self.choices:
            return False
        objects = self.choices[action.name]
        return len(objects) == len(action.args) and all(
            map(list.__contains__, objects, action.args)
        )

    @overload
    def __getitem__(self, at: int) -> Action: ...

    @overload
    def __getitem__(self, at: slice) -> list[Action]: ...

    def __getitem__(self, at: int | slice) -> Action | list[Action]:
        if isinstance(at, slice):
            return [self[each] for each in range(len(self))[at]]
        at = range(len(self))[at]
        for name, objects in self.choices.items():
            if at < (size := prod(map(len, objects))):
                args = []
                for options in reversed(objects):
                    at, digit = divmod(at, len(options))
                    args.append(options[digit])
                return Action(name, tuple(reversed(args)))
            at -= size
        raise IndexError(at)
