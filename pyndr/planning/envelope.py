"""The *envelope*: the states that a search has met, and their values by backward induction.

A state is a *tip* until it is expanded, and then has a *row* for each of its actions.
"""

from array import array
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pyndr.logic.facts import Action

Values = NDArray[np.float64]
Numbers = NDArray[np.intp]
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
        first = len(self.actions)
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


class Process:
    """An envelope as it is at one moment, as a Markov decision process in arrays."""

    def __init__(self, envelope: Envelope, discount: float) -> None:
        self.estimates, self.is_tip = np.array(envelope.estimates), np.array(envelope.is_tip, bool)
        size, owners = len(self.estimates), np.array(envelope.owners, np.intp)
        chances, targets, ends = map(np.array, (envelope.chances, envelope.targets, envelope.ends))
        self._law = csr_array((discount * chances, targets, ends), shape=(len(owners), size))
        self._rewards = np.array(envelope.rewards)
        # The rows of a state lie together. Those that were replaced belong to LOST.
        self._starts = np.flatnonzero(np.diff(owners, prepend=-1))
        self._owners, self._acting = owners, owners[self._starts]
        choices = (owners != LOST) * 1.0, (owners, np.arange(len(owners)))
        self._graph = csr_array(choices, shape=(size, len(owners))) @ self._law

    def distances(self, root: int) -> Values:
        """The fewest steps from `root` to each state."""
        return np.asarray(dijkstra(self._graph, indices=root, unweighted=True))

    def leading_to(self, targets: Numbers) -> NDArray[np.bool_]:
        """Whether each state has a way to one of `targets`."""
        steps = dijkstra(self._graph.T, indices=targets, unweighted=True, min_only=True)
        return np.asarray(np.isfinite(steps))

    def induce(self, leaves: Iterable[Values], least: Callable[[Values], float]) -> list[Values]:
        """The values of all states with no step to look ahead, with one, with two and so on.

        `leaves` gives them for the states without rows. No state is worth less than LOST, whose
        value `least` finds from the others. It stops early if the values no longer change.
        """
        tables: list[Values] = []
        for values in leaves:
            if tables and len(self._starts):
                values[self._acting] = self._best(self.qualities(tables[-1]))
            values[LOST] = least(values)
            tables.append(np.maximum(values, values[LOST]))
            if len(tables) % 16 == 0 and np.abs(tables[-1] - tables[-2]).max() < ROUNDING:
                break
        return tables

    def qualities(self, values: Values) -> Values:
        """The value of each row, given those of the next states."""
        return np.asarray(self._rewards + self._law @ values)

    def _best(self, qualities: Values) -> Values:
        return np.asarray(np.maximum.reduceat(qualities, self._starts))

    def follow(self, root: int, tables: list[Values]) -> tuple[Values, list[float]]:
        """The best actions' chance of meeting each tip, and of still going on after each step."""
        size, rows = len(self.estimates), np.arange(len(self._owners))
        here, met, best, going = np.zeros(size), np.zeros(size), np.zeros(size), [1.0]
        here[root], backward = 1, self._law.T
        for values in reversed(tables[:-1]):
            qualities = self.qualities(values)
            best[self._acting] = self._best(qualities)
            firsts = np.where(qualities >= best[self._owners], rows, len(rows) - 1)
            taken = np.zeros(len(rows))
            taken[np.minimum.reduceat(firsts, self._starts)] = here[self._acting]
            here = backward @ taken
            # Where nothing beats giving up, the run is as good as over.
            here[(values <= values[LOST]) & ~self.is_tip] = 0
            met += here
            going.append(float(here[self._acting].sum()))
            if going[-1] < ROUNDING:
                break
        return met * self.is_tip, going
