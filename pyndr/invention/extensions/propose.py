"""Which literals the operators of Figure 7 are applied to in one round.

The paper applies them once, to the literals that the last rules used. That stalls on a stepping
stone that is useless by itself, such as a closure on the way to a count. So the primitives are
always among the literals, and every round also quantifies and counts over its closures. A round
that looks ahead goes three operators deep, along the paths that build on structure: a closure or a
quantifier, then a conjunction, and then a quantifier, count or closure over that.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from pyndr.invention.concept_pool import ConceptPool
from pyndr.invention.operators import arity, close, conjoin, count, pattern, quantify, signed_pairs
from pyndr.learning.events import Discard
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Formula, Not

# The most that one stage of a round may propose, which bounds the work in a large vocabulary.
STAGE = 200


class Stages:
    """`passed` has the concepts that the pool accepts, the simpler first.

    `with_twins` lets a concept that is discarded be replaced by the simpler one that it equals.
    """

    def __init__(self, pool: ConceptPool, with_twins: bool = False) -> None:
        self.pool, self._with_twins, self.ahead = pool, with_twins, False
        self.proposed: list[Concept] = []
        self.discarded: list[Discard] = []
        self.passed: dict[str, Concept] = {}

    def stage(self, proposed: Iterable[Concept]) -> list[Formula]:
        """Offers concepts to the pool, and gives the predicates that it accepts, as literals."""
        passed, known, discards = self.pool.add(islice(proposed, STAGE))
        self.proposed += [*passed, *(discard.concept for discard in discards)]
        self.discarded += discards
        twins = self.pool.simplest_first(d.twin for d in discards if self._with_twins)
        new = {c.name: c for c in (*known, *twins, *passed) if c.name not in self.passed}
        self.passed |= new
        predicates = (c for c in new.values() if c.value is None and c.parameters)
        return [pattern(c.name, len(c.parameters)) for c in predicates]


class Candidates(Stages):
    """What one round builds with the operators of Figure 7."""

    def __init__(self, basis: Sequence[Formula], pool: ConceptPool, anything: str) -> None:
        super().__init__(pool)
        self._basis, self._anything = basis, anything

        self._closures = self.stage(c for p in basis for c in close(p))
        self._projections = self.stage(self._reductions(basis))
        self.stage(self._reductions(self._closures))
        self.stage(c for p in basis if arity(p) > 1 for c in count(Not(p), anything))
        self._simple = self.stage(_conjunctions(basis, basis))

    def look_ahead(self) -> "Candidates":
        self.ahead = True
        self.stage(self._reductions(self._projections))
        compound = self.stage(_conjunctions([*self._closures, *self._projections], self._basis))
        self.stage(_conjunctions(self._projections, self._closures))
        paths = self.stage(c for p in self._simple for c in close(p))
        for operands in (self._simple, compound, paths):
            self.stage(self._reductions(operands))
        return self

    def _reductions(self, operands: Iterable[Formula]) -> Iterator[Concept]:
        for p in operands:
            yield from chain(quantify(p, self._anything), count(p, self._anything))
            if arity(p) == 1:
                yield from count(Not(p), self._anything)


def _conjunctions(these: Sequence[Formula], those: Sequence[Formula]) -> Iterator[Concept]:
    for p, q in signed_pairs(these, those):
        yield from conjoin(p, q)
