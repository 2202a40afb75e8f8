"""The search for conditions.

The plain literals, and the shortest restrictions, are all listed when a scope is first used.
Longer ones come from a beam search, which adds a literal to those that divide some cases best.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from pyndr.learning.extensions.selectors import evidence
from pyndr.learning.extensions.tables import Bits, Numbers, count
from pyndr.learning.fluents.cases import Cases, Solutions, as_bits, as_flags
from pyndr.learning.fluents.conditions import Condition, Conditions, Restriction, Scope
from pyndr.learning.fluents.vocabulary import Vocabulary, spread
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    Not,
    Quantity,
    Some,
    Variable,
    mentioned,
    terms,
)

# So many restrictions get one more literal at a time.
_BEAM = 4
# A condition is looked into if it saves this share of its price, since more may make up the rest.
NEARLY = 1 / 2
# A restriction with more variables, or more literals, does not fit on a line.
_MOST_VARIABLES, MOST_LITERALS = 4, 5
# A count is of the objects that so few literals describe.
MOST_COUNTED = 3
# Functions are compared with each other only while there are so few, since all pairs are.
_MOST_COMPARED = 12
# One search may do the work of so many machine words, which takes about two seconds.
_EFFORT = 2_000_000
# A question to Prolog, and each of its solutions, take about as long as so many words.
_ASKING, _SOLVING = 500, 5
# Prolog is asked about so many restrictions between looks at the clock.
_BATCH = 32
# A restriction with more solutions joins nearly all objects with all others, and is left out.
_MOST_SOLUTIONS = 20_000


class Number(NamedTuple):
    """What a probability may depend on, with its value in each case."""

    quantity: Quantity
    price: float
    values: Numbers


class Ranking(NamedTuple):
    """The rows that save anything, and what they save. The most beyond its price comes first."""

    rows: Numbers
    gains: Numbers


class ConditionSearch:
    """It adds to `conditions` until `is_over` says that there is no more time."""

    def __init__(
        self,
        conditions: Conditions,
        cases: Cases,
        vocabulary: Vocabulary,
        is_over: Callable[[], bool],
        most_variables: int = _MOST_VARIABLES,
    ) -> None:
        self.conditions, self.cases, self.is_over = conditions, cases, is_over
        self.functions: dict[Scope, list[Number]] = {}
        self._vocabulary, self._penalty = vocabulary, conditions.penalty
        self._asked: set[tuple[Scope, frozenset[Formula]]] = set()
        self._extended: set[Restriction] = set()
        self._most_variables, self._effort = most_variables, _EFFORT

    def renew(self) -> None:
        """Begins another search."""
        self._effort = _EFFORT

    def ranked(self, scopes: Sequence[Scope], longest: int, cases: Bits, changed: Bits) -> Ranking:
        """The conditions for `cases`, with restrictions of at most `longest` literals."""
        conditions = self.conditions
        for scope in scopes:
            if scope not in self.functions:
                self._begin(scope)
        rows, gains = np.zeros(0, np.int64), np.zeros(0)
        while len(new := (fit := conditions.within(scopes, longest))[fit > rows.max(initial=-1)]):
            rows = np.append(rows, new)
            gains = np.append(gains, conditions.gains(new, cases, changed))
            if longest > MOST_COUNTED and self._effort > 0:
                best = self.promising(self.ranking(rows, gains))
                typical = self._typical(rows, cases & changed)
                for restriction in (*self.restrictions(best), *self.restrictions(typical)):
                    self._extend(restriction)
        return self.ranking(rows, gains)

    def ranking(self, rows: Numbers, gains: Numbers) -> Ranking:
        order = np.argsort(np.array(self.conditions.prices)[rows] - gains, kind="stable")
        order = order[gains[order] > 0]
        return Ranking(rows[order], gains[order])

    def promising(self, ranking: Ranking) -> list[int]:
        prices = np.array(self.conditions.prices)[ranking.rows]
        return list(
            map(int, ranking.rows[ranking.gains > NEARLY * prices + self._penalty.choice(10)])
        )

    def restrictions(self, rows: Iterable[int]) -> list[Restriction]:
        """The first few that those conditions have."""
        found: dict[Restriction, None] = {}
        for row in rows:
            if restriction := self.conditions.listed[row].restriction:
                found[restriction] = None
            if len(found) == _BEAM:
                break
        return list(found)

    def counted(self, restriction: Restriction) -> Number:
        [found] = self.cases.solutions(restriction.scope.rule, [restriction.literals])
        return Number(restriction.how_many, sum(restriction.prices), found.counts())

    def _typical(self, rows: Numbers, cases: Bits) -> Iterator[int]:
        """The static conditions that hold far more often in `cases` than elsewhere.

        That a cell is behind a crossing may say nothing there, but leads to the light that does.
        """
        conditions = self.conditions
        shares = np.array(conditions.shares)[rows]
        unlikely = evidence(conditions.held(rows, cases), int(count(cases)), shares)
        for row in self.promising(self.ranking(rows, unlikely)):
            if self._vocabulary.static.issuperset(mentioned(conditions.listed[row].literal)):
                yield row

    def _begin(self, scope: Scope) -> None:
        is_root = scope is self.conditions.given[0]
        shares = 1 if is_root else max(len(self.conditions.actions) // 2, 1)

        def is_new(literal: Formula) -> bool:
            return is_root or not set(scope.rule.variables).isdisjoint(terms(literal))

        self._add_plain(scope, is_new)
        # There is a scope for each action, and they share the effort of two.
        earlier, self._effort = self._effort, _EFFORT // shares
        links = [link for link in self._extend(Restriction(scope)) if is_new(link.literals[0])]
        for chain in [chain for link in links for chain in self._extend(link)]:
            # Two static links may say who a subject's neighbours are, which says nothing yet.
            if chain.own[1:] and self._vocabulary.static.issuperset(mentioned(*chain.literals)):
                self._extend(chain, only_fluents=True)
        self._effort = earlier

    def _add_plain(self, scope: Scope, is_new: Callable[[Formula], bool]) -> None:
        sorts, rule = scope.sorts, scope.rule
        plain = [literal for literal, _ in self._vocabulary.literals(sorts)]
        plain += [
            Compare("=", one, other)
            for one, other in combinations(sorts, 2)
            if other in rule.variables and self._vocabulary.overlap(sorts[one], sorts[other])
        ]
        functions = list(self._vocabulary.functions(sorts))
        price = self._penalty.choice(2 * max(len(plain) + len(functions), 2))
        plain = list(filter(is_new, plain))
        solved = self.cases.solutions(rule, [(literal,) for literal in plain])
        for literal, found in zip(plain, solved, strict=True):
            self.conditions.add(Condition(literal, price, scope), found.any())
        self.functions[scope] = numbers = [
            Number(
                function, self._penalty.choice(len(functions)), self.cases.values(rule, function)
            )
            for function in filter(is_new, functions)
        ]
        for function, _, values in numbers:
            assert isinstance(function, Atom)
            sides: list[tuple[Quantity, Numbers | float]]
            sides = [(x, x) for x in spread(self._vocabulary.thresholds(function))]
            if len(numbers) <= _MOST_COMPARED:
                sides += [(x.quantity, x.values) for x in numbers if x.quantity != function]
            for side, other in sides:
                # Where a side has no value, neither the comparison nor its opposite holds.
                is_total = not np.isnan((values - other)[as_flags(scope.cases)]).any()
                opposite = Compare("<", function, side) if is_total else None
                cost = price + self._penalty.choice(2 * len(sides))
                condition = Condition(Compare(">=", function, side), cost, scope, opposite=opposite)
                self.conditions.add(condition, as_bits(values >= other))

    def _extend(self, restriction: Restriction, only_fluents: bool = False) -> list[Restriction]:
        """Lists its bounds after each further literal, and gives those that have solutions."""
        if restriction in self._extended or self._effort < 0:
            return []
        self._extended.update([restriction] * (not only_fluents))
        longer, kept = self._longer(restriction, only_fluents), []
        while self._effort > 0 and not self.is_over() and (batch := list(islice(longer, _BATCH))):
            solved = self.cases.solutions(
                restriction.scope.rule, [x.literals for x in batch], _MOST_SOLUTIONS
            )
            self._effort -= sum(_ASKING + _SOLVING * len(found.sets) for found in solved)
            kept += [x for x, found in zip(batch, solved, strict=True) if self._bound(x, found)]
        return kept

    def _longer(self, restriction: Restriction, only_fluents: bool) -> Iterator[Restriction]:
        scope, literals, prices, own = restriction
        sorts = {**scope.sorts, **dict(own)}
        bound = {term for literal in literals for term in terms(literal)}.union(
            scope.rule.variables
        )
        offered = [*self._vocabulary.literals(sorts, self._most_variables - len(own))]
        offered += [(literal, {}) for literal in self._vocabulary.bounds(sorts) if own]
        # Of two orders of the same literals, the one that starts from a known object is kept.
        offered.sort(key=lambda pair: set(terms(pair[0])).isdisjoint(sorts))
        for literal, added in offered if len(literals) < MOST_LITERALS else ():
            used = {term for term in terms(literal) if isinstance(term, Variable)}
            # What never changes is reached from what is known, and by few new objects at a time.
            is_static = self._vocabulary.static.issuperset(mentioned(literal))
            if own:
                is_fit = not used.isdisjoint(dict(own)) and len(added) <= 2 - is_static
            else:
                is_fit = bool(added) and not (
                    is_static and len(added) > min(len(used - {*added}), 1) + 1
                )
            if literal in literals or not is_fit or (only_fluents and (is_static or added)):
                continue
            price = self._penalty.literal(literal, len(sorts) + len(added))
            price += self._penalty.quantifier() * len(added)
            # A negation binds nothing, so it would have to be tried for all pairs of objects.
            for signed in (literal, Not(literal)) if used <= bound else (literal,):
                if (key := (scope, frozenset([*literals, signed]))) not in self._asked:
                    self._asked.add(key)
                    parts = (*literals, signed), (*prices, price), (*own, *added.items())
                    yield Restriction(scope, *parts)

    def _bound(self, restriction: Restriction, found: Solutions) -> bool:
        """Adds the conditions on how many solutions it has. False if it never has any."""
        scope, literals, _, own = restriction
        if not (some := found.any() & scope.cases).any():
            return False
        how_many, price = restriction.how_many, self._penalty.quantifier()
        exists = Compare(">=", how_many, 1) if own[1:] else Some(own[0][0], literals)
        tests: list[tuple[Formula, float, Bits]] = [(exists, price, some)]
        if len(literals) <= MOST_COUNTED and found.has_several():
            counts = found.counts()
            bounds = spread(range(2, (most := int(counts.max())) + 1))
            price += self._penalty.choice(2 * len(bounds) + 1)
            for n in bounds:
                # The greatest count may just mean "all", which holds for other numbers of objects.
                cost = price + restriction.prices[0] * (n == most)
                tests.append((Compare(">=", how_many, n), cost, as_bits(counts >= n)))
                tests.append((Compare("=", how_many, n), cost, as_bits(counts == n)))
        for literal, price, bits in tests:
            self.conditions.add(Condition(literal, price, scope, restriction), bits)
        self._effort -= len(tests) * len(some)
        return True
