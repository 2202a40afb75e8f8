"""InduceOutcomes (section 5.1.3): the outcomes that best complete a rule."""

from collections.abc import Iterator
from heapq import nlargest
from itertools import chain, combinations

from pyndr.learning.bounds import noise_cost
from pyndr.learning.outcome_space import OutcomeSet, OutcomeSpace

# Scores closer than this are equal; the rest is rounding.
TIE = 1e-6

# The quick form fits only the widest conjunctions at a step: this many, divided by the number of
# outcomes, since that is what a fit costs.
_EFFORT = 64


def induce_outcomes(space: OutcomeSpace, examples: int) -> OutcomeSet:
    """As in the paper: from an outcome for each change, the best add or remove at each step."""
    current = space.fit(space.initial(examples), examples)
    while better := _best(chain(add(space, current), remove(space, current)), current):
        current = better
    return current


def induce_outcomes_quickly(space: OutcomeSpace, examples: int) -> OutcomeSet:
    """Adds come first. An add makes its parts needless, so few outcomes are left to remove."""
    initial, changes = space.without_special_cases(examples), examples & space.data.changed
    # Outcomes that no change contradicts are probably parts of one, which saves many adds.
    parts = [
        outcome for outcome in initial if outcome.effects and not changes & ~outcome.consistent
    ]
    whole = space.conjunction(*parts) if parts[2:] else None
    current = space.fit([*initial, whole] if whole else initial, examples)
    while True:
        most = max(_EFFORT // len(current.distribution), 2)
        moves = add(space, current, most), remove(space, current, most)
        if not (better := _best(moves[0], current) or _best(moves[1], current)):
            return current
        current = better


def _best(neighbours: Iterator[OutcomeSet], current: OutcomeSet) -> OutcomeSet | None:
    best = max(neighbours, key=lambda outcomes: outcomes.score, default=current)
    return best if best.score > current.score + TIE else None


def add(space: OutcomeSpace, current: OutcomeSet, most: int | None = None) -> Iterator[OutcomeSet]:
    """Adds the conjunction of two outcomes that do not contradict each other."""
    examples = current.examples
    pairs = []
    for a, b in combinations([outcome for outcome in current.outcomes if outcome.effects], 2):
        of_a, of_b = examples & a.examples & b.consistent, examples & b.examples & a.consistent
        if of_a and of_b:  # otherwise one of the two is at least as good as their conjunction
            pairs.append(((of_a | of_b).bit_count(), a, b))
    for _, a, b in nlargest(most or len(pairs), pairs, key=lambda pair: pair[0]):
        both = space.conjunction(a, b)
        if both and all(examples & both.examples & ~o.examples for o in current.outcomes):
            yield space.fit((*current.outcomes, both), examples)


def remove(
    space: OutcomeSpace, current: OutcomeSet, most: int | None = None
) -> Iterator[OutcomeSet]:
    """Drops an outcome whose examples the others cover, or else the noise outcome.

    If more than `most` could go, it tries only so many, and the most promising half all at once.
    """
    examples, settings = current.examples, space.settings
    as_noise = noise_cost(settings.p_min, examples)
    seen = shared = 0
    for outcome in current.outcomes:
        seen, shared = seen | outcome.examples, shared | seen & outcome.examples
    gains = {}
    for i, outcome in enumerate(current.outcomes):
        lost = (examples & outcome.examples & ~shared).bit_count()
        saved = space.price(outcome.size, examples)
        if saved and (not lost or (settings.noise and lost * as_noise < saved)):
            gains[i] = saved - lost * as_noise
    ranked = sorted(gains, key=lambda i: (-gains[i], current.distribution[i]))
    together = [ranked[: len(ranked) // 2]] if most and len(ranked) > most else []
    for gone in [*([i] for i in sorted(ranked[:most])), *together]:
        yield space.fit([o for i, o in enumerate(current.outcomes) if i not in gone], examples)
