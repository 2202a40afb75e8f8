"""Dividing rows into *contexts*, in each of which a fact behaves alike.

A decision tree for each predicate asks about the action and about the readings of other facts. It
never asks about the fact itself, so it cannot learn that fact's errors, which are independent.
"""

from collections.abc import Iterator
from itertools import combinations, permutations
from math import log

import numpy as np

from pyndr.sensing.readings import TRUE, UNKNOWN, Array, Readings

# The questions are put to so many rows at a time, and a tree is grown from at most so many.
_BATCH = 100_000
# Which pairs of objects are related is asked only while a table of that has so few cells.
_MOST_PAIRS = 100_000_000


class Questions:
    """A row's *terms* are its fact's objects and the action's. The last object number is nobody."""

    def __init__(self, readings: Readings) -> None:
        self._readings, values = readings, readings.values
        # What was not seen is taken to be as on the other side of the step.
        self._true = np.where(values == UNKNOWN, values[:, ::-1], values) == TRUE
        steps, arities = len(readings.examples), list(readings.arities.values())
        objects = max(len(example.state.objects) for example in readings.examples) + 1
        self._first_slot = np.cumsum([0, *arities])
        self._binary = [name for name, arity in enumerate(arities) if arity == 2]
        if 2 * steps * objects**2 * len(self._binary) > _MOST_PAIRS:
            self._binary = []
        # How many facts hold: of each predicate, and with each object in each slot.
        self._totals = np.zeros((steps, len(arities), 2), np.int32)
        self._degrees = np.zeros((steps, objects, sum(arities), 2), np.int16)
        self._pairs = np.zeros((steps, objects, objects, len(self._binary), 2), bool)
        for name, arity in enumerate(arities):
            rows, sides = np.nonzero(self._true & (readings.name == name)[:, None])
            step, args = readings.step[rows], readings.args[rows].T
            np.add.at(self._totals[:, name], (step, sides), 1)
            for at in range(arity):
                np.add.at(self._degrees, (step, args[at], self._first_slot[name] + at, sides), 1)
            if name in self._binary:
                self._pairs[step, args[0], args[1], self._binary.index(name), sides] = True

    def answers(self, name: int, rows: Array) -> Array:
        return np.hstack([x.reshape(len(rows), -1) for x in self._blocks(name, rows)])

    def _blocks(self, name: int, rows: Array) -> Iterator[Array]:
        readings, own = self._readings, self._true[rows]
        step, arity = readings.step[rows], readings.arities[readings.names[name]]
        args = readings.args[rows, :arity].T
        terms = [*args, *readings.action_args[step].T]
        yield readings.action[step, None] == np.arange(len(readings.actions))
        yield from (one == other for one, other in combinations(terms, 2))
        counts = [self._totals[step], *(self._degrees[step, term] for term in terms)]
        counts[0][:, name] -= own
        for term, degrees in zip(terms, counts[1:], strict=True):
            for at in range(arity):
                degrees[:, self._first_slot[name] + at] -= own & (term == args[at])[:, None]
        for count in counts:
            before, after = count[..., 0], count[..., 1]
            yield from (count > 0, before + after > 0, after > before, after < before)
        for one, other in permutations(terms, 2) if self._binary else ():
            related = self._pairs[step, one, other]
            if name in self._binary:
                related[(one == args[0]) & (other == args[1]), self._binary.index(name)] = False
            yield related


def patterns(readings: Readings) -> tuple[Array, Array]:
    """Each row's first context, and whether its fact is about the action's arguments alone.

    Such facts have one for each action and choice of arguments, and the rest one for each name.
    """
    roles = readings.args[:, :, None] == readings.action_args[readings.step][:, None, :]
    places = (roles @ (1 << np.arange(roles.shape[2]))) * (readings.args >= 0)
    about = ((places > 0) | (readings.args < 0)).all(axis=1)
    keys = np.column_stack([readings.name, readings.action[readings.step], places])[about]
    found = readings.name.astype(np.intp)
    found[about] = len(readings.names) + np.unique(keys, axis=0, return_inverse=True)[1]
    return found, about


def contexts(readings: Readings, first: Array) -> Array:
    """Each row's context, after the trees have split the `first` ones."""
    found = first.copy()
    questions, classes = Questions(readings), readings.values @ np.array([3, 1])
    for name in range(len(readings.names)):
        rows = np.flatnonzero(readings.name == name)
        sample = np.random.default_rng(0).permutation(rows)[:_BATCH]
        answers = questions.answers(name, sample)
        splits = _grow(answers, classes[sample], found[sample], int(found.max()) + 1)
        for batch in np.array_split(rows, len(rows) // _BATCH + 1):
            answers, own = questions.answers(name, batch), found[batch]
            for context, question, new in splits:
                inside = np.flatnonzero(own == context)
                own[inside[answers[inside, question]]] = new
            found[batch] = own
    return found


def _grow(answers: Array, classes: Array, roots: Array, new: int) -> list[tuple[int, int, int]]:
    """The splits in order: a context, a question, and the new context of those that say yes."""
    varied = np.flatnonzero(answers.any(axis=0) & ~answers.all(axis=0))
    answers, splits = answers[:, varied], []
    waiting = [(root, np.flatnonzero(roots == root)) for root in np.unique(roots)]
    for context, rows in waiting if len(varied) else ():
        own = classes[rows]
        kinds, whole = np.unique(own, return_counts=True)
        yes = np.stack([answers[rows[own == kind]].sum(axis=0) for kind in kinds], axis=1)
        gains = _length(whole) - _length(yes) - _length(whole - yes)
        # A split has to pay for naming its question, and for the frequencies of one more context.
        price = log(len(varied)) + min(len(kinds) - 1, 3) * log(len(rows)) / 2
        if gains[best := int(gains.argmax())] > price:
            splits.append((context, int(varied[best]), new))
            says = answers[rows, best]
            waiting += [(context, rows[~says]), (new, rows[says])]
            new += 1
    return splits


def _length(counts: Array) -> Array:
    """The nats that it takes to say the class of each of these rows."""
    total = counts.sum(axis=-1)
    terms = (counts * np.log(np.maximum(counts, 1))).sum(axis=-1)
    return np.asarray(total * np.log(np.maximum(total, 1)) - terms)
