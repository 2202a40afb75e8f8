"""The *envelope*: the states that a search has met, and their values by backward induction.

A state is a *tip* until it is expanded, and then has a *row* for each of its actions.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyndr.logic.facts import Action

Values = NDArray[np.float64]
Numbers = NDArray[np.intp]
Leaves = Callable[[Values, float], Values]
Least = Callable[[Values], float]
# The numbers of two states that have no facts. In one, noise has done its worst. In the other, a
# step has ended the episode.
LOST, OVER = 0, 1
# Values that differ by less than this are equal.
ROUNDING = 1e-9


class Row(NamedTuple):
    """An action, its expected reward, and the probability of each next state by its number."""

    action: Action
    reward: float
    outcomes: dict[int, float]


class Envelope:
    """`estimates` has one number for each state, which the aim turns into a value."""

    def __init__(self, over: float) -> None:
        self.states: list[int] = [-1, -1]
        self.numbers: dict[int, int] = {}
        self.estimates = array("d", [over, over])
        self.is_tip = array("b", [False, False])
        self.actions: list[Action] = []
        self.rewards, self.chances = array("d"), array("d")
        self.owners, self.targets, self.ends = array("i"), array("i"), array("i", [0])
        self.rows: dict[int, range] = {}
        self._onward: dict[int, set[int]] = {}
        self._backward: dict[int, set[int]] = defaultdict(set)

    def add(self, state: int, estimate: float, is_tip: bool) -> int:
        """A state that is no tip is final: its estimate is all there is to know."""
        if state not in self.numbers:
            self.numbers[state] = len(self.states)
            self.states.append(state)
            self.estimates.append(estimate)
            self.is_tip.append(is_tip)
        return self.numbers[state]

    def expand(self, number: int, rows: Iterable[Row]) -> None:
        """The rows take the place of any that the state had."""
        first, known = len(self.actions), len(self.targets)
        for action, reward, outcomes in rows:
            self.actions.append(action)
            self.rewards.append(reward)
            self.owners.append(number)
            self.targets.extend(outcomes)
            self.chances.extend(outcomes.values())
            self.ends.append(len(self.targets))
        for row in self.rows.get(number, ()):
            self.owners[row] = LOST
        self.rows[number], self.is_tip[number] = range(first, len(self.actions)), False
        for target in self._onward.get(number, ()):
            self._backward[target].discard(number)
        self._onward[number] = set(self.targets[known:])
        for target in self._onward[number]:
            self._backward[target].add(number)

    def distances(self, root: int) -> Values:
        """The fewest steps from `root` to each state."""
        return _levels({root}, self._onward, len(self.states))

    def distances_to(self, targets: Numbers) -> Values:
        """The fewest steps from each state to one of `targets`."""
        return _levels(set(targets.tolist()), self._backward, len(self.states))


def _levels(start: set[int], links: dict[int, set[int]], size: int) -> Values:
    """Breadth-first search."""
    steps, seen, level = np.full(size, np.inf), set(start), 0
    while start:
        steps[list(start)], level = level, level + 1
        start = set[int]().union(*[links[number] for number in start if number in links]) - seen
        seen |= start
    return steps


class Process:
    """An envelope as it is at one moment, as a Markov decision process in arrays."""

    def __init__(self, envelope: Envelope, discount: float) -> None:
        self.estimates, self.is_tip = np.array(envelope.estimates), np.array(envelope.is_tip, bool)
        self._rewards, self._chances = np.array(envelope.rewards), np.array(envelope.chances)
        self._chances *= discount
        self._owners, self._targets, self._ends = (
            np.array(each, np.intp) for each in (envelope.owners, envelope.targets, envelope.ends)
        )
        # The rows of a state lie together. Those that were replaced belong to LOST.
        self._starts = np.flatnonzero(np.diff(self._owners, prepend=-1))
        self._acting = self._owners[self._starts]
        self._tables: dict[float, list[Values]] = {}

    def induce(self, base: float, depth: int, leaves: Leaves, least: Least) -> list[Values]:
        """The values of all states when `base` steps are left, one more, and so on to `depth` more.

        `leaves` gives them where nothing is looked ahead, and for the states without rows. No state
        is worth less than LOST, whose value `least` finds from the others.
        """
        tables = self._tables.get(base, [])
        self._tables = {base: tables}
        while (done := len(tables)) <= depth:
            if done > 1 and done % 16 == 0 and np.abs(tables[-1] - tables[-2]).max() < ROUNDING:
                tables += tables[-1:] * (depth + 1 - done)
                break
            values = leaves(self.estimates, base + done)
            if tables and len(self._starts):
                values[self._acting] = self._best(self.qualities(tables[-1]))
            values[LOST] = least(values)
            tables.append(np.maximum(values, values[LOST]))
        return tables[: depth + 1]

    def induced(self, base: float) -> int:
        """How many tables from `base` on are known already."""
        return len(self._tables.get(base, ()))

    def qualities(self, values: Values) -> Values:
        """The value of each row, given those of the next states."""
        terms = values.take(self._targets)
        terms *= self._chances
        return np.asarray(self._rewards + np.add.reduceat(terms, self._ends[:-1]))

    def _best(self, qualities: Values) -> Values:
        return np.asarray(np.maximum.reduceat(qualities, self._starts))

    def follow(self, root: int, tables: list[Values]) -> tuple[Values, list[float]]:
        """The best actions' chance of meeting each tip, and of still going on after each step."""
        size, rows = len(self.estimates), np.arange(len(self._owners))
        here, met, best, going = np.zeros(size), np.zeros(size), np.zeros(size), [1.0]
        here[root], widths = 1, np.diff(self._ends)
        for values in reversed(tables[:-1]):
            qualities = self.qualities(values)
            best[self._acting] = self._best(qualities)
            firsts = np.where(qualities >= best[self._owners], rows, len(rows) - 1)
            taken = np.zeros(len(rows))
            taken[np.minimum.reduceat(firsts, self._starts)] = here[self._acting]
            here[:] = np.bincount(self._targets, taken.repeat(widths) * self._chances, size)
            # Where nothing beats giving up, the run is as good as over.
            here[(values <= values[LOST]) & ~self.is_tip] = 0
            met += here
            going.append(float(here[self._acting].sum()))
            if going[-1] < ROUNDING:
                break
        return met * self.is_tip, going
