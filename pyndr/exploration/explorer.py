"""Choosing what to try: the most interesting situation that the rules so far can reach."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count
from operator import itemgetter
from random import Random
from typing import NamedTuple

from pyndr.exploration.curiosity import Curiosity
from pyndr.exploration.imagination import Imagination
from pyndr.exploration.situations import Features, Signature, Situations, signature
from pyndr.logic.facts import Action
from pyndr.logic.model import ActionModel, changing_by_themselves, own_changes
from pyndr.logic.state import Example, State
from pyndr.logic.unpredicted import own_model
from pyndr.planning.distrust import trust

# A situation's interest shrinks by this factor for each step that it takes to get there.
_DISCOUNT = 0.95
# One object may behave unlike the rest, so a situation is better tried in a new state. Its interest
# shrinks with this power of the action's tries in the same state: to a half after a hundred.
_FAMILIARITY = 0.15
# Starting a new episode costs this many steps, so it is done only when little of interest is near.
_RESTART = 5
# A search stops when it has seen so many states, or has so many waiting, as it soon has where many
# actions work. That keeps a step to some milliseconds.
_MOST_STATES, _MOST_WAITING = 200, 500
# The situations of so many states are remembered.
_KEPT_STATES = 1000
# Of an action with more choices of arguments, each episode looks at a sample of this many.
_MOST_CHOICES = 5000


class _Leg(NamedTuple):
    """One step of a route. The action None is a new episode."""

    state: State
    action: Action | None


class Explorer:
    """It knows the world only through `begin`, `offer` and `observe`.

    What changes by itself is no sign that an action worked, and no route can count on it.
    """

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._features = Features()
        self._curiosity: dict[Signature, Curiosity] = defaultdict(lambda: Curiosity(self._features))
        self._results: dict[State, dict[Action, Counter[State]]] = {}
        self._tries: Counter[tuple[State, Signature]] = Counter()
        self._endings: set[State] = set()
        self._best: dict[Signature, dict[State, tuple[float, int]]] = defaultdict(dict)
        self._actions: list[Action] = []
        self._imagination: Imagination | None = None
        self._route: list[_Leg] = []
        self._start: State | None = None
        self._fresh = True
        self._steps: list[Example] = []
        self._model: ActionModel | None = None
        self._restless: frozenset[str] = frozenset()

    def begin(self, start: State) -> None:
        """An explorer that is never told of a start never asks for a new episode."""
        self._start, self._fresh = start, True

    def offer(self, actions: Sequence[Action]) -> None:
        """The actions that may be tried from now on."""
        kinds = defaultdict(list)
        for action in actions:
            kinds[signature(action)].append(action)
        kept = [
            action
            for kind in kinds.values()
            for action in (self._rng.sample(kind, _MOST_CHOICES) if kind[_MOST_CHOICES:] else kind)
        ]
        if kept != self._actions:
            self._actions, self._numbers = kept, {action: n for n, action in enumerate(kept)}
            self._offered = lru_cache(_KEPT_STATES)(Situations(self._features, kept).of)
            self._best.clear()
            self._imagination, self._route = None, []

    def observe(self, example: Example) -> None:
        """Early steps are recorded at the first choice, since features depend on the actions."""
        self._fresh = False
        self._steps.append(example)
        if self._model is not None:
            self._record(example)

    def _record(self, example: Example) -> None:
        state, action, after = example.state, example.action, example.next_state or example.state
        self._endings.update([after] * example.done)
        if self._restless:
            after = State(
                state.facts ^ own_changes(state, action, after, self._restless), after.objects
            )
        situation = self._features.situation(state, action)
        promised = bool(self._imagination and self._imagination.promises(state, action))
        self._curiosity[signature(action)].record(situation, after != state, promised)
        self._best.pop(signature(action), None)
        self._results.setdefault(state, {}).setdefault(action, Counter())[after] += 1
        self._tries[state, signature(action)] += 1

    def choose(self, model: ActionModel, state: State) -> Action | None:
        """The next action, or None if a new episode would show more."""
        if model is not self._model:
            self._adopt(model, state)
        known = self._imagination
        if known is None or known.objects != state.objects:
            own = own_model(model)
            self._imagination = known = Imagination(own, state.objects, self._actions, self._rng)
            self._best.clear()
        if not self._route or self._route[-1].state != state:
            self._route = self._search(known, state)
        return self._route.pop().action

    def _adopt(self, model: ActionModel, state: State) -> None:
        """All steps are judged anew when other names turn out to change by themselves."""
        restless, is_first = changing_by_themselves(model), self._model is None
        self._model, self._imagination = model, None
        if is_first:
            self._features.meet(state, self._actions)
        if is_first or restless != self._restless:
            self._restless = restless
            for record in (self._curiosity, self._results, self._tries):
                record.clear()
            for example in self._steps:
                self._record(example)

    def _search(self, imagination: Imagination, here: State) -> list[_Leg]:
        """The route to the most interesting try, in reverse order.

        It is Dijkstra's algorithm, which stops when the discount leaves no farther state a chance.
        """
        order = count()
        queue: list[tuple[float, int, State, list[_Leg]]] = [(0.0, next(order), here, [])]
        if self._start is not None and not self._fresh:
            queue.append((_RESTART, next(order), self._start, [_Leg(here, None)]))
        seen: set[State] = set()
        most, best = -1.0, None
        while queue and _DISCOUNT ** queue[0][0] > most:
            steps, _, state, route = heappop(queue)
            if state in seen or (route and (state in self._endings or imagination.ends(state))):
                continue
            seen.add(state)
            imagination.expand(state, (waiting for _, _, waiting, _ in queue))
            interest, kind, situation = self._most_interesting(imagination, state)
            if (value := interest * _DISCOUNT**steps) > most:
                most, best = value, (state, kind, situation, route)
            for action, after, chance in self._successors(imagination, state):
                if after not in seen:
                    longer = [_Leg(state, action), *route]
                    heappush(queue, (steps + 1 / chance, next(order), after, longer))
            if len(seen) == _MOST_STATES or len(queue) > _MOST_WAITING:
                break
        assert best is not None
        state, kind, situation, route = best
        pairs = zip(self._actions, self._offered(state).each, strict=True)
        alike = [action for action, its in pairs if its == situation and signature(action) == kind]
        return [_Leg(state, self._rng.choice(alike)), *route]

    def _most_interesting(
        self, imagination: Imagination, state: State
    ) -> tuple[float, Signature, int]:
        found = []
        offered = self._offered(state)
        for kind, situations in offered.distinct.items():
            best = self._best[kind]
            if state not in best:
                curiosity = self._curiosity[kind]
                situation = max(situations, key=curiosity.interest)
                scored = [(curiosity.interest(situation), situation)]
                for action, _ in imagination.successors(state):
                    if signature(action) == kind:
                        situation = offered.each[self._numbers[action]]
                        scored.append((curiosity.dispute(situation), situation))
                best[state] = max(scored, key=itemgetter(0))
            interest, situation = best[state]
            interest /= (1 + self._tries[state, kind]) ** _FAMILIARITY
            found.append((interest, kind, situation))
        return max(found, key=itemgetter(0))

    def _successors(
        self, imagination: Imagination, state: State
    ) -> list[tuple[Action, State, float]]:
        """Each next state with its chance. Real tries here outweigh a rule that is wrong."""
        chances = dict(imagination.successors(state))
        for action, results in self._results.get(state, {}).items():
            if action in self._numbers:
                ruled, tries = chances.get(action, {}), results.total()
                chances[action] = {after: p * trust(p, tries) for after, p in ruled.items()} | {
                    after: (ruled.get(after, 0) + n) / (1 + tries) for after, n in results.items()
                }
        return [(a, after, p) for a, each in chances.items() for after, p in each.items() if p > 0]
