"""InduceOutcomes (section 5.1.3): the outcomes that best complete a rule."""

from collections.abc import Iterator
from heapq import nlargest
from itertools import chain, combinations

from pyndr.learning.bounds import noise_cost
from pyndr.learning.outcome_space import OutcomeSet, OutcomeSpace

# Scores closer than this are equal; the rest is rounding.
TIE = 1e-6

# Beyond `--paper`, only the widest conjunctions are fitted at a step: this many, divided by the
# number of outcomes, since that is what a fit costs.
_EFFORT = 64


def induce_outcomes(space: OutcomeSpace, examples: int) -> OutcomeSet | None:
    """None if noise is not allowed and the rule's variables cannot express every change."""
    if not space.settings.noise and examples & ~space.expressible:
        return None
    if space.settings.paper:
        current = space.fit(space.initial(examples), examples)
        while better := _best(chain(add(space, current), remove(space, current)), current):
            current = better
        return current
    current = space.fit(space.without_special_cases(examples), examples)
    # An add makes its parts needless, and they go at once, so few outcomes are left to remove.
    while better := _best(add(space, current), current) or _best(remove(space, current), current):
        current = better
    return current


def _best(neighbours: Iterator[OutcomeSet], current: OutcomeSet) -> OutcomeSet | None:
    best = max(neighbours, key=lambda outcomes: outcomes.score, default=current)
    return best if best.score > current.score + TIE else None


def add(space: OutcomeSpace, current: OutcomeSet) -> Iterator[OutcomeSet]:
    """Adds the conjunction of two outcomes that do not contradict each other."""
    examples = current.examples
    pairs = []
    for a, b in combinations([outcome for outcome in current.outcomes if outcome.effects], 2):
        of_a, of_b = examples & a.examples & b.consistent, examples & b.examples & a.consistent
        if of_a and of_b:  # otherwise one of the two is at least as good as their conjunction
            pairs.append(((of_a | of_b).bit_count(), a, b))
    tried = len(pairs) if space.settings.paper else max(_EFFORT // len(current.distribution), 2)
    for _, a, b in nlargest(tried, pairs, key=lambda pair: pair[0]):
        both = space.conjunction(a, b)
        if both and all(examples & both.examples & ~o.examples for o in current.outcomes):
            yield space.fit((*current.outcomes, both), examples)


def remove(space: OutcomeSpace, current: OutcomeSet) -> Iterator[OutcomeSet]:
    """Drops an outcome whose examples the others cover, or else the noise outcome."""
    examples, settings = current.examples, space.settings
    as_noise = noise_cost(settings.p_min, examples)
    seen = shared = 0
    for outcome in current.outcomes:
        seen, shared = seen | outcome.examples, shared | seen & outcome.examples
    for i, outcome in enumerate(current.outcomes):
        lost = (examples & outcome.examples & ~shared).bit_count()
        saved = settings.alpha * outcome.size
        if saved and (not lost or (settings.noise and lost * as_noise < saved)):
            yield space.fit(current.outcomes[:i] + current.outcomes[i + 1 :], examples)
