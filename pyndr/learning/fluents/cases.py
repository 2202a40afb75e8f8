"""A *case* is one example together with one choice of objects for a rule's subjects.

A set of cases is an array of machine words: a set of examples for each choice, laid end to end.
Prolog says for which objects and examples a conjunction holds, and this lays its answers out.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import Dataset
from pyndr.learning.extensions.tables import Bits, Numbers, as_sets, count_objects
from pyndr.logic.formula import Atom, Literals, Variable, terms
from pyndr.logic.rule import Antecedent


class Solutions(NamedTuple):
    """A conjunction's solutions, sorted by the subjects that it mentions.

    Solution `i` holds in the examples `sets[i]`, and is of the group `groups[i]`. `rows` has the
    group of each choice of subjects, where the last group is one without solutions.
    """

    sets: Bits
    groups: Numbers
    rows: Numbers

    def any(self) -> Bits:
        """The cases that have a solution."""
        found = np.zeros((self.groups.max(initial=-1) + 2, self.sets.shape[1]), np.uint64)
        if len(self.sets):
            found[:-1] = np.bitwise_or.reduceat(self.sets, self._starts())
        return found[self.rows].ravel()

    def has_several(self) -> bool:
        """Whether some case has more than one solution."""
        if len(self.sets) < 2:
            return False
        return bool(
            count_objects(self.sets)
            > count_objects(np.bitwise_or.reduceat(self.sets, self._starts()))
        )

    def counts(self) -> Numbers:
        """The number of solutions in each case."""
        found = np.zeros((self.groups.max(initial=-1) + 2, self.sets.shape[1] * 64), np.uint16)
        if len(self.sets):
            each = as_flags(self.sets).reshape(len(self.sets), -1)
            found[:-1] = np.add.reduceat(each, self._starts(), dtype=np.uint16)
        return found[self.rows].ravel()

    def _starts(self) -> Numbers:
        return np.flatnonzero(np.diff(self.groups, prepend=-1))


class Cases:
    """The choices of `subjects` are those that satisfy `restriction`, in the cases `everything`.

    The restriction may also have the variables of `rule`.
    """

    def __init__(
        self,
        data: Dataset,
        subjects: tuple[Variable, ...] = (),
        restriction: Literals = (),
        rule: Antecedent | None = None,
    ) -> None:
        self.data, self.subjects = data, subjects
        self._base = len(data.present)
        self._numbers = cache(self._numbers_of)
        self.values = cache(self._values)
        [(numbers, sets)] = data.solutions(rule or Antecedent(()), [(subjects, restriction)])
        self.choices = np.array(sorted(set(numbers)), np.int64)
        self.everything = self.laid_out(subjects, numbers, sets).any()

    def solutions(
        self, rule: Antecedent, conjunctions: Sequence[Literals], most: int = 0
    ) -> list[Solutions]:
        """They may have the subjects, the variables of `rule`, and variables of their own.

        One with more solutions than `most`, unless that is 0, is taken to have none.
        """
        questions = [(self._mentioned(literals), literals) for literals in conjunctions]
        answers = zip(questions, self.data.solutions(rule, questions, most), strict=True)
        return [self.laid_out(variables, *answer) for (variables, _), answer in answers]

    def laid_out(
        self, variables: tuple[Variable, ...], numbers: Sequence[int], sets: Sequence[int]
    ) -> Solutions:
        distinct = np.array(sorted(set(numbers)), np.int64)
        groups = np.searchsorted(distinct, np.array(numbers, np.int64))
        own, order = self._numbers(variables), np.argsort(groups)
        rows = np.searchsorted(distinct, own)
        rows[np.append(distinct, -1)[rows] != own] = len(distinct)
        return Solutions(as_sets(self.data, sets)[order], groups[order], rows)

    def of_examples(self, examples: int) -> Bits:
        return np.tile(as_sets(self.data, [examples])[0], len(self.choices))

    def grid(self, subject: Variable) -> Bits:
        """The objects that the subject stands for in each example."""
        grid = np.zeros((self._base, self.data.words), np.uint64)
        np.bitwise_or.at(
            grid, self._numbers((subject,)), self.everything.reshape(-1, self.data.words)
        )
        return grid

    def _values(self, rule: Antecedent, function: Atom) -> Numbers:
        """The function's number in each case, or NaN where it has none."""
        variables = self._mentioned((function,))
        found = self.data.call("values", rule, (variables, function))
        distinct = sorted({number for number, _, _ in found})
        table = np.full((len(distinct) + 1, self.data.words * 64), np.nan)
        row = {number: at for at, number in enumerate(distinct)}
        for number, examples, value in found:
            table[row[number], as_flags(as_sets(self.data, [examples]))] = value
        return table[self.laid_out(variables, distinct, [0] * len(distinct)).rows].ravel()

    def _mentioned(self, literals: Literals) -> tuple[Variable, ...]:
        used = {term for literal in literals for term in terms(literal)}
        return tuple(subject for subject in self.subjects if subject in used)

    def _numbers_of(self, variables: tuple[Variable, ...]) -> Numbers:
        """For each choice, the number that Prolog gives to its objects for these variables."""
        numbers = np.zeros_like(self.choices)
        for variable in variables:
            later = len(self.subjects) - 1 - self.subjects.index(variable)
            numbers = numbers * self._base + self.choices // self._base**later % self._base
        return numbers


def as_flags(cases: Bits) -> Numbers:
    return np.unpackbits(cases.ravel().view(np.uint8), bitorder="little").view(bool)


def as_bits(flags: Numbers) -> Bits:
    return np.packbits(flags, bitorder="little").view(np.uint64)
