"""pyndr's planner: grow an envelope of states and solve it, in turn, until the time is up.

This is LAO* (Hansen and Zilberstein, 2001) with the steps that are left. goals.py and returns.py
say what a tip is worth, and which tips to expand. Once none is left, the values are exact.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from math import inf
from time import monotonic, thread_time
from typing import NamedTuple

import numpy as np

from pyndr.logic.facts import Action
from pyndr.planning.envelope import LOST, OVER, ROUNDING, Envelope, Numbers, Process, Row, Values
from pyndr.planning.heuristic import OutOfTime
from pyndr.planning.space import Dynamics, Transition
from pyndr.planning.sparse_sampling import NOISE_SCALE

# For each transition of each state: one number, or one for each of its outcomes.
Amounts = Callable[[Sequence[int], list[list[Transition]]], list[list[float | list[float]]]]

# Prolog is asked about an eighth as many states as there are, so that the envelope is solved only
# some tens of times. It answers for the fewest in little more time than for one.
_GROWTH, _FEWEST, _MOST = 8, 6, 256
# An envelope with more states or transitions, some hundreds of megabytes, grows no more.
_MOST_STATES, _MOST_TRANSITIONS = 300_000, 4_000_000
# The tables of one solution have at most so many values, and look at most so many steps ahead.
_MOST_VALUES, DEEPEST = 10_000_000, 2048
# Solving may take this share of the time limit. Beyond it, the search looks less far ahead.
_SOLVING = 1 / 3
# To estimate the next states of the first one may take so many seconds beyond the limit, since a
# decision is *blind* without that: it sees only which of them are goals or endings.
_OVERTIME = 0.03


class Node(NamedTuple):
    """`core` stands for all states that are as good. Unless it `is_tip`, nothing follows it."""

    core: int
    estimate: float
    is_tip: bool


class Solution(NamedTuple):
    """The tables of `Process.induce`, and the tips to expand next, the most urgent first."""

    tables: list[Values]
    tips: Numbers
    converged: bool


class Choice(NamedTuple):
    action: Action | None
    value: float
    converged: bool = True
    is_dead_end: bool = False


class Search(ABC):
    """It keeps its envelope from one decision to the next.

    `ends` gives the chance that a step ends the episode, where its next state does not show that.
    """

    # The estimate of a state in which the episode is over.
    over: float
    discount = 1.0

    def __init__(self, dynamics: Dynamics, ends: Amounts | None) -> None:
        self._dynamics, self._ends = dynamics, ends
        self._nodes: dict[int, Node] = {}
        # The seconds that it takes to expand one state, and for one step of a solution.
        self._each = self._sweep = 0.0
        self._deadline, self._is_blind = inf, False
        self.forget()

    @abstractmethod
    def _assess(self, states: list[int]) -> list[Node]: ...

    @abstractmethod
    def _rewards(self, states: list[int], found: list[list[Transition]]) -> list[list[float]]: ...

    @abstractmethod
    def _leaves(self, estimates: Values, left: float) -> Values:
        """The values of states that are not looked beyond, when so many steps are `left`."""

    @abstractmethod
    def _least(self, values: Values) -> float:
        """The value of a state in which noise has done its worst."""

    @abstractmethod
    def _solve(self, process: Process, root: int, left: float, deepest: int) -> Solution: ...

    @abstractmethod
    def _choose(self, process: Process, root: int, solution: Solution) -> Choice: ...

    def forget(self) -> None:
        """Begins afresh, as it has to when the dynamics have changed."""
        self.envelope = Envelope(self.over)
        self._process: Process | None = None
        if self._is_blind or len(self._nodes) > _MOST_STATES:
            self._nodes.clear()
        self._is_unwieldy = self._is_blind = False

    def core(self, state: int) -> int:
        if self._is_blind:
            self.forget()
        return self._meet([state])[0].core

    def reopen(self, core: int) -> None:
        """The state has other transitions now."""
        if (number := self.envelope.numbers.get(core)) in self.envelope.rows:
            self._expand([number])

    def decide(self, state: int, left: float, seconds: float, began: float) -> Choice:
        """The best action that is found within `seconds` of the time `began`."""
        if self._is_unwieldy:
            self.forget()
        root, deadline = self._add(*self._meet([state])), began + seconds
        if self.envelope.is_tip[root] and not self._expands([root], deadline + _OVERTIME):
            self._is_blind = self._is_unwieldy = True
            self._expand([root])
        while True:
            clock, effort = monotonic(), thread_time()
            process = self._process = self._process or Process(self.envelope, self.discount)
            size = len(process.estimates)
            affordable = min(_SOLVING * seconds / (self._sweep or ROUNDING), _MOST_VALUES / size)
            solution = self._solve(process, root, left, max(int(min(affordable, DEEPEST)), 1))
            is_full = size > _MOST_STATES or len(self.envelope.targets) > _MOST_TRANSITIONS
            is_slow = thread_time() - effort > seconds / 4 and size > _MOST
            # The next solution will take as long as this one.
            end = deadline - (monotonic() - clock)
            room = max(end - monotonic(), 0)
            batch = min(max(len(self.envelope.rows) // _GROWTH, _FEWEST), _MOST)
            # One slow batch must not keep every later decision from trying.
            fitting = max(room / (self._each or ROUNDING), room > seconds / 2)
            tips = solution.tips[: int(min(batch, fitting))].tolist()
            if is_full or not tips or not self._expands(tips, end):
                self._is_unwieldy |= not solution.converged and (is_full or is_slow)
                return self._choose(process, root, solution)

    def _expands(self, tips: list[int], deadline: float) -> bool:
        """A batch is sized to end in time. False if it does not, and is given up."""
        self._deadline = deadline
        try:
            self._expand(tips)
        except OutOfTime:
            return False
        finally:
            self._deadline = inf
        return True

    def _induce(self, process: Process, base: float, depth: int) -> list[Values]:
        clock, new = monotonic(), depth + 1 - process.induced(base)
        tables = process.induce(base, depth, self._leaves, self._least)
        if new > 0:
            self._sweep = (monotonic() - clock) / new
        return tables

    def _best(self, process: Process, rows: Sequence[int], tables: list[Values]) -> Choice:
        """Of equally good rows, the one is taken that would be best if fewer steps were left."""
        qualities = process.qualities(tables[-2])[rows]
        tied = np.array(rows)[qualities >= qualities.max() - ROUNDING]
        sooner = process.qualities(np.mean(tables[:-1], axis=0))[tied] if tied[1:].size else tied
        return Choice(self.envelope.actions[tied[np.argmax(sooner)]], float(qualities.max()))

    def _meet(self, states: list[int]) -> list[Node]:
        if new := [state for state in states if state not in self._nodes]:
            self._nodes.update(zip(new, self._assess(new), strict=True))
        return [self._nodes[state] for state in states]

    def _add(self, node: Node) -> int:
        if node.core not in self.envelope.numbers:
            self._process = None
        return self.envelope.add(*node)

    def _expand(self, tips: list[int]) -> None:
        clock, states = monotonic(), [self.envelope.states[tip] for tip in tips]
        found = self._dynamics.transitions(states)
        met = list({after: None for own in found for each in own for after in each.outcomes})
        numbers = dict(zip(met, map(self._add, self._meet(met)), strict=True))
        ends = self._ends(states, found) if self._ends else [[0.0] * len(own) for own in found]
        for tip, *own in zip(tips, found, self._rewards(states, found), ends, strict=True):
            rows = (self._row(tip, numbers, *each) for each in zip(*own, strict=True))
            self.envelope.expand(tip, rows)
        self._process = None
        self._each = (monotonic() - clock) / len(tips)

    def _row(
        self,
        tip: int,
        numbers: dict[int, int],
        transition: Transition,
        reward: float,
        ends: float | list[float],
    ) -> Row:
        """As in sparse sampling, 0.75 of noise is staying put. The rest is as bad as can be."""
        outcomes: dict[int, float] = defaultdict(float)
        each: Iterator[float] = iter(ends) if isinstance(ends, list) else repeat(ends)
        for (after, p), end in zip(transition.outcomes.items(), each, strict=False):
            number = numbers[after]
            if end > 0 and self._nodes[after].is_tip:
                outcomes[OVER] += p * min(end, 1)
                p *= 1 - min(end, 1)
            if p:
                outcomes[number] += p
        if transition.noise:
            outcomes[tip] += NOISE_SCALE * transition.noise
            outcomes[LOST] += (1 - NOISE_SCALE) * transition.noise
        return Row(transition.action, reward, outcomes)
