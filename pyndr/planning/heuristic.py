"""The cost of a relaxed plan, as an estimate of the steps to a goal (after the FF heuristic).

Each condition, be it a literal, a bound or a disjunction, has a number and is called a *node*.
Each node that the plan has to reach costs the 1/p tries of an operator that reaches it with
probability p. So a step that meets one of two needs is progress, even if another step meets both.
An operator that adds a constant to a number counts as often as it takes to come within a bound.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import count
from math import ceil, inf
from operator import itemgetter, or_
from time import monotonic
from typing import Any, NamedTuple

from pyndr.engine.wire import decode_fact
from pyndr.planning.bounds import Bound, Sum, decode_sum
from pyndr.planning.space import Place, Space, chosen

# [kind, what], for the terms of planning/relaxed_conditions.pl and planning/relaxed_effects.pl.
Condition = Any
Effect = Any
Operator = tuple[Iterable[Condition], Iterable[tuple[float, Iterable[Effect]]]]

# More repeats than this are all alike to the search, and the cap keeps an estimate finite.
_MOST_REPEATS = 1e6
# A relaxed plan does not see that it undoes a part of the goal, as when it takes down a tower that
# stands in the wrong place. To do that part again takes about so many steps: to fetch, and to put.
_REDO = 2.0
# An operator tends to have the effects of at least this probability.
_TENDS = 0.5
_OPPOSITE = {"true": "false", "false": "true"}


class _Achiever(NamedTuple):
    """The operator `number`, which makes some nodes true once the nodes `conditions` are.

    If it adds a constant to a number, `rise` has the node of a bound and how much nearer it comes.
    """

    conditions: tuple[int, ...]
    cost: float
    number: int
    rise: tuple[int, float] | None = None


# The cost at which a node is reached, that node, its achiever, and the set of states where it is.
_Support = tuple[float, int, _Achiever, int]


class OutOfTime(Exception):
    """The deadline of a decision has passed."""


class Estimate(NamedTuple):
    """`steps` is 0 wherever the goal holds, and infinite only where it is out of reach.

    `core` is the state, less the resources that nothing in reach can use any more.
    """

    core: int
    steps: float


Heuristic = Callable[[Sequence[int], float], list[Estimate]]


def blind(states: Sequence[int], _: float) -> list[Estimate]:
    return [Estimate(state, 0) for state in states]


class RelaxedPlan:
    """`resources` are the bits of the facts that matter only as conditions of operators."""

    def __init__(
        self, space: Space, operators: Iterable[Operator], goal: Condition, resources: int = 0
    ) -> None:
        self._space = space
        self._nodes: dict[Any, int] = {}
        self._achievers: list[list[_Achiever]] = []
        self._bounds: dict[int, Bound] = {}
        self._assignments: dict[Place, list[tuple[_Achiever, Sum | None]]] = defaultdict(list)
        self._goal = self._node(goal)
        # For each literal that the goal needs, the operators that tend to undo it and to do it.
        parts = [key for key in goal[1][0] if key[0] in _OPPOSITE] if len(goal[1]) == 1 else []
        self._parts = {self._node(part): (set[int](), set[int]()) for part in parts}
        undoing = {self._node((_OPPOSITE[sign], x)): self._node((sign, x)) for sign, x in parts}
        needing: list[_Achiever] = []
        for number, (conditions, chances) in enumerate(operators):
            needing.append(_Achiever(self._all(conditions), 1, number))
            for probability, effects in chances:
                for effect in effects:
                    self._add(needing[-1]._replace(cost=1 / probability), effect)
                    if effect[0] in _OPPOSITE and probability >= _TENDS:
                        if (node := self._node(effect)) in undoing:
                            self._parts[undoing[node]][0].add(number)
                        elif node in self._parts:
                            self._parts[node][1].add(number)
        needing += [
            x for key, n in self._nodes.items() if key[0] == "any" for x in self._achievers[n]
        ]
        self._uses = self._add_uses(resources, needing)
        written = dict(self._bounds)
        for node in written:
            self._add_assignments(node, look_back=True)
        for node in sorted(self._bounds.keys() - written.keys()):
            self._add_assignments(node, look_back=False)
        self._keep_relevant_operators()

    def _add_uses(self, resources: int, needing: list[_Achiever]) -> dict[int, int]:
        """For each resource, a node that every operator reaches which has it as a condition."""
        facts = [x for x in chosen(count(), resources) if ("true", x) in self._nodes]
        uses = {self._nodes["true", x]: len(self._achievers) + n for n, x in enumerate(facts)}
        self._achievers += [[] for _ in facts]
        for achiever in needing:
            for node in uses.keys() & achiever.conditions:
                self._achievers[uses[node]].append(achiever)
        return dict(zip(facts, uses.values(), strict=True))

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
        """Lists the achievers that can help towards the goal, grouped by their conditions."""
        groups: dict[tuple[int, ...], list[tuple[int, _Achiever]]] = defaultdict(list)
        wanted = [self._goal, *self._uses.values()]
        seen = set(wanted)
        for node in wanted:
            for achiever in self._achievers[node]:
                groups[achiever.conditions].append((node, achiever))
                wanted += [condition for condition in achiever.conditions if condition not in seen]
                seen.update(achiever.conditions)
        self._groups = list(groups.items())
        self._bounds = {node: bound for node, bound in self._bounds.items() if node in seen}
        # One more node, which always holds, sets off the operators that need nothing.
        self._always = len(self._achievers)
        self._users: list[list[int]] = [[] for _ in range(self._always + 1)]
        for group, conditions in enumerate(groups):
            for condition in conditions or [self._always]:
                self._users[condition].append(group)
        self._literals = [
            (node, key[1], -(key[0] == "false"))
            for key, node in self._nodes.items()
            if node in seen and key[0] in _OPPOSITE
        ]

    def __call__(self, states: Sequence[int], deadline: float = inf) -> list[Estimate]:
        """All states are estimated in one pass, in which a set of them has a bit for each.

        It raises OutOfTime at `deadline`.
        """
        everything, holding = (1 << len(states)) - 1, self._space.holding(states)
        met = [0] * self._always + [everything]
        for node, fact, flip in self._literals:
            met[node] = (holding[fact] ^ flip) & everything
        gaps: dict[int, dict[float, int]] = {}
        for node, bound in self._bounds.items():
            gaps[node] = defaultdict(int)
            for number, state in enumerate(states):
                gaps[node][bound.gap(self._space, state) or 0] |= 1 << number
            met[node] = gaps[node].pop(0, 0)
        reached, supports = self._explore(met, gaps, deadline)
        steps, cores = [0.0] * len(states), list(states)
        for where, cost in self._plan_costs(met, supports).items():
            for number in chosen(range(len(states)), where):
                steps[number] += cost
        for number in chosen(range(len(states)), everything & ~reached[self._goal]):
            steps[number] = inf
        for fact, use in self._uses.items():
            if spent := holding[fact] & ~reached[use]:
                for number in chosen(range(len(states)), spent):
                    cores[number] ^= 1 << fact
        return list(map(Estimate, cores, steps))

    def _explore(
        self, met: list[int], gaps: dict[int, dict[float, int]], deadline: float
    ) -> tuple[list[int], list[_Support]]:
        """Dijkstra's algorithm, in which an operator starts once its last condition is met.

        Here one with the cost c takes c² steps, so that the plan prefers reliable operators. A long
        shot would hide every step that it skips, and the estimate would not fall as they are taken.

        It gives the states in which each node is reached, and what first reached it there.
        """
        reached, everything = met[:], met[self._always]
        fresh = [node for node, where in enumerate(met) if where]
        waiting = [everything] * len(self._groups)
        due: dict[int, list[_Support]] = defaultdict(list)
        supports: list[_Support] = []
        now = 0
        while wanted := everything if self._uses else everything & ~reached[self._goal]:
            for group in sorted({user for node in fresh for user in self._users[node]}):
                conditions, effects = self._groups[group]
                ready = waiting[group] & wanted
                for condition in conditions:
                    if not (ready := ready & reached[condition]):
                        break
                else:
                    if monotonic() > deadline:
                        raise OutOfTime
                    waiting[group] ^= ready
                    for node, achiever in effects:
                        if not (new := ready & ~reached[node]):
                            continue
                        if not (rise := achiever.rise):
                            cost = achiever.cost
                            due[now + round(cost * cost)].append((cost, node, achiever, new))
                            continue
                        for gap, where in gaps[rise[0]].items():
                            cost = achiever.cost * ceil(min(gap / rise[1], _MOST_REPEATS))
                            done = now + round(cost * achiever.cost)
                            due[done].append((cost, node, achiever, new & where))
            if not due:
                break
            now, fresh = min(due), []
            for cost, node, achiever, ready in sorted(due.pop(now), key=itemgetter(0)):
                if new := ready & ~reached[node]:
                    reached[node] |= new
                    fresh.append(node)
                    supports.append((cost, node, achiever, new))
        return reached, supports

    def _plan_costs(self, met: list[int], supports: list[_Support]) -> dict[int, float]:
        """What to add to the estimates of each set of states."""
        wanted = [0] * len(met)
        wanted[self._goal] = met[self._always]
        costs: dict[int, float] = defaultdict(float)
        taken: dict[int, int] = defaultdict(int)
        for cost, node, (conditions, _, number, _), where in reversed(supports):
            if used := where & wanted[node]:
                costs[used] += cost
                taken[number] |= used
                for condition in conditions:
                    wanted[condition] |= used
        for node, operators in self._parts.items():
            undone, redone = (reduce(or_, [taken.get(n, 0) for n in x], 0) for x in operators)
            costs[met[node] & undone & ~redone] += _REDO
        return costs


def _needing(achiever: _Achiever, *nodes: int) -> _Achiever:
    return achiever._replace(conditions=tuple(sorted({*achiever.conditions, *nodes})))
