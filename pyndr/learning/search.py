"""What the operators of one search share: a language, a scorer, and a memory."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from functools import wraps
from math import log10
from random import Random
from typing import Any, Concatenate, ParamSpec, TypeVar

from pyndr.engine.language import Language
from pyndr.learning.scoring import Scorer
from pyndr.logic.concept import Concept

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Search:
    """The search for one factor's rules, in the language of the primitives and `concepts`.

    Its seed is its own, so actions can go in any order. One that `is_trial` only tries concepts
    out. It does without chains and quantifiers, which would stand in for a concept still to come.
    """

    def __init__(
        self, scorer: Scorer, concepts: Iterable[Concept] = (), is_trial: bool = False
    ) -> None:
        self.scorer, self.data, self.settings = scorer, scorer.data, scorer.settings
        self.language, self.is_trial = Language(self.data, concepts), is_trial
        self.quantifies = self.settings.allows_wider and not is_trial
        self.rng = Random(self.settings.seed)
        self.memory: dict[Hashable, Any] = {}

    def without_quantifiers(self) -> "Search":
        """The same search, whose effects are only on objects that have a variable."""
        other = copy(self)
        other.quantifies = False
        return other

    @property
    def noise_cost(self) -> float:
        """The digits that the likelihood loses for a change that is left as noise."""
        return -log10(self.settings.p_min)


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
