"""Planning and acting in a world, episode by episode."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from random import Random
from typing import Protocol, runtime_checkable

from pyndr.api.learn import learn as learn_rules
from pyndr.errors import PyndrError
from pyndr.exploration.learning_agent import LearningAgent
from pyndr.formats.text import PathLike, check_writable
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State
from pyndr.model import Model
from pyndr.planning.agent import Agent, Policy
from pyndr.planning.lookahead import Lookahead, check_count
from pyndr.planning.planner import STEPS
from pyndr.planning.record import Run, RunStep, Trial
from pyndr.planning.rewards import Reward
from pyndr.planning.search import Choice
from pyndr.sensing.estimated import Estimated
from pyndr.worlds.protocols import Episode, LiveWorld, World
from pyndr.worlds.registry import as_live_world

# Before the first action towards a goal, at most this share of the steps is spent on looking.
_LOOKING = 0.1


@runtime_checkable
class _Filmable(Protocol):
    def film(self) -> None: ...

    def save_film(self, path: PathLike) -> None: ...


def run(
    model: ActionModel | Policy,
    world: World | PathLike,
    *,
    episodes: int = 1,
    steps: int | None = None,
    seed: int = 0,
    reward: Reward | None = None,
    goal: str | None = None,
    depth: int = Lookahead.depth,
    width: int = Lookahead.width,
    discount: float = Lookahead.discount,
    time_limit: float = Lookahead.time_limit,
    paper: bool | None = None,
    learn: bool = False,
    idle: bool = True,
    gif: PathLike | None = None,
    watch: Callable[[RunStep], None] | None = None,
) -> Run:
    """Plans with `model` and acts in `world`, and tells `watch` of each step.

    Given neither `reward` nor `goal`, it takes the world's goal, or else the world's reward, or
    else the learned one. An episode has as many `steps` as the world's horizon; without one 100,
    or 10 for a reward of states. `gif` is a file for a film of the first episode. For a baseline,
    `model` may be a function from the episode and the steps left to an action or None.
    Without `idle`, the episodes are not played a second time to see what doing nothing earns.
    With `learn`, a step that surprises the model revises it, and the result has the last `model`.
    If the model has sensors, or a reading has unknown facts, it acts on an estimate of the state.
    """
    lookahead, place = Lookahead(depth, width, discount, time_limit, paper), as_live_world(world)
    if not isinstance(model, ActionModel) and not callable(model):
        raise PyndrError(f"expected a model, such as pyndr.load_model returns, not {model!r}")
    own = reward is None and goal is None
    if own:
        goal = getattr(place, "goal", None)
        reward = getattr(place, "reward", None) if goal is None else None
    if reward is None and goal is None and isinstance(model, ActionModel) and not model.rewards:
        cause = "this world has no goal or reward of its own to plan for, and the model has learned"
        raise PyndrError(f"{cause} no reward, so give one")
    if steps is None:
        steps = getattr(place, "horizon", None) or (10 if goal is None and reward else STEPS)
    check_count("episodes", episodes)
    check_count("steps", steps)
    if gif is not None:
        check_writable(gif)
    if not learn:
        agent = Agent(model, reward, goal, lookahead, seed)
    elif isinstance(model, Model):
        agent = LearningAgent(model, reward, goal, lookahead, seed, _relearn)
    else:
        raise PyndrError("only a model can learn as it runs, and this is a function")
    trials = []
    for number in range(1, episodes + 1):
        # These generators are not those of `generate`, so no start was a training example.
        start = f"episode {seed} {number}"
        play = partial(_play, agent, number=number, steps=steps, own=own)
        baseline = None
        with closing(place.start(Random(start))) as episode, _filmed(episode, gif):
            # Where time does not pass without an action, to do nothing needs no second start.
            if idle and not getattr(episode, "can_wait", True):
                baseline = play(episode, idle=True).reward
            trial = play(episode, watch=watch)
        if idle and baseline is None:
            with closing(_unseen(place).start(Random(start))) as episode:
                baseline = play(episode, idle=True).reward
        trials.append(replace(trial, idle_reward=baseline))
        gif = None
    return Run(tuple(trials), agent.model if learn else None)


def _relearn(examples: Sequence[Example], start: ActionModel) -> Model:
    assert isinstance(start, Model)
    return learn_rules(examples, start=start)


def _play(
    agent: Agent,
    world: Episode,
    number: int,
    steps: int,
    own: bool,
    watch: Callable[[RunStep], None] | None = None,
    idle: bool = False,
) -> Trial:
    episode = Estimated(world, lambda: agent.model)
    state = episode.state
    reward, goal = agent.measure("reward", state), agent.measure("goal", state)
    # A world that pays for actions, as PPDDL, RDDL and Gymnasium ones do, keeps its own account.
    account = episode if hasattr(episode, "earned") else None
    arrived, looks = bool(goal and episode.has_reached(goal)), 0

    def truth() -> State:
        """A simulator may know what is true, by which the agent is then judged."""
        return getattr(episode, "true_state", episode.state)

    def succeeded() -> bool:
        return arrived and (truth() is episode.state or bool(goal and goal(truth())))

    is_starting = goal is not None and not agent.is_script
    total = account.earned if account and own else float(not reward and succeeded())
    played: list[RunStep] = []
    while len(played) < steps and not arrived and not getattr(episode, "over", False):
        # A first reading has nothing to correct it, and a plan on a wrong map may be past repair.
        is_starting &= len(played) + 1 <= _LOOKING * steps and episode.gains_by_waiting(len(played))
        if idle or is_starting:
            choice = Choice(None, 0)
        elif goal and episode.belief and not agent.is_script and goal(state):
            choice = Choice(episode.look(), 0)
        else:
            choice = agent.choose(world if agent.is_script else episode, steps - len(played))
        if choice.is_dead_end and episode.is_stuck(looks):
            break
        looks = looks + 1 if choice.is_dead_end else 0
        action = episode.look() if choice.is_dead_end else choice.action
        after = episode.step(action)
        prediction = agent.predict(state, action, after)
        arrived = bool(goal and (episode.belief or after != state) and episode.has_reached(goal))
        if account and own:
            gain = account.earned - total
        else:
            gain = reward(truth()) if reward else succeeded()
        revised = action is not None and agent.observe(episode, state, action)
        step = (number, len(played) + 1, state, action, prediction, after, float(gain), revised)
        reading = episode.reading if episode.belief else None
        played.append(RunStep(*step, choice.converged, reading))
        if caption := getattr(episode, "caption", None):
            caption(*played[-1].caption())
        if watch:
            watch(played[-1])
        state, total = after, total + gain
    earned = account.earned if account else total if own and reward else None
    is_over = getattr(episode, "over", False)
    # The last state counts for the steps that are left, unless the world has closed its account.
    if reward and not (account and is_over):
        total += reward(truth()) * (steps - len(played)) if len(played) < steps else 0
    timed_out = is_over and not getattr(episode, "terminated", True)
    dead_end = not arrived and len(played) < steps and not timed_out
    return Trial(tuple(played), total, None, succeeded() if goal else None, dead_end, earned)


@contextmanager
def _filmed(episode: Episode, gif: PathLike | None) -> Iterator[None]:
    if gif is None:
        yield
    elif isinstance(episode, _Filmable):
        episode.film()
        yield
        episode.save_film(gif)
    else:
        raise PyndrError("this world cannot be filmed; only one with physics can")


def _unseen(world: LiveWorld) -> LiveWorld:
    """Nobody wants to watch the episodes in which nothing is done."""
    if getattr(world, "__dict__", {}).get("gui"):
        world = copy(world)
        vars(world)["gui"] = False
    return world
