"""A context's *table* has the chances that a fact stays false, becomes true, becomes false and
stays true. Its *form* says which of these four cells it has. Each form has a price in nats, so a
cell is kept only if errors cannot explain it.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from pyndr.sensing.readings import Array

# The price of each form, or its price in each context.
Forms = dict[tuple[int, ...], float | Array]

# What a table rules out keeps this chance, so that no reading is impossible.
NEVER = 1e-5
# The cell 2x + y is that a fact goes from x to y.
BEFORE, AFTER = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])
# A kind of change costs one nat, and to leave it to chance two more.
ANY: Forms = {
    (a, b, c, d): b + c + 2 * (a * b + c * d) for a, b, c, d in [*product([0, 1], repeat=4)][1:]
}
# Where actions may fail, any fact may stay as it is.
FALLIBLE: Forms = {form: price for form, price in ANY.items() if form[0] and form[3]}
# Where they always work, most facts are untouched. An action needs most of what it deletes, and
# seldom adds what is there. Chance has to be beyond doubt.
CERTAIN: Forms = {
    (1, 0, 0, 1): 0,
    (1, 0, 0, 0): 0,
    (0, 0, 0, 1): 0.5,
    (0, 0, 1, 0): 1,
    (0, 1, 0, 0): 1,
    (0, 1, 0, 1): 2.5,
    (1, 0, 1, 0): 4,
    (1, 1, 1, 1): 20,
}
# Evidence is rounded to a quarter of a nat, and cut off at 12, so that like rows are counted once.
_FINE, _STRONGEST = 4, 48
# Steps of expectation maximisation for one form.
_FITS = 12


class Tables(NamedTuple):
    """For each context the `best` table, and the `mean` of all by how likely their forms are."""

    best: Array
    mean: Array


def fit_tables(contexts: Array, weights: Array, evidence: Array, forms: Forms) -> Tables:
    """`evidence` has each row's log odds for its fact being true before and after the step."""
    levels = np.rint(evidence * _FINE).clip(-_STRONGEST, _STRONGEST).astype(np.intp) + _STRONGEST
    shape = int(contexts.max(initial=0)) + 1, 2 * _STRONGEST + 1, 2 * _STRONGEST + 1
    keys, rows = np.unique(np.ravel_multi_index((contexts, *levels.T), shape), return_inverse=True)
    context, *sides = np.unravel_index(keys, shape)
    counts, seen = (
        np.bincount(rows, weights),
        likelihoods((np.stack(sides, 1) - _STRONGEST) / _FINE),
    )
    firsts = np.searchsorted(context, np.arange(shape[0]))
    fitted, lengths = [], []
    for form, price in forms.items():
        tables = np.tile(np.array(form) / sum(form), (shape[0], 1))
        for _ in range(_FITS if sum(form) > 1 else 0):
            shares = normal(tables[context] * seen) * counts[:, None]
            tables = normal(np.add.reduceat(shares, firsts) + np.array(form) / 4)
        chances = ((tables + NEVER)[context] * seen).sum(axis=1)
        parameters = (sum(form) - 1) * np.log(np.add.reduceat(counts, firsts) + 1) / 2
        lengths.append(price + parameters - np.add.reduceat(counts * np.log(chances), firsts))
        fitted.append(tables)
    every, length = np.stack(fitted, axis=1), np.stack(lengths, axis=1)
    shares = normal(np.exp(length.min(axis=1, keepdims=True) - length))
    best = every[np.arange(shape[0]), length.argmin(axis=1)]
    return Tables(best, (every * shares[:, :, None]).sum(axis=1))


def likelihoods(evidence: Array) -> Array:
    """How well each cell explains each row's evidence."""
    return normal(np.exp(evidence[:, :1] * BEFORE + evidence[:, 1:] * AFTER))


def normal(weights: Array) -> Array:
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
