"""Upper bounds on the score of a rule's outcomes, which are far cheaper than InduceOutcomes.

The search fits a rule only if its bound could beat the best score so far (see best_first.py).

Divide the rule's N examples into groups, such that no one outcome can cover examples of two. The
examples that no outcome can express are one more group, which only noise covers. If the outcomes
of a group have probability q in all, each of its n examples has a likelihood of at most q. The
q's sum to one, so by Gibbs' inequality the sum of n log q is greatest at q = n / N.

A group also needs an outcome, which costs alpha for each literal of its smallest change. Or else it
is left as noise, which costs `noise_cost` for each example. The bound charges the cheaper.
"""

from itertools import combinations
from math import e, log10

from pyndr.engine.dataset import union
from pyndr.learning.outcome_space import OutcomeSpace

# Noise lends p_min to every group. The bound allows for that by log(1 + x) <= x, which holds up
# only while the loans are small.
_MOST_LENT = 0.5


def noise_cost(p_min: float, examples: int) -> float:
    """The least that the log likelihood loses for each of `examples` that becomes noise.

    With an outcome of its own, an example has a likelihood of at least 1/N. As noise it has at most
    p_min, and handing its share to the others gains them at most a factor of e.
    """
    return -log10(p_min * e * examples.bit_count())


class OutcomeBound:
    def __init__(self, space: OutcomeSpace) -> None:
        self._space = space
        self._groups = _groups(space)

    def __call__(self, examples: int, alpha: float) -> float:
        """A score that no set of outcomes for `examples` will beat."""
        p_min = self._space.settings.p_min
        counts = [((group & examples).bit_count(), size) for group, size in self._groups]
        groups = [(n, size) for n, size in counts if n]
        noisy = (examples & ~self._space.expressible).bit_count()
        total = noisy + sum([n for n, _ in groups])
        lent = p_min * len(groups)
        if not total or lent > _MOST_LENT:
            return 0.0
        bound = total * lent + (noisy * log10(p_min * noisy / total) if noisy else 0)
        as_noise = max(noise_cost(p_min, examples), 0)
        for n, size in groups:
            bound += n * log10(n / total) - min(alpha * size, n * as_noise)
        return bound


def _groups(space: OutcomeSpace) -> list[tuple[int, int]]:
    """Each group's examples, with the fewest literals that an outcome for one of them has.

    Two changes are in one group if they cover a common example, or if their conjunction might
    cover both. The last group has the unchanged examples that no change is consistent with.
    """
    changes = [outcome for outcome in space.observed if outcome.effects]
    group = list(range(len(changes)))
    for (i, a), (j, b) in combinations(enumerate(changes), 2):
        if group[i] != group[j] and (
            a.examples & b.examples or (a.origin & b.consistent and b.origin & a.consistent)
        ):
            old = group[j]
            group = [group[i] if label == old else label for label in group]
    groups: dict[int, tuple[int, int]] = {}
    for label, outcome in zip(group, changes, strict=True):
        examples, size = groups.get(label, (0, outcome.size))
        groups[label] = (examples | outcome.origin, size)
    unchanged = space.data.everything & ~space.data.changed
    return [*groups.values(), (unchanged & ~union(outcome.consistent for outcome in changes), 0)]
