"""Stepwise regression: terms are added, dropped and replaced for as long as that saves digits."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyndr.learning.extensions.tables import Numbers
from pyndr.learning.rewards.features import Features, Summand, Term, length
from pyndr.learning.rewards.regression import Fit
from pyndr.logic.formula import Formula

# More rules do not fit on a page, and more conditions do not fit on a line.
_MOST_TERMS, _MOST_TESTS = 16, 4
# The search starts once from terms of each of these lengths, and then allows longer ones.
_FIRST_LENGTHS, _LONGEST = (1, 2), 7
# A world may have a few special objects. More rules that name objects would only list them.
_MOST_NAMING = 3
# So many terms get one more part at a time, so many times over.
_BEAM, _DEPTH = 4, 3
# While the search goes on, only so many terms that fit least are tried for dropping.
_WEAKEST = 2
# One pass may read so many numbers of the tables, which takes a second or two. A call to NumPy
# takes as long as reading so many, and fitting one number as long as reading so many.
_EFFORT, _CALL, _FITTING = 400_000_000, 20_000, 10
# A rule says its action, and its amount's sign and size. That takes about so many digits.
_RULE = 2
# A part that another rule has written out is pointed at, among about six.
_REPEAT = 0.8
# It is far below any evidence, and only prefers what is not negated.
_NEGATION = 0.01


class Sum:
    """Terms, with the amounts that fit the targets best."""

    def __init__(self, search: "SumSearch", terms: Iterable[Term]) -> None:
        self.terms, self._features = tuple(terms), search.features
        columns = np.array([search.features.column(term) for term in self.terms], float)
        columns = columns.reshape(-1, len(search.targets)).T
        self.fit = Fit(columns, search.targets, search.times)
        search.effort -= _FITTING * columns.size + _CALL * len(self.terms)

    @cached_property
    def price(self) -> float:
        prices: dict[Formula, float] = {}
        digit = self._features.conditions.penalty.choice(10)
        total = digit * sum(_RULE + digits for _, digits in self.fit.rounded)
        for summand, tests in self.terms:
            total += _NEGATION * sum(not holds for _, holds in tests)
            for item in (summand, *(condition for condition, _ in tests)):
                for part, price in self._features.parts(item).items():
                    total += min(price, _REPEAT) if part in prices else price
                    prices[part] = price
        return total

    @property
    def score(self) -> float:
        return self.fit.log_likelihood - self.price

    def margin(self, other: "Sum") -> float:
        """The digits that it saves over `other`, by the evidence that luck cannot account for."""
        evidence = other.fit.evidence_for(self.fit) - self.fit.evidence_for(other.fit)
        return evidence - self.price + other.price


class _Candidate(NamedTuple):
    net: float
    term: Term


class SumSearch:
    """Row `i` of `features` has `targets[i]`, and stands for `times[i]` examples."""

    def __init__(self, features: Features, targets: Numbers, times: Numbers) -> None:
        self.features, self.targets, self.times = features, targets, times
        self._one, self._longest, self.effort = Term(features.one), _LONGEST, _EFFORT
        listed = features.conditions.listed
        self._actions = [Term(features.one, ((x, True),)) for x in listed if x.opens]

    def best(self) -> Sum:
        """Short terms come first, since a long one may stand in badly for several of them.

        Names come last, since they can stand in for any description.
        """
        found = []
        for first in _FIRST_LENGTHS:
            best = Sum(self, [self._one])
            for longest in (*range(first, _FIRST_LENGTHS[-1] + 1), _LONGEST):
                best = self._improved(best, longest)
            found.append(best)
        best = max(found, key=lambda x: x.score)
        if not best.fit.is_exact and self.features.allow_names():
            best = self._improved(best, _LONGEST)
        return self._pruned(best, _MOST_TERMS)

    def _improved(self, best: Sum, longest: int) -> Sum:
        self._longest, self.effort = longest, _EFFORT
        seen = {frozenset(best.terms)}
        while not self._is_over():
            for better in self._revisions(best):
                if better.margin(best) > 1e-6 and frozenset(better.terms) not in seen:
                    best = better
                    seen.add(frozenset(best.terms))
                    break
            else:
                break
        return best

    def _is_over(self) -> bool:
        return self.effort < 0 or self.features.is_over()

    def _revisions(self, now: Sum) -> Iterator[Sum]:
        """One term less one part, or else one term more, or else one in the place of another."""
        self.features.renew()
        for term in now.terms:
            others = [x for x in now.terms if x != term]
            sums = (Sum(self, [*others, x]) for x in _shorter(term, self._one.summand))
            yield from (x for x in sums if not x.fit.is_redundant)
        if not now.fit.is_exact and len(now.terms) < _MOST_TERMS:
            shorter = [x for term in now.terms for x in _shorter(term, self._one.summand)]
            yield from self._with_one_more(now, [*self._actions, *now.terms, *shorter])
        for term in reversed(now.terms):
            rest = Sum(self, [x for x in now.terms if x != term])
            yield from self._with_one_more(rest, [term, *_shorter(term, self._one.summand)])

    def _with_one_more(self, now: Sum, starts: Sequence[Term]) -> list[Sum]:
        """A beam search from `starts` finds the terms that would gain most."""
        found: list[_Candidate] = []
        beam, done = [self._one, *starts], set[Term]()
        for _ in range(_DEPTH):
            beam = [term for term in dict.fromkeys(beam) if term not in done]
            done.update(beam)
            if self._is_over():
                return []
            for term in beam:
                self.features.look_around(term, term.length < self._longest)
            found += [x for term in beam for x in self._longer(term, now.fit)]
            found = self._distinct(sorted(found, key=lambda x: -x.net))
            beam = [term for _, term in found[:_BEAM]]
        sums = (Sum(self, [*now.terms, term]) for net, term in found if net > 0)
        pruned = [self._pruned(x) for x in sums if not x.fit.is_redundant]
        kept = (x for x in pruned if sum(term.names_objects for term in x.terms) <= _MOST_NAMING)
        return sorted(kept, key=lambda x: -x.score)

    def _distinct(self, ranked: Sequence[_Candidate]) -> list[_Candidate]:
        found: dict[bytes, _Candidate] = {}
        for candidate in ranked:
            found.setdefault(self.features.column(candidate.term).tobytes(), candidate)
            if len(found) == 2 * _BEAM:
                break
        return list(found.values())

    def _longer(self, term: Term, fit: Fit) -> Iterator[_Candidate]:
        """The best of the terms with one more test, or with another summand."""
        features = self.features
        column, covered = (
            features.column(term),
            features.column(term._replace(summand=features.one)),
        )
        rows = np.flatnonzero(covered)
        tested, summed = fit.probes(column)[rows], fit.probes(covered)[rows]
        price = sum(sum(features.parts(condition).values()) for condition, _ in term.tests)
        own = sum(features.parts(term.summand).values())
        room = self._longest - term.length
        for items, prices, lengths, table in features.blocks(term):
            values = (table.take(rows, axis=1) if term.tests else table).astype(float)
            self.effort -= values.size + _CALL
            if isinstance(items[0], Summand):
                squares = np.einsum("ij,ij,j->i", values, values, summed[:, -1])
                sums = np.column_stack([values @ summed[:, :-1], squares])
                fits = lengths <= room + length(term.summand)
                for net, at in _best(fit.gains(sums) - prices - price, fits):
                    yield _Candidate(net, term._replace(summand=items[at]))
            elif room and len(term.tests) < _MOST_TESTS:
                inside = values @ tested
                for holds, sums in ((True, inside), (False, tested.sum(axis=0) - inside)):
                    gains = fit.gains(sums) - _NEGATION * (not holds)
                    for net, at in _best(gains - prices - price - own, lengths <= room):
                        tests = (*term.tests, (items[at], holds))
                        yield _Candidate(net, term._replace(tests=tests))

    def _pruned(self, now: Sum, tried: int = _WEAKEST) -> Sum:
        """Without the terms that do not pay, the worst first."""
        while now.terms:
            weakest = [now.terms[at] for at in np.argsort(now.fit.losses(), kind="stable")[:tried]]
            fewer = [Sum(self, [x for x in now.terms if x != term]) for term in weakest]
            best = max(fewer, key=lambda x: x.margin(now))
            if best.margin(now) <= 0:
                break
            now = best
        return now


def _best(nets: Numbers, allowed: Numbers) -> Iterator[tuple[float, int]]:
    order = np.argsort(-nets, kind="stable")
    return ((float(nets[at]), int(at)) for at in order[allowed[order]][:_BEAM])


def _shorter(term: Term, one: Summand) -> Iterator[Term]:
    """The term less one part. The test of the action stays while its arguments may be used."""
    summand, tests = term
    for at, (condition, _) in enumerate(tests):
        scopes = [summand.restriction.scope, *(other.scope for other, _ in tests)]
        if condition.opens not in scopes:
            yield Term(summand, tests[:at] + tests[at + 1 :])
    yield Term(one, tests)
