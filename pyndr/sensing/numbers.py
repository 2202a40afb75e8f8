"""Estimating true numbers from readings that jitter. A spread is an error's standard deviation."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain
from math import floor, hypot, inf, log10, sqrt
from operator import itemgetter
from typing import TypeGuard

import numpy as np

from pyndr.logic.facts import Fact, calculate, normal_number
from pyndr.logic.state import Example, State, unchecked_state
from pyndr.sensing.jitter import FAR, densest, deviation, equal_within, lattice, recurring, roundest

# A reading is a function's name and arguments, and the number of a state.
Reading = tuple[str, tuple[str, ...], int]
# One place before and after an action.
Step = tuple[Reading, Reading]
# That each second reading is the first plus a number, or the number itself if there is no first.
Claim = tuple[float, Sequence[tuple[Reading | None, Reading]]]

# Fewer differences than this leave a spread uncertain by more than an eighth.
_FEWEST = 32
# A spread is read from runs of this many examples, and from at most this many runs.
_RUN = 50
# Exact numbers repeat a difference. Rounded readings do too, but less often than this
# as long as their spread is no smaller than their last digit.
_MOST_REPEATS = 0.3


class _Log:
    """The values of some functions, with a state that two examples share counted once."""

    def __init__(self, examples: Sequence[Example], names: Collection[str] | None = None) -> None:
        self.states: list[State] = []
        self.starts: list[int] = []
        for example in examples:
            if not self.states or self.states[-1] != example.state:
                self.states.append(example.state)
            self.starts.append(len(self.states) - 1)
            self.states.append(example.next_state or unchecked_state(frozenset(), frozenset()))
        self.values: dict[Reading, str | float] = {}
        self.readings: list[list[Reading]] = []
        for time, state in enumerate(self.states):
            read = {
                (name, args, time): value
                for name, args, value in state.facts
                if value is not None and (names is None or name in names)
            }
            self.values.update(read)
            self.readings.append(sorted(read))
        functions = {(name, len(args)) for name, args, _ in self.values}
        self.unknown = {
            (name, args, time)
            for time, state in enumerate(self.states)
            for name, args, _ in state.unknown
            if (name, len(args)) in functions
        }
        self.numbers = {at: value for at, value in self.values.items() if _is_number(value)}
        for at in sorted(self.unknown):
            self.readings[at[2]].append(at)
        # For each function, its steps by the action and by which of its arguments they are about.
        self.steps: dict[str, dict[object, list[Step]]] = defaultdict(lambda: defaultdict(list))
        # The function and the kind of step that led to each reading.
        self.kinds: dict[Reading, object] = {}
        for example, time in zip(examples, self.starts, strict=True):
            action, arguments = example.action
            for name, args, _ in self.readings[time]:
                roles = [arguments.index(arg) if arg in arguments else None for arg in args]
                kind, after = (name, action, *roles), (name, args, time + 1)
                self.steps[name][kind].append(((name, args, time), after))
                self.kinds[after] = kind

    def changes(self, name: str) -> Iterator[dict[Step, float]]:
        """For each kind of step, the differences that were read."""
        read = self.numbers
        for steps in self.steps[name].values():
            if found := {(a, b): read[b] - read[a] for a, b in steps if a in read and b in read}:
                yield found

    def gaps(self, name: str) -> Iterator[Step]:
        """The readings on either side of each run of unknown ones."""
        following = dict(chain(*self.steps[name].values()))
        for a, b in following.items():
            if a in self.numbers and b in self.unknown:
                while b in self.unknown and b in following:
                    b = following[b]
                if b in self.numbers:
                    yield a, b


def spreads(examples: Sequence[Example]) -> dict[str, float]:
    """The spread of each function whose readings jitter."""
    stride = max(_RUN, len(examples) // _RUN)
    log = _Log([e for i in range(0, len(examples), stride) for e in examples[i : i + _RUN]])
    found = {name: spread for name in sorted(log.steps) if (spread := _spread(log, name))}
    for name, spread in found.items():
        if np.std([v for at, v in log.numbers.items() if at[0] == name]) > 2 * spread:
            return found
    # A constant that jitters reads like a number that is drawn afresh, so it needs company.
    return {}


def _spread(log: _Log, name: str) -> float | None:
    errors: dict[Step, float] = {}
    repeats = 0
    for changes in log.changes(name):
        values = np.array(list(changes.values()), dtype=float)
        usual = densest(values) if len(values) >= _FEWEST else 0.0
        # Amounts that vary about as much as their size are no one step with an error.
        if not usual or abs(usual) < FAR * deviation(values - usual) / 2:
            usual = 0.0
        errors.update(zip(changes, (values - usual).tolist(), strict=True))
        repeats += max(Counter(map(normal_number, values)).values()) - 1
    if len(errors) < _FEWEST:
        return None
    scale = deviation(np.array(list(errors.values())))
    small = {step: error for step, error in errors.items() if abs(error) <= FAR * scale}
    if repeats > _MOST_REPEATS * len(small):
        return None
    leading = {b: error for (_, b), error in small.items()}
    products = [leading[a] * error for (a, _), error in small.items() if a in leading]
    if len(products) >= _FEWEST:
        # Successive differences share an error, so they correlate by -1/2. A walk's do not.
        jitters = sum(products) / len(products) < -(scale**2) / 4
    else:
        jitters = 2 * sum(_looks_exact(log, *step) for step in small) < len(small)
    return scale / sqrt(2) if jitters else None


def _looks_exact(log: _Log, before: Reading, after: Reading) -> bool:
    """Whether the step is between whole numbers, or copies or adds another function."""
    old, new = log.numbers[before], log.numbers[after]
    change = normal_number(abs(new - old))
    others = (log.numbers.get(at) for at in log.readings[before[2]] if at != before)
    return type(old) is type(new) is int or any(
        other is not None and (other == new or abs(other) == change) for other in others
    )


class _Pool:
    """Readings whose true values differ by known amounts, so that all estimate one base."""

    def __init__(self, reading: Reading, value: float, error: float) -> None:
        self.offsets: dict[Reading, float] = {reading: 0.0}
        self.base, self.error = value, error


class _Estimate:
    """Takes claims about true values, and ignores those that the earlier ones contradict."""

    def __init__(self, numbers: Mapping[Reading, float], spreads: Mapping[str, float]) -> None:
        self.pools = {at: _Pool(at, value, spreads.get(at[0], 0)) for at, value in numbers.items()}

    def value(self, at: Reading) -> float:
        return self.pools[at].base + self.pools[at].offsets[at]

    def fix(self, at: Reading, value: float) -> None:
        pool = self.pools[at]
        if abs(value - self.value(at)) <= FAR * pool.error:
            pool.base, pool.error = value - pool.offsets[at], 0

    def join(self, a: Reading, b: Reading, step: float = 0) -> None:
        """Claims that b is a plus the step."""
        one, other = self.pools[a], self.pools[b]
        if len(one.offsets) < len(other.offsets):
            one, other, a, b, step = other, one, b, a, -step
        gap, variance = self.value(b) - self.value(a) - step, one.error**2 + other.error**2
        if one is other or not variance or abs(gap) > FAR * sqrt(variance):
            return
        one.base += gap * one.error**2 / variance
        one.error *= other.error / sqrt(variance)
        shift = one.offsets[a] + step - other.offsets[b]
        for at, offset in other.offsets.items():
            one.offsets[at], self.pools[at] = offset + shift, one

    def accept(self, claims: Sequence[Claim]) -> None:
        for number, pairs in claims:
            for origin, at in pairs:
                if origin is None:
                    self.fix(at, number)
                else:
                    self.join(origin, at, number)

    def loose(self, name: str) -> list[Reading]:
        """The first reading of each of a function's pools that is not yet fixed."""
        pools = reversed(self.pools.items())
        return list({pool: at for at, pool in pools if at[0] == name and pool.error}.values())


