"""What the operators of one search share: a language, a scorer, and a memory."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property, wraps
from random import Random
from typing import Any, Concatenate, ParamSpec, TypeVar

from pyndr.engine.dataset import members
from pyndr.engine.language import Language
from pyndr.learning.scoring import Scorer
from pyndr.logic.concept import Concept

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Search:
    """The search for one action's rules, in the language of the primitives and `concepts`.

    Its seed is its own, so actions can go in any order. One that `is_trial` only tries concepts
    out, and skips the slowest operators. One that `awaits_concepts` does without `some` and
    `one of`, which would stand in for a concept that is yet to be invented.
    """

    def __init__(
        self,
        scorer: Scorer,
        concepts: Iterable[Concept] = (),
        is_trial: bool = False,
        awaits_concepts: bool = False,
    ) -> None:
        self.is_trial, self.awaits_concepts = is_trial, awaits_concepts
        self.scorer, self.data, self.settings = scorer, scorer.data, scorer.settings
        self.language = Language(self.data, concepts)
        self.memory: dict[Hashable, Any] = {}

    @cached_property
    def _seeded(self) -> tuple[Random, list[int]]:
        rng = Random(f"{self.settings.seed} {self.data.examples[0].action.name} {self.data.arity}")
        order = list(members(self.data.changed))
        rng.shuffle(order)
        order.sort(key=lambda example: example % self.data.stride > 0)  # those of the sample first
        return rng, order

    @property
    def rng(self) -> Random:
        return self._seeded[0]

    def sample(self, examples: int) -> Iterator[int]:
        """The changed ones of `examples`, always in the same shuffled order."""
        wanted = set(members(examples))
        return (example for example in self._seeded[1] if example in wanted)


def remembered(
    function: Callable[Concatenate[Search, Arguments], Result],
) -> Callable[Concatenate[Search, Arguments], Result]:
    """Caches a function of a search for as long as that search lives."""

    @wraps(function)
    def cached(search: Search, /, *args: Arguments.args, **named: Arguments.kwargs) -> Result:
        key = (function, *args, *named.items())
        if key not in search.memory:
            search.memory[key] = function(search, *args, **named)
        result: Result = search.memory[key]
        return result

    return cached
