"""Decisions from a model. A reward that the user writes is planned for by sparse sampling, and a
goal or the learned reward by pyndr's search.
"""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from random import Random
from time import monotonic
from typing import NamedTuple

from pyndr.engine.janus import ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import decode_fact, encode_state
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import GroundActions, arguments_of, as_actions, signatures_of
from pyndr.logic.model import ActionModel, changing_by_themselves, known_actions, own_changes
from pyndr.logic.state import State, StateLike, true_state
from pyndr.planning.distrust import Distrusting
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.endings import Absorbing, ending_test
from pyndr.planning.goals import GoalSearch
from pyndr.planning.heuristic import Heuristic, RelaxedPlan, blind
from pyndr.planning.independent import Sampler
from pyndr.planning.lookahead import Lookahead, check_count
from pyndr.planning.payments import Payments
from pyndr.planning.relevance import relevant, resources, with_definitions
from pyndr.planning.returns import ReturnSearch
from pyndr.planning.rewards import Measure, Reward, space_for
from pyndr.planning.search import Choice, Search
from pyndr.planning.sparse_sampling import (
    DISCOUNT,
    DOUBT,
    Tree,
    independent_sample,
    weighted_sample,
)

# Of an action with independent rules, the search lists so many next states, or else draws so many.
_LISTED, _DRAWN = 256, 32
# The steps of an episode, for a goal or the learned reward, where nobody says.
STEPS = 100


class Decision(NamedTuple):
    """What to do, or None for nothing.

    For a reward, `value` is the reward that is expected; for one that is a function of the state,
    this state's is included. For a goal it is the expected number of steps, in which a dead end
    counts as 1,000.
    """

    action: Action | None
    value: float


class Task(NamedTuple):
    """To decide among `actions` in states that have `objects`.

    The `aim` None is the learned reward. Unless the agent `can_wait`, it has to act at every step.
    """

    model: ActionModel
    objects: frozenset[str]
    actions: Sequence[Action]
    aim: Measure | None
    can_wait: bool = True


class Planner(ABC):
    """It keeps what it works out from one decision to the next. It sees only the facts `names`."""

    def __init__(
        self,
        task: Task,
        lookahead: Lookahead,
        sampler: Sampler,
        names: frozenset[str] | None,
        each_action: bool,
    ) -> None:
        self._model = model = task.model
        self._lookahead, self._names = lookahead, names
        self._is_paper = model.settings.paper if lookahead.paper is None else lookahead.paper
        self._restless = changing_by_themselves(model)
        self._space = space = space_for(model, task.objects | arguments_of(task.actions))
        self._rules = RuleDynamics(model, space, task.actions, sampler, each_action)
        self._dynamics = Distrusting(self._rules, partial(space.beyond, self._restless))
        self._is_ending = ending_test(model, space)

    @abstractmethod
    def decide(self, state: State, steps: float, barred: frozenset[Action] = frozenset()) -> Choice:
        """The decision when `steps` actions are left, and the world does not offer `barred`."""

    @abstractmethod
    def _forget(self) -> None:
        """The dynamics have changed."""

    def observe(self, state: State, action: Action, after: State) -> None:
        """Notes a real step, so that an action that keeps failing is trusted less and less."""
        if not self._is_paper:
            own = own_changes(state, action, after, self._restless)
            changed = any(x.name not in self._model.inputs and self._sees(x.name) for x in own)
            if self._dynamics.observe(self._node(state), action, changed):
                self._forget()

    def _sees(self, name: str) -> bool:
        return name not in self._model.derived and (self._names is None or name in self._names)

    def _pack(self, state: State) -> int:
        return self._space.pack([fact for fact in true_state(state).facts if self._sees(fact.name)])

    def _node(self, state: State) -> int:
        """The state as the dynamics are asked about it."""
        return self._pack(state)


class SamplingPlanner(Planner):
    def __init__(self, task: Task, lookahead: Lookahead, rng: Random) -> None:
        assert task.aim is not None
        super().__init__(task, lookahead, Sampler(rng, lookahead.width), None, not task.can_wait)
        self._tree = Tree(
            Absorbing(self._dynamics, self._is_ending),
            partial(task.aim.values, self._space),
            lookahead.width,
            lookahead.discount or DISCOUNT,
            rng,
            *((independent_sample, 0) if self._is_paper else (weighted_sample, DOUBT)),
            moves_on=bool(self._restless) or not task.can_wait,
            pays_once=not task.can_wait,
        )

    def decide(self, state: State, steps: float, barred: frozenset[Action] = frozenset()) -> Choice:
        if self._dynamics.bar(packed := self._pack(state), barred):
            self._forget()
        return Choice(*self._tree.decide(packed, int(min(steps, self._lookahead.depth))))

    def _forget(self) -> None:
        self._tree = replace(self._tree)


