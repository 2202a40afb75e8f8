"""The declarations of a PDDL domain, which a model keeps if it was learned with one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

OBJECT = "object"


def is_cost_number(word: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+(\.[0-9]+)?", word))


class Typed(NamedTuple):
    """A name, or a variable with its `?`. It has several `types` only after `either`."""

    name: str
    types: tuple[str, ...] = (OBJECT,)


@dataclass(frozen=True)
class Domain:
    """All is in the order and spelling of the file. `types` gives each type but `object` its
    parents, and `constants` gives each constant its types.

    `costs` has an action's name with what it adds to `total-cost`: a number, or a function followed
    by its arguments. No example shows a cost, so an export takes them from here.
    """

    name: str
    types: dict[str, tuple[str, ...]]
    constants: dict[str, tuple[str, ...]]
    predicates: dict[str, tuple[Typed, ...]]
    actions: dict[str, tuple[Typed, ...]]
    costs: tuple[tuple[str, tuple[str, ...]], ...] = ()

    def supertypes(self, types: Iterable[str]) -> list[str]:
        """The `types` and all that are above them, `object` included."""
        found = list(dict.fromkeys([*types, OBJECT]))
        for kind in found:
            found.extend(parent for parent in self.types.get(kind, ()) if parent not in found)
        return found

    def type_predicate(self, kind: str) -> str:
        """The unary predicate that shows a type in states: its name, if no predicate has that."""
        taken = {name.lower() for name in self.predicates}
        if kind.lower() in taken:
            taken.update(name.lower() for name in self.types)
            while kind.lower() in taken:
                kind = f"type-{kind}"
        return kind
