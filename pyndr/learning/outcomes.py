"""InduceOutcomes (section 5.1.3): the outcomes that best complete a rule."""

from collections.abc import Iterator
from itertools import chain, combinations

from pyndr.engine.dataset import OutcomeCover
from pyndr.learning.outcome_space import OutcomeSet, OutcomeSpace, union

# Scores closer than this are equal; the rest is rounding.
TIE = 1e-6

# The pairs of outcomes grow quadratically, so only the widest conjunctions are fitted at a step.
_CONJUNCTIONS = 8


def induce_outcomes(space: OutcomeSpace, examples: int) -> OutcomeSet | None:
    """None if noise is not allowed and the rule's variables cannot express every change."""
    if not space.settings.noise and examples & ~space.expressible:
        return None
    current = space.fit((o for o in space.observed if o.origin & examples), examples)
    while True:
        neighbours = chain(add(space, current), remove(space, current))
        best = max(neighbours, key=lambda outcomes: outcomes.score, default=current)
        if best.score <= current.score + TIE:
            return current
        current = best


def add(space: OutcomeSpace, current: OutcomeSet) -> Iterator[OutcomeSet]:
    """Adds the conjunction of two outcomes that do not contradict each other."""
    examples = current.examples
    found: dict[int, OutcomeCover] = {}
    for a, b in combinations([outcome for outcome in current.outcomes if outcome.effects], 2):
        # A conjunction is of use only if it can cover examples of both.
        useful = examples & a.examples & b.consistent and examples & b.examples & a.consistent
        if useful and (both := space.conjunction(a, b)):
            found.setdefault(both.examples & examples, both)
    for covered in sorted(found, key=int.bit_count, reverse=True)[:_CONJUNCTIONS]:
        if all(covered & ~outcome.examples for outcome in current.outcomes):
            yield space.fit((*current.outcomes, found[covered]), examples)


def remove(space: OutcomeSpace, current: OutcomeSet) -> Iterator[OutcomeSet]:
    """Drops an outcome whose examples the others cover, or else the noise outcome."""
    examples, settings = current.examples, space.settings
    for i, outcome in enumerate(current.outcomes):
        others = current.outcomes[:i] + current.outcomes[i + 1 :]
        lost = (examples & outcome.examples & ~union([o.examples for o in others])).bit_count()
        saved = settings.alpha * len(outcome.effects)
        if saved and (not lost or (settings.noise and lost * space.noise_cost(examples) < saved)):
            yield space.fit(others, examples)
