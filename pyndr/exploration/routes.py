"""The planner's search, with curiosity for its aim.

In each state the explorer may stop and make a try, which pays that state's interest. So a route
is worth the interest that it can expect, whichever way its steps turn out.
"""

from collections.abc import Callable, Sequence
from math import inf
from time import monotonic

import numpy as np

from pyndr.logic.facts import Action
from pyndr.logic.state import State
from pyndr.planning.envelope import Process, Values
from pyndr.planning.search import Choice, Node, Search, Solution
from pyndr.planning.space import Transition

# Each action's next states, with chances that sum to 1.
Moves = dict[Action, dict[State, float]]

# Two choices that no world offers: to make the most interesting try here, and to start anew.
TRY, RESTART = Action("", ("try",)), Action("", ("restart",))
# An interest shrinks by this factor for each step that it takes to get there.
_DISCOUNT = 0.95
# After so many steps, that leaves less than a twentieth.
_DEPTH = 64
# Starting a new episode costs this many steps, so it is done only when little of interest is near.
_RESTART = 5
# The search looks at so many of the nearest states, or until they have so many actions, as they
# soon do where many work. That keeps a step to some milliseconds. It has no time limit, so that
# one seed gives one result.
_MOST_STATES, _MOST_ROWS = 200, 800
# Each state that is kept has its interest worked out at every step. So the search begins afresh
# when it has this many times as much.
_KEPT = 2
# The state after a try. Those with lower numbers are the steps of a restart.
_TRIED = -1


class _Choices:
    """The dynamics of numbered states. `moves` gives None for a state that ends its episode."""

    def __init__(self, moves: Callable[[list[State]], list[Moves | None]], start: State | None):
        self.states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._moves, self._start = moves, start

    def number(self, state: State) -> int:
        if (number := self._numbers.setdefault(state, len(self.states))) == len(self.states):
            self.states.append(state)
        return number

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        real = [state for state in states if state >= 0]
        found = dict(zip(real, self._moves([self.states[x] for x in real]), strict=True))
        return [self._of(found[x]) if x >= 0 else [self._restarting(x + 1)] for x in states]

    def _of(self, moves: Moves | None) -> list[Transition]:
        own = [] if moves is None else [Transition(TRY, 0, {_TRIED: 1})]
        for action, chances in (moves or {}).items():
            own.append(Transition(action, 0, {self.number(x): p for x, p in chances.items()}))
        if self._start is not None:
            own.append(self._restarting(-_RESTART))
        return own or [Transition(RESTART, 0, {_TRIED: 1})]

    def _restarting(self, after: int) -> Transition:
        assert self._start is not None
        return Transition(RESTART, 0, {self.number(self._start) if after == _TRIED else after: 1})


class Routes(Search):
    """Without a `start`, there are no new episodes, and a dead end is worth only its own tries."""

    over, discount = 0.0, _DISCOUNT

    def __init__(
        self,
        moves: Callable[[list[State]], list[Moves | None]],
        interest: Callable[[State], float],
        start: State | None,
    ) -> None:
        self._choices, self._interest = _Choices(moves, start), interest
        self._action: Action | None = TRY
        super().__init__(self._choices, None)

    @property
    def is_crowded(self) -> bool:
        rows, states = len(self.envelope.actions), len(self.envelope.rows)
        return states > _KEPT * _MOST_STATES or rows > _KEPT * _MOST_ROWS

    def revisit(self, state: State) -> None:
        """The state has other moves now."""
        self.reopen(self._choices.number(state))

    def step(self, state: State) -> Action | None:
        """The best action, TRY or RESTART.

        To work out every interest takes most of the time, so that is not done along a route.
        """
        root = self._choices.number(state)
        if self._action == TRY or self._decide(root) == TRY:
            envelope, self._process = self.envelope, None
            for number, rows in envelope.rows.items():
                if envelope.actions[rows[0]] == TRY:
                    envelope.rewards[rows[0]] = self._pay(envelope.states[number])
            self._decide(root)
        return self._action

    def _decide(self, root: int) -> Action | None:
        self._action = self.decide(root, inf, inf, monotonic()).action
        return self._action

    def _pay(self, state: int) -> float:
        return self._interest(self._choices.states[state])

    def _assess(self, states: list[int]) -> list[Node]:
        return [Node(state, 0, state != _TRIED) for state in states]

    def _rewards(self, states: list[int], found: list[list[Transition]]) -> list[list[float]]:
        pairs = zip(states, found, strict=True)
        return [[self._pay(x) if each.action == TRY else 0 for each in own] for x, own in pairs]

    def _leaves(self, estimates: Values, left: float) -> Values:
        return estimates.copy()

    def _least(self, values: Values) -> float:
        return 0.0

    def _solve(self, process: Process, root: int, left: float, deepest: int) -> Solution:
        """A tip is left alone if even an interest of 1 there would not beat what is known."""
        distances = self.envelope.distances(root)
        near = np.argsort(distances, kind="stable")[:_MOST_STATES]
        # A tip is taken to have as many actions as this state.
        rows, usual = self.envelope.rows, self.envelope.rows[root]
        near = near[np.cumsum([len(rows.get(x, usual)) for x in near.tolist()]) <= _MOST_ROWS]
        tips = near[process.is_tip[near] & (distances[near] < _DEPTH)]
        if len(tips):
            known = self._induce(process, 0, int(distances[tips[0]]) + 1)[-1][root]
            tips = tips[_DISCOUNT ** distances[tips] > known]
        return Solution([], tips, True)

    def _choose(self, process: Process, root: int, solution: Solution) -> Choice:
        return self._best(process, self.envelope.rows[root], self._induce(process, 0, _DEPTH))
