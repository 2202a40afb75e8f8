"""Sparse sampling (section 6; Kearns, Mansour and Ng, 2002)."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from random import Random

from pyndr.logic.facts import Action
from pyndr.planning.space import Dynamics, Transition

# The paper's guess: the state after noise has this share of the value of the state before it.
NOISE_SCALE = 0.75
# The best-looking rule is often one that was lucky in few examples. So pyndr's planner treats each
# rule as if it had also seen this many examples in which nothing changed.
DOUBT = 2
# An action has to beat doing nothing by this share of its value, which is more than rounding.
_MARGIN = 1e-12
# With more states than this, some hundreds of megabytes, the tree is begun afresh.
_MOST_KEPT = 200_000

# Cuts a transition down to at most so many next states.
Sample = Callable[[Transition, int, Random], Transition]


def sparse_sampling(tree: "Tree", state: int, depth: int) -> tuple[Action | None, float]:
    """The best first of `depth` actions, and the state's value. None is doing nothing."""
    if tree.pays_once and not tree.samples[state]:
        return None, tree.values(0)[state]
    value_of = tree.values(depth - 1)
    best, most = None, value_of[state]
    staying = most
    if tree.moves_on and tree.samples[state]:
        most, staying = -inf, min(staying, _waiting_value(tree.samples[state], value_of))
    for action, noise, samples, examples in tree.samples[state]:
        value = noise * noise_value(staying)
        for next_state, share in samples.items():
            value += share * value_of[next_state]
        if examples is not None and tree.doubt:
            value += (staying - value) * tree.doubt / (examples + tree.doubt)
        if value > most + _MARGIN * abs(staying):
            best, most = action, value
    return best, tree.values(0)[state] + tree.discount * most


def _waiting_value(transitions: list[Transition], value_of: dict[int, float]) -> float:
    """The most that noise or a doubted rule is worth where the world moves on.

    It is the value of the best action that is not doubted. Otherwise an action that may fail would
    look like a way to stop the world.
    """
    trusted = [each for each in transitions if each.examples is None] or transitions
    return max(
        sum(share * value_of[after] for after, share in each.outcomes.items()) / (1 - each.noise)
        for each in trusted
    )


def noise_value(staying: float) -> float:
    """A quarter less than the value of staying put, also when that value is negative."""
    return staying - (1 - NOISE_SCALE) * abs(staying)


@dataclass
class Tree:
    """The samples and values so far. Equal states are one node, kept from decision to decision.

    If the world `moves_on` by itself, doing nothing is no way to stay in a state. If it
    `pays_once`, a state in which the episode ends earns its reward once, not at each later step.
    """

    dynamics: Dynamics
    rewards: Callable[[Sequence[int]], list[float]]
    width: int
    discount: float
    rng: Random
    sample: Sample
    doubt: float
    moves_on: bool = False
    pays_once: bool = False

    def __post_init__(self) -> None:
        self.samples: dict[int, list[Transition]] = {}
        self._values: dict[int, _Values] = {}

    def decide(self, state: int, depth: int) -> tuple[Action | None, float]:
        if len(self.values(0)) > _MOST_KEPT:
            self.__post_init__()
        self._grow([state], depth)
        return sparse_sampling(self, state, depth)

    def values(self, depth: int) -> dict[int, float]:
        """The states' values with `depth` actions to come. With none, they are the rewards."""
        if depth not in self._values:
            self._values[depth] = _Values(self, depth)
        return self._values[depth]

    def _grow(self, frontier: list[int], depth: int) -> None:
        """Samples a level at a time, so that Prolog is asked once for all of its states."""
        for level in range(depth, 0, -1):
            known = self.values(level)
            states = [state for state in frontier if state not in known]
            if new := [state for state in states if state not in self.samples]:
                for state, transitions in zip(new, self.dynamics.transitions(new), strict=True):
                    self.samples[state] = [
                        self.sample(t, self.width, self.rng) for t in transitions
                    ]
            children = dict.fromkeys(states, 0.0)
            for state in states:
                for transition in self.samples[state]:
                    children.update(transition.outcomes)
            frontier = list(children)
        if leaves := [state for state in frontier if state not in self.values(0)]:
            self.values(0).update(zip(leaves, self.rewards(leaves), strict=True))


def independent_sample(transition: Transition, width: int, rng: Random) -> Transition:
    """The paper's sample: `width` independent draws, which weigh the same."""
    outcomes = transition.outcomes
    drawn = Counter(rng.choices(list(outcomes), list(outcomes.values()), k=width))
    share = (1 - transition.noise) / width
    return transition._replace(outcomes={after: n * share for after, n in drawn.items()})


def weighted_sample(transition: Transition, width: int, rng: Random) -> Transition:
    """All next states with their exact probabilities, unless there are more than `width`."""
    if len(transition.outcomes) <= width:
        return transition
    return transition._replace(outcomes=resample(transition.outcomes, width, rng))


def resample(outcomes: dict[int, float], width: int, rng: Random) -> dict[int, float]:
    """Cuts `outcomes` down to `width` next states, each with its own probability on average.

    The best of many actions is often the one with the luckiest draws. So, as in a particle
    filter, likely states keep their exact weights and the rest are drawn at even steps.
    """
    rest = sorted(outcomes, key=outcomes.__getitem__)
    kept: dict[int, float] = {}
    mass = sum(outcomes.values())
    while len(kept) < width - 1 and outcomes[rest[-1]] >= mass / (width - len(kept)):
        likeliest = rest.pop()
        kept[likeliest] = outcomes[likeliest]
        mass -= outcomes[likeliest]
    step = mass / (width - len(kept))
    ahead = rng.random() * step
    for after in rest:
        ahead -= outcomes[after]
        if ahead < 0 < width - len(kept):
            kept[after] = step
            ahead += step
    return kept


class _Values(dict[int, float]):
    """Calls `sparse_sampling` for a state that it does not have yet."""

    def __init__(self, tree: Tree, depth: int) -> None:
        self._tree, self._depth = tree, depth

    def __missing__(self, state: int) -> float:
        value = self[state] = sparse_sampling(self._tree, state, self._depth)[1]
        return value
