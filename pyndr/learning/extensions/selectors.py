"""What a restriction is for. Each selector says how many digits a restriction would save.

| Selector | Asks for a restriction that                          | For                 |
| -------- | ---------------------------------------------------- | ------------------- |
| The      | picks out one object, which is a target              | a deictic reference |
| OneOf    | picks out few objects, with the target among them    | `one of`            |
| Every    | picks out all the targets, and only their like       | `every`             |
| Some     | is satisfied in the examples of some classes only    | `some`, or a chain  |
| Sole     | picks out one object in those of some classes only   | a deictic reference |
"""

from abc import ABC, abstractmethod
from math import log10

import numpy as np

from pyndr.learning.extensions.tables import Bits, Numbers, count, count_objects, occupied, unique


class Selector(ABC):
    """Only the `examples` matter, and a chain has to refer in most of those that are `wanted`."""

    examples: Bits
    wanted: Bits

    @abstractmethod
    def most(self, covered: Bits) -> float:
        """The most that any restriction can save, if a rule covers only these examples."""

    @abstractmethod
    def rate(self, grids: Bits, covered: Bits) -> tuple[Numbers, Numbers]:
        """What each grid saves, and how promising it is to narrow it further."""

    def breadth(self, grids: Bits) -> list[int]:
        """The grids of single literals that deserve a second, however little they promise."""
        return []


class Targets(Selector):
    """The grid `targets` has the objects to pick out, of those `present`. Others are `alike`.

    A restriction saves as many digits as its hits are unlikely by chance. If it also picks out the
    like of the targets in other examples, that may spare a rule, and counts for a little.
    """

    def __init__(self, targets: Bits, alike: Bits, present: Bits) -> None:
        self.wanted, self.examples = occupied(targets), occupied(targets | alike)
        self.targets, self._alike = targets, alike
        self.tries, self._objects = int(count(self.wanted)), int(count_objects(targets))
        self._present = int(count_objects(present & self.wanted))
        self._chance = self._objects / max(self._present, 1)

    @abstractmethod
    def hits(self, grids: Bits, objects: Bits) -> Bits:
        """The examples in which each grid does what is asked, for these `objects`."""

    def most(self, covered: Bits) -> float:
        others = count(self.examples & ~self.wanted & covered)
        hits = count(self.wanted & covered)
        return float(evidence(hits, self.tries, self._chance)) + log10(1 + others)

    def rate(self, grids: Bits, covered: Bits) -> tuple[Numbers, Numbers]:
        others = count(self.hits(grids, self._alike) & ~self.wanted)
        share, found = self._share(grids), count_objects(grids & self.targets)
        promise = np.where(found, evidence(found, self._objects, share), -np.inf)
        return self.evidence(grids, share) + np.log10(1 + others), promise

    def evidence(self, grids: Bits, share: Numbers | None = None) -> Numbers:
        """What each grid saves on the targets alone."""
        hits = count(self.hits(grids, self.targets))
        luck = self._luck(self._share(grids) if share is None else share)
        return np.where(hits, evidence(hits, self.tries, luck), -np.inf)

    def _share(self, grids: Bits) -> Numbers:
        return count_objects(grids & self.wanted) / self._present

    def _luck(self, share: Numbers) -> Numbers | float:
        """The chance of a hit for a restriction that picks this share of the objects at random."""
        return self._chance


class The(Targets):
    def hits(self, grids: Bits, objects: Bits) -> Bits:
        return unique(grids) & occupied(grids & objects)


class OneOf(Targets):
    def hits(self, grids: Bits, objects: Bits) -> Bits:
        return occupied(grids & objects)

    def _luck(self, share: Numbers) -> Numbers:
        return np.asarray(np.maximum(share * self._objects / self.tries, self._chance))


class Every(Targets):
    def __init__(self, targets: Bits, alike: Bits, present: Bits) -> None:
        super().__init__(targets, alike, present)
        self._chance **= self._objects / self.tries

    def hits(self, grids: Bits, objects: Bits) -> Bits:
        return occupied(objects) & ~occupied((objects & ~grids) | (grids & ~self._alike))


class Some(Selector):
    """`classes` are disjoint sets of examples. To lose one of `wanted` costs `loss`."""

    def __init__(self, classes: Bits, wanted: Bits, loss: float) -> None:
        self.examples, self.wanted = occupied(classes), wanted
        self._classes, self._loss = classes, loss

    def most(self, covered: Bits) -> float:
        return float(entropy(count(self._classes & covered))) - self._lost(covered)

    def rate(self, grids: Bits, covered: Bits) -> tuple[Numbers, Numbers]:
        gain = information_gain(occupied(grids), self._classes & covered) - self._lost(covered)
        return gain, gain

    def breadth(self, grids: Bits) -> list[int]:
        """That a train has some car says nothing, but is half of a restriction that does.

        The fewer objects a literal picks, in the more examples, the more a second one can say.
        """
        examples, objects = count(occupied(grids)), np.maximum(count_objects(grids), 1)
        return list(np.argsort(-(examples / objects) * examples, kind="stable"))

    def _lost(self, covered: Bits) -> float:
        return self._loss * int(count(self.wanted & ~covered))


class Sole(Some):
    """A reference is a condition too: a rule applies only where exactly one object fits."""

    def rate(self, grids: Bits, covered: Bits) -> tuple[Numbers, Numbers]:
        refers = unique(grids)
        gain = information_gain(refers, self._classes & covered)
        return gain - self._loss * count(self.wanted & ~refers), gain


def evidence(hits: Numbers, tries: int, chance: Numbers | float) -> Numbers:
    """The digits by which so many hits are likelier at their own rate than by `chance`."""
    chance = np.clip(chance, np.finfo(float).tiny, 1 - np.finfo(float).eps)
    by_chance = hits * np.log10(chance) + (tries - hits) * np.log10(1 - chance)
    own = _n_log_n(hits) + _n_log_n(tries - hits) - _n_log_n(np.asarray(tries))
    return np.where(hits > chance * tries, own - by_chance, 0.0)


def entropy(counts: Numbers) -> Numbers:
    """The digits that it takes to give the class of each example, from the sizes of the classes."""
    return np.asarray(_n_log_n(counts.sum(axis=-1)) - _n_log_n(counts).sum(axis=-1))


def information_gain(sets: Bits, classes: Bits) -> Numbers:
    """How many of those digits each set saves, if the examples inside and outside it are apart."""
    inside, whole = count(np.bitwise_and(sets[:, None], classes, order="F")), count(classes)
    return np.asarray(entropy(whole) - entropy(inside) - entropy(whole - inside))


def _n_log_n(n: Numbers) -> Numbers:
    return np.asarray(n * np.log10(np.maximum(n, 1)))
