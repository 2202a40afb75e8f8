"""What the worlds for concept invention share: objects with fresh names, linked into trees."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .symbolic import SymbolicWorld


class ForestWorld(SymbolicWorld):
    arities: Sequence[tuple[str, int]]
    size: int

    @property
    def action_names(self) -> list[str]:
        return [name for name, _ in self.arities]

    def actions(self, state: State, name: str) -> list[Action]:
        choices = product(sorted(state.objects), repeat=dict(self.arities)[name])
        return [Action(name, args) for args in choices]

    def fresh_names(self, rng: Random) -> list[str]:
        return [f"c{number}" for number in rng.sample(range(1000), self.size)]

    def random_forest(self, rng: Random, names: Sequence[str]) -> Iterator[tuple[str, str]]:
        """Child and parent pairs. Parents are recent, which makes the trees deep."""
        for n, name in enumerate(names):
            if n and rng.random() < 0.8:
                yield name, rng.choice(names[max(n - 3, 0) : n])


def links(state: State, name: str) -> dict[str, str]:
    """Where the binary predicate, or the unary function, leads from each object."""
    return {f.args[0]: str(f.value or f.args[-1]) for f in state.facts if f.name == name}


def chain(onward: Mapping[str, str], start: str) -> list[str]:
    path = [start]
    while path[-1] in onward and len(path) <= len(onward):
        path.append(onward[path[-1]])
    return path


def descendants(parents: Mapping[str, str], root: str) -> list[str]:
    return [child for child in parents if root in chain(parents, child)[1:]]
