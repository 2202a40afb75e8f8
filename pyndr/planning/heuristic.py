"""The length of a relaxed plan, as an estimate of the steps to a goal (the FF heuristic).

An operator that works with probability p counts as the 1/p tries that it is expected to take.
"""

from collections.abc import Hashable, Iterable
from heapq import heappop, heappush
from math import inf
from typing import Any

from pyndr.engine.wire import decode_fact
from pyndr.planning.space import Space, chosen

# ["true", fact], ["false", fact] or ["any", disjuncts]; see planning/relaxed_conditions.pl.
Condition = Any
Operator = tuple[Iterable[Condition], float, Iterable[Condition]]


class RelaxedPlan:
    """Gives 0 wherever the goal holds, and infinity only where it is out of reach."""

    def __init__(self, space: Space, operators: Iterable[Operator], goal: Condition) -> None:
        self._space = space
        self._nodes: dict[Hashable, int] = {}
        self._achievers: list[list[tuple[tuple[int, ...], float, int]]] = []
        self._goal = self._node(goal)
        for number, (conditions, probability, effects) in enumerate(operators):
            achiever = (self._all(conditions), 1 / probability, number)
            for effect in effects:
                self._achievers[self._node(effect)].append(achiever)
        self._keep_relevant_operators()

    def _all(self, conditions: Iterable[Condition]) -> tuple[int, ...]:
        return tuple(sorted({self._node(condition) for condition in conditions}))

    def _node(self, condition: Condition) -> int:
        kind, what = condition
        disjuncts = tuple(map(self._all, what)) if kind == "any" else ()
        key = (kind, disjuncts if kind == "any" else self._space.number(decode_fact(what)))
        if key not in self._nodes:
            node = self._nodes[key] = len(self._achievers)
            self._achievers.append([(disjunct, 0.0, -1 - node) for disjunct in disjuncts])
        return self._nodes[key]

    def _keep_relevant_operators(self) -> None:
        """Lists the operators that can help towards the goal, indexed by their conditions."""
        effects: dict[tuple[tuple[int, ...], float, int], list[int]] = {}
        wanted, seen = [self._goal], {self._goal}
        for node in wanted:
            for achiever in self._achievers[node]:
                effects.setdefault(achiever, []).append(node)
                wanted += [condition for condition in achiever[0] if condition not in seen]
                seen.update(achiever[0])
        self._conditions = [conditions for conditions, _, _ in effects]
        self._counts = list(map(len, self._conditions))
        self._costs = [cost for _, cost, _ in effects]
        self._effects = list(effects.values())
        # One more node, which always holds, sets off the operators that need nothing.
        self._always = len(self._achievers)
        self._users: list[list[int]] = [[] for _ in range(self._always + 1)]
        for operator, conditions in enumerate(self._conditions):
            for condition in conditions or [self._always]:
                self._users[condition].append(operator)
        self._literals = []
        for sign, flip in (("true", 0), ("false", -1)):
            facts = range(len(self._space.facts))
            nodes = [self._nodes.get((sign, fact), -1) for fact in facts]
            mask = sum(1 << fact for fact in facts if nodes[fact] in seen)
            self._literals.append((nodes, flip, mask))

    def __call__(self, state: int) -> float:
        """Dijkstra's algorithm. An operator's cost is added to the sum of its conditions'."""
        met = [self._always]
        for nodes, flip, mask in self._literals:
            met += chosen(nodes, (state ^ flip) & mask)
        best = [inf] * len(self._users)
        for node in met:
            best[node] = 0.0
        queue = [(0.0, node) for node in sorted(met)]
        missing, totals = self._counts[:], self._costs[:]
        supporters: dict[int, int] = {}
        while queue:
            cost, node = heappop(queue)
            if node == self._goal:
                return self._plan_cost(supporters)
            if cost > best[node]:
                continue
            for operator in self._users[node]:
                totals[operator] += cost
                missing[operator] -= 1
                if missing[operator] <= 0:
                    total = totals[operator]
                    for effect in self._effects[operator]:
                        if total < best[effect]:
                            best[effect], supporters[effect] = total, operator
                            heappush(queue, (total, effect))
        return inf

    def _plan_cost(self, supporters: dict[int, int]) -> float:
        """Counts an operator once, however many conditions it meets."""
        plan: set[int] = set()
        wanted = [self._goal]
        for node in wanted:
            if node in supporters and supporters[node] not in plan:
                plan.add(supporters[node])
                wanted += self._conditions[supporters[node]]
        return sum(self._costs[operator] for operator in plan)
