"""The outcomes open to rules with one naming, and the fitting of a set of them."""

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import combinations
from math import e, log10
from operator import or_
from typing import NamedTuple

from pyndr.engine.dataset import Dataset, Naming, OutcomeCover
from pyndr.learning.parameters import Likelihood, Pattern, learn_parameters
from pyndr.logic.rule import Literals
from pyndr.settings import Settings


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


class OutcomeSet(NamedTuple):
    """Outcomes fitted to `examples`. `score` is the S(r) of section 5.1.3."""

    outcomes: tuple[OutcomeCover, ...]
    distribution: Sequence[float]
    examples: int
    log_likelihood: float
    score: float

    @property
    def explained(self) -> int:
        return self.examples & union(outcome.examples for outcome in self.outcomes)

    @property
    def classes(self) -> list[int]:
        """The examples of each wide outcome that no other covers, and then all the rare ones."""
        sets = [outcome.examples & self.examples for outcome in self.outcomes]
        own = [examples & ~union(sets[:i] + sets[i + 1 :]) for i, examples in enumerate(sets[:6])]
        return [examples for examples in (*own, self.examples & ~union(sets[:6])) if examples]


class OutcomeSpace:
    def __init__(self, data: Dataset, naming: Naming, settings: Settings) -> None:
        self._data, self._naming, self.settings = data, naming, settings
        self.observed = sorted(data.observed_outcomes(naming), key=lambda o: len(o.effects))
        self.expressible = union(outcome.origin for outcome in self.observed)
        self._conjunctions: dict[tuple[Literals, Literals], OutcomeCover | None] = {}

    def initial(self, examples: int) -> list[OutcomeCover]:
        """The changes seen in `examples`, less those that are special cases of another.

        Where two variables sometimes name one object, a special case does nothing elsewhere. It
        would pass for "no change" there, and fit the luck of those examples.
        """
        changed = examples & self._data.changed
        seen = [(o, o.examples & changed) for o in self.observed if o.origin & examples]
        several = [wider for _, wider in seen if wider & (wider - 1)]
        return [
            outcome
            for outcome, own in seen
            if not own or not any(own != wider and own & wider == own for wider in several)
        ]

    def conjunction(self, first: OutcomeCover, second: OutcomeCover) -> OutcomeCover | None:
        """The outcome with the effects of both, unless they contradict each other."""
        key = (first.effects, second.effects)
        if key not in self._conjunctions:
            effects = tuple(dict.fromkeys(first.effects + second.effects))
            self._conjunctions[key] = (
                None if _contradictory(effects) else self._data.outcome_cover(self._naming, effects)
            )
        return self._conjunctions[key]

    def likelihood(self, outcomes: Sequence[OutcomeCover], examples: int) -> Likelihood:
        parts: list[tuple[tuple[int, ...], int]] = []
        rest = examples
        for i, outcome in enumerate(outcomes):
            covered = outcome.examples & examples
            if covered & ~rest:
                parts = [
                    piece
                    for covering, part in parts
                    for piece in (((*covering, i), part & covered), (covering, part & ~covered))
                    if piece[1]
                ]
            parts.append(((i,), covered & rest))
            rest &= ~covered
        parts.append(((), rest))
        patterns = [Pattern(covering, part.bit_count()) for covering, part in parts if part]
        return Likelihood(patterns, len(outcomes), self.settings.p_min * self.settings.noise)

    def fit(self, outcomes: Iterable[OutcomeCover], examples: int) -> OutcomeSet:
        """Calls LearnParameters, and drops the outcomes that it gives no probability."""
        listed = _undominated(outcomes, examples)
        likelihood = self.likelihood(listed, examples)
        *shares, noise = distribution = learn_parameters(likelihood, self.settings.fitting)
        kept = tuple(outcome for outcome, p in zip(listed, shares, strict=True) if p > 0)
        value = likelihood.value(distribution)
        penalty = self.settings.alpha * sum([len(outcome.effects) for outcome in kept])
        return OutcomeSet(kept, [*filter(None, shares), noise], examples, value, value - penalty)

    def noise_cost(self, examples: int) -> float:
        """The least that the likelihood loses for each of `examples` that becomes noise."""
        return -log10(self.settings.p_min * e * examples.bit_count())

    def bound(self, examples: int, alpha: float) -> float:
        """A score that no set of outcomes will beat. It is far cheaper than InduceOutcomes."""
        p_min = self.settings.p_min
        groups = [
            (n, size) for group, size in self._groups if (n := (group & examples).bit_count())
        ]
        noisy = (examples & ~self.expressible).bit_count()
        total = noisy + sum([n for n, _ in groups])
        lent = p_min * len(groups)
        if not total or lent > 0.5:
            return 0.0
        bound = total * lent + (noisy * log10(p_min * noisy / total) if noisy else 0)
        noise_cost = max(self.noise_cost(examples), 0)
        for n, size in groups:
            bound += n * log10(n / total) - min(alpha * size, n * noise_cost)
        return bound

    @cached_property
    def _groups(self) -> list[tuple[int, int]]:
        """Sets of examples that no outcome spans, each with the fewest literals that it needs."""
        changes = [outcome for outcome in self.observed if outcome.effects]
        group = list(range(len(changes)))
        for (i, a), (j, b) in combinations(enumerate(changes), 2):
            if group[i] != group[j] and (
                a.examples & b.examples or (a.origin & b.consistent and b.origin & a.consistent)
            ):
                old = group[j]
                group = [group[i] if label == old else label for label in group]
        groups: dict[int, tuple[int, int]] = {}
        for label, outcome in zip(group, changes, strict=True):
            examples, size = groups.get(label, (0, len(outcome.effects)))
            groups[label] = (examples | outcome.origin, size)
        idle = self._data.everything & ~self._data.changed
        return [*groups.values(), (idle & ~union(outcome.consistent for outcome in changes), 0)]


def _contradictory(effects: Literals) -> bool:
    values = [effect[:2] for effect in effects if effect.op and effect.positive]
    return len(set(values)) < len(values) or any(effect.negated() in effects for effect in effects)


def _undominated(outcomes: Iterable[OutcomeCover], examples: int) -> list[OutcomeCover]:
    """An outcome whose examples another one covers too would be fitted a probability of zero."""
    ranked = [(outcome.examples & examples, outcome) for outcome in outcomes]
    ranked.sort(key=lambda pair: (-pair[0].bit_count(), len(pair[1].effects)))
    kept: list[tuple[int, OutcomeCover]] = []
    seen = 0
    for covered, outcome in ranked:
        if covered & ~seen or all(covered & ~wider for wider, _ in kept):
            kept.append((covered, outcome))
            seen |= covered
    return [outcome for _, outcome in kept]
