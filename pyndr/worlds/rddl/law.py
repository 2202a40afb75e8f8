"""The true distribution over next states.

Given the state and the action, ground fluents are independent unless they share a draw. So the law
is a product with a factor for each. To find the factors, the simulator evaluates a fluent's
expression once for each way that its draws can fall. It does so for all objects at once, each
weighted by its own chances of those results.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from typing import Any

import numpy as np
from pyRDDLGym.core.simulator import RDDLSimulator

from pyndr.errors import PyndrError
from pyndr.logic.facts import Fact
from pyndr.logic.state import State
from pyndr.worlds.rddl.grounding import Grounding, Values
from pyndr.worlds.rddl.reading import Task

# Evaluations or next states are listed for every example, so more would take hours in all.
_MOST_LISTED = 10_000
_FINITE = frozenset(
    ["KronDelta", "DiracDelta", "Bernoulli"]
    + [name + form for name in ("Discrete", "UnnormDiscrete") for form in ("", "(p)")]
)

# The chance of each fact that one ground fluent may give. None stands for false.
Factor = dict[Fact | None, float]


class Law(Mapping[State, float]):
    """Looking a state up is quick, however many there are."""

    def __init__(self, grounding: Grounding, factors: list[Factor]) -> None:
        self._grounding, self._factors = grounding, factors

    def __getitem__(self, state: State) -> float:
        facts = [next((f for f in factor if f in state.facts), None) for factor in self._factors]
        pairs = list(zip(self._factors, facts, strict=True))
        if all(fact in factor for factor, fact in pairs) and state == self._state(facts):
            return prod(factor[fact] for factor, fact in pairs)
        raise KeyError(state)

    def __iter__(self) -> Iterator[State]:
        len(self)  # which refuses if there are too many
        return map(self._state, product(*self._factors))

    def __len__(self) -> int:
        if (count := prod(map(len, self._factors))) > _MOST_LISTED:
            cause = f"this world has over {_MOST_LISTED:,} next states, which are too many to list"
            raise PyndrError(f"{cause}, or to sum over a model's inputs")
        return count

    def __bool__(self) -> bool:
        return True

    def _state(self, facts: Iterable[Fact | None]) -> State:
        return self._grounding.state_with(filter(None, facts))


class Enumerator(RDDLSimulator):  # type: ignore[misc]
    """A simulator whose draws follow a script, which lists the result of each in turn."""

    def __init__(self, task: Task, grounding: Grounding) -> None:
        super().__init__(task.model)
        self._source, self._grounding = task.domain, grounding

    def law(self, state: Values, action: Values) -> Law:
        values = {**self.init_values, **state, **action}
        self._uncertain: set[str] = set()
        factors: list[Factor] = []
        for name, expression, _ in self.cpfs:
            self._fluent = name
            results = self._results(expression, values)
            values[name] = first = results[0][0]
            if not all(np.array_equal(value, first) for value, _ in results):
                self._uncertain.add(name)
            if fluent := self.rddl.prev_state.get(name):
                factors += self._factors(fluent, results)
        return Law(self._grounding, factors)

    def _results(self, expression: Any, values: Values) -> list[tuple[Any, Any]]:
        """The expression's array of values under each script, with an array of their chances."""
        results: list[tuple[Any, Any]] = []
        self._scripts: list[list[int]] = [[]]
        while self._scripts:
            if len(results) == _MOST_LISTED:
                raise self._refusal(f"has draws that can fall in over {_MOST_LISTED:,} ways")
            self._script, self._drawn, self._chance = self._scripts.pop(), 0, np.ones(())
            value = self._sample(expression, values)
            results.append((value, np.broadcast_to(self._chance, np.shape(value))))
        return results

    def _factors(self, fluent: str, results: list[tuple[Any, Any]]) -> list[Factor]:
        factors: dict[int, Factor] = defaultdict(lambda: defaultdict(float))
        for values, chances in results:
            for index, (value, chance) in enumerate(
                zip(np.ravel(values), chances.flat, strict=True)
            ):
                if chance:
                    factors[index][self._grounding.fact(fluent, index, value)] += float(chance)
        return list(factors.values())

    def _draw(self, chances: Any, expression: Any) -> Any:
        """The last axis of `chances` is over the results."""
        scope = self.traced.cached_objects_in_scope(expression)
        if len(scope) != len(self.rddl.variable_params[self._fluent]):
            raise self._refusal("has a draw inside a sum or a quantifier")
        if self._drawn == len(self._script):
            first, *others = (i for i in range(chances.shape[-1]) if chances[..., i].any())
            self._scripts += [[*self._script, other] for other in others]
            self._script.append(first)
        result = self._script[self._drawn]
        self._drawn += 1
        self._chance = self._chance * chances[..., result]
        # An object for which the result is impossible gets a possible one, with no weight.
        return np.where(chances[..., result] > 0, result, chances.argmax(axis=-1))

    def _refusal(self, cause: str) -> PyndrError:
        cause = f"the true probabilities cannot be computed, since {self._fluent} {cause}"
        return PyndrError(cause, self._source)

    # The rest overrides the simulator's own steps.

    def _sample_bernoulli(self, expr: Any, subs: Values) -> Any:
        chance = np.asarray(self._sample(expr.args[0], subs), float)
        self._check_range(chance, 0, 1, "Bernoulli p", expr)
        return self._draw(np.stack([1 - chance, chance], axis=-1), expr) == 1

    def _sample_discrete_helper(self, pdf: Any, unnorm: bool, expr: Any) -> Any:
        super()._sample_discrete_helper(pdf, unnorm, expr)  # for its checks
        return self._draw(pdf / pdf.sum(axis=-1, keepdims=True), expr)

    def _sample_random(self, expr: Any, subs: Values) -> Any:
        if expr.etype[1] not in _FINITE:
            raise self._refusal(f"draws from {expr.etype[1]}")
        return super()._sample_random(expr, subs)

    def _sample_random_vector(self, expr: Any, subs: Values) -> Any:
        raise self._refusal(f"draws from {expr.etype[1]}")

    def _sample_matrix(self, expr: Any, subs: Values) -> Any:
        drawn, value = self._drawn, super()._sample_matrix(expr, subs)
        if self._drawn != drawn:
            raise self._refusal("has a draw inside a matrix")
        return value

    def _sample_pvar(self, expr: Any, subs: Values) -> Any:
        name = expr.args[0]
        if name in self._uncertain:
            raise self._refusal(f"depends on {name}, which is drawn in the same step")
        return super()._sample_pvar(expr, subs)
