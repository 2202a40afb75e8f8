"""A Gymnasium environment with discrete actions as a world."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from enum import Enum
from random import Random
from typing import Any

import numpy

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action
from pyndr.logic.python_values import ActionLike, as_action, described, plain
from pyndr.logic.state import State, StateLike
from pyndr.worlds.episodic import EpisodicWorld

Facts = Callable[[Any, Any], StateLike]


def from_gymnasium(
    env: Any,
    facts: Facts,
    actions: Sequence[ActionLike | Enum | None],
    *,
    goal: str | None = None,
    masks: bool = True,
) -> "Environment":
    """A world for `generate` and `run`, in which `facts(observation, env)` gives a state's facts.

    `actions` names each of the environment's actions in order, such as `"move(north)"`. One that
    is None is never taken. `goal` is what `run` aims at by default. With `masks`, an episode
    offers only the actions that `info["action_mask"]` allows.
    """
    try:
        from gymnasium.spaces import Discrete
    except ImportError:
        raise PyndrError("this needs Gymnasium: pip install 'pyndr[gymnasium]'") from None
    space = getattr(env, "action_space", None)
    if space is None:
        raise PyndrError(f"expected an environment, such as gymnasium.make returns, not {env!r}")
    if not isinstance(space, Discrete):
        raise PyndrError(f"the environment's actions have to be Discrete, not {space}")
    if not callable(facts):
        raise PyndrError(
            f"facts is a function of an observation and the environment, not {facts!r}"
        )
    if (
        isinstance(actions, str | set | dict)
        or not isinstance(actions, Sized)
        or len(actions) != space.n
    ):
        raise PyndrError(
            f"actions is a list with a name, or None, for each of the environment's {space.n} "
            f"actions, not {actions!r}"
        )
    numbers: dict[Action, int] = {}
    for number, name in enumerate(actions, int(space.start)):
        if name is not None and numbers.setdefault(as_action(name), number) != number:
            raise PyndrError(f"two actions have the name {as_action(name)}")
    if not numbers:
        raise PyndrError("at least one action needs a name")
    return Environment(env, facts, numbers, goal, masks)


class Environment(EpisodicWorld):
    """All episodes share the one environment, so only the latest can go on."""

    masks = False  # for a pickle from before they were read

    def __init__(
        self, env: Any, facts: Facts, numbers: dict[Action, int], goal: str | None, masks: bool
    ) -> None:
        self.env, self.facts, self.numbers, self.goal = env, facts, numbers, goal
        self.masks = masks

    @property
    def horizon(self) -> int | None:
        return getattr(getattr(self.env, "spec", None), "max_episode_steps", None)

    def __repr__(self) -> str:
        return f"<Gymnasium world {self.env.unwrapped}>"

    def start(self, rng: Random) -> "EnvironmentEpisode":
        return EnvironmentEpisode(self, rng)


class EnvironmentEpisode:
    """It is `over` once it is `terminated`, out of time or out of actions. The first is an ending.

    `actions` are those of `all_actions` that the mask allows now, and `barred` those that it did
    not allow at the last step.
    """

    # An environment has no way to let time pass, other than its own actions.
    can_wait = False

    def __init__(self, world: Environment, rng: Random) -> None:
        self._world = world
        self.actions = self.all_actions = list(world.numbers)
        self.earned = self.paid = 0.0
        self.barred: list[Action] = []
        observation, info = world.env.reset(seed=rng.getrandbits(32))
        self.state = self._seen(observation, {x for action in self.actions for x in action.args})
        self._offer(info)
        self.terminated, self.over = False, not self.actions

    def step(self, action: ActionLike | Enum | None) -> State:
        """An environment stands still between actions, so doing nothing changes nothing."""
        if action is None or self.over:
            self.paid = 0.0
            return self.state
        if (number := self._world.numbers.get(as_action(action))) is None:
            raise PyndrError(f"this world has no action {as_action(action)}")
        observation, reward, terminated, truncated, info = self._world.env.step(number)
        self.state = self._seen(observation, self.state.objects)
        self.paid = float(plain(reward))
        self.earned += self.paid
        self.barred = [x for x in self.all_actions if x not in self.actions]
        self._offer(info)
        self.terminated = bool(terminated)
        self.over = bool(terminated or truncated or not self.actions)
        return self.state

    def _offer(self, info: Any) -> None:
        world, allowed = self._world, self.all_actions
        mask = info.get("action_mask") if world.masks and isinstance(info, Mapping) else None
        if mask is not None:
            space = world.env.action_space
            if numpy.shape(mask) != (space.n,):
                raise PyndrError(
                    f'info["action_mask"] needs a mark for each of the {space.n} actions, but is '
                    f"{described(mask)}; masks=False ignores it"
                )
            allowed = [x for x in allowed if mask[world.numbers[x] - int(space.start)]]
        # Planners and explorers start afresh when they are handed another list.
        if allowed != self.actions:
            self.actions = allowed

    def _seen(self, observation: Any, objects: Iterable[str]) -> State:
        facts = self._world.facts(observation, self._world.env)
        if facts is None:
            raise PyndrError("the function given as facts returned None, and not a state's facts")
        try:
            return State(facts, objects)
        except PyndrError as error:
            raise PyndrError(f"in what facts returned: {error.cause}") from None

    def close(self) -> None:
        """The environment is its maker's to close."""
