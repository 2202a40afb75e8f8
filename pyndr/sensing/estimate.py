"""The error rates and the true values of facts, by expectation maximisation and without rules.

Each track is a hidden Markov chain, whose steps follow the tables of their contexts.
"""

import numpy as np

from pyndr.logic.sensor import Sensor
from pyndr.sensing.contexts import contexts, patterns
from pyndr.sensing.readings import FALSE, TRUE, UNKNOWN, Array, Readings
from pyndr.sensing.tables import (
    AFTER,
    ANY,
    BEFORE,
    CERTAIN,
    FALLIBLE,
    NEVER,
    Forms,
    Tables,
    fit_tables,
    likelihoods,
    normal,
)

# Evidence takes some rounds to spread along the tracks. Separate examples need half as many.
_ROUNDS = 8
# A change has to be this many times as common as errors would make it, since rates are inexact.
_MARGIN = 1.5
# A predicate's rates start from those of all predicates, as if it had so many readings of them.
_POOLED = 100
# At first, a fact that is not about the action's arguments is taken to change with this chance.
_STRAY = 0.001
# A shorter track cannot tell a fact without a sensor from one that was never misread.
_LONG = 3
# Where actions are certain, it takes so many nats to believe they reach beyond their arguments.
_BEYOND = 30


class Estimate:
    """`posterior` has the chances of each row's four cells, and `prior` those of its table.

    `evidence` has the log odds for its fact being true before and after the step, from readings.
    If actions are `certain`, as in trajectories, a context is just a pattern of arguments.
    """

    def __init__(self, readings: Readings, may_err: bool, certain: bool = False) -> None:
        self.readings, values = readings, readings.values
        self.posterior: Array
        context, is_about = patterns(readings)
        context = context if certain else contexts(readings, context)
        self._context = np.unique(context, return_inverse=True)[1]
        shown = (values == TRUE).any(axis=1)
        # Facts that never read true may have no sensor: all of a context, or those of a long track.
        lengths = np.bincount(readings.track, (values != UNKNOWN).mean(axis=1))[readings.track]
        is_silent = np.bincount(readings.track, shown)[readings.track] == 0
        self._lengths, self._is_silent = lengths * (lengths >= _LONG), is_silent
        self._is_read = np.bincount(self._context, shown)[self._context] > 0
        self._sensed = self._is_read * (1.0 - is_silent * (lengths >= _LONG))
        self._rates = np.full((len(readings.names), 2), NEVER)
        if may_err:
            self._rates[:] = self._first_rates()[:, None]
        known = values[:, 0] != UNKNOWN
        self._shares = self._by_name(values[:, 0] == TRUE, 1) / self._by_name(known, 2)
        # At first an action may do anything to its arguments, and does little to the rest.
        share = self._shares[readings.name, None]
        anything = np.where(AFTER, share, 1 - share) / 2
        self.prior = np.where(is_about[:, None], anything, np.where(BEFORE == AFTER, 0.5, _STRAY))
        is_stray = np.bincount(self._context, is_about) == 0
        forms: Forms = dict(CERTAIN if certain else ANY)
        if certain:
            forms = {form: x + _BEYOND * is_stray * any(form[1:3]) for form, x in forms.items()}
        margin = 1 if certain else _MARGIN
        for _ in range(_ROUNDS if readings.later else _ROUNDS // 2):
            self._update(self._tables(forms, margin).mean + NEVER)
            self._count(may_err)
        last = self._tables(forms if certain else FALLIBLE, margin).best
        self._update(last + NEVER)
        if certain:  # cautious rules need every example to fit its table
            self.posterior = normal(self.posterior * (last > 0)[self._context])

    def sensors(self) -> list[Sensor]:
        figures = np.column_stack([self._rates, self._shares]).round(4).tolist()
        return [Sensor(name, *own) for name, own in zip(self.readings.names, figures, strict=True)]

    def _tables(self, forms: Forms, margin: float) -> Tables:
        return fit_tables(self._context, self.readings.weight, self._evidence(margin), forms)

    def _update(self, tables: Array) -> None:
        self.prior = tables[self._context]
        self.evidence = self._evidence(1)
        self.posterior = normal(self.prior * likelihoods(self.evidence))

    def _by_name(self, amounts: Array, more: float = 0) -> Array:
        """The sum for each predicate, over the rows that have a sensor."""
        weights = self.readings.weight * self._sensed * amounts
        return np.bincount(self.readings.name, weights, len(self.readings.names)) + more

    def _first_rates(self) -> Array:
        """Errors make a fact seem to change both ways. In most contexts nothing else does."""
        values, weights = self.readings.values, self.readings.weight * self._sensed
        kinds = values != UNKNOWN, values == [FALSE, TRUE], values == [TRUE, FALSE]
        known, *ways = (np.bincount(self._context, weights * x.all(axis=1)) for x in kinds)
        # The rarer way is allowed its luck.
        seeming = np.minimum(sum(ways) / 2, np.minimum(*ways) + np.sqrt(np.minimum(*ways)))
        shares, names = (seeming / np.maximum(known, 1))[self._context], self.readings.name
        lasting = (values == TRUE).all(axis=1)
        own = (shares[(names == name) & lasting] for name in range(len(self._rates)))
        usual = np.array([np.median(each) if len(each) else 0 for each in own])
        # A rate that starts too high comes down, but one that starts too low stays there.
        usual = np.maximum(usual, np.median(usual) if len(usual) else 0)
        # With the rate r, a share of r(1 - r) seems to change each way.
        return np.asarray((0.5 - np.sqrt(np.maximum(0.25 - usual, 0.01))).clip(NEVER))

    def _count(self, may_err: bool) -> None:
        """The shares of true facts, and the rates, that the posterior expects."""
        values, names = self.readings.values, self.readings.name
        true = self.posterior @ np.stack([BEFORE, AFTER], axis=1)
        is_long = self._is_read & (self._lengths > 0)
        sensed = self._by_name(is_long, 1) / (
            np.bincount(names, self.readings.weight * is_long) + 1
        )
        luck = sensed[names] * (1 - self._rates[names, 0]) ** self._lengths
        luck /= luck + 1 - sensed[names] + NEVER
        self._sensed = self._is_read * np.where(is_long & self._is_silent, luck, 1)
        self._shares = self._by_name(true[:, 0], 1) / self._by_name(np.ones(len(true)), 2)
        if may_err:
            sides, known = ((1 - true, TRUE), (true, FALSE)), values != UNKNOWN
            wrong = np.stack([self._by_name((p * (values == x)).sum(axis=1)) for p, x in sides], 1)
            read = np.stack([self._by_name((p * known).sum(axis=1)) for p, _ in sides], 1)
            pooled = wrong.sum(axis=0) / np.maximum(read.sum(axis=0), 1)
            self._rates = ((wrong + _POOLED * pooled) / (read + _POOLED)).clip(NEVER, 0.49)

    def _evidence(self, margin: float) -> Array:
        """The forward-backward algorithm. A row's evidence leaves out its own table."""
        readings = self.readings
        false, missed = np.minimum(self._rates * margin, (self._rates + 0.5) / 2).T
        ratios = missed / (1 - false), (1 - missed) / false, np.ones_like(false)
        evidence: Array = np.log(np.stack(ratios, 1))[readings.name[:, None], readings.values]
        evidence[~self._is_read[:, None] & (readings.values == FALSE)] = np.log(NEVER)
        if not readings.later:
            return evidence
        tables = self.prior.reshape(-1, 2, 2) + 10 * NEVER * np.eye(2)
        moves, base = (
            tables / tables.sum(axis=2, keepdims=True),
            _logit(self._shares)[readings.name],
        )
        forward, backward = evidence[:, 0] + base, evidence[:, 1].copy()
        for rows in readings.later:
            last = readings.previous[rows]
            arriving = _through(moves[last].transpose(0, 2, 1), forward[last])
            forward[rows] = evidence[rows, 0] + arriving
        for rows in reversed(readings.later):
            backward[readings.previous[rows]] += _through(moves[rows], backward[rows])
        return np.stack([forward - base, backward], axis=1)


def _logit(chances: Array) -> Array:
    return np.asarray(np.log(chances / (1 - chances)))


def _through(moves: Array, log_odds: Array) -> Array:
    """The log odds at one end of a step, given those at the other."""
    weights = moves[:, :, 0] + moves[:, :, 1] * np.exp(log_odds)[:, None]
    return np.asarray(np.log(weights[:, 1] / weights[:, 0]))
