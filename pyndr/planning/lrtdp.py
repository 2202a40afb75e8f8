"""Labelled real-time dynamic programming (Bonet and Geffner, 2003), with dead ends.

A state's value is the expected number of steps to the goal. Giving up costs DEAD_END steps, which
keeps every value finite, and makes a long, safe plan better than a short, risky one.
"""

from collections.abc import Callable, Collection, Sequence
from math import inf
from random import Random
from time import monotonic
from typing import NamedTuple

from pyndr.logic.facts import Action
from pyndr.planning.space import Dynamics, Transition
from pyndr.planning.sparse_sampling import NOISE_SCALE

DEAD_END = 1000.0
# A value has converged when a backup moves it by less than this many steps.
EPSILON = 0.01
# A trial this long may be going in circles. That is checked then, and each time its length doubles.
_LONG_TRIAL = 32
# States expanded in one question to Prolog, between looks at the clock.
_BATCH = 32


class _Attempt(NamedTuple):
    """An action, repeated until the state changes. `cost` has the tries and the risk of noise."""

    action: Action
    cost: float
    outcomes: dict[int, float]


def _attempt(state: int, transition: Transition) -> _Attempt:
    """As in sparse sampling, 0.75 of noise is staying put. The rest is a dead end."""
    onward = {after: p for after, p in transition.outcomes.items() if after != state}
    lost = (1 - NOISE_SCALE) * transition.noise
    leaves = lost + sum(onward.values())
    shares = {after: p / leaves for after, p in onward.items()}
    return _Attempt(transition.action, (1 + lost * DEAD_END) / leaves, shares)


class LRTDP:
    """`heuristic` has to give 0 wherever `goals` gives 1, and infinity only at a dead end."""

    def __init__(
        self,
        dynamics: Dynamics,
        goals: Callable[[Sequence[int]], list[float]],
        heuristic: Callable[[int], float],
        rng: Random,
    ) -> None:
        self._dynamics = dynamics
        self._goals = goals
        self._heuristic = heuristic
        self._rng = rng
        self._deadline = inf
        self.forget()

    def forget(self) -> None:
        """Begins afresh, as it has to when the dynamics have changed."""
        self._values: dict[int, float] = {}
        self._attempts: dict[int, list[_Attempt]] = {}
        self._solved: set[int] = set()

    def decide(self, state: int, seconds: float) -> tuple[Action | None, float]:
        """The best action found in time and the state's value. None at the goal or a dead end."""
        self._deadline = monotonic() + seconds
        self._meet([state])
        if self._values[state] == 0:
            return None, 0.0
        self._expand([state])
        while monotonic() < self._deadline and (unsolved := self._unsolved(state)):
            self._trial(unsolved[0])
        hopeful = [
            attempt
            for attempt in self._attempts[state]
            if any(self._values[after] < DEAD_END for after in attempt.outcomes)
        ]
        if not hopeful:
            return None, DEAD_END
        best = min(hopeful, key=self._q)
        return best.action, min(self._q(best), DEAD_END)

    def _unsolved(self, state: int) -> list[int]:
        """The states still to solve. Where giving up looks best, those include the next states,
        since even a small chance of the goal is then taken.
        """
        states = [state]
        if self._values[state] >= DEAD_END:
            states += [after for attempt in self._attempts[state] for after in attempt.outcomes]
        return [each for each in states if each not in self._solved]

    def _trial(self, state: int) -> None:
        visited: list[int] = []
        patience = _LONG_TRIAL
        while state not in self._solved and monotonic() < self._deadline:
            visited.append(state)
            self._expand([state])
            best, self._values[state] = self._greedy(state)
            if best is None:
                break
            if len(visited) == patience:
                self._escape(set(visited[patience // 2 :]))
                patience *= 2
            [state] = self._rng.choices(list(best.outcomes), list(best.outcomes.values()))
        while visited and self._check_solved(visited.pop()):
            pass

    def _check_solved(self, state: int) -> bool:
        """Labels all that the greedy policy reaches from `state`, if no value there would move."""
        if state in self._solved:
            return True
        closed: dict[int, None] = {state: None}
        frontier, converged = [state], True
        while frontier:
            batch, frontier = frontier[:_BATCH], frontier[_BATCH:]
            self._expand(batch)
            if monotonic() >= self._deadline:
                return False
            for member in batch:
                best, value = self._greedy(member)
                if abs(value - self._values[member]) > EPSILON:
                    converged = False
                elif best is not None:
                    new = [s for s in best.outcomes if s not in self._solved and s not in closed]
                    closed.update(dict.fromkeys(new))
                    frontier += new
        if converged:
            self._solved.update(closed)
        else:
            for member in reversed(closed):
                self._values[member] = self._greedy(member)[1]
        return converged

    def _escape(self, trap: set[int]) -> None:
        """Raises the values of states that a trial circles among, until a way out is as good.

        Backups would do the same, but only by one step's cost for each time around.
        """
        rise = DEAD_END
        for state in trap:
            rise = min(rise, DEAD_END - self._values[state])
            for attempt in self._attempts[state]:
                leaves = 1 - sum(p for after, p in attempt.outcomes.items() if after in trap)
                if leaves > 1e-9:
                    rise = min(rise, (self._q(attempt) - self._values[state]) / leaves)
        for state in trap if rise > 0 else ():
            self._values[state] += rise

    def _q(self, attempt: _Attempt) -> float:
        value = attempt.cost
        for after, probability in attempt.outcomes.items():
            value += probability * self._values[after]
        return value

    def _greedy(self, state: int) -> tuple[_Attempt | None, float]:
        best, least = None, DEAD_END
        for attempt in self._attempts[state]:
            if (value := self._q(attempt)) < least:
                best, least = attempt, value
        return best, least

    def _expand(self, states: list[int]) -> None:
        """Expands at least one of `states`, and the rest while there is time."""
        if new := [state for state in states if state not in self._attempts]:
            for state, transitions in zip(new, self._dynamics.transitions(new), strict=True):
                self._meet(
                    {after: None for transition in transitions for after in transition.outcomes}
                )
                leaving = (each for each in transitions if each.outcomes.keys() != {state})
                self._attempts[state] = [_attempt(state, each) for each in leaving]
                if monotonic() >= self._deadline:
                    return

    def _meet(self, states: Collection[int]) -> None:
        """Gives new states their first values. Goals and dead ends are solved from the start."""
        estimates = {state: self._heuristic(state) for state in states if state not in self._values}
        for state, estimate in estimates.items():
            if estimate == inf:
                self._values[state] = DEAD_END
                self._solved.add(state)
            else:
                self._values[state] = min(max(estimate, 1.0), DEAD_END / 2)
        near = [state for state, estimate in estimates.items() if estimate == 0]
        for state, reached in zip(near, self._goals(near), strict=True):
            if reached:
                self._values[state] = 0.0
                self._solved.add(state)
