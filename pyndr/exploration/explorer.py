"""Choosing what to try: the most interesting situation that the rules so far can reach."""

from collections import Counter, defaultdict
from functools import lru_cache, partial
from operator import itemgetter
from random import Random

from pyndr.exploration.curiosity import Curiosity
from pyndr.exploration.imagination import Imagination
from pyndr.exploration.routes import RESTART, TRY, Moves, Routes
from pyndr.exploration.situations import Features, Signature, Situations, signature
from pyndr.logic.facts import Action
from pyndr.logic.model import ActionModel, changing_by_themselves, own_changes
from pyndr.logic.state import Example, State
from pyndr.logic.unpredicted import own_model
from pyndr.planning.distrust import trust

# One object may behave unlike the rest, so a situation is better tried in a new state. Its interest
# shrinks with this power of the action's tries in the same state: to a half after a hundred.
_FAMILIARITY = 0.15
# The situations of so many states are remembered.
_KEPT_STATES = 1000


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
        self._routes: Routes | None = None
        self._start: State | None = None
        self._here: State | None = None
        self._steps: list[Example] = []
        self._model: ActionModel | None = None
        self._restless: frozenset[str] = frozenset()

    def begin(self, start: State) -> None:
        """An explorer that is never told of a start never asks for a new episode."""
        if start != self._start:
            self._start, self._routes = start, None

    def offer(self, actions: list[Action]) -> None:
        """The actions that may be tried from now on."""
        if actions != self._actions:
            self._actions, self._numbers = actions, {action: n for n, action in enumerate(actions)}
            self._offered = lru_cache(_KEPT_STATES)(Situations(self._features, actions).of)
            self._best.clear()
            self._imagination = None

    def observe(self, example: Example) -> None:
        """Early steps are recorded at the first choice, since features depend on the actions."""
        self._steps.append(example)
        if self._model is not None:
            self._record(example)
        if self._routes and self._imagination:
            self._routes.revisit(example.state)
            if example.done and example.next_state:
                self._routes.revisit(example.next_state)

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
            self._routes = None
        self._here = state
        if self._routes is None or self._routes.is_crowded:
            self._routes = Routes(
                partial(self._moves, known),
                lambda each: self._most_interesting(known, each)[0],
                self._start,
            )
        elif state in self._endings or known.ends(state):
            self._routes.revisit(state)
        if (action := self._routes.step(state)) != TRY:
            return None if action == RESTART else action
        _, kind, situation = self._most_interesting(known, state)
        pairs = zip(self._actions, self._offered(state).each, strict=True)
        return self._rng.choice(
            [x for x, its in pairs if its == situation and signature(x) == kind]
        )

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

    def _moves(self, imagination: Imagination, states: list[State]) -> list[Moves | None]:
        """The state that the explorer is in has not ended the episode, whatever was expected."""
        imagination.expand(states)
        return [
            None
            if state != self._here and (state in self._endings or imagination.ends(state))
            else self._successors(imagination, state)
            for state in states
        ]

    def _successors(self, imagination: Imagination, state: State) -> Moves:
        """Real tries, here and in situations like this one, outweigh a rule that is wrong."""
        chances, situations = {}, self._offered(state).each
        for action, ruled in imagination.successors(state):
            # An early rule may take a missing condition for bad luck. Near misses are in dispute.
            belief = self._curiosity[signature(action)].dispute(situations[self._numbers[action]])
            chances[action] = {after: p * (belief or 1) for after, p in ruled.items()}
        for action, results in self._results.get(state, {}).items():
            if action in self._numbers:
                ruled, tries = chances.get(action, {}), results.total()
                chances[action] = {after: p * trust(p, tries) for after, p in ruled.items()} | {
                    after: (ruled.get(after, 0) + n) / (1 + tries) for after, n in results.items()
                }
        moves = {}
        for action, each in chances.items():
            total = max(sum(each.values()), 1)
            if onward := {x: p / total for x, p in each.items() if p > 0 and x != state}:
                moves[action] = onward | {state: max(1 - sum(onward.values()), 0)}
        return moves
