"""A formula in disjunctive form, which is the first step in writing it as PDDL.

Prolog binds variables from left to right, and counts proofs. So a formula becomes a list with one
disjunct for each choice among its disjunctions, and each has the variables that it binds.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pyndr.exporting.forms import TRUE, Form, all_of, any_of, equal, exists, negated
from pyndr.logic import formula as c
from pyndr.logic.domain import Typed
from pyndr.logic.formula import Variable


class Tally(NamedTuple):
    """A count, known only through conditions that it is at least some number."""

    at_least: Callable[[int], Form]


# An object or a name, a number, a numeric expression, or a count.
Meaning = int | float | Tally | Form
Scope = Mapping[Variable, Meaning]


class Disjunct(NamedTuple):
    scope: Scope
    variables: tuple[Typed, ...] = ()
    condition: Form = TRUE

    def where(self, condition: Form) -> "Disjunct":
        return self._replace(condition=all_of(self.condition, condition))

    def quantifying(self, variable: Typed) -> "Disjunct":
        return self._replace(variables=(*self.variables, variable))

    def binding(self, variable: Variable, meaning: Meaning) -> "Disjunct":
        return self._replace(scope={**self.scope, variable: meaning})


def all_distinct(solutions: Sequence[tuple[int, Disjunct]]) -> Form:
    """That all the solutions hold, and that those of the same alternative differ."""
    form = TRUE
    for last in reversed(range(len(solutions))):
        alternative, disjunct = solutions[last]
        differences = [
            any_of(*(negated(equal(a.name, b.name)) for a, b in pairs))
            for other, earlier in solutions[:last]
            if other == alternative
            for pairs in [zip(earlier.variables, disjunct.variables, strict=True)]
        ]
        form = exists(disjunct.variables, all_of(disjunct.condition, *differences, form))
    return form


def counts(formula: c.Formula, result: Variable | None) -> Iterator[c.Formula]:
    """What the conjuncts of `formula` count to get `result`."""
    if isinstance(formula, c.And):
        for part in formula.formulas:
            yield from counts(part, result)
    elif isinstance(formula, c.Count) and formula.result == result:
        yield formula.formula
