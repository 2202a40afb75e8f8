"""The search for a goal.

Each step costs 1. Not to reach the goal in time costs DEAD_END more, and all the steps. That keeps
every value finite, and makes a long, safe plan better than a short, risky one.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from pyndr.planning.endings import Test
from pyndr.planning.envelope import OVER, Process, Values
from pyndr.planning.heuristic import Heuristic, blind
from pyndr.planning.search import Amounts, Choice, Node, Search, Solution
from pyndr.planning.space import Dynamics, Transition

DEAD_END = 1000.0
# A relaxed plan may shrink by only a third of a step for each real one, as when an obstacle is put
# aside. Without this factor the search would then prefer whatever it has not looked at yet.
WEIGHT = 3
# A tip whose relaxed plan has so many steps more than are left is taken to fail half of the time.
_LATE = 10
# With no step left, it keeps this share of that chance. So it is better to end near the goal.
_GRACE = 1e-5
# The search has converged when the best actions are this unlikely to leave the envelope.
_NEGLIGIBLE = 1e-6
# Or, where there are no tips, when one more step of lookahead changes the value by less than this.
_SETTLED = 0.01
# Up to so many states are listed even then, since the heuristic may overestimate.
_FEW = 5000
# It looks at least so many steps ahead, and twice as many while that does not show the end.
_SHALLOWEST = 16


class GoalSearch(Search):
    """`may_open` says whether the world may offer ways that the transitions do not show.

    If it `can_wait`, one may open while nothing is done.
    """

    over = inf

    def __init__(
        self,
        dynamics: Dynamics,
        heuristic: Heuristic,
        is_goal: Test,
        is_ending: Test,
        ends: Amounts | None = None,
        may_open: Callable[[], bool] = lambda: False,
        can_wait: bool = False,
    ) -> None:
        super().__init__(dynamics, ends)
        self._heuristic, self._is_goal, self._is_ending = heuristic, is_goal, is_ending
        self._may_open, self._can_wait, self._depth = may_open, can_wait, _SHALLOWEST

    def _assess(self, states: list[int]) -> list[Node]:
        estimates = (blind if self._is_blind else self._heuristic)(states, self._deadline)
        near = [state for state, (_, steps) in zip(states, estimates, strict=True) if steps == 0]
        goals = {state for state, holds in zip(near, self._is_goal(near), strict=True) if holds}
        nodes, endings = [], self._is_ending(states)
        for state, (core, steps), ends in zip(states, estimates, endings, strict=True):
            if state in goals:
                nodes.append(Node(core, 0, False))
            elif ends or steps == inf:
                nodes.append(Node(core, inf, False))
            else:
                # However far the goal is, a state that may lead there beats a dead end.
                steps = max(WEIGHT * steps, 1)
                capped = DEAD_END * steps / (steps + DEAD_END / 4)
                nodes.append(Node(core, min(steps, capped), True))
        return nodes

    def _rewards(self, states: list[int], found: list[list[Transition]]) -> list[list[float]]:
        return [[-1.0] * len(own) for own in found]

    def _leaves(self, estimates: Values, left: float) -> Values:
        if left == inf:
            return -np.minimum(estimates, DEAD_END)
        success = _LATE / (_LATE + np.maximum(estimates / WEIGHT - left, 0))
        if not left:
            success[estimates > 0] *= _GRACE
        failure = DEAD_END + left
        return np.asarray(success * (failure - np.minimum(estimates, DEAD_END)) - failure)

    def _least(self, values: Values) -> float:
        return float(values[OVER])

    def _solve(self, process: Process, root: int, left: float, deepest: int) -> Solution:
        hopes = np.flatnonzero(process.is_tip | (process.estimates == 0))
        process.estimates[self.envelope.distances_to(hopes) == inf] = inf
        none, distances = hopes[:0], self.envelope.distances(root)
        if not 0 < process.estimates[root] < inf:
            return Solution([], none, True)
        tips = np.flatnonzero(process.is_tip & (distances < left))
        most = int(min(left, deepest))
        if not len(tips):
            *_, before, last = tables = self._induce(process, left - most, most)
            return Solution(tables, none, most == left or abs(last - before)[root] < _SETTLED)
        # To follow the best actions takes twice as long as to find them.
        most = int(min(left, max(deepest // 4, _SHALLOWEST)))
        depth = min(self._depth, most)
        while True:
            met, going = process.follow(root, tables := self._induce(process, left - depth, depth))
            if (is_whole := going[-1] < _NEGLIGIBLE or depth == left) or depth == most:
                break
            depth = min(2 * depth, most)
        self._depth = max(2 * sum(chance >= _NEGLIGIBLE for chance in going), _SHALLOWEST)
        is_open = met[tips].sum() >= _NEGLIGIBLE
        if is_whole and not is_open:
            # A tip that is farther than the best way is long cannot make that shorter.
            tips = tips[distances[tips] < -tables[-1][root]] if len(distances) < _FEW else none
        order = np.lexsort((distances[tips] + process.estimates[tips], -met[tips]))
        return Solution(tables, tips[order], is_whole and not is_open)

    def _choose(self, process: Process, root: int, solution: Solution) -> Choice:
        rows = self.envelope.rows.get(root, range(0))
        if not solution.tables:
            estimate = self.envelope.estimates[root]
            return self._wait(process, rows, estimate) if estimate else Choice(None, 0.0)
        # Even a small chance of the goal is taken, although to give up would cost less.
        hopes = process.qualities((process.estimates < inf).astype(float)) + 1
        action, value, *_ = self._best(process, [x for x in rows if hopes[x] > 0], solution.tables)
        return Choice(action, min(-value, DEAD_END), solution.converged)

    def _wait(self, process: Process, rows: range, estimate: float) -> Choice:
        """No way is known. If one may open, it goes as near to the goal as it can, and waits."""
        if estimate == inf or not self._may_open():
            return Choice(None, DEAD_END, is_dead_end=True)
        nearness = (
            process.qualities(-np.array(self.envelope.estimates, float).clip(0, DEAD_END)) + 1
        )
        best = max(rows, key=nearness.__getitem__, default=None)
        if best is None or (self._can_wait and nearness[best] <= -estimate):
            return Choice(None, DEAD_END)
        return Choice(self.envelope.actions[best], DEAD_END)
