"""The price of a condition that was chosen from many.

The best of M literals that mean nothing raises the base-10 log likelihood by about log M. So a rule
set pays that much, once, for each literal that its rules test. M is counted in two steps: first the
symbol is chosen, and then its arguments and value. Symbols that some action changes are the
likelier to matter, so they are counted apart from the static ones, and stay cheap however many of
those there are.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from math import log10

from pyndr.engine.dataset import Dataset
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.formula import (
    Compare,
    Every,
    Formula,
    Literals,
    OneOf,
    Some,
    Variable,
    affirmed,
    arguments,
    symbols,
    terms,
)
from pyndr.logic.rule import Antecedent
from pyndr.logic.state import Example

# Neighbouring thresholds divide the examples almost alike, so more values add no real choice.
_DISTINCT_VALUES = 20
# Two functions may be equal, or either may be the greater.
_OPERATORS = 3


def static_and_fluent(examples: Sequence[Example]) -> tuple[frozenset[str], frozenset[str]]:
    """The names that never change in `examples`, and those that do."""
    facts = frozenset().union(*{example.state.facts for example in examples})
    changed: set[Fact] = set()
    for example in examples:
        before, after = example.state, example.next_state
        if after is not None and after is not before:
            changed |= before.facts ^ after.facts
    fluent = frozenset(fact.name for fact in changed)
    return frozenset(fact.name for fact in facts) - fluent, fluent


def _question(literal: Formula) -> Formula:
    """A literal and its opposite ask the same, and are paid for once."""
    match test := affirmed(literal):
        case Compare("<", left, right):
            return Compare(">=", left, right)
        case Compare("=<", left, int() as bound):
            return Compare(">=", left, bound + 1)
    return test


def context_tests(antecedent: Antecedent) -> list[Formula]:
    return [_question(x) for x in antecedent.context if not isinstance(x, Every | OneOf)]


def tests(antecedent: Antecedent, effects: Literals) -> frozenset[Formula]:
    """The literals that are conditions.

    The first literal of a restriction is none if `effects` use its variable, unless it is a name.
    """
    named = {term for effect in effects for term in terms(effect)}
    literals = context_tests(antecedent)
    for variable, restriction in antecedent.references:
        is_free = variable in named and restriction and symbols(restriction[0])
        literals += restriction[1:] if is_free else restriction
    for effect in effects:
        literals += effect.restriction[1:] if isinstance(effect, Every | OneOf) else ()
    return frozenset(map(_question, literals))


class ChancePrices:
    def __init__(self, data: Dataset, static: Iterable[str], fluent: Iterable[str]) -> None:
        self._data, self._static = data, frozenset(static)
        self._others = len({*fluent, *(concept.name for concept in data.concepts)})
        self.of = cache(self._price)

    def _price(self, literal: Formula, variables: int = 0) -> float:
        """`variables` is the rule's number of them, if known. It has those up to the literal's."""
        if isinstance(literal, Some):
            # A reference that says the same is the paper's way, and so is to cost less.
            variables = max(variables, self._data.arity) + 2
            return sum(self.of(affirmed(part), variables) for part in literal.restriction)
        numbers = [term.number + 1 for term in terms(literal) if isinstance(term, Variable)]
        variables = max([variables, self._data.arity, 1, *numbers])
        names = len(self._data.recurring or self._data.examples[0].state.objects)
        used, choices = symbols(literal), 1
        for symbol in used:
            choices *= len(self._static) if symbol.name in self._static else self._others
        if used:
            choices *= _OPERATORS if used[1:] else self._values(used[0])
        for term in arguments(literal) if used else terms(literal):
            choices *= variables if isinstance(term, Variable) else names
        return log10(max(choices, 1))

    def _values(self, symbol: Symbol) -> int:
        count = len(self._data.values(symbol)) if symbol.kind == "function" else 1
        return max(min(count, _DISTINCT_VALUES), 1)
