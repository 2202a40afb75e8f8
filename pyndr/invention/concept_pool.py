"""Discards the proposed concepts that are constant, already tried, or the same as a simpler one."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import is_dataclass, replace

from pyndr.engine.dataset import Dataset
from pyndr.invention.lockstep import Processes
from pyndr.learning.events import Discard
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import And, Count, ForAll, Formula, mentioned, walk

Extension = tuple[int, tuple[int, ...]]
# A concept's greatest value and its size: of those with one extension, the least is kept. Where all
# states have n objects, counting those with p says as much as counting those without, and the
# smaller count is the one more likely to carry over to other states.
Rank = tuple[int, int]


class ConceptPool:
    """`concepts` holds all that passed, and those that were `given`."""

    def __init__(
        self,
        datasets: Sequence[Dataset],
        primitives: Sequence[Symbol],
        given: Sequence[Concept],
        processes: Processes,
        allows_global: bool = True,
    ) -> None:
        self._datasets, self._processes, self._allows_global = datasets, processes, allows_global
        self.concepts = {concept.name: concept for concept in given}
        self._taken = {symbol.name for symbol in primitives} | set(self.concepts)
        self._tried = {replace(concept, name=""): concept.name for concept in given}
        self._sizes: dict[str, int] = {}
        self._extensions: dict[Extension, tuple[Rank, Symbol]] = {}
        symbols = [*primitives, *(concept.symbol for concept in given)]
        for symbol, (extension, _) in zip(symbols, self._extensions_of(symbols), strict=True):
            if extension:
                self._extensions.setdefault(extension, ((0, 0), symbol))

    def size(self, formula: Formula) -> int:
        """The number of its atoms and operators, with those of the invented concepts in it."""
        inner = sum(self._sizes.get(name, 0) for name in mentioned(formula))
        return inner + sum(map(is_dataclass, walk(formula)))

    def twin(self, concept: Concept) -> Symbol | None:
        """The simplest concept or primitive that has the same extension."""
        [(extension, _)] = self._extensions_of([self.define(concept).symbol])
        return self._extensions[extension][1] if extension in self._extensions else None

    def simplest_first(self, names: Iterable[str]) -> list[Concept]:
        """The invented concepts among `names`."""
        wanted = self._sizes.keys() & names
        concepts = (concept for name, concept in self.concepts.items() if name in wanted)
        return sorted(concepts, key=lambda concept: self._sizes[concept.name])

    def define(self, concept: Concept) -> Concept:
        """Makes a concept usable, under a name of its own, whatever its extension."""
        definition = replace(concept, name="")
        if definition not in self._tried:
            named = self._named(concept)
            for data in self._datasets:
                data.define([named])
            self.concepts[named.name] = named
        return replace(concept, name=self._tried[definition])

    def add(
        self, proposed: Iterable[Concept]
    ) -> tuple[list[Concept], list[Concept], list[Discard]]:
        """The new concepts that pass, those that passed before, and the discards."""
        fresh, known, discards = [], [], []
        for concept in (c for c in proposed if self._allows_global or not _is_global(c)):
            name = self._tried.get(replace(concept, name=""))
            if name is None:
                fresh.append(self._named(concept))
            else:
                discards.append(Discard(replace(concept, name=name), "already tried"))
                known += [self.concepts[name]] if name in self.concepts else []
        for data in self._datasets:
            data.define(fresh)
        passed = []
        extensions = self._extensions_of([concept.symbol for concept in fresh])
        surveyed = [
            ((greatest, self._sizes[concept.name]), extension, concept)
            for concept, (extension, greatest) in zip(fresh, extensions, strict=True)
        ]
        for rank, extension, concept in sorted(surveyed, key=lambda entry: entry[0]):
            if extension is None:
                discards.append(Discard(concept, "constant"))
            elif (twin := self._extensions.get(extension)) and twin[0] <= rank:
                discards.append(Discard(concept, "same extension", twin[1].name))
            else:
                self._extensions[extension] = rank, concept.symbol
                self.concepts[concept.name] = concept
                passed.append(concept)
        return passed, known, discards

    @contextmanager
    def aside(self) -> Iterator[None]:
        """What passes meanwhile will not be a reason to discard a later concept."""
        extensions = dict(self._extensions)
        yield
        self._extensions = extensions

    def _named(self, concept: Concept) -> Concept:
        name = unused_name(concept.name, self._taken)
        self._taken.add(name)
        self._sizes[name] = self.size(concept.body)
        self._tried[replace(concept, name="")] = name
        return replace(concept, name=name)

    def _extensions_of(self, symbols: Sequence[Symbol]) -> list[tuple[Extension | None, int]]:
        """Each symbol's extension, or None if it is constant, and its greatest value.

        Negation, reversed arguments and relabelled counts make no difference to an extension, since
        a rule can say as much with either concept.
        """
        found: list[tuple[Extension | None, int]] = []
        by_dataset = self._processes.share(data.fingerprints(symbols) for data in self._datasets)
        for symbol, *prints in zip(symbols, *by_dataset, strict=True):
            plain: dict[int, tuple[int, ...]] = {}
            mirrored: dict[int, tuple[int, ...]] = {}
            for number, fingerprint in enumerate(prints):
                for value, forward, backward in (entry for entry in fingerprint if entry[1]):
                    plain[value] = (*plain.get(value, ()), number, forward)
                    mirrored[value] = (*mirrored.get(value, ()), number, backward)
            orders = [[hash(parts[v]) for v in sorted(parts)] for parts in (plain, mirrored)]
            least = min(*orders, *(order[::-1] for order in orders))
            extension = (symbol.arity, tuple(least)) if len(plain) > 1 else None
            found.append((extension, max([1, *plain])))
        return found


def _is_global(concept: Concept) -> bool:
    """Whether it ranges over all objects. A count has a conjunction only in order to do that."""
    body = concept.body
    counts_all = isinstance(body, Count) and isinstance(body.formula, And)
    return not concept.parameters or isinstance(body, ForAll) or counts_all


def unused_name(wanted: str, taken: set[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}_{number}"
    return name