def steadied(examples: Sequence[Example], spreads: Mapping[str, float]) -> list[Example]:
    """The examples, with estimates of the true numbers and with unknown functions filled in."""
    spreads = {name: spread for name, spread in sorted(spreads.items()) if spread > 0}
    states = (s for e in examples for s in (e.state, e.next_state) if s is not None)
    hidden = {fact.name for state in states for fact in state.unknown}
    if not spreads and not hidden:
        return list(examples)
    log = _Log(examples, None if spreads else hidden)
    if not spreads and not log.unknown:
        return list(examples)
    log.values.update(_true_numbers(log, spreads))
    _fill_unknown(log)

    def estimated(state: State, time: int) -> State:
        places = {at[:2] for at in log.readings[time]}
        facts = [fact for fact in state.facts if fact.value is None or fact[:2] not in places]
        facts += [Fact(*at[:2], log.values[at]) for at in log.readings[time] if at in log.values]
        unknown = frozenset(fact for fact in state.unknown if fact[:2] not in places)
        return unchecked_state(frozenset(facts), state.objects, unknown)

    return [
        e.with_states(estimated(e.state, time), e.next_state and estimated(e.next_state, time + 1))
        for e, time in zip(examples, log.starts, strict=True)
    ]


def _true_numbers(log: _Log, spreads: Mapping[str, float]) -> dict[Reading, float]:
    ordered = {at: log.numbers[at] for at in chain(*log.readings) if at in log.numbers}
    estimate = _Estimate(ordered, spreads)
    claims = [c for name in spreads for c in _patterns(log, estimate, name, spreads[name])]
    claims += _equalities(log, estimate, log.kinds.get)
    # A level or a copy also gives steps that recur, and a step levels. The commonest is the cause.
    # Levels count double, to win a near tie: their rounding does not add up along an episode.
    estimate.accept(sorted(claims, key=lambda claim: -sum(1 if a else 2 for a, _ in claim[1])))
    estimate.accept(_equalities(log, estimate, itemgetter(0)))
    for name in spreads:
        for at in estimate.loose(name):
            # With no pattern to go by, rounding should add little to the error.
            estimate.fix(at, roundest(estimate.value(at), estimate.pools[at].error / FAR))
    # Sums of offsets leave dust, which would show beside 0.
    digits = {name: 6 - floor(log10(spread)) for name, spread in spreads.items()}
    return {
        at: normal_number(round(estimate.value(at), digits[at[0]]))
        for at in ordered
        if at[0] in spreads
    }


