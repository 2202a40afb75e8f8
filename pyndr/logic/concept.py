"""Concept definitions (section 4.4)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyndr.logic import formula
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Formula, Variable, mentioned


@dataclass(frozen=True)
class Concept:
    """A derived predicate or, if it has a `value`, a derived integer function."""

    name: str
    parameters: tuple[Variable, ...]
    body: Formula
    value: Variable | None = None

    @property
    def symbol(self) -> Symbol:
        kind = "predicate" if self.value is None else "function"
        return Symbol(self.name, len(self.parameters), kind)


def with_dependencies(names: Iterable[str], concepts: Mapping[str, Concept]) -> list[Concept]:
    """The named ones of `concepts`, each after all that it is defined from."""
    found: dict[str, Concept] = {}

    def visit(name: str) -> None:
        if name in concepts and name not in found:
            for used in mentioned(concepts[name].body):
                visit(used)
            found[name] = concepts[name]

    for name in names:
        visit(name)
    return list(found.values())


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Pickles of release c46c8a3 look here for the kinds of formula."""
        if isinstance(kind := getattr(formula, name, None), type):
            return kind
        raise AttributeError(name)
