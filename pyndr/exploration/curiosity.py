"""How much there is to learn from trying an action in a situation."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from pyndr.exploration.situations import Features

# A precondition has about this many literals. So a situation with half the inner features of
# another is (1/2) ** 3 times as likely to meet it.
_LITERALS = 3
# It takes the learner about so many failures to add a condition to a rule.
_CONVINCING = 5
# A failure counts against situations with fewer features, but it may have been due to one of its
# extra features. So at most this many count, and as many more for each try of the same features.
_INDIRECT = 10
# An action's first success teaches more than any later one, and counts so many times as much.
_FIRST = 3
# A rule needs several successes. Until then, what has worked is repeated, with half the interest
# after so many tries: enough for an action that works once in some tens of them.
_PERSISTENCE = 50


class _Misses:
    """Tries that lacked some required features. `against(part)` counts those with all of `part`."""

    def __init__(self) -> None:
        self._parts: Counter[int] = Counter()
        self._against: dict[int, int] = {}

    def add(self, part: int, times: int) -> None:
        self._parts[part] += times
        for less in [less for less in self._against if not less & ~part]:
            self._against[less] += times

    def against(self, part: int) -> int:
        if part not in self._against:
            self._against[part] = sum(n for had, n in self._parts.items() if not part & ~had)
        return self._against[part]


class Curiosity:
    """One action's tries. It *worked* in those in which it changed the state.

    The *core* is the inner features (see situations.py) that held whenever it worked, and so the
    strictest precondition that the tries allow. A *near miss* is a situation with only part of it.
    A situation's *interest* is 1/(1+n), where n counts the earlier tries that were like it:

    - With the whole core, the action should work, but may have other effects. n counts the tries
      that shared the situation's rarest trait, which is having some feature or lacking it. An
      action that has had few successes, among failures, is repeated where it had them.
    - For a near miss, n counts the failures that had at least its part of the core. Near misses
      show the learner what is needed, and a failure also counts against those that lack more.
    - Before the action has ever worked, n is the smaller of those two counts, and arguments that
      share the most facts come first. Since it may need some facts to be absent, inner features
      that have never been tried together keep a little interest.

    An action that has only worked in one place may seem to need that place. So a situation that
    lacks any other feature that always held, such as one of the scene, counts as a near miss too.
    """

    def __init__(self, features: Features) -> None:
        self._features = features
        self._tries: Counter[int] = Counter()
        self._alike: Counter[int] = Counter()
        self._successes: Counter[int] = Counter()
        self._broken_promises: Counter[int] = Counter()
        self._core: int | None = None
        self._always: int | None = None
        self._richest = 0
        self._recount()

    def record(self, situation: int, worked: bool, promised: bool) -> None:
        """`promised` says that the rules of the time gave it a chance to work."""
        self._tries[situation] += 1
        if promised and not worked:
            self._broken_promises[situation & self._features.inner] += 1
        inner = situation & self._features.inner
        self._alike[inner] += 1
        self._successes[inner] += worked
        self._richest = max(self._richest, inner.bit_count())
        always = situation if self._always is None else situation & self._always
        if worked and always != self._always:
            self._always, self._core = always, always & self._features.inner
            self._recount()
        else:
            self._count(situation, 1)
            self._forget()

    def _recount(self) -> None:
        self._total = 0
        self._with_feature: Counter[int] = Counter()
        self._misses, self._scene_misses = _Misses(), _Misses()
        for situation, times in self._tries.items():
            self._count(situation, times)
        self._forget()

    def _count(self, situation: int, times: int) -> None:
        part = self._part(situation)
        if part != self._core:
            self._misses.add(part, times)
        if self._always and self._always & ~situation:
            self._scene_misses.add(self._always & situation, times)
        if self._core in (None, part):
            self._total += times
            self._with_feature.update(dict.fromkeys(_bits(situation), times))

    def _forget(self) -> None:
        self._interests: dict[int, float] = {}
        self._disputed: dict[int, int] = {}
        self._is_proven = self._successes.total() >= _CONVINCING
        # For each count, the features that so many tries had, and those that so many lacked.
        levels: dict[int, list[int]] = defaultdict(lambda: [0, 0])
        levels[0][0] = ~sum(self._with_feature)
        for feature, times in self._with_feature.items():
            levels[times][0] |= feature
            levels[self._total - times][1] |= feature
        self._levels = sorted(levels.items())

    def _part(self, situation: int) -> int:
        return situation & (self._features.inner if self._core is None else self._core)

    def interest(self, situation: int) -> float:
        if situation not in self._interests:
            self._interests[situation] = max(
                self._interest(situation), self._scene_interest(situation)
            )
        return self._interests[situation]

    def _scene_interest(self, situation: int) -> float:
        if not self._always or not (missing := self._always & ~situation):
            return 0.0
        return _near_miss(self._scene_misses.against(self._always & situation), missing)

    def _interest(self, situation: int) -> float:
        part = self._part(situation)
        if part == self._core:
            return max(1 / (1 + self._rarest(situation)), self._luck(situation))
        tries = self._misses.against(part)
        alike = self._alike[situation & self._features.inner]
        if self._core is not None:
            return _near_miss(min(tries, _INDIRECT * (1 + alike)), self._core ^ part)
        size = 1 + part.bit_count()
        share = size / max(size, 1 + self._richest)
        untried = 0 if alike else share / (_INDIRECT + len(self._alike))
        return _FIRST * max(share**_LITERALS / (1 + min(tries, self._rarest(situation))), untried)

    def _luck(self, situation: int) -> float:
        """The interest in repeating a try that has worked, but only seldom."""
        inner = situation & self._features.inner
        if not self._successes[inner] or self._is_proven:
            return 0.0
        tries = self._alike[inner]
        return (1 - self._successes[inner] / tries) / (1 + tries / _PERSISTENCE)

    def dispute(self, situation: int) -> float:
        """The interest of a near miss in which the learned rules say that the action works."""
        part = self._part(situation)
        if self._core in (None, part):
            return 0.0
        if part not in self._disputed:
            misses = ((self._part(had), n) for had, n in self._broken_promises.items())
            self._disputed[part] = sum(
                n for had, n in misses if had != self._core and not part & ~had
            )
        return 1 / (1 + (self._disputed[part] / _CONVINCING) ** 2)

    def _rarest(self, situation: int) -> int:
        for times, (had, lacked) in self._levels:
            if situation & had or lacked & ~situation:
                return times
        return self._total


def _near_miss(tries: int, missing: int) -> float:
    return 1 / (1 + tries) / (1 + missing.bit_count())


def _bits(bits: int) -> Iterator[int]:
    while bits:
        yield (lowest := bits & -bits)
        bits ^= lowest
