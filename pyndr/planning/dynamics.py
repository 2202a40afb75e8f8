"""A model's successors for a whole frontier. prolog/planning/transitions.pl finds them."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from pyndr.engine.janus import ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import decode_fact
from pyndr.logic.facts import Action, Fact
from pyndr.logic.model import ActionModel
from pyndr.planning.space import Space, Transition, chosen


class _GroundOutcome(NamedTuple):
    """It clears the facts `deleted` and every value of the functions `assigned`, then adds."""

    probability: float
    deleted: int
    added: int
    assigned: list[Fact]


class RuleDynamics:
    def __init__(self, model: ActionModel, space: Space, actions: Sequence[Action]) -> None:
        self._model = prolog_model(model)
        self._examples = [rule.examples for rule in model.rules]
        self._space = space
        self._actions = list(dict.fromkeys(actions))
        listed = [(action.name, list(action.args)) for action in self._actions]
        self.rules = ask("planning", "hold_rules", self._model, listed)
        self._ground = cache(self._ground_rule)

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        """One for each set of equivalent actions, unless no outcome changes the state."""
        found: list[list[Transition]] = [[] for _ in states]
        listed = list(zip(states, found, strict=True))
        answer = ask("planning", "transitions", self.rules, self._space.frontier(states))
        for rule, binding, number, covered in answer:
            action, examples = self._actions[number], self._examples[rule - 1]
            noise, ground = self._ground(rule, *binding)
            masks = [(each.probability, self._kept(each), each.added) for each in ground]
            for state, transitions in chosen(listed, covered):
                outcomes: dict[int, float] = {}
                for probability, kept, added in masks:
                    after = state & kept | added
                    outcomes[after] = outcomes.get(after, 0.0) + probability
                if len(outcomes) > (state in outcomes):
                    transitions.append(Transition(action, noise, outcomes, examples))
        return found

    def _ground_rule(self, rule: int, *binding: str) -> tuple[float, list[_GroundOutcome]]:
        noise, outcomes = ask("planning", "outcomes", self._model, rule, list(binding))
        ground = []
        for probability, *parts in outcomes:
            delete, add, assigned = ([decode_fact(fact) for fact in facts] for facts in parts)
            deleted = self._space.pack(delete)
            ground.append(_GroundOutcome(probability, deleted, self._space.pack(add), assigned))
        return noise, ground

    def _kept(self, outcome: _GroundOutcome) -> int:
        lost = outcome.deleted
        for name, args, _ in outcome.assigned:
            lost |= self._space.values[name, args]
        return ~lost
