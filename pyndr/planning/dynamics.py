"""A model's successors for a whole frontier. prolog/planning/moves.pl finds them."""

from collections.abc import Sequence

from pyndr.engine.janus import ask
from pyndr.engine.wire import wire_fact
from pyndr.logic.facts import Action, Fact
from pyndr.model import Model
from pyndr.planning.space import Move, Space, chosen

# An outcome's probability, the facts that it keeps and the facts that it adds.
Change = tuple[float, int, int]


class RuleDynamics:
    def __init__(self, model: Model, space: Space, actions: Sequence[Action]) -> None:
        self._model = model._held
        self._examples = [rule.examples for rule in model.rules]
        self._space = space
        self._actions = list(dict.fromkeys(actions))
        listed = [(action.name, list(action.args)) for action in self._actions]
        self.rules = ask("planning", "hold_rules", self._model, listed)
        self._changes: dict[tuple[int | str, ...], tuple[float, list[Change]]] = {}
        self._facts_seen = 0

    def moves(self, states: Sequence[int]) -> list[list[Move]]:
        """One move for each set of equivalent actions, unless no outcome changes the state."""
        self._forget_stale_changes()
        found: list[list[Move]] = [[] for _ in states]
        listed = list(zip(states, found, strict=True))
        frontier = self._space.frontier(states)
        for rule, binding, number, covered in ask("planning", "moves", self.rules, frontier):
            action, examples = self._actions[number], self._examples[rule - 1]
            noise, changes = self._changes.get((rule, *binding)) or self._ground(rule, binding)
            for state, moves in chosen(listed, covered):
                outcomes: dict[int, float] = {}
                for probability, kept, added in changes:
                    after = state & kept | added
                    outcomes[after] = outcomes.get(after, 0.0) + probability
                if len(outcomes) > (state in outcomes):
                    moves.append(Move(action, noise, outcomes, examples))
        return found

    def _ground(self, rule: int, binding: list[str]) -> tuple[float, list[Change]]:
        noise, outcomes = ask("planning", "outcomes", self._model, rule, binding)
        changes = []
        for probability, add, delete in outcomes:
            added = [wire_fact(fact) for fact in add]
            lost = [*map(wire_fact, delete), *self._other_values(added)]
            changes.append((probability, ~self._space.pack(lost), self._space.pack(added)))
        self._changes[rule, *binding] = noise, changes
        return noise, changes

    def _other_values(self, added: list[Fact]) -> list[Fact]:
        places = {fact[:2] for fact in added if fact.value is not None}
        return [fact for fact in self._space.facts if fact[:2] in places] if places else []

    def _forget_stale_changes(self) -> None:
        """An outcome that sets a function has to take away values that were met after it, too."""
        if any(fact.value is not None for fact in self._space.facts[self._facts_seen :]):
            self._changes.clear()
        self._facts_seen = len(self._space.facts)