def _patterns(log: _Log, estimate: _Estimate, name: str, spread: float) -> list[Claim]:
    """Settles what is unchanged or on a lattice, and returns the levels and steps that recur."""
    amounts: dict[float, list[Step]] = defaultdict(list)
    for changes in log.changes(name):
        steps, values = list(changes), np.array(list(changes.values()), dtype=float)
        for amount, found in recurring(values, np.full(len(steps), sqrt(2) * spread), [0]):
            amounts[amount] += [steps[i] for i in found]
    for a, b in log.gaps(name):
        change = log.numbers[b] - log.numbers[a]
        amounts[_nearest(change, [0, *amounts], inf) or 0].append((a, b))
    for a, b in sorted(amounts.pop(0, [])):
        estimate.join(a, b)
    if not (loose := estimate.loose(name)):
        return []
    values = np.array([estimate.value(at) for at in loose], dtype=float)
    errors = np.array([estimate.pools[at].error for at in loose])
    levels = recurring(values, errors)
    if unit := lattice(values, errors):
        # A reading between two points of the lattice belongs to the one that recurs.
        points = [(loose[i], level) for level, found in levels for i in found]
        for at, value in [*points, *zip(loose, values.tolist(), strict=True)]:
            estimate.fix(at, round(value / unit) * unit)
    reached: dict[tuple[float, object], list[tuple[None, Reading]]] = defaultdict(list)
    for level, found in levels:
        for i in found:
            reached[level, log.kinds.get(loose[i])].append((None, loose[i]))
    return [*((level, pairs) for (level, _), pairs in reached.items()), *amounts.items()]


