"""What effects do: one outcome drawn at random, or the distribution over all of them.

Every condition is tested in the state before the action, and an add beats a delete.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from pyndr.errors import PyndrError
from pyndr.formats.pddl import syntax as s
from pyndr.logic.facts import Fact
from pyndr.logic.state import State
from pyndr.worlds.ppddl.situation import Row, Situation, ground

MAX_OUTCOMES = 100_000

Place = tuple[str, Row]


class Change(NamedTuple):
    """`shifts` are what is added to functions."""

    add: frozenset[Fact] = frozenset()
    delete: frozenset[Fact] = frozenset()
    shifts: tuple[tuple[Place, int], ...] = ()

    def places(self) -> set[Place]:
        return {fact[:2] for fact in self.add | self.delete} | {place for place, _ in self.shifts}

    def net(self, before: Situation) -> tuple[frozenset[Fact], frozenset[Fact]]:
        """The facts that come to be true, and those that cease to be."""
        values: dict[Place, int] = {}
        for name, args, value in self.add:
            if isinstance(value, int) and values.setdefault((name, args), value) != value:
                raise PyndrError(f"{Fact(name, args)} is given two values at once")
        for place, shift in self.shifts:
            if place in values or place in before.values:
                values[place] = values.get(place, before.values.get(place, 0)) + shift
        add = {fact for fact in self.add if fact.value is None}
        add.update(Fact(*place, value) for place, value in values.items())
        old = {Fact(*place, before.values[place]) for place in values if place in before.values}
        return (
            frozenset([fact for fact in add if fact not in before]),
            frozenset([fact for fact in (self.delete | old) - add if fact in before]),
        )


def _together(changes: Iterable[Change]) -> Change:
    add: set[Fact] = set()
    delete: set[Fact] = set()
    shifts: Counter[Place] = Counter()
    for change in changes:
        add |= change.add
        delete |= change.delete
        shifts.update(dict(change.shifts))
    return Change(frozenset(add), frozenset(delete), tuple(sorted(shifts.items())))


def active(
    effects: s.Effects, before: Situation, binding: s.Binding
) -> Iterator[tuple[s.Set | s.Update | s.Reward | s.Chance, s.Binding]]:
    """The effects whose conditions hold, once for each value of their variables."""
    for effect in effects:
        if isinstance(effect, s.When):
            for wider in before.solutions(effect.conditions, binding):
                yield from active(effect.effects, before, wider)
        else:
            yield effect, binding


def _change(effect: s.Set | s.Update, before: Situation, binding: s.Binding) -> Change:
    if isinstance(effect, s.Set):
        facts = frozenset([Fact(effect.atom.name, ground(effect.atom.args, binding))])
        return Change(add=facts) if effect.truth else Change(delete=facts)
    place = effect.fluent.name, ground(effect.fluent.args, binding)
    amount = before.value(effect.amount, binding)
    if amount is None:
        return Change()
    if effect.relative:
        return Change(shifts=((place, int(amount)),))
    return Change(frozenset([Fact(*place, int(amount))]))


def draw(
    effects: s.Effects, before: Situation, binding: s.Binding, rng: Random, even: bool = False
) -> tuple[Change, float]:
    """A change and its reward. With `even`, the outcomes of each choice are equally likely."""
    changes, reward = [], 0.0
    for effect, wider in active(effects, before, binding):
        if isinstance(effect, s.Chance):
            outcome = rng.choices(effect.outcomes, None if even else effect.probabilities)[0]
            change, gain = draw(outcome, before, wider, rng, even)
            changes.append(change)
            reward += gain
        elif isinstance(effect, s.Reward):
            reward += before.value(effect.amount, wider) or 0
        else:
            changes.append(_change(effect, before, wider))
    return _together(changes), reward


def _factors(
    effects: s.Effects, before: Situation, binding: s.Binding
) -> Iterator[dict[Change, float]]:
    """Independent distributions over changes."""
    for effect, wider in active(effects, before, binding):
        if isinstance(effect, s.Chance):
            mixture: dict[Change, float] = {}
            for p, outcome in zip(*effect, strict=True):
                for change, q in _joint(_factors(outcome, before, wider)).items():
                    mixture[change] = mixture.get(change, 0) + p * q
            yield mixture
        elif not isinstance(effect, s.Reward):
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
) -> Iterable[tuple[set[Place], list[dict[Change, float]]]]:
    """The factors in groups, each with the places that it alone touches."""
    groups: dict[int, tuple[set[Place], list[dict[Change, float]]]] = {}
    owners: dict[Place, int] = {}
    for number, factor in enumerate(factors):
        places, members = set[Place]().union(*map(Change.places, factor)), [factor]
        for earlier in sorted({owners[place] for place in places if place in owners}):
            more, others = groups.pop(earlier)
            places, members = places | more, others + members
        groups[number] = places, members
        owners |= dict.fromkeys(places, number)
    return groups.values()


class Law(Mapping[State, float]):
    """The distribution over next states, as a product of parts that touch different facts.

    With a hundred machines that each may fail, it cannot be listed, but can still be looked up.
    """

    def __init__(
        self, state: State, effects: s.Effects, before: Situation, binding: s.Binding
    ) -> None:
        self._state = state
        # Each part gives the probability of each set of facts whose truth flips.
        self._parts: list[dict[frozenset[Fact], float]] = []
        self._owners: dict[Place, int] = {}
        for places, factors in _entangled(_factors(effects, before, binding)):
            flips: dict[frozenset[Fact], float] = {}
            for change, p in _joint(factors).items():
                flipped = frozenset[Fact]().union(*change.net(before))
                flips[flipped] = flips.get(flipped, 0) + p
            self._owners |= dict.fromkeys(places, len(self._parts))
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
        if prod(map(len, self._parts)) > 100:
            return "<a distribution over more than 100 states>"
        return repr(dict(self))
