"""The conditions over a rule's own variables that are worth fitting."""

from collections.abc import Iterator, Sequence

import numpy as np

from pyndr.learning.extensions.restrictions import BEAM
from pyndr.learning.extensions.selectors import entropy, information_gain
from pyndr.learning.extensions.tables import Bits, Numbers, as_sets, conditions, count
from pyndr.learning.search import Search, remembered
from pyndr.logic.formula import INNERMOST, Atom, Formula, Not, Variable, mentioned, negate, terms
from pyndr.logic.rule import Antecedent

Constants = tuple[str, ...]


@remembered
def best_tests(
    search: Search,
    rule: Antecedent,
    constants: Constants,
    classes: Sequence[int],
    paying: bool = False,
) -> list[tuple[Formula, Formula]]:
    """The literals that best tell the classes of examples apart, each with its opposite.

    With `paying`, only those that gain more than they cost.
    """
    if len(classes) < 2:
        return []
    table = conditions(search, rule, constants)
    covered = as_sets(search.data, [search.data.cover(rule).examples])[0]
    gain = information_gain(table.bits, as_sets(search.data, classes) & covered).round(9)
    tests: dict[object, tuple[Formula, Formula]] = {}
    rows = np.argsort(table.prices - gain, kind="stable")
    for row in rows[(gain > table.prices * paying)[rows]]:
        literal = table.literals[row]
        # Of the thresholds of one function, only the best is taken.
        subject = (*mentioned(literal), *(t for t in terms(literal) if isinstance(t, Variable)))
        if subject not in tests:
            tests[subject] = literal, _opposite(table.literals, table.bits, int(row), covered)
        if len(tests) == 2 * BEAM:
            break
    return list(tests.values())


def _opposite(literals: Sequence[Formula], bits: Bits, row: int, covered: Bits) -> Formula:
    """`height(X) ≥ 4` for `height(X) ≤ 3`, if no example is left between them."""
    literal = literals[row]
    if not isinstance(literal, Atom | Not):
        for other in np.flatnonzero(count((bits ^ bits[row]) & covered) == count(covered)):
            found = literals[int(other)]
            if getattr(found, "left", None) == getattr(literal, "left", 0) and _is_order(found):
                return found
    return negate(literal)


def _is_order(literal: Formula) -> bool:
    return getattr(literal, "op", "=") != "="


@remembered
def with_context(
    search: Search, rule: Antecedent, constants: Constants, wanted: int, failures: int, avoid: int
) -> Antecedent:
    """Adds the best literal for as long as one pays, as FOIL does.

    The rule should cover the changes `wanted`, and neither its `failures` nor the examples to
    `avoid`. A change that it loses becomes noise, and so does an example that it takes by mistake.
    """
    if not wanted:
        return rule
    table = conditions(search, rule, constants)
    classes = as_sets(search.data, [wanted, failures & ~avoid, avoid])
    classes = classes & as_sets(search.data, [search.data.cover(rule).examples])

    def value(counts: Numbers) -> Numbers:
        digits = search.noise_cost * (counts[..., 0] - counts[..., 2]) - entropy(counts[..., :2])
        return np.where(counts[..., 0], digits, -np.inf)

    while table.literals and classes[0].any():
        gain = value(count(table.bits[:, None] & classes)) - value(count(classes)) - table.prices
        row = int(gain.round(9).argmax())
        if gain[row] <= 0:
            break
        rule, classes = rule.with_context(table.literals[row]), classes & table.bits[row]
    return rule


def invariants(search: Search, rule: Antecedent, examples: int) -> Iterator[Formula]:
    """The positive literals that hold in all of `examples`, the narrowest first."""
    table = conditions(search, rule)
    wanted, covered = as_sets(search.data, [examples, search.data.cover(rule).examples])
    excluded = np.where(count(wanted & ~table.bits), 0, count(covered & ~table.bits))
    rows = np.argsort(-excluded, kind="stable")[: np.count_nonzero(excluded)]
    return (table.literals[row] for row in rows if not isinstance(table.literals[row], Not))


def can_use(rule: Antecedent, *literals: Formula) -> bool:
    """Whether the rule has the variables that the literals need."""
    needed = {term for literal in literals for term in terms(literal) if isinstance(term, Variable)}
    return needed <= {*rule.variables, INNERMOST}
