"""The probability that a case changes: a constant, or a short formula if that saves digits.

A formula is a number that the state lists, or a generalised linear model of a few *terms*, which
are functions, counts, shares and products. Terms are added one at a time for as long as one pays.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import product
from math import log
from typing import NamedTuple

import numpy as np

from pyndr.learning.extensions.tables import Numbers
from pyndr.learning.fluents.search import Number
from pyndr.learning.score import BIT, Equation5
from pyndr.logic.formula import Arithmetic, Atom, Quantity

# A formula with more terms does not fit on a line.
_MOST_TERMS = 3
# A formula is taken to be a curve one time in so many.
_CURVES = 10
# So many of the terms that best match what is still unexplained are fitted.
_TRIED = 3
# While it is fitted, a probability stays this far from 0 and 1.
_MARGIN = 1e-9
# Fisher's scoring ends when a step gains less than this many digits, or after so many steps.
_CONVERGED, _MOST_STEPS = 1e-3, 50


class Chance(NamedTuple):
    """`each` is the probability in each case. A constant has no `formula`."""

    formula: Quantity | None
    price: float
    log_likelihood: float
    each: Numbers

    @property
    def score(self) -> float:
        return self.log_likelihood - self.price


class _Link(NamedTuple):
    """How a probability follows from a weighted sum, its slope there, and how it is written."""

    probability: Callable[[Numbers], Numbers]
    slope: Callable[[Numbers], Numbers]
    inverse: Callable[[float], float]
    written: Callable[[Sequence[float], Sequence[Quantity]], Quantity]


def constant_chance(changed: Numbers, penalty: Equation5) -> Chance:
    share = float(changed.mean())
    each = np.full(len(changed), share)
    # A probability near 0 or 1 is known more exactly, and so takes more digits.
    price = penalty.probability(round(len(changed) / share / (1 - share))) if 0 < share < 1 else 0
    return Chance(None, price, _log_likelihood(each[:1], changed.sum(), len(changed)), each)


def best_chance(changed: Numbers, terms: Sequence[Number], penalty: Equation5) -> Chance:
    """`changed` has a flag for each case, and each of `terms` a value."""
    best = fitted = constant_chance(changed, penalty)
    for candidate in _listed(changed, terms, penalty):
        best = max(best, candidate, key=lambda chance: chance.score)
    chosen: list[Number] = []
    while len(chosen) < _MOST_TERMS:
        promising = _promising(changed, fitted, chosen, terms)
        found = [
            (chance, term)
            for term in promising
            for chance in _fitted(changed, [*chosen, term], penalty)
        ]
        if not found or max(chance.score for chance, _ in found) <= fitted.score:
            break
        fitted, term = max(found, key=lambda pair: pair[0].score)
        chosen.append(term)
    return max(best, fitted, key=lambda chance: chance.score)


def products(numbers: Sequence[Number]) -> Iterator[Number]:
    """A listed number for each object that is counted."""
    functions = [number for number in numbers if isinstance(number.quantity, Atom)]
    counts = [number for number in numbers if not isinstance(number.quantity, Atom)]
    for one, other in product(functions, counts):
        quantity = Arithmetic("*", (one.quantity, other.quantity))
        yield Number(quantity, one.price + other.price + BIT, one.values * other.values)


def shares(part: Number, whole: Number) -> Iterator[Number]:
    """One more in the denominator keeps it from being zero, as in Laplace's rule."""
    for extra in (0, 1) if whole.values.all() else (1,):
        below = Arithmetic("+", (1, whole.quantity)) if extra else whole.quantity
        quantity = Arithmetic("/", (part.quantity, below))
        yield Number(quantity, part.price + 2 * BIT, part.values / (whole.values + extra))


def _listed(changed: Numbers, terms: Sequence[Number], penalty: Equation5) -> Iterator[Chance]:
    """The chance is a function's value, or what that leaves, or a multiple of it."""
    for quantity, price, values in terms:
        if not (isinstance(quantity, Atom) or _is_product(quantity)) or values.min() < 0:
            continue
        forms: list[tuple[Quantity, Numbers, float]] = []
        if values.max() <= 1:
            # A number with only a value or two may well be near the shares by luck.
            cost = penalty.choice(10) * bool(np.isin(values, (values.min(), values.max())).all())
            forms += [(quantity, values, cost), (Arithmetic("-", (1, quantity)), 1 - values, cost)]
        if values.min() < values.max():
            factor = _rounded(changed.sum() / values.sum())
            cost = _weight_price(changed, penalty)
            forms.append((Arithmetic("*", (factor, quantity)), factor * values, cost))
        for formula, each, cost in forms:
            likelihood = _log_likelihood(each, changed, 1)
            yield Chance(formula, price + penalty.choice(2) + cost, likelihood, each.clip(0, 1))


def _weight_price(changed: Numbers, penalty: Equation5) -> float:
    """That of a probability, and one digit more, since a weight may be of any size."""
    return penalty.probability(len(changed)) + 1


def _is_product(quantity: Quantity) -> bool:
    return isinstance(quantity, Arithmetic) and quantity.op == "*"


