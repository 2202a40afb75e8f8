"""Which literals the operators of Figure 7 are applied to in one round.

The paper applies them once, to the literals that the last rules used. That stalls on a stepping
stone that is useless by itself, such as a closure on the way to a count. So the primitives are
always among the literals, and every round also quantifies and counts over its closures. A round
that looks ahead goes three operators deep, along the paths that build on structure: a closure or a
quantifier, then a conjunction, and then a quantifier, count or closure over that.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice, product

from pyndr.events import Discard
from pyndr.invention.operators import close, conjoin, count, pattern, quantify
from pyndr.invention.sieve import Sieve
from pyndr.logic.concept import Concept
from pyndr.logic.rule import Literal

# The most that one stage of a round may propose, which bounds the work in a large vocabulary.
_STAGE = 200


class Round:
    """`candidates` are the concepts that pass the sieve, the simpler first."""

    def __init__(self, basis: Sequence[Literal], sieve: Sieve, anything: str) -> None:
        self._basis, self._sieve, self._anything = basis, sieve, anything
        self.proposed: list[Concept] = []
        self.discarded: list[Discard] = []
        self.candidates: dict[str, Concept] = {}
        self.ahead = False

        self._closures = self._stage(c for p in basis for c in close(p))
        self._projections = self._stage(self._reductions(basis))
        self._stage(self._reductions(self._closures))
        self._stage(c for p in basis if len(p.args) > 1 for c in count(p.negated(), anything))
        self._simple = self._stage(_conjunctions(basis, basis))

    @property
    def has_news(self) -> bool:
        return len(self.proposed) > len(self.discarded)

    def look_ahead(self) -> None:
        self.ahead = True
        self._stage(self._reductions(self._projections))
        compound = self._stage(_conjunctions([*self._closures, *self._projections], self._basis))
        self._stage(_conjunctions(self._projections, self._closures))
        paths = self._stage(c for p in self._simple for c in close(p))
        for operands in (self._simple, compound, paths):
            self._stage(self._reductions(operands))

    def _reductions(self, operands: Iterable[Literal]) -> Iterator[Concept]:
        for p in operands:
            yield from chain(quantify(p, self._anything), count(p, self._anything))
            if len(p.args) == 1:
                yield from count(p.negated(), self._anything)

    def _stage(self, proposed: Iterable[Concept]) -> list[Literal]:
        """Sifts the concepts, and gives the predicates among those that pass as literals."""
        passed, known, discards = self._sieve.sift(islice(proposed, _STAGE))
        self.proposed += [*passed, *(discard.concept for discard in discards)]
        self.discarded += discards
        new = [concept for concept in (*known, *passed) if concept.name not in self.candidates]
        self.candidates |= {concept.name: concept for concept in new}
        return [pattern(c.name, len(c.parameters)) for c in new if c.value is None and c.parameters]


def _conjunctions(these: Sequence[Literal], those: Sequence[Literal]) -> Iterator[Concept]:
    """The earliest pairs first. A unary literal may be negated, and one of two binary ones."""
    numbered = list(enumerate(these))
    pairs = combinations(numbered, 2) if these is those else product(numbered, enumerate(those))
    for (_, p), (_, q) in sorted(pairs, key=lambda pair: pair[0][0] + pair[1][0]):
        p, q = sorted((p, q), key=lambda literal: len(literal.args))
        if p.name == q.name and len(p.args) == 1:
            continue
        for first, second in product(_signs(p), _signs(q)):
            if len(q.args) == 1 or second.positive or (len(p.args) == 2 and first.positive):
                yield from conjoin(first, second)


def _signs(p: Literal) -> tuple[Literal, ...]:
    return (p, p.negated()) if p.value is None else (p,)
