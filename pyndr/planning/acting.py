"""Planning and acting in a world, episode by episode."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from random import Random
from typing import Protocol, runtime_checkable

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike, check_writable
from pyndr.logic.facts import Action
from pyndr.logic.state import State
from pyndr.model import Model
from pyndr.planning.planner import Planner, Search, as_action, check_count
from pyndr.planning.record import Run, Step, Trial
from pyndr.planning.rewards import Measure, Reward
from pyndr.settings import Settings
from pyndr.worlds import Episode, LiveWorld, World, as_world

Policy = Callable[[Episode, int], Action | str | None]


@runtime_checkable
class _Filmable(Protocol):
    def film(self) -> None: ...

    def save_film(self, path: PathLike) -> None: ...


def run(
    model: Model | Policy,
    world: World | str,
    *,
    episodes: int = 1,
    steps: int | None = None,
    seed: int = 0,
    reward: Reward | None = None,
    goal: str | None = None,
    depth: int = Search.depth,
    width: int = Search.width,
    discount: float = Search.discount,
    time_limit: float = Search.time_limit,
    gif: PathLike | None = None,
    watch: Callable[[Step], None] | None = None,
) -> Run:
    """Plans with `model` and acts in `world`, and tells `watch` of each step.

    Given neither `reward` nor `goal`, it takes the world's goal, or else the world's reward. An
    episode has 10 `steps`, or 100 for a goal. `gif` is a file for a film of the first episode. For
    a baseline, `model` may be a function from the episode and the steps left to an action or None.
    """
    search, place = Search(depth, width, discount, time_limit), as_world(world)
    if not isinstance(model, Model) and not callable(model):
        raise PyndrError(f"expected a model, such as pyndr.load_model returns, not {model!r}")
    if not isinstance(place, LiveWorld):
        raise PyndrError("this world only gives examples; to act in it, it needs start(rng)")
    if reward is None and goal is None:
        reward, goal = (place.reward, None) if place.goal is None else (None, place.goal)
    if reward is None and goal is None:
        raise PyndrError("this world has no reward or goal of its own, so give one")
    if steps is None:
        steps = 10 if goal is None else 100
    check_count("episodes", episodes)
    check_count("steps", steps)
    if gif is not None:
        check_writable(gif)
    agent = _Agent(model, place, reward, goal, search, steps, seed, watch)
    return Run(tuple(agent.trial(n + 1, None if n else gif) for n in range(episodes)))


@dataclass
class _Agent:
    model: Model | Policy
    world: LiveWorld
    reward: Reward | None
    goal: str | None
    search: Search
    steps: int
    seed: int
    watch: Callable[[Step], None] | None

    def __post_init__(self) -> None:
        self._measures: dict[str, Measure] = {}
        self._planner: tuple[object, Planner] | None = None

    def trial(self, number: int, gif: PathLike | None) -> Trial:
        with closing(self._start(number)) as episode:
            camera = episode if gif is not None and isinstance(episode, _Filmable) else None
            if gif is not None and camera is None:
                raise PyndrError("this world cannot be filmed; only one with physics can")
            if camera is not None:
                camera.film()
            steps, reward, success = self._play(episode, number, idle=False)
            if camera is not None and gif is not None:
                camera.save_film(gif)
        with closing(self._start(number)) as episode:
            return Trial(steps, reward, self._play(episode, number, idle=True)[1], success)

    def _start(self, number: int) -> Episode:
        """These generators are not those of `generate`, so no start was a training example."""
        return self.world.start(Random(f"episode {self.seed} {number}"))

    def _play(
        self, episode: Episode, number: int, idle: bool
    ) -> tuple[tuple[Step, ...], float, bool | None]:
        state = episode.state
        reward, goal = self._measure("reward", state), self._measure("goal", state)
        earned = reward or goal
        assert earned is not None
        steps: list[Step] = []
        arrived, last = bool(goal and goal(state)), earned(state)
        while len(steps) < self.steps and not arrived:
            action = None if idle else self._choose(episode, self.steps - len(steps))
            if action is None and goal and not idle and isinstance(self.model, Model):
                break  # a dead end
            prediction = None
            if action is not None and isinstance(self.model, Model):
                prediction = self.model.predict(state, action)
            after = episode.step(action)
            if after != state:
                arrived, last = bool(goal and goal(after)), earned(after)
            steps.append(Step(number, len(steps) + 1, state, action, prediction, after, last))
            if self.watch and not idle:
                self.watch(steps[-1])
            state = after
        # An episode that ends early stays where it is for the rest of its steps.
        total = sum(step.reward for step in steps) + last * (self.steps - len(steps))
        return tuple(steps), total if reward else float(arrived), arrived if goal else None

    def _measure(self, kind: str, state: State) -> Measure | None:
        source = self.reward if kind == "reward" else self.goal
        if source is not None and kind not in self._measures:
            model = (
                self.model if isinstance(self.model, Model) else Model(Settings(), (), (), (), ())
            )
            self._measures[kind] = Measure(kind, source, model, state)
        return self._measures.get(kind)

    def _choose(self, episode: Episode, steps: int) -> Action | None:
        if not isinstance(self.model, Model):
            choice = self.model(episode, steps)
            return None if choice is None else as_action(choice)
        scene = (episode.state.objects, tuple(episode.actions))
        if self._planner is None or self._planner[0] != scene:
            aim = self._measures.get("goal") or self._measures["reward"]
            self._planner = scene, Planner(self.model, *scene, aim, self.search, self.seed)
        return self._planner[1].decide(episode.state, steps).action
