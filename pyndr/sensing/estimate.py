"""The error rates and the true values of facts, by expectation maximisation and without rules.

Each context has a *table*: how likely a fact is to stay false, to become true, to become false and
to stay true. A cell is kept only if errors cannot explain it. Each track is a hidden Markov chain.
"""

from itertools import product

import numpy as np

from pyndr.logic.sensor import Sensor
from pyndr.sensing.contexts import contexts
from pyndr.sensing.readings import FALSE, TRUE, UNKNOWN, Array, Readings

_ROUNDS, _FITS = 8, 12
# What a table rules out keeps this chance, so that no reading is impossible.
_NEVER = 1e-5
# A change has to be commoner than this many times the errors would make it, since rates are inexact.
_MARGIN = 1.5
# A predicate's rates start from those of all predicates, as if it had so many readings of them.
_POOLED = 20
# The cells that a table may have. The cell 2x + y is that a fact goes from x to y.
_SUPPORTS = np.array(list(product([0, 1], repeat=4))[1:])
_BEFORE, _AFTER = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])
# The price in nats of a table in which a fact may change or not, and of each kind of change.
_CHANCY, _CHANGE = 2.0, 1.0


class Estimate:
    """`posterior` has the chances of each row's four cells, and `prior` those of its table.

    `evidence` has the log odds for its fact being true before and after the step, from readings.
    """

    def __init__(self, readings: Readings, may_err: bool, may_fail: bool = True) -> None:
        self.readings, self._context = readings, contexts(readings)
        values, self._size = readings.values, int(self._context.max(initial=-1)) + 1
        # A fact that no reading in its context ever shows is taken to have no sensor.
        self._is_read = self._summed((values == TRUE).any(axis=1))[self._context] > 0
        self._rates = np.full((len(readings.names), 2), _NEVER)
        if may_err:
            self._rates[:] = self._first_rates()[:, None]
        self._shares = self._by_name(values[:, 0] == TRUE, 1) / self._by_name(
            values[:, 0] != UNKNOWN, 2
        )
        self.prior = np.tile([0.45, 0.05, 0.05, 0.45], (len(values), 1))
        for _ in range(_ROUNDS if len(readings.later) else _ROUNDS // 2):
            self.prior = self._tables(self._evidence(_MARGIN))[self._context]
            self.evidence = self._evidence(1)
            self.posterior = _normal(self.prior * _likelihoods(self.evidence))
            self._count(may_err)
        if may_fail:
            # In any context, an action may do nothing.
            supports = _SUPPORTS[_SUPPORTS[:, [0, 3]].all(axis=1)]
            self.prior = self._tables(self._evidence(_MARGIN), supports)[self._context]
            self.evidence = self._evidence(1)
            self.posterior = _normal(self.prior * _likelihoods(self.evidence))

    def sensors(self) -> list[Sensor]:
        figures = np.column_stack([self._rates, self._shares]).round(4).tolist()
        return [
            Sensor(name, *each) for name, each in zip(self.readings.names, figures, strict=True)
        ]

    def _summed(self, amounts: Array) -> Array:
        return np.bincount(self._context, self.readings.weight * amounts, self._size)

    def _by_name(self, amounts: Array, more: float = 0) -> Array:
        weights = self.readings.weight * self._is_read * amounts
        return np.bincount(self.readings.name, weights, len(self._rates)) + more

    def _first_rates(self) -> Array:
        """Errors make a fact seem to change both ways. In most contexts nothing else does."""
        values, names = self.readings.values, self.readings.name
        known = self._summed((values != UNKNOWN).all(axis=1))
        ways = [self._summed((values == way).all(axis=1)) for way in ([FALSE, TRUE], [TRUE, FALSE])]
        # The rarer way is allowed its luck.
        seeming = np.minimum(sum(ways) / 2, np.minimum(*ways) + np.sqrt(np.minimum(*ways)))
        shares, shown = (
            (seeming / np.maximum(known, 1))[self._context],
            (values == TRUE).any(axis=1),
        )
        found = []
        for name in range(len(self._rates)):
            own = shares[(names == name) & shown]
            found.append(np.median(own) if len(own) else 0)
        return np.asarray((0.5 - np.sqrt(np.maximum(0.25 - np.array(found), 0.01))).clip(_NEVER))

    def _count(self, may_err: bool) -> None:
        """The shares of true facts, and the rates, that the posterior expects."""
        values, true = self.readings.values, self.posterior @ np.stack([_BEFORE, _AFTER], axis=1)
        self._shares = self._by_name(true[:, 0], 1) / self._by_name(np.ones(len(true)), 2)
        if may_err:
            sides = (1 - true, TRUE), (true, FALSE)
            wrong = np.stack([self._by_name((p * (values == x)).sum(axis=1)) for p, x in sides], 1)
            read = np.stack(
                [self._by_name((p * (values != UNKNOWN)).sum(axis=1)) for p, _ in sides], 1
            )
            pooled = wrong.sum(axis=0) / np.maximum(read.sum(axis=0), 1)
            self._rates = ((wrong + _POOLED * pooled) / (read + _POOLED)).clip(_NEVER, 0.49)

    def _evidence(self, margin: float) -> Array:
        """The forward-backward algorithm. A row's evidence leaves out its own table."""
        readings = self.readings
        odds = self._rates / (1 - self._rates) * margin
        false, missed = np.minimum(odds / (1 + odds), np.maximum(self._rates, 0.25)).T
        said = np.log(
            np.stack([missed / (1 - false), (1 - missed) / false, np.ones_like(false)], 1)
        )
        evidence = said[readings.name[:, None], readings.values]
        evidence[~self._is_read[:, None] & (readings.values == FALSE)] = np.log(_NEVER)
        if not readings.later:
            return evidence
        tables = self.prior.reshape(-1, 2, 2)
        starts = tables.sum(axis=2, keepdims=True)
        is_possible = starts > 4 * _NEVER
        moves = np.where(is_possible, tables / starts, np.eye(2) + _NEVER)
        base = _logit(self._shares)[readings.name]
        forward, backward = evidence[:, 0] + base, evidence[:, 1].copy()
        for rows in readings.later:
            last = readings.previous[rows]
            forward[rows] = evidence[rows, 0] + _through(
                moves[last].transpose(0, 2, 1), forward[last]
            )
        for rows in reversed(readings.later):
            backward[readings.previous[rows]] += _through(moves[rows], backward[rows])
        return np.stack([forward - base, backward], axis=1)

    def _tables(self, evidence: Array, supports: Array = _SUPPORTS) -> Array:
        """For each context, the table with the shortest description of its evidence."""
        steps = np.rint(evidence.clip(-12, 12) * 4).astype(np.int64) + 50
        keys, inverse = np.unique(
            (self._context * 101 + steps[:, 0]) * 101 + steps[:, 1], return_inverse=True
        )
        weights, context = np.bincount(inverse, self.readings.weight), keys // 101**2
        likelihoods = _likelihoods((np.stack([keys // 101 % 101, keys % 101], axis=1) - 50) / 4)
        firsts = np.searchsorted(context, np.arange(self._size))
        sizes = np.add.reduceat(weights, firsts)
        best, least = np.zeros((self._size, 4)), np.full(self._size, np.inf)
        for support in supports:
            tables = np.tile(support / support.sum(), (self._size, 1))
            for _ in range(_FITS if support.sum() > 1 else 0):
                shares = _normal(tables[context] * likelihoods) * weights[:, None]
                tables = _normal(np.add.reduceat(shares, firsts) + support / 4)
            tables = tables + _NEVER
            length = -np.add.reduceat(
                weights * np.log((tables[context] * likelihoods).sum(axis=1)), firsts
            )
            length += (support.sum() - 1) * np.log(sizes + 1) / 2 + _CHANGE * support[1:3].sum()
            length += _CHANCY * support.reshape(2, 2).all(axis=1).sum()
            best[length < least], least = tables[length < least], np.minimum(length, least)
        return best


def _likelihoods(evidence: Array) -> Array:
    return _normal(np.exp(evidence[:, :1] * _BEFORE + evidence[:, 1:] * _AFTER))


def _normal(weights: Array) -> Array:
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _logit(chances: Array) -> Array:
    return np.asarray(np.log(chances / (1 - chances)))


def _through(moves: Array, log_odds: Array) -> Array:
    """The log odds at one end of a step, given those at the other."""
    weights = moves[:, :, 0] + moves[:, :, 1] * np.exp(log_odds)[:, None]
    return np.asarray(np.log(weights[:, 1] / weights[:, 0]))
