"""A model's next states for many states at once. prolog/planning/transitions.pl finds them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, count
from math import prod
from typing import NamedTuple

from pyndr.engine.janus import Held, ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import decode_fact
from pyndr.errors import PyndrError
from pyndr.logic.facts import Action, Fact
from pyndr.logic.ground_actions import GroundActions, as_actions, listed_actions
from pyndr.logic.model import ActionModel, changing_by_themselves
from pyndr.logic.rule import ANY_ACTION, Rule
from pyndr.planning.independent import Alternative, Draw, Sampler
from pyndr.planning.space import Space, Transition, chosen

# Prolog's inferences for one state, which take about a second, and more for each listed action.
_EFFORT, _EFFORT_EACH = 5_000_000, 200


def _wire(actions: Iterable[Action]) -> list[tuple[str, list[str]]]:
    return [(action.name, list(action.args)) for action in actions]


class _GroundOutcome(NamedTuple):
    """It clears the facts `deleted` and every value of the functions `assigned`, then adds."""

    probability: float
    deleted: int
    added: int
    assigned: list[Fact]


class RuleDynamics:
    """It lists one transition for each set of equivalent actions, unless that changes nothing.

    Where the world moves on by itself, to stay takes an action too, so that one is listed. With
    `each_action` they all are, since equivalent ones may be paid differently.
    """

    def __init__(
        self,
        model: ActionModel,
        space: Space,
        actions: Sequence[Action],
        sampler: Sampler,
        each_action: bool = False,
    ) -> None:
        self._numbered = (*model.rules, *model.defaults)
        self._space, self._sampler = space, sampler
        self._each_action = each_action
        self._moves_on = each_action or bool(changing_by_themselves(model))
        self._actions = listed_actions(actions) if self._moves_on else as_actions(actions)
        listed, kinds = [], []
        if isinstance(every := self._actions, GroundActions):
            firsts = accumulate(every.sizes, initial=0)
            kinds = [[name, n, args] for (name, args), n in zip(every.kinds, firsts, strict=False)]
        else:
            listed = _wire(every)
        self._effort = _EFFORT + _EFFORT_EACH * len(listed)
        self._action = cache(every.__getitem__)
        request = (prolog_model(model), listed, kinds, not each_action)
        self.held = Held(ask("planning", "hold_rules", *request))
        self._ground = cache(self._ground_rule)

    def transitions(
        self, states: Sequence[int], barred: Collection[Action] = ()
    ) -> list[list[Transition]]:
        found: list[list[Transition]] = [[] for _ in states]
        listed = list(zip(states, found, strict=True))
        request = (self._space.frontier(states), _wire(barred), self._effort * len(states))
        if (answer := ask("planning", "transitions", self.held, *request)) is None:
            raise PyndrError("the rules cover too many actions in one state to plan with them")
        alone, joint = answer
        for number, ground, covered in alone:
            rule, effects = self._ground(ground)
            action, noise, examples = self._action(number), rule.noise, rule.examples
            masks = [(each.probability, self._kept(each), each.added) for each in effects]
            for state, transitions in chosen(listed, covered):
                outcomes: dict[int, float] = {}
                for probability, kept, added in masks:
                    after = state & kept | added
                    outcomes[after] = outcomes.get(after, 0.0) + probability
                if len(outcomes) > (state in outcomes):
                    transitions.append(Transition(action, noise, outcomes, examples))
        if joint or self._moves_on:
            governing: list[dict[int, list[int]]] = [defaultdict(list) for _ in states]
            for number, ground, covered in joint:
                self._ground(ground)  # numbers every new value before any mask is made
                for actions in chosen(governing, covered):
                    actions[number].append(ground)
            for (state, transitions), actions in zip(listed, governing, strict=True):
                transitions += self._joint(state, actions, barred)
        return found

    def _joint(
        self, state: int, actions: dict[int, list[int]], barred: Collection[Action]
    ) -> list[Transition]:
        """`actions` has the ground rules that govern each action in `state`."""
        draws = {ground: self._draw(state, ground) for ground in set().union(*actions.values())}
        # One ground rule may draw for several objects, and then needs a sample for each.
        nth_draw = cache(lambda ground, _: Draw(draws[ground].alternatives))
        transitions: dict[object, Transition] = {}
        for number in range(len(self._actions)) if self._moves_on else actions:
            grounds = actions[number]
            active = tuple(ground for ground in grounds if draws[ground].alternatives)
            rules = {ground: self._ground(ground)[0] for ground in grounds}
            noiseless = prod([1 - rules[ground].noise for ground in grounds])
            key = number if self._each_action else (active, noiseless)
            if noiseless > 0 and key not in transitions and self._action(number) not in barred:
                repeats: dict[int, Iterator[int]] = defaultdict(count)
                drawn = [nth_draw(ground, next(repeats[ground])) for ground in active]
                shares = self._sampler.next_states(state, drawn)
                outcomes = {after: share * noiseless for after, share in shares.items()}
                # The action is doubted by the fewest examples of any of its own active rules.
                own = (rules[ground] for ground in active if rules[ground].action != ANY_ACTION)
                counts = [rule.examples for rule in own if rule.examples is not None]
                transitions[key] = Transition(
                    self._action(number), 1 - noiseless, outcomes, min(counts, default=None)
                )
        return [
            each
            for each in transitions.values()
            if self._moves_on or each.outcomes.keys() != {state}
        ]

    def _draw(self, state: int, ground: int) -> Draw:
        """The draw is empty if no outcome changes `state`.

        It leaves out effects that hold already, which could otherwise undo another draw's.
        """
        outcomes = self._ground(ground)[1]
        total = sum(outcome.probability for outcome in outcomes)
        alternatives = []
        for outcome in outcomes:
            added = outcome.added & ~state
            lost = state & outcome.deleted & ~outcome.added
            for name, args, _ in outcome.assigned:
                values = self._space.values[name, args]
                lost |= values if values & added else 0
            alternatives.append(Alternative(outcome.probability / total, ~lost, added))
        return Draw(alternatives if any(x.added or ~x.kept for x in alternatives) else [])

    def _ground_rule(self, ground: int) -> tuple[Rule, list[_GroundOutcome]]:
        number, listed = ask("planning", "outcomes", self.held, ground)
        outcomes = []
        for probability, *parts in listed:
            delete, add, assigned = ([decode_fact(fact) for fact in facts] for facts in parts)
            deleted = self._space.pack(delete)
            added = self._space.pack(add) | self._space.arrivals(add)
            outcomes.append(_GroundOutcome(probability, deleted, added, assigned))
        return self._numbered[number - 1], outcomes

    def _kept(self, outcome: _GroundOutcome) -> int:
        lost = outcome.deleted
        for name, args, _ in outcome.assigned:
            lost |= self._space.values[name, args]
        return ~lost
