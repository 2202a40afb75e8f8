"""What effects do: one outcome drawn at random, or the distribution over all of them.

Every condition is tested in the state before the action, and an add beats a delete.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from pyndr.errors import PyndrError
from pyndr.logic import ppddl
from pyndr.logic.facts import Fact, calculate
from pyndr.logic.formula import (
    Atom,
    Not,
    affirmed,
)
from pyndr.logic.state import State
from pyndr.worlds.ppddl.situation import Binding, Objects, Situation, ground

# Outcomes that touch the same facts are listed in memory, and their number multiplies.
MAX_OUTCOMES = 100_000
# More states than this would fill the screen.
_MAX_SHOWN = 100

# A predicate or a function with its arguments: what an effect changes.
Fluent = tuple[str, Objects]


class Change(NamedTuple):
    """What one outcome does. `increments` are the amounts that it adds to functions."""

    add: frozenset[Fact] = frozenset()
    delete: frozenset[Fact] = frozenset()
    increments: tuple[tuple[Fluent, float], ...] = ()

    def fluents(self) -> set[Fluent]:
        return {fact[:2] for fact in self.add | self.delete} | {
            fluent for fluent, _ in self.increments
        }

    def net(self, before: Situation) -> tuple[frozenset[Fact], frozenset[Fact]]:
        """The facts that come to be true, and those that cease to be."""
        values: dict[Fluent, float] = {}
        for name, args, value in self.add:
            if isinstance(value, int | float) and values.setdefault((name, args), value) != value:
                raise PyndrError(f"{Fact(name, args)} is given two values at once")
        for fluent, increment in self.increments:
            if fluent in values or fluent in before.values:
                start = values.get(fluent, before.values.get(fluent, 0))
                values[fluent] = _sum(fluent, start, increment)
        add = {fact for fact in self.add if fact.value is None}
        add.update(Fact(*fluent, value) for fluent, value in values.items())
        old = {Fact(*fluent, before.values[fluent]) for fluent in values if fluent in before.values}
        return (
            frozenset([fact for fact in add if fact not in before]),
            frozenset([fact for fact in (self.delete | old) - add if fact in before]),
        )


def _sum(fluent: Fluent, left: float, right: float) -> float:
    if (total := calculate("+", left, right)) is None:
        raise PyndrError(f"{Fact(*fluent)} grows too large to be a finite number")
    return total


def _together(changes: Iterable[Change]) -> Change:
    add: set[Fact] = set()
    delete: set[Fact] = set()
    increments: dict[Fluent, float] = {}
    for change in changes:
        add |= change.add
        delete |= change.delete
        for fluent, amount in change.increments:
            increments[fluent] = _sum(fluent, increments.get(fluent, 0), amount)
    return Change(frozenset(add), frozenset(delete), tuple(sorted(increments.items())))


def active(
    effects: ppddl.Effects, before: Situation, binding: Binding
) -> Iterator[
    tuple[
        Atom | Not | ppddl.NumericEffect | ppddl.RewardEffect | ppddl.ProbabilisticEffect, Binding
    ]
]:
    """The effects whose conditions hold, once for each value of their variables."""
    for effect in effects:
        if isinstance(effect, ppddl.ConditionalEffect):
            for wider in before.solutions(effect.conditions, binding):
                yield from active(effect.effects, before, wider)
        else:
            yield effect, binding


def _change(
    effect: Atom | Not | ppddl.NumericEffect, before: Situation, binding: Binding
) -> Change:
    atom = effect.function if isinstance(effect, ppddl.NumericEffect) else affirmed(effect)
    assert isinstance(atom, Atom)
    fluent = atom.name, ground(atom.args, binding)
    if not isinstance(effect, ppddl.NumericEffect):
        facts = frozenset([Fact(*fluent)])
        return Change(delete=facts) if isinstance(effect, Not) else Change(add=facts)
    amount = before.value(effect.amount, binding)
    if amount is None:
        return Change()
    if effect.op == "increase":
        return Change(increments=((fluent, amount),))
    return Change(frozenset([Fact(*fluent, amount)]))


def draw(
    effects: ppddl.Effects, before: Situation, binding: Binding, rng: Random, even: bool = False
) -> tuple[Change, float]:
    """A change and its reward. With `even`, the outcomes of each choice are equally likely."""
    changes, reward = [], 0.0
    for effect, wider in active(effects, before, binding):
        if isinstance(effect, ppddl.ProbabilisticEffect):
            outcome = rng.choices(effect.outcomes, None if even else effect.probabilities)[0]
            change, gain = draw(outcome, before, wider, rng, even)
            changes.append(change)
            reward += gain
        elif isinstance(effect, ppddl.RewardEffect):
            reward += before.value(effect.amount, wider) or 0
        else:
            changes.append(_change(effect, before, wider))
    return _together(changes), reward


def _factors(
    effects: ppddl.Effects, before: Situation, binding: Binding
) -> Iterator[dict[Change, float]]:
    """Independent distributions over changes."""
    for effect, wider in active(effects, before, binding):
        if isinstance(effect, ppddl.ProbabilisticEffect):
            mixture: dict[Change, float] = {}
            for p, outcome in zip(effect.probabilities, effect.outcomes, strict=True):
                for change, q in _joint(_factors(outcome, before, wider)).items():
                    mixture[change] = mixture.get(change, 0) + p * q
            yield mixture
        elif not isinstance(effect, ppddl.RewardEffect):
            yield {_change(effect, before, wider): 1.0}


def _joint(factors: Iterable[dict[Change, float]]) -> dict[Change, float]:
    joint = {Change(): 1.0}
    for factor in factors:
        if len(joint) * len(factor) > MAX_OUTCOMES:
            raise PyndrError(f"an action has over {MAX_OUTCOMES:,} outcomes that are entangled")
        wider: dict[Change, float] = {}
        for (first, p), (second, q) in product(joint.items(), factor.items()):
            both = _together([first, second])
            wider[both] = wider.get(both, 0) + p * q
        joint = wider
    return joint


def _entangled(
    factors: Iterable[dict[Change, float]],
) -> Iterable[tuple[set[Fluent], list[dict[Change, float]]]]:
    """The factors in groups, each with the fluents that it alone touches."""
    groups: dict[int, tuple[set[Fluent], list[dict[Change, float]]]] = {}
    owners: dict[Fluent, int] = {}
    for number, factor in enumerate(factors):
        fluents, members = set[Fluent]().union(*map(Change.fluents, factor)), [factor]
        for earlier in sorted({owners[fluent] for fluent in fluents if fluent in owners}):
            more, others = groups.pop(earlier)
            fluents, members = fluents | more, others + members
        groups[number] = fluents, members
        owners |= dict.fromkeys(fluents, number)
    return groups.values()


class Law(Mapping[State, float]):
    """The distribution over next states, as a product of parts that touch different facts.

    With a hundred machines that each may fail, it cannot be listed, but can still be looked up.
    """

    def __init__(
        self, state: State, effects: ppddl.Effects, before: Situation, binding: Binding
    ) -> None:
        self._state = state
        # Each part gives the probability of each set of facts whose truth flips.
        self._parts: list[dict[frozenset[Fact], float]] = []
        self._owners: dict[Fluent, int] = {}
        for fluents, factors in _entangled(_factors(effects, before, binding)):
            flips: dict[frozenset[Fact], float] = {}
            for change, p in _joint(factors).items():
                flipped = frozenset[Fact]().union(*change.net(before))
                flips[flipped] = flips.get(flipped, 0) + p
            self._owners |= dict.fromkeys(fluents, len(self._parts))
            self._parts.append(flips)

    def __getitem__(self, after: State) -> float:
        flipped: list[set[Fact]] = [set() for _ in self._parts]
        try:
            for fact in self._state.facts ^ after.facts:
                flipped[self._owners[fact[:2]]].add(fact)
            pairs = zip(self._parts, flipped, strict=True)
            return prod((flips[frozenset(facts)] for flips, facts in pairs), start=1.0)
        except KeyError:
            raise KeyError(after) from None

    def __iter__(self) -> Iterator[State]:
        for choice in product(*self._parts):
            yield State(self._state.facts ^ frozenset().union(*choice), self._state.objects)

    def __len__(self) -> int:
        return prod(map(len, self._parts))

    def __repr__(self) -> str:
        if prod(map(len, self._parts)) > _MAX_SHOWN:
            return f"<a distribution over more than {_MAX_SHOWN} states>"
        return repr(dict(self))
