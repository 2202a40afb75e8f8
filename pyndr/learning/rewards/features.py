"""What a reward rule is made of: something to add up, and the conditions under which it counts.

Both come from the search for conditions, with one case for each example.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import Dataset
from pyndr.learning.extensions.tables import Numbers
from pyndr.learning.fluents.actions import add_actions, examples_by_action
from pyndr.learning.fluents.cases import Cases, Solutions, as_flags
from pyndr.learning.fluents.conditions import Condition, Conditions, Restriction, Scope
from pyndr.learning.fluents.search import ConditionSearch
from pyndr.learning.fluents.vocabulary import Vocabulary
from pyndr.learning.rewards.steps import primed_names
from pyndr.learning.score import DescriptionLength
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    Literals,
    Some,
    Variable,
    affirmed,
    mentioned,
    signed_like,
    size,
    substitute,
    terms,
)
from pyndr.logic.rule import Antecedent

# The tables have at most so many numbers, which are 100 MB.
_MOST_NUMBERS = 25_000_000
# A literal about the next state costs so many digits more, so that the state wins a tie.
_LATER = 1
# A name costs as much more as two literals, so that a description of its object wins a tie.
_NAME = 5
# Facts about named objects are tested only while there are so few.
_MOST_NAMED = 200
# So many terms keep their columns, which are then 30 MB at most.
_REMEMBERED = 500
# The variable of a quantifier inside a restriction, which is none of the search's own.
_INNER = Variable(500)


class Summand(NamedTuple):
    """`factor`, or else 1, for each solution of `restriction`. An empty one has one solution."""

    restriction: Restriction
    factor: Atom | None = None

    @property
    def is_whole(self) -> bool:
        """Whether it uses each of its own variables, and the factor has no unknown one."""
        (scope, literals, _, own), factor = self
        args, counted = set(factor.args if factor else ()), set(dict(own))
        return counted <= args.union(*map(terms, literals)) and args <= counted.union(scope.sorts)


# A condition, and whether it holds.
Test = tuple[Condition, bool]


class Term(NamedTuple):
    """A reward rule, but for its amount."""

    summand: Summand
    tests: tuple[Test, ...] = ()

    @property
    def length(self) -> int:
        return length(self.summand) + sum(length(condition) for condition, _ in self.tests)

    @property
    def names_objects(self) -> bool:
        facts = (x.literal for x, _ in self.tests if isinstance(x.literal, Atom))
        return any(isinstance(arg, str) for fact in facts for arg in fact.args)

    @property
    def opened(self) -> list[Scope]:
        return [condition.opens for condition, holds in self.tests if holds and condition.opens]


def length(item: Summand | Condition) -> int:
    """How many literals it has."""
    return size(item.restriction.literals) if item.restriction else 1


class Block(NamedTuple):
    """Summands or conditions of one scope, each with a price and a row of `values`."""

    items: list[Summand] | list[Condition]
    prices: Numbers
    lengths: Numbers
    values: Numbers


class Features(ConditionSearch):
    """It lists each restriction as a count too. `static` are the names that never change."""

    def __init__(
        self,
        data: Dataset,
        penalty: DescriptionLength,
        static: frozenset[str],
        is_over: Callable[[], bool],
    ) -> None:
        cases, vocabulary = Cases(data), Vocabulary(data, static - _varying(data))
        self._static = static
        self.root = Scope(Antecedent(()), {}, cases.everything)
        super().__init__(Conditions(self.root, penalty), cases, vocabulary, is_over)
        add_actions(self.conditions, cases, vocabulary, examples_by_action(data))
        self.size, self._room = len(data.examples), _MOST_NUMBERS
        self.one = Summand(Restriction(self.root))
        self._values: dict[Summand | Condition, Numbers] = {self.one: np.ones(self.size)}
        self._bits: dict[Condition, Numbers] = {}
        self._cheapest: dict[tuple[Scope, type, int], float] = {}
        self._blocks: dict[Scope, list[Block]] = defaultdict(list)
        self._waiting: dict[tuple[Scope, type], list[tuple[Summand | Condition, float, Numbers]]]
        self._waiting, self._listed = defaultdict(list), 0
        self._children: dict[tuple[Scope, Literals], list[Restriction]] = defaultdict(list)
        self._pairs: list[Restriction] = []
        self._tried: set[object] = set()
        self.column, self.parts = lru_cache(_REMEMBERED)(self._column), cache(self._parts)

    def blocks(self, term: Term) -> Iterator[Block]:
        """All that `term` could be given, as far as it is listed."""
        scopes = [*self.conditions.given, *term.opened]
        for scope in scopes:
            if scope not in self.functions:
                self._begin(scope)
        for row in range(self._listed, len(self.conditions.listed)):
            self._list_condition(self.conditions.listed[row], self.conditions.bits[row])
        self._listed = len(self.conditions.listed)
        for (scope, _), waiting in self._waiting.items():
            items, prices, values = zip(*waiting, strict=True)
            columns = map(np.array, (prices, list(map(length, items)), values))
            self._blocks[scope].append(Block(list(items), *columns))
        self._waiting.clear()
        return (block for scope in scopes for block in self._blocks[scope])

    def allow_names(self) -> bool:
        """Lists the conditions that name objects, and says whether there are any."""
        named = [(scope, literal) for scope in self.functions for literal in self._named(scope)]
        for scope, literal in named:
            price = self._penalty.literal(literal, len(scope.sorts)) + _NAME
            condition = Condition(literal, price, scope)
            self.conditions.add(condition, self._holds(condition))
        return len(self.conditions.listed) > self._listed

    def look_around(self, term: Term, longer: bool) -> None:
        """Lists what is near its parts: longer restrictions, factors and other thresholds."""
        restriction, factor = term.summand
        if restriction.own and self._is_new((term.summand, longer)):
            self._weigh(restriction)
            if longer and not any(isinstance(x, Some) for x in restriction.literals):
                self._extend(restriction)
            children = self._children[restriction.scope, restriction.literals] if factor else []
            for other in [*self._shifted(restriction), *children]:
                self._list_summand(Summand(other, factor))
        for condition, _ in term.tests:
            if condition.restriction and longer:
                self._extend(condition.restriction)
            elif self._is_new(condition):
                for literal in self._other_thresholds(condition.literal):
                    opposite = condition.opposite and Compare("<", literal.left, literal.right)
                    moved = condition._replace(literal=literal, opposite=opposite)
                    self._list_condition(moved, self._holds(moved))

    def _column(self, term: Term) -> Numbers:
        column = self._value(term.summand)
        for condition, holds in term.tests:
            column = column * (self._value(condition) == holds)
        return column

    def _parts(self, item: Summand | Condition) -> dict[Formula, float]:
        """What has to be written out, with the price of each."""
        if isinstance(item, Condition):
            parts = item.parts
        else:
            (scope, literals, prices, own), factor = item
            parts = dict(zip(map(affirmed, literals), prices, strict=True))
            if factor:
                parts[factor] = self._penalty.literal(factor, len(scope.sorts) + len(own))
        return {part: price + _LATER * bool(primed_names(part)) for part, price in parts.items()}

    def _begin(self, scope: Scope) -> None:
        self._pairs.clear()
        super()._begin(scope)
        # That two objects are linked may say nothing until the state of both is known.
        self.renew()
        for pair in [*self._pairs] if scope is self.root else ():
            self._extend(pair, only_fluents=True)
        self.renew()
        self._list_summand(self.one)
        self._weigh(Restriction(scope))
        for atom, own in self._vocabulary.functions_with_new(scope.sorts, 2):
            if self._is_factor(atom):
                self._list_summand(Summand(Restriction(scope, own=tuple(own.items())), atom))

    def _bound(self, restriction: Restriction, found: Solutions) -> bool:
        if not super()._bound(restriction, found):
            return False
        self._list_summand(Summand(restriction), found.counts())
        self._children[restriction.scope, restriction.literals[:-1]].append(restriction)
        if len(restriction.literals) == 1:
            self._weigh(restriction)
        elif len(restriction.literals) == len(restriction.own) == 2 and found.has_several():
            self._pairs.append(restriction)
            for grouped in self._grouped(restriction):
                self._list_summand(Summand(grouped))
        return True

    def _grouped(self, pairs: Restriction) -> Iterator[Restriction]:
        """It counts one object of each pair only once: each room that has some dirt."""
        scope, literals, prices, own = pairs
        for kept, (inner, _) in permutations(own):
            some = Some(_INNER, substitute(literals, {inner: _INNER}))
            is_static = self._vocabulary.static.issuperset(mentioned(some))
            if not is_static and self._is_of_one_state(some):
                yield Restriction(
                    scope, (some,), (sum(prices) + self._penalty.quantifier(),), (kept,)
                )

    def _is_of_one_state(self, literal: Formula) -> bool:
        primed = primed_names(literal)
        return not primed or self._static.issuperset({*mentioned(literal)} - {*primed})

    def _named(self, scope: Scope) -> list[Formula]:
        """That an argument is one named object, or that a fact about named objects holds."""
        data, static = self.cases.data, self._vocabulary.static
        names = set(data.recurring)
        found: set[Formula]
        if scope is self.root:
            facts = (x for x in data.packed.facts if x.value is None and x.name not in static)
            found = {Atom(x.name, x.args) for x in facts if x.args and names.issuperset(x.args)}
        else:
            actions = zip(data.packed.actions, as_flags(scope.cases), strict=False)
            pairs = (enumerate(action.args) for action, is_taken in actions if is_taken)
            found = {Compare("=", Variable(n), x) for args in pairs for n, x in args if x in names}
        return sorted(found, key=repr) if len(found) <= _MOST_NAMED else []

    def _weigh(self, restriction: Restriction) -> None:
        sorts = {**restriction.scope.sorts, **dict(restriction.own)}
        for factor in self._vocabulary.functions(sorts):
            if self._is_factor(factor):
                self._list_summand(Summand(restriction, factor))

    def _is_factor(self, function: Atom) -> bool:
        """An amount is read in the state. A function with one value would fit any by accident."""
        return not primed_names(function) and bool(self._vocabulary.thresholds(function))

    def _shifted(self, restriction: Restriction) -> Iterator[Restriction]:
        literals = restriction.literals
        for at, literal in enumerate(literals):
            for other in self._other_thresholds(affirmed(literal)):
                changed = (*literals[:at], signed_like(literal, other), *literals[at + 1 :])
                yield restriction._replace(literals=changed)

    def _other_thresholds(self, literal: Formula) -> Iterator[Compare]:
        """Those 1, 2, 4 and so on away, so that a few moves reach any one."""
        match literal:
            case Compare(">=", Atom() as function, int() | float() as bound):
                every = self._vocabulary.thresholds(function)
                at = every.index(bound)
                for step in (2**n for n in range(len(every).bit_length())):
                    near = (x for x in (at - step, at + step) if 0 <= x < len(every))
                    yield from (Compare(">=", function, every[x]) for x in near)

    def _list_condition(self, condition: Condition, bits: Numbers) -> None:
        """One literal cannot be about both states. Bounds on long counts are too many to list."""
        literal, restriction = condition.literal, condition.restriction
        if not self._is_of_one_state(literal):
            return
        is_bound = restriction and isinstance(literal, Compare) and literal.right != 1
        if not (restriction and is_bound and restriction.literals[2:]):
            self._bits[condition] = bits.copy()
            self._list(condition, condition.scope, as_flags(bits))

    def _list_summand(self, summand: Summand, values: Numbers | None = None) -> None:
        if summand.is_whole and self._room > 0 and self._is_new((summand,)) and not self.is_over():
            values = self._sums(summand) if values is None else values
            self._list(summand, summand.restriction.scope, values)

    def _list(self, item: Summand | Condition, scope: Scope, values: Numbers) -> None:
        """Of those that agree in all examples, a later one has to be cheaper."""
        row = (values * as_flags(scope.cases))[: self.size].astype(np.float32)
        key, price = (scope, type(item), hash(row.tobytes())), sum(self.parts(item).values())
        opens = isinstance(item, Condition) and item.opens
        if row.any() and self._room > 0 and (opens or price < self._cheapest.get(key, np.inf)):
            self._cheapest[key], self._room = price, self._room - self.size
            self._waiting[scope, type(item)].append((item, price, row))

    def _value(self, item: Summand | Condition) -> Numbers:
        if item not in self._values:
            found = self._sums(item) if isinstance(item, Summand) else as_flags(self._holds(item))
            self._values[item] = found[: self.size]
        return self._values[item]

    def _holds(self, condition: Condition) -> Numbers:
        if condition.opens:
            return condition.opens.cases
        if condition in self._bits:
            return self._bits[condition]
        [found] = self.cases.solutions(condition.scope.rule, [(condition.literal,)])
        return found.any() & condition.scope.cases

    def _sums(self, summand: Summand) -> Numbers:
        (scope, literals, _, own), factor = summand
        # A case has some solution for all the variables that are no subjects, as Some asks.
        literals = tuple(
            y for x in literals for y in (x.restriction if isinstance(x, Some) else [x])
        )
        cases = Cases(self.cases.data, tuple(dict(own)), literals, scope.rule)
        values = as_flags(cases.everything).astype(float)
        if factor:
            values *= np.nan_to_num(cases.values(scope.rule, factor))
        return np.asarray(values.reshape(-1, len(self.root.cases) * 64).sum(axis=0))

    def _is_new(self, key: object) -> bool:
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new


def _varying(data: Dataset) -> set[str]:
    """The names whose facts differ between examples that have the same objects."""
    packed, first, varied = data.packed, dict[frozenset[str], set[int]](), set[int]()
    for objects, state in dict.fromkeys(zip(packed.objects, packed.before, strict=True)):
        facts = set(packed.states[state])
        varied |= facts ^ first.setdefault(objects, facts)
    return {packed.facts[number].name for number in varied}