def _promising(
    changed: Numbers, fitted: Chance, chosen: Sequence[Number], terms: Sequence[Number]
) -> list[Number]:
    """Rao's score test says what each term would gain, without fitting it."""
    root = np.sqrt(fitted.each * (1 - fitted.each)).clip(_MARGIN**0.25)
    known = np.linalg.qr(np.column_stack([root, *(root * x.values for x in chosen)]))[0]
    residuals, gains = (changed - fitted.each) / root, []
    for term in terms:
        column = root * term.values
        size = column @ column
        column -= known @ (known.T @ column)
        spread = column @ column
        gain = (column @ residuals) ** 2 / spread / log(100) if spread > _MARGIN * size else 0
        gains.append(gain - term.price / 2)
    return [terms[i] for i in np.argsort(gains, kind="stable")[::-1][:_TRIED] if gains[i] > 0]


def _fitted(changed: Numbers, terms: Sequence[Number], penalty: Equation5) -> Iterator[Chance]:
    """Cases with equal values are taken together."""
    kinds = np.zeros(len(changed), np.int64)
    for term in terms:
        distinct, codes = np.unique(term.values, return_inverse=True)
        kinds = kinds * len(distinct) + codes
    _, first, kinds = np.unique(kinds, return_index=True, return_inverse=True)
    table = np.column_stack([np.ones(len(first)), *(term.values[first] for term in terms)])
    hits, tries = np.bincount(kinds, changed), np.bincount(kinds)
    price = sum(term.price for term in terms)
    price += table.shape[1] * _weight_price(changed, penalty)
    for link in _LINKS:
        weights = np.array([*map(_rounded, _maximum(link, table, hits, tries))])
        each = link.probability(table @ weights).clip(0, 1)
        if link is not _LINKS[0] and each.max() > 1 - _MARGIN:
            continue  # its weights ran off to say what is certain, which is a condition's job
        if link is _LINKS[-1] and weights.min() < 0:
            continue  # no cause has a negative chance
        formula = link.written(list(weights), [term.quantity for term in terms])
        # A line is the easiest to read, so a curve has to do better.
        form = penalty.choice(_CURVES if link is not _LINKS[0] else 1)
        yield Chance(formula, price + form, _log_likelihood(each, hits, tries), each[kinds])


def _maximum(link: _Link, table: Numbers, hits: Numbers, tries: Numbers) -> Numbers:
    """Fisher's scoring, from a constant. A step is halved until it raises the likelihood."""
    weights = np.zeros(table.shape[1])
    weights[0] = link.inverse(hits.sum() / tries.sum())
    value = _log_likelihood(link.probability(table @ weights), hits, tries)
    for _ in range(_MOST_STEPS):
        p = link.probability(table @ weights).clip(_MARGIN, 1 - _MARGIN)
        slope, spread = link.slope(p), np.sqrt(tries * p * (1 - p))
        step = np.linalg.lstsq(
            table * (tries * slope / spread)[:, None], (hits - tries * p) / spread
        )[0]
        for _ in range(_MOST_STEPS):
            gain = _log_likelihood(link.probability(table @ (weights + step)), hits, tries) - value
            if gain >= 0:
                weights, value = weights + step, value + gain
                break
            step /= 2
        if gain < _CONVERGED:
            break
    return weights


def _log_likelihood(p: Numbers, hits: Numbers | int, tries: Numbers | int) -> float:
    """It is minus infinity if a probability of 0 or 1 is contradicted."""
    p, misses = p.clip(0, 1), tries - hits
    with np.errstate(divide="ignore"):
        logs = hits * np.log10(np.where(hits, p, 1)) + misses * np.log10(np.where(misses, 1 - p, 1))
    return float(logs.sum())


def _rounded(number: float) -> float:
    """Three digits are as many as a person wants to read. A whole number is an integer."""
    rounded = float(f"{number:.3g}")
    return int(rounded) if rounded.is_integer() else rounded


def _sum(weights: Sequence[float], terms: Sequence[Quantity]) -> Quantity:
    total: Quantity = _rounded(weights[0])
    for weight, term in zip(weights[1:], terms, strict=True):
        total = Arithmetic("-" if weight < 0 else "+", (total, _times(_rounded(abs(weight)), term)))
    return total


def _times(weight: float, term: Quantity) -> Quantity:
    """The weight goes into a product or a quotient, which then needs no brackets."""
    if isinstance(term, Arithmetic):
        return Arithmetic(term.op, (_times(weight, term.operands[0]), term.operands[1]))
    return Arithmetic("*", (weight, term))


def _noisy_or(weights: Sequence[float], terms: Sequence[Quantity]) -> Quantity:
    """Each object that is counted has its own chance to bring the change about."""
    first, *bases = (1 - _rounded(-np.expm1(-weight)) for weight in weights)
    powers = [Arithmetic("^", (round(b, 9), term)) for b, term in zip(bases, terms, strict=True)]
    factors: list[Quantity] = [*powers] if first == 1 else [round(first, 9), *powers]
    return Arithmetic("-", (1, reduce(lambda a, b: Arithmetic("*", (a, b)), factors)))


_LINKS = [
    _Link(lambda x: x, np.ones_like, lambda p: p, _sum),
    _Link(
        lambda x: (1 + np.tanh(x / 2)) / 2,
        lambda p: p * (1 - p),
        lambda p: log(p / (1 - p)),
        lambda weights, terms: Arithmetic("logistic", (_sum(weights, terms),)),
    ),
    _Link(lambda x: -np.expm1(-x.clip(0)), lambda p: 1 - p, lambda p: -log(1 - p), _noisy_or),
]
