"""The search for the greatest return: the sum of the learned rewards over the steps that are left.

No heuristic bounds a return. So the envelope grows by whole levels, and until it is complete the
search looks equally far ahead of every action.
"""

import numpy as np

from pyndr.planning.endings import Test
from pyndr.planning.envelope import OVER, Process, Values
from pyndr.planning.payments import Payments
from pyndr.planning.search import DEEPEST, Amounts, Choice, Node, Search, Solution
from pyndr.planning.space import Dynamics, Transition

# Where the search stops looking, what a state pays is taken to last for so many steps. With one
# step, a repair that costs as much as it brings in a step would never seem to pay.
_LASTS = 4


class ReturnSearch(Search):
    over = 0.0

    def __init__(
        self,
        dynamics: Dynamics,
        ends: Amounts | None,
        payments: Payments,
        is_ending: Test,
        discount: float,
    ) -> None:
        super().__init__(dynamics, ends)
        self._payments, self._is_ending, self.discount = payments, is_ending, discount

    def _assess(self, states: list[int]) -> list[Node]:
        found = zip(states, self._payments.rates(states), self._is_ending(states), strict=True)
        return [Node(state, 0 if ends else rate, not ends) for state, rate, ends in found]

    def _rewards(self, states: list[int], found: list[list[Transition]]) -> list[list[float]]:
        paid = zip(found, self._payments.of(states, found), strict=True)
        return [list(map(_mean, transitions, amounts)) for transitions, amounts in paid]

    def _leaves(self, estimates: Values, left: float) -> Values:
        return estimates * min(left, _LASTS)

    def _least(self, values: Values) -> float:
        return float(min(values[OVER + 1 :].min(), values[OVER] if self._ends else np.inf))

    def _solve(self, process: Process, root: int, left: float, deepest: int) -> Solution:
        distances = self.envelope.distances(root)
        tips = np.flatnonzero(process.is_tip & (distances < left))
        if len(tips):
            depth = int(min(deepest, distances[tips].min()))
            tables = self._induce(process, left - depth, depth)
        else:
            # These tables serve every later decision, and each may add to them.
            depth = int(min(left, process.induced(0) + deepest, DEEPEST))
            tables = self._induce(process, 0, depth)
        return Solution(tables, tips[np.argsort(distances[tips], kind="stable")], depth == left)

    def _choose(self, process: Process, root: int, solution: Solution) -> Choice:
        if not (rows := self.envelope.rows.get(root)):
            return Choice(None, 0.0)
        return self._best(process, rows, solution.tables)._replace(converged=solution.converged)


def _mean(transition: Transition, amounts: float | list[float]) -> float:
    """Noise is taken to pay what the other outcomes do."""
    if isinstance(amounts, list):
        return float(np.average(amounts, weights=list(transition.outcomes.values())))
    return amounts
