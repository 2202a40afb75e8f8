"""Sparse sampling (section 6; Kearns, Mansour and Ng, 2002).

The tree is built a level at a time, so that each frontier is one question to Prolog. Equal states
are one node, and nodes are kept from one decision to the next.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from random import Random

from pyndr.logic.facts import Action
from pyndr.planning.space import Dynamics, Move

NOISE_SCALE = 0.75
# The best-looking rule is often a small one that was lucky, so each counts as if it had also seen
# this many examples in which nothing changed.
_DOUBT = 2
_MOST_KEPT = 200_000


def noise_value(staying: float) -> float:
    """0.75 of the value of staying put. A negative value loses as much, or noise would pay."""
    return staying - (1 - NOISE_SCALE) * abs(staying)


class SparseSampling:
    def __init__(
        self,
        dynamics: Dynamics,
        rewards: Callable[[Sequence[int]], list[float]],
        width: int,
        discount: float,
        rng: Random,
    ) -> None:
        self._dynamics = dynamics
        self._rewards = rewards
        self._width = width
        self._discount = discount
        self._rng = rng
        self._moves: dict[int, list[Move]] = {}
        # For each number of actions still to come, the states' values. With none it is the reward.
        self._values: dict[int, dict[int, float]] = defaultdict(dict)

    def decide(self, state: int, depth: int) -> tuple[Action | None, float]:
        """The best first of `depth` actions, and the state's value. None is doing nothing."""
        if len(self._values[0]) > _MOST_KEPT:
            self._moves.clear()
            self._values.clear()
        self._evaluate([state], depth)
        return self._best(state, self._values[depth - 1])[0], self._values[depth][state]

    def _evaluate(self, frontier: Iterable[int], depth: int) -> None:
        values = self._values[depth]
        states = [state for state in frontier if state not in values]
        if not states:
            return
        if depth == 0:
            values.update(zip(states, self._rewards(states), strict=True))
            return
        self._expand([state for state in states if state not in self._moves])
        children = dict.fromkeys(states, 0.0)
        for state in states:
            for move in self._moves[state]:
                children.update(move.outcomes)
        self._evaluate(children, depth - 1)
        rewards, later = self._values[0], self._values[depth - 1]
        for state in states:
            values[state] = rewards[state] + self._discount * self._best(state, later)[1]

    def _best(self, state: int, later: dict[int, float]) -> tuple[Action | None, float]:
        """An action has to beat doing nothing by more than rounding."""
        best, most = None, (staying := later[state])
        noisy, margin = noise_value(most), 1e-12 * abs(most)
        for action, noise, outcomes, examples in self._moves[state]:
            value = noise * noisy
            for after, probability in outcomes.items():
                value += probability * later[after]
            if examples is not None:
                value += (staying - value) * _DOUBT / (examples + _DOUBT)
            if value > most + margin:
                best, most = action, value
        return best, most

    def _expand(self, states: list[int]) -> None:
        if states:
            for state, moves in zip(states, self._dynamics.moves(states), strict=True):
                self._moves[state] = [
                    move if len(move.outcomes) <= self._width else self._sampled(move)
                    for move in moves
                ]

    def _sampled(self, move: Move) -> Move:
        """`width` draws. With no more next states than that, sampling would only add error."""
        drawn = self._rng.choices(list(move.outcomes), list(move.outcomes.values()), k=self._width)
        share = (1 - move.noise) / self._width
        return move._replace(outcomes={after: n * share for after, n in Counter(drawn).items()})