def _equalities(log: _Log, estimate: _Estimate, kind: Callable[[Reading], object]) -> list[Claim]:
    """The places of an example that are equal, judged together for each two kinds of reading."""
    near: dict[object, list[tuple[float, Step]]] = defaultdict(list)
    seen = set()
    for time in log.starts:
        both = [at for at in chain(*log.readings[time : time + 2]) if at in log.numbers]
        distinct = {(estimate.value(at), estimate.pools[at]): at for at in both}
        read = sorted((value, at, pool) for (value, pool), at in distinct.items())
        reach = 2 * FAR * sqrt(2) * max((pool.error for _, _, pool in read), default=0)
        for i, (x, a, one) in enumerate(read):
            for y, b, other in read[i + 1 : bisect(read, x + reach, key=itemgetter(0))]:
                error, pools = hypot(one.error, other.error), frozenset([one, other])
                if not error or a[:2] == b[:2] or one is other or pools in seen:
                    continue
                seen.add(pools)
                if (gap := (y - x) / error) <= 2 * FAR:
                    near[frozenset([kind(a), kind(b)])].append((gap, (a, b)))
    claims: list[Claim] = []
    for pairs in near.values():
        within = equal_within([gap for gap, _ in pairs])
        claims.append((0, [pair for gap, pair in sorted(pairs) if gap < within]))
    return claims


def _fill_unknown(log: _Log) -> None:
    """Carries values into unknown places, across the most predictable steps first."""
    values = log.values
    links: dict[Reading, list[tuple[float, Reading, Reading, float]]] = defaultdict(list)
    for name in {at[0] for at in log.unknown}:
        for steps in log.steps[name].values():
            known = [(values[a], values[b]) for a, b in steps if a in values and b in values]
            amounts = Counter(_difference(old, new) for old, new in known)
            counts = [(n, amount) for amount, n in amounts.items() if amount is not None]
            count, usual = max([c for c in counts if c[0] > 1], default=(0, 0))
            doubt = 1 - count / (len(known) + 1)
            for a, b in steps:
                if b in log.unknown:
                    links[a].append((doubt, a, b, usual))
                if a in log.unknown:
                    links[b].append((doubt, b, a, -usual))
    queue = sorted(link for at, found in links.items() if at in values for link in found)
    while queue:
        _, source, target, step = heappop(queue)
        if target not in values:
            value = values[source]
            moved = calculate("+", value, step) if step and _is_number(value) else None
            values[target] = value if moved is None else moved
            for link in links[target]:
                heappush(queue, link)


def _difference(old: str | float, new: str | float) -> float | None:
    if old == new:
        return 0
    return calculate("-", new, old) if _is_number(old) and _is_number(new) else None


class Steadier:
    """Estimates the functions of each state in turn, for an agent that acts."""

    def __init__(self, spreads: Mapping[str, float]) -> None:
        self.spreads = {name: spread for name, spread in spreads.items() if spread > 0}

    def update(self, expected: Sequence[State], reading: State) -> frozenset[Fact]:
        """The function facts of the estimate. `expected` has the likeliest state first."""
        foreseen: dict[Fact, list[str | float]] = {}
        for state in expected:
            for name, args, value in state.facts:
                if value is not None:
                    foreseen.setdefault(Fact(name, args), []).append(value)
        facts = [f._replace(value=foreseen[f][0]) for f in reading.unknown if f in foreseen]
        surprises = []
        for name, args, value in reading.facts:
            if isinstance(value, int | float) and name in self.spreads:
                # The expected value came from a reading too, so two errors add.
                reach = FAR * sqrt(2) * self.spreads[name]
                near = _nearest(value, foreseen.get(Fact(name, args), []), reach)
                if near is None:
                    surprises.append((name, args, value))
                    continue
                value = near
            if value is not None:
                facts.append(Fact(name, args, value))
        for name, args, value in sorted(surprises):
            others = sorted(f.value for f in facts if f.name == name and _is_number(f.value))
            near = _nearest(value, others, FAR * self.spreads[name])
            facts.append(
                Fact(name, args, roundest(value, self.spreads[name]) if near is None else near)
            )
        return frozenset(facts)


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float)


def _nearest(value: float, others: Sequence[str | float], reach: float) -> float | None:
    near = [other for other in others if _is_number(other) and abs(other - value) <= reach]
    return min(near, key=lambda other: abs(other - value), default=None)
