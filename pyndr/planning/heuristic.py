"""The length of a relaxed plan, as an estimate of the steps to a goal (the FF heuristic).

An operator that works with probability p counts as the 1/p tries that it is expected to take. One
that adds a constant to a number counts as often as it takes to bring that number within a bound.
Each condition, be it a literal, a bound or a disjunction, has a number and is called a *node*.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from heapq import heappop, heappush
from math import ceil, inf
from typing import Any, NamedTuple

from pyndr.engine.wire import decode_fact
from pyndr.planning.bounds import Bound, Sum, decode_sum
from pyndr.planning.space import Place, Space, chosen

# [kind, what], for the terms of planning/relaxed_conditions.pl and planning/relaxed_effects.pl.
Condition = Any
Effect = Any
Operator = tuple[Iterable[Condition], float, Iterable[Effect]]

# More repeats than this are all alike to the search, and the cap keeps an estimate finite.
_MOST_REPEATS = 1e6


class _Achiever(NamedTuple):
    """The operator `number`, which makes some nodes true once the nodes `conditions` are.

    If it adds a constant to a number, `rise` has the node of a bound and how much nearer it comes.
    """

    conditions: tuple[int, ...]
    cost: float
    number: int
    rise: tuple[int, float] | None = None


class RelaxedPlan:
    """Gives 0 wherever the goal holds, and infinity only where it is out of reach."""

    def __init__(self, space: Space, operators: Iterable[Operator], goal: Condition) -> None:
        self._space = space
        self._nodes: dict[Hashable, int] = {}
        self._achievers: list[list[_Achiever]] = []
        self._bounds: dict[int, Bound] = {}
        self._assignments: dict[Place, list[tuple[_Achiever, Sum | None]]] = defaultdict(list)
        self._goal = self._node(goal)
        for number, (conditions, probability, effects) in enumerate(operators):
            achiever = _Achiever(self._all(conditions), 1 / probability, number)
            for effect in effects:
                self._add(achiever, effect)
        written = dict(self._bounds)
        for node in written:
            self._add_assignments(node, look_back=True)
        for node in sorted(self._bounds.keys() - written.keys()):
            self._add_assignments(node, look_back=False)
        self._keep_relevant_operators()

    def _add(self, achiever: _Achiever, effect: Effect) -> None:
        kind, what = effect
        if kind == "when":
            self._add(_needing(achiever, *self._all(what[0])), what[1])
        elif kind == "assign":
            value = what[1] and decode_sum(what[1])
            self._assignments[decode_fact(what[0])[:2]].append((achiever, value))
        else:
            self._achievers[self._node(effect)].append(achiever)

    def _add_assignments(self, node: int, look_back: bool) -> None:
        """A constant step helps if it goes the right way. Any other change may help at once.

        With `look_back`, giving a value to the bound's only changing function helps only if that
        value is within the bound.
        """
        bound, achievers = self._bounds[node], self._achievers[node]
        changing = [term for term in bound.sum.terms if term[0] in self._assignments]
        for place, weight in changing:
            for achiever, value in self._assignments[place]:
                if value and value.terms == ((place, 1),):
                    if (gain := weight * value.constant) > 0:
                        achievers.append(achiever._replace(rise=(node, gain)))
                elif value and look_back and len(changing) == 1:
                    achievers.append(_needing(achiever, self._bound(bound.before(place, value))))
                else:
                    achievers.append(achiever)

    def _all(self, conditions: Iterable[Condition]) -> tuple[int, ...]:
        return tuple(sorted({self._node(condition) for condition in conditions}))

    def _node(self, condition: Condition) -> int:
        kind, what = condition
        if kind == "bound":
            return self._bound(Bound(decode_sum(what[0]), *what[1:]))
        disjuncts = tuple(map(self._all, what)) if kind == "any" else ()
        key = (kind, disjuncts if kind == "any" else self._space.number(decode_fact(what)))
        if key not in self._nodes:
            node = self._nodes[key] = len(self._achievers)
            self._achievers.append([_Achiever(disjunct, 0.0, -1 - node) for disjunct in disjuncts])
        return self._nodes[key]

    def _bound(self, bound: Bound) -> int:
        if bound not in self._nodes:
            node = self._nodes[bound] = len(self._achievers)
            self._achievers.append([])
            self._bounds[node] = bound
        return self._nodes[bound]

    def _keep_relevant_operators(self) -> None:
        """Lists the operators that can help towards the goal, indexed by their conditions."""
        effects: dict[_Achiever, list[int]] = {}
        wanted, seen = [self._goal], {self._goal}
        for node in wanted:
            for achiever in self._achievers[node]:
                effects.setdefault(achiever, []).append(node)
                wanted += [condition for condition in achiever.conditions if condition not in seen]
                seen.update(achiever.conditions)
        self._conditions = [achiever.conditions for achiever in effects]
        self._counts = list(map(len, self._conditions))
        self._costs = [achiever.cost for achiever in effects]
        self._numbers = [achiever.number for achiever in effects]
        self._rises = [(n, *achiever.rise) for n, achiever in enumerate(effects) if achiever.rise]
        self._bounds = {node: bound for node, bound in self._bounds.items() if node in seen}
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
        costs = self._costs
        if self._bounds:
            gaps = {node: bound.gap(self._space, state) for node, bound in self._bounds.items()}
            met += [node for node, gap in gaps.items() if gap is None]
            costs = costs[:]
            for operator, node, gain in self._rises:
                costs[operator] *= ceil(min((gaps[node] or gain) / gain, _MOST_REPEATS))
        best = [inf] * len(self._users)
        for node in met:
            best[node] = 0.0
        queue = [(0.0, node) for node in sorted(met)]
        missing, totals = self._counts[:], costs[:]
        supporters: dict[int, int] = {}
        while queue:
            cost, node = heappop(queue)
            if node == self._goal:
                return self._plan_cost(supporters, costs)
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

    def _plan_cost(self, supporters: dict[int, int], costs: list[float]) -> float:
        """Counts an operator once, however many conditions it meets."""
        plan: set[int] = set()
        wanted = [self._goal]
        for node in wanted:
            if node in supporters and supporters[node] not in plan:
                plan.add(supporters[node])
                wanted += self._conditions[supporters[node]]
        costliest: dict[int, float] = {}
        for operator in plan:
            if costs[operator] > costliest.get(self._numbers[operator], 0.0):
                costliest[self._numbers[operator]] = costs[operator]
        return sum(costliest.values())


def _needing(achiever: _Achiever, *nodes: int) -> _Achiever:
    return achiever._replace(conditions=tuple(sorted({*achiever.conditions, *nodes})))
