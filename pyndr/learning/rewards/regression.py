"""Least squares, and the digits by which one fit is better than another."""

from functools import cached_property
from math import log, log1p, log10, sqrt

import numpy as np

from pyndr.learning.extensions.tables import Numbers

# Rewards are often single-precision numbers, so errors below this share of their size are none.
_PRECISION = 1e-6
# In a ranking, a share of a sum of squares that is below this may be rounding alone.
_ROUNDING = 1e-7


class Fit:
    """The best sum of `columns` for `targets`, where row `i` stands for `times[i]` examples."""

    def __init__(self, columns: Numbers, targets: Numbers, times: Numbers) -> None:
        self.columns, self.targets, self.times = columns, targets, times
        self.size, root = float(times.sum()), np.sqrt(times)
        self._basis, triangle = np.linalg.qr(columns * root[:, None])
        self._triangle = triangle
        # A column that the earlier ones add up to has nothing of its own on the diagonal.
        lengths = np.linalg.norm(triangle, axis=0)
        own = np.abs(triangle.diagonal())
        self.is_redundant = len(own) < len(lengths) or bool((own <= _PRECISION * lengths).any())
        self.amounts = np.linalg.lstsq(triangle, self._basis.T @ (targets * root))[0]
        self.residuals = targets - columns @ self.amounts
        self._floor = _PRECISION**2 * float(times @ targets**2)
        self.error = max(float(times @ self.residuals**2), self._floor)

    @property
    def is_exact(self) -> bool:
        return self.error <= self._floor

    @property
    def log_likelihood(self) -> float:
        """That of normal errors, but for a constant."""
        return -self.size / 2 * log10(self.error)

    def probes(self, column: Numbers) -> Numbers:
        """A row of 0s and 1s times these is what `gains` needs, for its product with `column`."""
        return np.column_stack([self._probes * column[:, None], self.times * column**2])

    def gains(self, sums: Numbers) -> Numbers:
        """What each further column would add to the log likelihood, from its sums of `probes`."""
        spread = sums[:, -1] - (sums[:, 1:-1] ** 2).sum(axis=1)
        spread[spread <= _ROUNDING * sums[:, -1]] = np.inf
        left = 1 - sums[:, 0] ** 2 / spread / self.error
        gains = -self.size / 2 * np.log10(left.clip(_ROUNDING))
        # Of the columns that leave nothing over, those with round amounts are the best.
        for at in np.flatnonzero(left <= _ROUNDING):
            amount = sums[at, 0] / spread[at]
            gains[at] -= _shortest(amount, sqrt(_ROUNDING) * abs(amount))[1]
        return np.asarray(gains)

    def losses(self) -> Numbers:
        """What the log likelihood would lose without each column."""
        more = self.amounts**2 / (np.linalg.pinv(self._triangle) ** 2).sum(axis=1)
        return np.asarray(self.size / 2 * np.log10(1 + more / self.error))

    def evidence_for(self, other: "Fit") -> float:
        """The digits against luck, if these residuals lean towards what `other` predicts.

        Normal errors would make much of any rule that picks out one rare, large reward. This is
        Bennett's bound on the tail of a sum, in which such a reward counts as one rare event.
        """
        shift = self.residuals - other.residuals
        pulls = self.residuals * shift
        total, squares = float(self.times @ pulls), float(self.times @ pulls**2)
        if total <= self._floor:
            return 0.0
        # So many examples carry the sum, and they are so many times as large as is usual there.
        carriers, excess = total**2 / squares, squares / (self.times @ (self._noise * shift**2))
        return float(carriers * ((1 + 1 / excess) * log1p(excess) - 1) / log(10))

    @cached_property
    def rounded(self) -> list[tuple[float, int]]:
        """Each amount, to as few digits as keep it within its standard error, and how many."""
        found = []
        for amount, column in zip(self.amounts, self.columns.T, strict=True):
            weights = self.times * column**2
            # An exact fit may spend its precision on all the amounts together.
            usual = self.error / (len(self.amounts) ** 2 if self.is_exact else self.size)
            variance = max(weights @ self.residuals**2 / weights.sum(), usual)
            found.append(_shortest(amount, sqrt(variance / weights.sum())))
        return found

    @cached_property
    def _probes(self) -> Numbers:
        basis = self._basis * np.sqrt(self.times)[:, None]
        return np.column_stack([self.times * self.residuals, basis])

    @cached_property
    def _noise(self) -> Numbers:
        """Each row's variance: that of all rows, or of the noisiest rule that covers it."""
        covered = np.column_stack([np.ones(len(self.times), bool), self.columns != 0])
        variances = (self.times * self.residuals**2) @ covered / (self.times @ covered)
        return np.asarray((covered * variances).max(axis=1))


def _shortest(amount: float, error: float) -> tuple[float, int]:
    """The number with the fewest digits that is within `error` of `amount`, and their count."""
    digits = 1
    while abs((number := float(f"{amount:.{digits}g}")) - amount) > error:
        digits += 1
    return int(number) if number.is_integer() else number, digits
