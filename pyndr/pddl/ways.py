"""The ways in which a formula can hold, on its way to becoming PDDL.

Prolog binds variables from left to right, and counts proofs. So a formula becomes a list of `Way`s,
one for each choice among its disjunctions, and each has the variables that it binds.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pyndr.logic import concept as c
from pyndr.logic.rule import Variable
from pyndr.pddl.domain import Typed
from pyndr.pddl.forms import TRUE, Form, all_of, any_of, equal, exists, negated


class Tally(NamedTuple):
    """A count, known only through conditions that it is at least some number."""

    at_least: Callable[[int], Form]


# An object or a name, an integer, a numeric fluent, or a count.
Meaning = int | Tally | Form
Scope = Mapping[Variable, Meaning]


class Way(NamedTuple):
    scope: Scope
    variables: tuple[Typed, ...] = ()
    condition: Form = TRUE

    def where(self, condition: Form) -> "Way":
        return self._replace(condition=all_of(self.condition, condition))

    def naming(self, variable: Variable, meaning: Meaning) -> "Way":
        return self._replace(scope={**self.scope, variable: meaning})


def all_distinct(solutions: Sequence[tuple[int, Way]]) -> Form:
    """That all the solutions hold, and that those of the same alternative differ."""
    form = TRUE
    for last in reversed(range(len(solutions))):
        alternative, way = solutions[last]
        differences = [
            any_of(*(negated(equal(a.name, b.name)) for a, b in pairs))
            for other, earlier in solutions[:last]
            if other == alternative
            for pairs in [zip(earlier.variables, way.variables, strict=True)]
        ]
        form = exists(way.variables, all_of(way.condition, *differences, form))
    return form


def counts(formula: c.Formula, result: Variable | None) -> Iterator[c.Formula]:
    """What the conjuncts of `formula` count to get `result`."""
    if isinstance(formula, c.And):
        for part in formula.formulas:
            yield from counts(part, result)
    elif isinstance(formula, c.Count) and formula.result == result:
        yield formula.formula


def has_closure(formula: c.Formula) -> bool:
    match formula:
        case c.Not(inner) | c.Count(inner):
            return has_closure(inner)
        case c.ForAll(condition, consequence):
            return has_closure(condition) or has_closure(consequence)
        case c.And(formulas) | c.Or(formulas):
            return any(map(has_closure, formulas))
    return isinstance(formula, c.Closure)
