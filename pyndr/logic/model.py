"""An action model (section 4.5): concepts and rules."""

from collections.abc import Container
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, TypeVar

from pyndr.logic.concept import Concept
from pyndr.logic.domain import Domain
from pyndr.logic.facts import Action, Fact, Symbol, is_about
from pyndr.logic.formula import IsAction, walk
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Rule
from pyndr.logic.sensor import Sensor
from pyndr.logic.spelling import respelled
from pyndr.logic.state import Example, State
from pyndr.settings import Settings


@dataclass(frozen=True, repr=False)
class ActionModel:
    """The data of a `pyndr.Model`. `domain` is the PDDL domain it was learned with, if any.

    Rules may test `inputs`, and do not predict them. `derived` are concepts that states also list.
    `ending` names the concept that holds in the states in which an episode ends.
    `rewards` sum to what a step pays on average. `ends` sum in the same way to the chance that a
    step ends the episode although its next state does not show that. A model has `sensors` if it
    was learned from readings that may err.
    """

    settings: Settings = field(default_factory=Settings)
    vocabulary: tuple[Symbol, ...] = ()
    concepts: tuple[Concept, ...] = ()
    rules: tuple[Rule, ...] = ()
    defaults: tuple[Rule, ...] = ()
    domain: Domain | None = field(default=None, hash=False)
    inputs: tuple[str, ...] = ()
    derived: tuple[str, ...] = ()
    ending: str | None = None
    rewards: tuple[RewardRule, ...] = ()
    ends: tuple[RewardRule, ...] = ()
    sensors: tuple[Sensor, ...] = ()

    @cached_property
    def _cache(self) -> dict[str, Any]:
        """What the engine keeps for as long as this object lives, such as Prolog's copy of it."""
        return {}

    def __getstate__(self) -> dict[str, Any]:
        """The cache stays behind; the new process makes its own."""
        return {part.name: getattr(self, part.name) for part in fields(self)}


AnyModel = TypeVar("AnyModel", bound=ActionModel)


def every_rule(model: ActionModel) -> tuple[Rule | RewardRule, ...]:
    """All that may test something: the rules, the reward rules and the ending rules."""
    return (*model.rules, *model.rewards, *model.ends)


def changing_by_themselves(model: ActionModel) -> frozenset[str]:
    """The predicates and functions that the rules for every action change."""
    return frozenset[str]().union(*(x.changed for x in model.rules if x.action == ANY_ACTION))


def own_changes(
    state: State, action: Action, after: State | None, restless: Container[str]
) -> frozenset[Fact]:
    """The changes that the action may have made, if the names `restless` change by themselves."""
    changed = state.facts ^ (after or state).facts
    return frozenset(x for x in changed if x.name not in restless or is_about(x, action))


def known_actions(model: ActionModel) -> set[tuple[str, int]]:
    """The name and arity of each action that a rule or a default rule is for, or that one tests."""
    tests = (node for node in walk(every_rule(model)) if isinstance(node, IsAction))
    kinds = {x.signature for x in (*every_rule(model), *model.defaults) if x.action != ANY_ACTION}
    return kinds | {(test.name, len(test.args)) for test in tests}


def in_model_spelling(model: ActionModel, examples: list[Example]) -> list[Example]:
    """PDDL ignores case, so trajectories and models of a domain do too."""
    if not model.domain and not any(example.from_trajectory for example in examples):
        return examples
    constants = [name for rule in every_rule(model) for name in rule.constants]
    return respelled(
        examples,
        [*(symbol.name for symbol in model.vocabulary), *model.inputs, *model.derived],
        sorted(name for name, _ in known_actions(model)),
        [*constants, *(model.domain.constants if model.domain else ())],
    )
