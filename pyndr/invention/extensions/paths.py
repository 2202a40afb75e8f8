"""Concepts that follow a path from an object: the relations that ILP is taught with.

No part of such a concept need be of use by itself: `mother` or `father` says nothing of who is a
grandparent. So the rounds cannot climb to it, and it is built whole, in stages:

    link      a relation, or a disjunction of relations      mother or father
    path      two to four links in a row                     grandparent, uncle, cousin
    closure   a link or a path, repeated                     ancestor
    image     one of those, to an object with a property     even; has a short closed car

Each stage loses its duplicates before the next builds on it, and takes the simplest first.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, combinations, islice, product

from pyndr.invention.concept_pool import ConceptPool
from pyndr.invention.extensions.operators import compose, converse, disjoin, image
from pyndr.invention.extensions.propose import STAGE, Stages
from pyndr.invention.operators import arity, close, conjoin, pattern, project
from pyndr.logic.formula import Atom, Formula, Not, mentioned


class Paths(Stages):
    def __init__(self, basis: Sequence[Formula], pool: ConceptPool) -> None:
        super().__init__(pool, with_twins=True)
        # Few of these are ever offered, so they may not displace those of the rounds.
        with pool.aside():
            self._build(basis)

    def _build(self, basis: Sequence[Formula]) -> None:
        relations = [p for p in basis if arity(p) == 2 and isinstance(p, Atom)]
        properties = [p for p in basis if arity(p) == 1]

        unions = self.stage(disjoin(p, q) for p, q in combinations(relations, 2))
        unions += self.stage(
            disjoin(p, q) for p, q in product(unions, relations) if q not in self._parts(p)
        )
        self._links = links = list(dict.fromkeys([*relations, *unions]))
        undirected = self.stage(disjoin(p, converse(p)) for p in links)
        guarded = self.stage(c for p, q in product(relations, properties) for c in conjoin(q, p))

        pairs = self.stage(c for p in undirected for c in compose(p, p))
        directed = self._extended(links, most_links=2)
        triples = self._extended(directed, most_links=2)
        longest = self._extended(triples, most_links=1)
        pairs += directed
        uniform = [p for p in triples if len(self._links_of(p)) == 1]
        repeated = (*relations, *guarded, *self._uniform_first([*pairs, *uniform]))
        either = [*unions, *undirected]
        closures = self.stage(c for p in either for c in close(p))
        closures += self.stage(c for p in repeated for c in close(p))

        compounds = self._compounds(properties, properties)
        compounds += self._compounds(compounds, properties)
        # The pool would take a disjunction for the conjunction of the opposites.
        options = (disjoin(p, q) for p, q in combinations(properties, 2))
        defined = [self.pool.define(concept) for concept in islice(options, STAGE)]
        self.proposed += defined
        compounds += [pattern(concept.name, 1) for concept in defined]
        signed = [*properties, *(Not(p) for p in properties if isinstance(p, Atom))]
        near = self._images(links, signed)
        self._images(links, compounds)
        self._images([*pairs, *closures], signed)
        self._images(links, self._compounds(near, properties))
        self.stage(c for p in (*links, *pairs, *triples, *longest) for c in project(p))

    def _extended(self, paths: Sequence[Formula], most_links: int) -> list[Formula]:
        """The paths with one more link at either end, those with the fewest different first."""
        ends = product(_both_ways(paths), _both_ways(self._links))
        counted = [(len(self._links_of(p) | self._links_of(q)), p, q) for p, q in ends]
        counted.sort(key=lambda entry: entry[0])
        return self.stage(c for n, p, q in counted if n <= most_links for c in compose(p, q))

    def _compounds(self, these: Sequence[Formula], those: Sequence[Formula]) -> list[Formula]:
        pairs = combinations(these, 2) if these is those else product(these, those)
        signed = ((p, q, sign) for p, q in pairs for sign in (False, True))
        return self.stage(
            c
            for p, q, negated in sorted(signed, key=lambda entry: entry[2])
            if q not in self._parts(p) and (isinstance(q, Atom) or not negated)
            for c in conjoin(p, Not(q) if negated else q)
        )

    def _images(self, relations: Sequence[Formula], ends: Sequence[Formula]) -> list[Formula]:
        size = {p: self.pool.size(p) for p in (*_both_ways(relations), *ends)}
        pairs = sorted(product(_both_ways(relations), ends), key=lambda x: size[x[0]] + size[x[1]])
        return self.stage(image(p, q) for p, q in pairs)

    def _uniform_first(self, paths: Iterable[Formula]) -> list[Formula]:
        return sorted(paths, key=lambda p: len(self._links_of(p)))

    def _links_of(self, path: Formula) -> frozenset[Formula]:
        plain = pattern(mentioned(path)[0], arity(path))
        if plain in self._links or not (parts := self._parts(path)):
            return frozenset([plain])
        return frozenset(chain.from_iterable(map(self._links_of, parts)))

    def _parts(self, p: Formula) -> list[Formula]:
        """The relations or properties that a concept is defined from."""
        concept = self.pool.concepts.get(mentioned(p)[0])
        return [pattern(name, arity(p)) for name in mentioned(concept.body)] if concept else []


def _both_ways(relations: Iterable[Formula]) -> list[Formula]:
    return [way for p in relations for way in (p, converse(p))]
