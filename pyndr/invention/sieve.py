"""Discards the proposed concepts that are constant, already tried, or the same as a simpler one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pyndr.engine.dataset import Dataset
from pyndr.learning.events import Discard
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol

Extension = tuple[int, tuple[int, ...]]


class Sieve:
    """`concepts` holds all that passed, the simpler first, and those that were `given`."""

    def __init__(
        self, datasets: Sequence[Dataset], primitives: Sequence[Symbol], given: Sequence[Concept]
    ) -> None:
        self._datasets = datasets
        self.concepts = {concept.name: concept for concept in given}
        self._taken = {symbol.name for symbol in primitives} | set(self.concepts)
        self._tried = {replace(concept, name=""): concept.name for concept in given}
        self._extensions: dict[Extension, str] = {}
        symbols = [*primitives, *(concept.symbol for concept in given)]
        for symbol, (extension, _) in zip(symbols, self._extensions_of(symbols), strict=True):
            if extension:
                self._extensions.setdefault(extension, symbol.name)

    def define(self, concept: Concept) -> Concept:
        """Makes a concept usable, under a name of its own, whatever its extension."""
        definition = replace(concept, name="")
        if definition not in self._tried:
            named = self._named(concept)
            for data in self._datasets:
                data.define([named])
            self.concepts[named.name] = named
        return self.concepts[self._tried[definition]]

    def sift(
        self, proposed: Iterable[Concept]
    ) -> tuple[list[Concept], list[Concept], list[Discard]]:
        """The new concepts that pass, those that passed before, and the discards."""
        fresh, known, discards = [], [], []
        for concept in proposed:
            name = self._tried.get(replace(concept, name=""))
            if name is None:
                fresh.append(self._named(concept))
            else:
                discards.append(Discard(replace(concept, name=name), "already tried"))
                known += [self.concepts[name]] if name in self.concepts else []
        for data in self._datasets:
            data.define(fresh)
        passed = []
        surveyed = zip(
            fresh, self._extensions_of([concept.symbol for concept in fresh]), strict=True
        )
        # Where all states have n objects, counting those with p says as much as counting those
        # without. The smaller count is the one more likely to carry over to other sizes.
        for concept, (extension, _) in sorted(surveyed, key=lambda pair: pair[1][1]):
            if extension is None:
                discards.append(Discard(concept, "constant"))
            elif (twin := self._extensions.setdefault(extension, concept.name)) != concept.name:
                discards.append(Discard(concept, "same extension", twin))
            else:
                self.concepts[concept.name] = concept
                passed.append(concept)
        return passed, known, discards

    def _named(self, concept: Concept) -> Concept:
        name = unused_name(concept.name, self._taken)
        self._taken.add(name)
        self._tried[replace(concept, name="")] = name
        return replace(concept, name=name)

    def _extensions_of(self, symbols: Sequence[Symbol]) -> list[tuple[Extension | None, int]]:
        """Each symbol's extension, or None if it is constant, and its greatest value.

        Negation, reversed arguments and relabelled counts make no difference to an extension, since
        a rule can say as much with either concept.
        """
        found: list[tuple[Extension | None, int]] = []
        by_dataset = [data.fingerprints(symbols) for data in self._datasets]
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


def unused_name(wanted: str, taken: set[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}_{number}"
    return name
