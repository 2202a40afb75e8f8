"""Situations: what an action meets in a state, with the objects' names left out.

A situation is a set of features, packed into an integer. For `move(a,b)` there are three kinds:

- An *inner* feature is a fact about the arguments alone, such as `road(X,Y)`, `X ≠ Y` or `raining`.
  Most preconditions are made of these. They may have *constants*, as `status(X,queued)` has.
- A feature such as `road(Y,_)` ties an argument to some other object.
- A feature of the *scene* describes objects by their properties, as in "a taxi has the same x and y
  as a stand". For an action without arguments, these are nearly all there is.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice, product
from typing import NamedTuple

from pyndr.logic.facts import Action, Fact
from pyndr.logic.state import State

# An action's name and arity.
Signature = tuple[str, int]

# A fact about many objects with many properties has more descriptions than can be tried.
_MOST_DESCRIPTIONS = 64
# Objects that no action takes are constants if there are at most so many of their kind.
_FEW = 5
# The place of an object that is not an argument.
_OTHER = -1


def signature(action: Action) -> Signature:
    return action.name, len(action.args)


class Features:
    """Gives each feature a bit when it is first met. `inner` has the bits of the inner ones."""

    def __init__(self) -> None:
        self._bits: dict[Hashable, int] = {}
        self._constants: set[str] = set()
        self._first: frozenset[Fact] = frozenset()
        self.inner = 0

    def meet(self, first: State, actions: Iterable[Action]) -> None:
        """Finds the constants. An object's kind is the commonest of its properties."""
        others = first.objects.difference(*[action.args for action in actions])
        holders = defaultdict(set)
        for name, args, value in first.facts:
            if len(args) == 1 and value is None:
                holders[name].add(args[0])
        kinds = [*holders.values(), set(others.difference(*holders.values()))]
        self._constants = set(others).difference(*[kind for kind in kinds if len(kind) > _FEW])
        self._first = first.facts

    def _pack(self, features: Iterable[Hashable], inner: bool = False) -> int:
        bits = 0
        for feature in features:
            bits |= self._bits.setdefault(feature, 1 << len(self._bits))
        self.inner |= bits if inner else 0
        return bits

    def situation(self, state: State, action: Action) -> int:
        return self.of_arguments(state, action) | self.of_scene(state)

    def of_arguments(self, state: State, action: Action) -> int:
        bits = self.of_distinct(action.args)
        for fact in state.facts:
            if not set(action.args).isdisjoint(_objects(fact)):
                bits |= self.of_fact(fact, action.args)
        return bits

    def of_distinct(self, args: Sequence[str]) -> int:
        pairs = combinations(range(len(args)), 2)
        return self._pack([(i, j) for i, j in pairs if args[i] != args[j]], inner=True)

    def of_fact(self, fact: Fact, args: Sequence[str]) -> int:
        """An object that is two of the arguments gives a feature for each."""
        objects = _objects(fact)
        places = [[i for i, arg in enumerate(args) if arg == x] or [_OTHER] for x in objects]
        value = None if fact.value in args else _coarse(fact)

        def features(places: Sequence[Sequence[object]]) -> int:
            inner = [_OTHER] not in places and not isinstance(fact.value, int | float)
            return self._pack([(fact.name, lifted, value) for lifted in product(*places)], inner)

        pairs = zip(objects, places, strict=True)
        return features(places) | features([[x] if x in self._constants else p for x, p in pairs])

    def of_scene(self, state: State) -> int:
        properties = defaultdict(list)
        holders = defaultdict(list)
        for name, args, value in state.facts:
            if len(args) == 1 and value is None:
                properties[args[0]].append(name)
            elif len(args) == 1:
                holders[name, value].append(args[0])
        equal = defaultdict(set)
        for (name, _), objects in holders.items():
            for pair in combinations(sorted(objects), 2):
                equal[pair].add(name)
        kinds = {x: tuple(sorted(properties[x])) or ("",) for x in state.objects}

        def described(objects: Iterable[str]) -> Iterator[tuple[str, ...]]:
            return islice(product(*[kinds[x] for x in objects]), _MOST_DESCRIPTIONS)

        outer: set[Hashable] = set()
        for fact in state.facts:
            if fact.args or fact.value is not None:
                outer.update([(fact.name, each, _coarse(fact)) for each in described(fact.args)])
        for pair, names in equal.items():
            outer.update([(frozenset(names), frozenset(each)) for each in described(pair)])
        plain = [fact.name for fact in state.facts if not fact.args and fact.value is None]
        # Most facts about constants never change, and so tell no two situations apart. Only those
        # that the first state lacked are features.
        news = [x for x in state.facts - self._first if x.args and self._is_constant(x)]
        return self._pack(outer) | self._pack([*plain, *sorted(news, key=str)], inner=True)

    def _is_constant(self, fact: Fact) -> bool:
        return self._constants.issuperset(_objects(fact)) and not isinstance(
            fact.value, int | float
        )


def _objects(fact: Fact) -> tuple[str, ...]:
    """A function's value may be an object too."""
    return (*fact.args, fact.value) if isinstance(fact.value, str) else fact.args


def _coarse(fact: Fact) -> object:
    """A real value seldom comes twice, and so would always look new."""
    return float if isinstance(fact.value, float) else fact.value


class Offer(NamedTuple):
    """A state's situation for `each` action in turn, and the `distinct` ones of each kind."""

    each: list[int]
    distinct: dict[Signature, tuple[int, ...]]


class Situations:
    """The situations of many `actions` at once.

    To *lift* a fact is to find its features for each action that has one of its objects.
    """

    def __init__(self, features: Features, actions: Sequence[Action]) -> None:
        self._features, self._actions = features, actions
        self._distinct = [features.of_distinct(action.args) for action in actions]
        self._having: dict[str, set[int]] = defaultdict(set)
        self._kinds: dict[Signature, list[int]] = defaultdict(list)
        for number, action in enumerate(actions):
            self._kinds[signature(action)].append(number)
            for arg in action.args:
                self._having[arg].add(number)
        self._touched = cache(self._lift)
        self._steady: frozenset[Fact] | None = None

    def _lift(self, fact: Fact) -> list[tuple[int, int]]:
        numbers = set[int]().union(*[self._having[x] for x in _objects(fact)])
        return [(n, self._features.of_fact(fact, self._actions[n].args)) for n in numbers]

    def _with(self, facts: Iterable[Fact], situations: list[int]) -> list[int]:
        found = situations[:]
        for fact in facts:
            for number, bits in self._touched(fact):
                found[number] |= bits
        return found

    def of(self, state: State) -> Offer:
        """The facts that every state has had so far are lifted only once."""
        scene = self._features.of_scene(state)
        if self._steady is None or not self._steady <= state.facts:
            self._steady = state.facts if self._steady is None else self._steady & state.facts
            self._base = self._with(self._steady, self._distinct)
        found = self._with(state.facts - self._steady, self._base)
        whole = {bits: bits | scene for bits in set(found)}
        each = [whole[bits] for bits in found]
        kinds = self._kinds.items()
        return Offer(each, {kind: tuple({each[n]: None for n in its}) for kind, its in kinds})
