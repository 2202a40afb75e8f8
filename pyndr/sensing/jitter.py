"""Statistics of numbers with normal errors: their spread, and the values that recur among them."""

from collections.abc import Iterable
from math import ceil, floor, log, log10, pi, sqrt

import numpy as np
from numpy.typing import NDArray

from pyndr.logic.facts import normal_number

Numbers = NDArray[np.float64]

# How often chance may pass for a change, or for a pattern.
_RATE = 1e-5
# A normal error is beyond FAR standard deviations at that rate, and beyond _NEAR once in 20.
FAR = 4.4
_NEAR = 2.0
# Peaks that are closer than this many standard deviations look like one.
_APART = 3.0
# A quarter of all normal errors are within this many standard deviations.
_QUARTER = 0.3186
_TINY = np.finfo(float).tiny


def roundest(value: float, error: float) -> int | float:
    """The roundest number that fits an estimate with this standard error."""
    unit = 10.0 ** ceil(log10(abs(value) + error) + 1)
    while True:
        for step in (unit, unit / 2):
            near = round(value / step) * step
            # One value in five is within a tenth of a step by chance, so that may reach further.
            if abs(near - value) <= min(max(step / 10, _NEAR * error), FAR * error):
                return normal_number(near)
        unit /= 10


def densest(values: Numbers) -> float:
    """The middle of the shortest interval that holds half of the values."""
    ordered, half = np.sort(values), len(values) // 2
    start = int(np.argmin(ordered[half:] - ordered[: len(values) - half]))
    return float(np.median(ordered[start : start + half + 1]))


def deviation(values: Numbers) -> float:
    """The standard deviation of the peak at 0, whatever lies far from it."""
    sizes = np.abs(values)
    scale = float(np.quantile(sizes, 0.25)) / _QUARTER
    for _ in range(10):
        # Cutting at three deviations leaves 97.3% of the variance.
        scale = sqrt(np.mean(sizes[sizes <= 3 * scale] ** 2) / 0.973)
    return scale


def exceeds(count: int, other: int) -> bool:
    """Whether the first of two counts is higher by more than chance."""
    return count - other > FAR * sqrt(count + other)


def lattice(values: Numbers, errors: Numbers) -> float | None:
    """The round number of which the values are multiples, if chance does not explain that."""
    powers = range(floor(log10(errors.min())), ceil(log10(np.abs(values).max() + errors.min())) + 1)
    best, most = None, -log(_RATE)
    for step in (digit * 10.0**power for power in powers for digit in (1, 2, 2.5, 5)):
        off = values - np.round(values / step) * step
        # The likelihood ratio against values that fall anywhere.
        gain = float(np.log(_RATE + step * _density(off, errors)).sum())
        if gain > most:
            best, most = step, gain
    return best


def recurring(
    values: Numbers, errors: Numbers, given: Iterable[float] = ()
) -> list[tuple[float, list[int]]]:
    """The true values that recur, rounded, each with the indices of its readings.

    They are the means of a mixture of normal peaks over a smooth background, fitted by EM.
    The `given` ones need no evidence.
    """
    width, ordered = float(np.median(errors)), np.sort(values)

    def around(reach: float) -> Numbers:
        low, high = np.searchsorted(ordered, [values - reach, values + reach])
        return np.asarray(high - low, dtype=float)

    background = around(2 * FAR * width) / (4 * FAR * width)
    fixed = list(given)
    peaks, taken = list(fixed), np.zeros(len(values), dtype=bool)
    for peak in fixed:
        taken |= np.abs(values - peak) <= _APART * width
    for i in np.argsort(-around(width), kind="stable"):
        if not taken[i]:
            peaks.append(values[i])
            taken |= np.abs(values - values[i]) <= _APART * width
    means, rows = np.sort(peaks), np.arange(len(values))
    while len(means):
        free, counts, rest = ~np.isin(means, fixed), np.ones(len(means)), 0.0
        # Only the peak on either side of a reading competes for it.
        above = np.searchsorted(means, values)
        beside = np.clip([above - 1, above], 0, len(means) - 1)
        distinct = np.array([np.ones(len(values)), beside[0] != beside[1]])
        for _ in range(20):
            parts = distinct * counts[beside] * _density(values - means[beside], errors)
            total = parts.sum(axis=0) + max(rest, _RATE) * background
            counts, weights, sums, gains = (
                np.bincount(beside.ravel(), (parts / total * term).ravel(), len(means)) + _TINY
                for term in (1, errors**-2, values * errors**-2, np.log(total / background))
            )
            means = np.where(free, sums / weights, means)
            rest = max(1 - counts.sum() / len(values), 1 / len(values))
        if (kept := ~free | (gains > -log(_RATE))).all():
            likeliest = beside[np.argmax(parts, axis=0), rows]
            fits = np.abs(values - means[likeliest]) <= FAR * errors
            return [
                (
                    roundest(mean, weights[k] ** -0.5) if free[k] else mean,
                    rows[fits & (likeliest == k)].tolist(),
                )
                for k, mean in enumerate(means.tolist())
            ]
        means = np.sort(means[kept])
    return []


def _density(off: Numbers, errors: Numbers) -> Numbers:
    return np.exp(-0.5 * (off / errors) ** 2) / (errors * sqrt(2 * pi))