class SearchPlanner(Planner):
    def __init__(self, task: Task, lookahead: Lookahead, rng: Random) -> None:
        whole, self._aim = task.model, task.aim
        read = {whole.ending} if whole.ending else set()
        read.update(*(rule.names for rule in (*whole.ends, *(() if task.aim else whole.rewards))))
        aim = with_definitions(whole, read.union(task.aim.names if task.aim else ()))
        model, names = relevant(whole, task.objects, aim)
        self._sampler = Sampler(rng, _DRAWN, thorough=bool(task.aim), listed=_LISTED)
        self._can_wait = task.can_wait and not changing_by_themselves(whole)
        each_action = (
            not task.aim or bool(model.ends) or (bool(model.inputs) and not self._can_wait)
        )
        super().__init__(task._replace(model=model), lookahead, self._sampler, names, each_action)
        payments = partial(Payments, model=model, space=self._space, actions=task.actions)
        self._ends = payments(model.ends).of if model.ends else None
        self._resources = resources(model, aim)
        self._changeable = self._fixed = 0
        self._computed: list[str] = []
        self._search: Search | None = None
        if not task.aim:
            paying = (payments(model.rewards), self._is_ending, lookahead.discount or 1)
            self._search = ReturnSearch(self._dynamics, self._ends, *paying)

    def decide(self, state: State, steps: float, barred: frozenset[Action] = frozenset()) -> Choice:
        began, packed = monotonic(), self._pack(state)
        # The heuristic takes the facts that no rule changes as fixed. If the world has changed
        # one all the same, the heuristic has to be made again.
        if self._aim and (self._search is None or self._unchangeable(packed) != self._fixed):
            self._rules.transitions([packed])  # refuses a task that is too large, before more work
            self._search = GoalSearch(
                self._dynamics,
                self._relax(packed),
                partial(self._aim.values, self._space),
                self._is_ending,
                self._ends,
                may_open=lambda: bool(self._model.inputs) or self._sampler.has_sampled,
                can_wait=self._can_wait and bool(self._model.inputs),
            )
            began = monotonic()
        assert self._search is not None
        if self._dynamics.bar(core := self._search.core(packed), barred):
            self._search.reopen(core)
        return self._search.decide(packed, steps, self._lookahead.time_limit, began)

    def _forget(self) -> None:
        if self._search:
            self._search.forget()

    def _node(self, state: State) -> int:
        packed = self._pack(state)
        return self._search.core(packed) if self._search else packed

    def _unchangeable(self, state: int) -> int:
        return state & ~(self._changeable | self._space.named(self._computed))

    def _relax(self, state: int) -> Heuristic:
        assert self._aim is not None
        start = encode_state(self._space.unpack(state))
        held = (prolog_model(self._model), self._rules.held, self._aim.held)
        relaxed = ask("planning", "relax", *held, start, self._space.absent)
        if relaxed is None:
            cause = "the rules have too many instances for a heuristic, so the search is blind"
            warnings.warn(PyndrWarning(cause), stacklevel=4)
            self._changeable, self._fixed = -1, 0
            return blind
        changeable, self._computed, operators, goal = relaxed
        self._changeable = self._space.pack(map(decode_fact, changeable))
        self._fixed = self._unchangeable(state)
        spendable = self._changeable & self._space.named(self._resources)
        return RelaxedPlan(self._space, operators, goal, spendable)


def new_planner(task: Task, lookahead: Lookahead, seed: int) -> Planner:
    model, actions = task.model, task.actions
    known = {rule.signature for rule in model.rules}
    is_ruled = changing_by_themselves(model) or known & signatures_of(actions)
    if task.aim and actions and not is_ruled:
        cause = f"the model has no rule for any action here, such as {actions[0]}"
        warnings.warn(PyndrWarning(f"{cause}, so nothing is done"), stacklevel=3)
    if task.aim and task.aim.kind == "reward":
        return SamplingPlanner(task, lookahead, Random(seed))
    if lookahead.paper:
        cause = "the paper plans only for rewards of states, so this is left to pyndr's own search"
        warnings.warn(PyndrWarning(cause), stacklevel=3)
    return SearchPlanner(task, lookahead, Random(seed))


def plan(
    model: ActionModel,
    state: StateLike,
    actions: Iterable[Action | str] | None = None,
    *,
    reward: Reward | None = None,
    goal: str | None = None,
    steps: int | None = None,
    depth: int = Lookahead.depth,
    width: int = Lookahead.width,
    discount: float | None = None,
    time_limit: float = Lookahead.time_limit,
    seed: int = 0,
    paper: bool | None = None,
) -> Decision:
    """One decision in `state`, for a `reward` or a `goal`, or else for the learned reward.

    Without `actions`, each action of the model's may be tried on any of the state's objects.
    Without `steps`, a goal may take any number, and the learned reward is summed over 100.
    """
    lookahead, start = Lookahead(depth, width, discount, time_limit, paper), State(state)
    if not isinstance(model, ActionModel):
        raise PyndrError(f"expected a model, such as pyndr.load_model returns, not {model!r}")
    if reward is not None and goal is None:
        aim = Measure("reward", reward, model, start)
    elif goal is not None and reward is None:
        aim = Measure("goal", goal, model, start)
    elif goal is None and model.rewards:
        aim = None
    else:
        raise PyndrError("plan needs either a reward or a goal")
    if steps is not None:
        check_count("steps", steps)
    if isinstance(actions, str):
        raise PyndrError(f"actions is a list, such as [{actions!r}]")
    offered = _every_action(model, start, aim) if actions is None else as_actions(actions)
    planner = new_planner(Task(model, start.objects, offered, aim), lookahead, seed)
    choice = planner.decide(start, steps or (inf if aim else STEPS))
    if not choice.converged:
        cause = f"the search did not converge in {time_limit:g} s, so a better action may exist"
        warnings.warn(PyndrWarning(cause), stacklevel=2)
    return Decision(choice.action, choice.value)


def _every_action(model: ActionModel, state: State, aim: Measure | None) -> GroundActions:
    all_matter = aim is None or changing_by_themselves(model)
    kinds = known_actions(model) if all_matter else {rule.signature for rule in model.rules}
    return GroundActions((name, [sorted(state.objects)] * arity) for name, arity in sorted(kinds))
