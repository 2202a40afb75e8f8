"""Decisions from a model: by sparse sampling for a reward, and by LRTDP for a goal."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from random import Random
from typing import NamedTuple

from pyndr.engine.janus import ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import decode_fact, encode_state
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.logic.facts import Action, parse_action
from pyndr.logic.model import ActionModel, changing_by_themselves, known_actions, own_changes
from pyndr.logic.state import State, StateLike
from pyndr.logic.unpredicted import without
from pyndr.planning.distrust import Distrusting
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.endings import with_endings
from pyndr.planning.heuristic import RelaxedPlan
from pyndr.planning.independent import Sampler
from pyndr.planning.lrtdp import LRTDP
from pyndr.planning.rewards import Measure, Reward, space_for
from pyndr.planning.sparse_sampling import DOUBT, Sample, Tree, independent_sample, weighted_sample

# More ground actions than this would take gigabytes to list.
_MOST_ACTIONS = 1_000_000
# Sparse sampling recurses, and this stays within Python's limit.
_DEEPEST = 200
# LRTDP weighs as many next states of an action with independent rules as `predict` lists.
_GOAL_WIDTH = 32


class Decision(NamedTuple):
    """What to do, or None for nothing.

    For a reward, `value` is the discounted reward that is expected, this state's included. For a
    goal it is the expected number of steps, in which a dead end counts as 1,000.
    """

    action: Action | None
    value: float


class _Variant(NamedTuple):
    """All that sets pyndr's planner apart from the paper's."""

    sample: Sample
    doubt: float
    distrusts: bool


_PAPER = _Variant(independent_sample, doubt=0, distrusts=False)
_DEFAULT = _Variant(weighted_sample, doubt=DOUBT, distrusts=True)


@dataclass(frozen=True)
class Lookahead:
    """How far to look. The first three are for a reward, and `time_limit` is for a goal.

    `paper` asks for the paper's own sparse sampling. None follows how the model was learned.
    """

    depth: int = 4
    width: int = 4
    discount: float = 0.95
    time_limit: float = 2.0
    paper: bool | None = None

    def __post_init__(self) -> None:
        check_count("depth", self.depth)
        check_count("width", self.width)
        if self.depth > _DEEPEST:
            raise PyndrError(f"depth is at most {_DEEPEST}, not {self.depth}")
        if not (isinstance(self.discount, int | float) and 0 < self.discount <= 1):
            raise PyndrError(f"discount is above 0 and at most 1, not {self.discount!r}")
        if not (isinstance(self.time_limit, int | float) and self.time_limit > 0):
            raise PyndrError(f"the time limit is some seconds above 0, not {self.time_limit!r}")


def _variant(model: ActionModel, lookahead: Lookahead, for_goal: bool) -> _Variant:
    if lookahead.paper and for_goal:
        cause = "the paper plans only for rewards, so this goal is planned for with LRTDP"
        warnings.warn(PyndrWarning(cause), stacklevel=4)
    paper = model.settings.paper if lookahead.paper is None else lookahead.paper
    return _PAPER if paper else _DEFAULT


def check_count(name: str, value: object) -> None:
    if not isinstance(value, int) or value < 1:
        raise PyndrError(f"{name} is a whole number from 1 up, not {value!r}")


class Planner:
    """Decides among `actions` in states that have `objects`, and keeps what it works out."""

    def __init__(
        self,
        model: ActionModel,
        objects: frozenset[str],
        actions: Sequence[Action],
        aim: Measure,
        lookahead: Lookahead,
        seed: int,
    ) -> None:
        known, restless = {rule.signature for rule in model.rules}, changing_by_themselves(model)
        if actions and not restless and not any((x, len(args)) in known for x, args in actions):
            cause = f"the model has no rule for any action here, such as {actions[0]}"
            warnings.warn(PyndrWarning(f"{cause}, so nothing is done"), stacklevel=3)
        self._restless = restless
        self._model, self._aim, self._lookahead, self._rng = model, aim, lookahead, Random(seed)
        self._space = space_for(model, objects.union(*[action.args for action in actions]))
        for_goal = aim.kind == "goal"
        sampler = Sampler(self._rng, _GOAL_WIDTH if for_goal else lookahead.width, for_goal)
        self._dynamics = RuleDynamics(model, self._space, actions, sampler)

        def dynamics(some: Sequence[Action]) -> RuleDynamics:
            whole = some is actions
            return self._dynamics if whole else RuleDynamics(model, self._space, some, sampler)

        self._distrust = Distrusting(dynamics, actions, partial(self._space.beyond, restless))
        self._onward = with_endings(self._distrust, model, self._space)
        self._values = partial(aim.values, self._space)
        sample, doubt, self._distrusts = _variant(model, lookahead, for_goal)
        sampling = (lookahead.width, lookahead.discount, self._rng, sample, doubt, bool(restless))
        self._tree = Tree(self._onward, self._values, *sampling)
        self._lrtdp: LRTDP | None = None
        self._changeable = self._fixed = 0
        self._computed: list[str] = []

    def decide(self, state: State, steps: int) -> Decision:
        """The decision when `steps` actions are left."""
        packed = self._space.pack(without(state, self._model.derived).facts)
        if self._aim.kind == "reward":
            return Decision(*self._tree.decide(packed, min(steps, self._lookahead.depth)))
        # The heuristic takes the facts that no rule changes as fixed. If the world has changed
        # one all the same, the heuristic has to be made again.
        if self._lrtdp is None or self._unchangeable(packed) != self._fixed:
            self._lrtdp = LRTDP(self._onward, self._values, self._relax(packed), self._rng)
        return Decision(*self._lrtdp.decide(packed, self._lookahead.time_limit))

    def observe(self, state: State, action: Action, after: State) -> None:
        """Notes a real step, so that an action that keeps failing is trusted less and less."""
        if not self._distrusts:
            return
        packed = self._space.pack(without(state, self._model.derived).facts)
        ignored = {*self._model.inputs, *self._model.derived}
        own = own_changes(state, action, after, self._restless)
        changed = any(fact.name not in ignored for fact in own)
        if self._distrust.observe(packed, action, changed):
            self._tree = replace(self._tree)
            if self._lrtdp is not None:
                self._lrtdp.forget()

    def _unchangeable(self, state: int) -> int:
        for (name, _), values in self._space.values.items():
            if name in self._computed:
                state &= ~values
        return state & ~self._changeable

    def _relax(self, state: int) -> Callable[[int], float]:
        start = encode_state(self._space.unpack(state))
        held = (prolog_model(self._model), self._dynamics.rules, self._aim.held)
        relaxed = ask("planning", "relax", *held, start, self._space.absent)
        if relaxed is None:
            cause = "the rules have too many instances for a heuristic, so the search is blind"
            warnings.warn(PyndrWarning(cause), stacklevel=4)
            self._changeable, self._fixed = -1, 0
            return lambda _: 0.0
        changeable, self._computed, operators, goal = relaxed
        self._changeable = self._space.pack(map(decode_fact, changeable))
        self._fixed = self._unchangeable(state)
        return RelaxedPlan(self._space, operators, goal)


def plan(
    model: ActionModel,
    state: StateLike,
    actions: Iterable[Action | str] | None = None,
    *,
    reward: Reward | None = None,
    goal: str | None = None,
    depth: int = Lookahead.depth,
    width: int = Lookahead.width,
    discount: float = Lookahead.discount,
    time_limit: float = Lookahead.time_limit,
    seed: int = 0,
    paper: bool | None = None,
) -> Decision:
    """One decision in `state`, for a `reward` or a `goal`.

    Without `actions`, each action of the model's may be tried on any of the state's objects.
    """
    lookahead, start = Lookahead(depth, width, discount, time_limit, paper), State(state)
    if not isinstance(model, ActionModel):
        raise PyndrError(f"expected a model, such as pyndr.load_model returns, not {model!r}")
    if reward is not None and goal is None:
        aim = Measure("reward", reward, model, start)
    elif goal is not None and reward is None:
        aim = Measure("goal", goal, model, start)
    else:
        raise PyndrError("plan needs either a reward or a goal")
    if isinstance(actions, str):
        raise PyndrError(f"actions is a list, such as [{actions!r}]")
    listed = _every_action(model, start) if actions is None else list(map(as_action, actions))
    return Planner(model, start.objects, listed, aim, lookahead, seed).decide(start, depth)


def as_action(action: Action | str) -> Action:
    if not isinstance(action, Action | str):
        raise PyndrError(f"an action is text such as 'pickup(a)', not {action!r}")
    return parse_action(action) if isinstance(action, str) else action


def _every_action(model: ActionModel, state: State) -> list[Action]:
    ruled = {rule.signature for rule in model.rules}
    kinds = sorted(known_actions(model) if changing_by_themselves(model) else ruled)
    objects = sorted(state.objects)
    if sum(len(objects) ** arity for _, arity in kinds) > _MOST_ACTIONS:
        raise PyndrError("the state has too many objects to try every action; list the actions")
    return [Action(name, args) for name, arity in kinds for args in product(objects, repeat=arity)]
