"""The outcomes open to rules with one substitution, and the fitting of a set of them."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from pyndr.engine.dataset import Dataset, OutcomeCover, union
from pyndr.engine.janus import pulse
from pyndr.learning.likelihood import Likelihood, Pattern
from pyndr.learning.score import Equation5
from pyndr.logic.formula import Compare, Literals, OneOf, negate
from pyndr.settings import Settings

# Literals are ranked by how well they tell this many outcomes apart; more would cost time.
_CLASSES = 6
# Examples that two outcomes cover are dealt out to them in rounds of this many.
_DECK = 16

LearnParameters = Callable[[Likelihood], list[float]]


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
    def telling(self) -> int:
        """How many examples bear on the probabilities. One that all outcomes cover does not."""
        missed = union(~outcome.certain for outcome in self.outcomes)
        return (self.examples if self.distribution[-1] else self.examples & missed).bit_count()

    @property
    def certain(self) -> int:
        """The examples that are explained without a random choice among objects."""
        return self.examples & union(outcome.certain for outcome in self.outcomes)

    @property
    def classes(self) -> list[int]:
        """The examples of each wide outcome, and then those of all the rare ones.

        Those that several outcomes cover are dealt out by their probabilities. Left out, they would
        make any literal that says where outcomes overlap seem to tell them apart.
        """
        sets = [outcome.examples & self.examples for outcome in self.outcomes]
        wide = sets[:_CLASSES]
        own = [examples & ~union(sets[:i] + sets[i + 1 :]) for i, examples in enumerate(wide)]
        for i, j in combinations(range(len(wide)), 2):
            if both := wide[i] & wide[j] & ~union(own):
                p, q = self.distribution[i], self.distribution[j]
                first = both & _hand(round(_DECK * p / (p + q)), self.examples.bit_length())
                own[i], own[j] = own[i] | first, own[j] | both & ~first
        return [examples for examples in (*own, self.examples & ~union(wide)) if examples]


def _hand(cards: int, size: int) -> int:
    """The first `cards` of every _DECK examples."""
    return int(("0" * (_DECK - cards) + "1" * cards) * (size // _DECK + 1), 2)


class OutcomeSpace:
    def __init__(
        self,
        data: Dataset,
        substitution: int,
        settings: Settings,
        penalty: Equation5,
        learn_parameters: LearnParameters,
    ) -> None:
        self.data, self._substitution, self.settings = data, substitution, settings
        self._penalty, self._learn_parameters = penalty, learn_parameters
        self.observed = sorted(data.observed_outcomes(substitution), key=lambda o: o.size)
        self.expressible = union(outcome.origin for outcome in self.observed)
        self._conjunctions: dict[Literals, OutcomeCover | None] = {}

    def initial(self, examples: int) -> list[OutcomeCover]:
        """One outcome for each change seen in `examples`."""
        return [outcome for outcome in self.observed if outcome.origin & examples]

    def without_special_cases(self, examples: int) -> list[OutcomeCover]:
        """The initial outcomes, less those whose changes another one covers too.

        Where two variables sometimes name one object, a special case does nothing elsewhere. It
        would pass for "no change" there, and fit the luck of those examples.
        """
        changed = examples & self.data.changed
        seen = [(o, o.examples & changed) for o in self.initial(examples)]
        sure = [outcome.certain & changed for outcome, _ in seen]
        several = [wider for wider in sure if wider & (wider - 1)]
        return [
            outcome
            for outcome, own in seen
            if not own or not any(own != wider and own & wider == own for wider in several)
        ]

    def conjunction(self, *outcomes: OutcomeCover) -> OutcomeCover | None:
        """The outcome with the effects of all, unless they contradict each other."""
        effects = tuple(dict.fromkeys(effect for outcome in outcomes for effect in outcome.effects))
        if effects not in self._conjunctions:
            self._conjunctions[effects] = (
                None
                if _contradictory(effects)
                else self.data.outcome_cover(self._substitution, effects)
            )
        return self._conjunctions[effects]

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
        if any(outcome.shares for outcome in outcomes):
            patterns = [p for part in parts for p in _by_shares(*part, outcomes)]
        else:
            patterns = [Pattern(covering, part.bit_count()) for covering, part in parts if part]
        return Likelihood(patterns, len(outcomes), self.settings.p_min * self.settings.noise)

    def price(self, literals: int, examples: int) -> float:
        """That of an outcome with so many literals, and of its probability."""
        return self._penalty.alpha * literals + self._penalty.probability(examples.bit_count())

    def fit(self, outcomes: Iterable[OutcomeCover], examples: int) -> OutcomeSet:
        """Calls LearnParameters, and drops the outcomes that it gives no probability."""
        pulse()  # a time limit need not wait for all of InduceOutcomes
        listed = _undominated(outcomes, examples)
        likelihood = self.likelihood(listed, examples)
        *shares, noise = distribution = self._learn_parameters(likelihood)
        kept = tuple(outcome for outcome, p in zip(listed, shares, strict=True) if p > 0)
        value = likelihood.value(distribution)
        penalty = sum([self.price(outcome.size, examples) for outcome in kept])
        penalty += self.price(0, examples) * (noise > 0)
        return OutcomeSet(kept, [*filter(None, shares), noise], examples, value, value - penalty)


def _by_shares(
    covering: tuple[int, ...], examples: int, outcomes: Sequence[OutcomeCover]
) -> list[Pattern]:
    parts: list[tuple[tuple[float, ...], int]] = [((), examples)]
    for outcome in (outcomes[i] for i in covering):
        divided = (*outcome.shares, (1.0, outcome.certain))
        parts = [((*s, share), a & b) for s, a in parts for share, b in divided if a & b]
    return [Pattern(covering, part.bit_count(), shares) for shares, part in parts if part]


def _contradictory(effects: Literals) -> bool:
    values = [effect.left for effect in effects if isinstance(effect, Compare)]
    if len(set(values)) < len(values) or sum(isinstance(e, OneOf) for e in effects) > 1:
        return True
    return not set(effects).isdisjoint(map(negate, effects))


def _undominated(outcomes: Iterable[OutcomeCover], examples: int) -> list[OutcomeCover]:
    """An outcome whose examples another one covers too would be fitted a probability of zero."""
    ranked = [(outcome.examples & examples, outcome) for outcome in outcomes]
    ranked.sort(key=lambda pair: (-pair[0].bit_count(), pair[1].size))
    kept: list[OutcomeCover] = []
    seen = 0
    for covered, outcome in ranked:
        if covered & ~seen or not any(_dominates(wider, outcome, covered) for wider in kept):
            kept.append(outcome)
            seen |= covered
    return kept


def _dominates(wider: OutcomeCover, outcome: OutcomeCover, covered: int) -> bool:
    if covered & ~wider.examples:
        return False
    return all(
        not part & covered & ~union(own for less, own in outcome.shares if less <= share)
        for share, part in wider.shares
    )
