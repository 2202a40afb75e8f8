"""A Gymnasium environment with discrete actions as a world."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action, parse_action
from pyndr.logic.state import State, StateLike
from pyndr.worlds.episodic import EpisodicWorld

Facts = Callable[[Any, Any], StateLike]


def from_gymnasium(
    env: Any, facts: Facts, actions: Sequence[str | None], *, goal: str | None = None
) -> "Environment":
    """A world for `generate` and `run`, in which `facts(observation, env)` gives a state's facts.

    `actions` names each of the environment's actions in order, such as `"move(north)"`. One that
    is None is never taken. `goal` is what `run` aims at by default.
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
    if isinstance(actions, str | set | dict) or len(actions) != space.n:
        raise PyndrError(
            f"actions is a list with a name, or None, for each of the environment's {space.n} "
            f"actions, not {actions!r}"
        )
    numbers: dict[Action, int] = {}
    for number, name in enumerate(actions, int(space.start)):
        if name is not None and numbers.setdefault(_action(name), number) != number:
            raise PyndrError(f"two actions have the name {name}")
    if not numbers:
        raise PyndrError("at least one action needs a name")
    return Environment(env, facts, numbers, goal)


def _action(name: object) -> Action:
    if not isinstance(name, Action | str):
        raise PyndrError(f"an action is text such as 'move(north)', not {name!r}")
    return parse_action(name) if isinstance(name, str) else name


class Environment(EpisodicWorld):
    """All episodes share the one environment, so only the latest can go on."""

    def __init__(
        self, env: Any, facts: Facts, numbers: dict[Action, int], goal: str | None
    ) -> None:
        self.env, self.facts, self.numbers, self.goal = env, facts, numbers, goal

    def __repr__(self) -> str:
        return f"<Gymnasium world {self.env.unwrapped}>"

    def start(self, rng: Random) -> "EnvironmentEpisode":
        return EnvironmentEpisode(self, rng)


class EnvironmentEpisode:
    """It is `over` once it is `terminated` or out of time. Only the first is an ending."""

    def __init__(self, world: Environment, rng: Random) -> None:
        self._world = world
        self.actions = list(world.numbers)
        self.earned = 0.0
        self.terminated = self.over = False
        observation, _ = world.env.reset(seed=rng.getrandbits(32))
        self.state = self._seen(observation, {x for action in self.actions for x in action.args})

    def step(self, action: Action | str | None) -> State:
        """An environment stands still between actions, so doing nothing changes nothing."""
        if action is None or self.over:
            return self.state
        if (number := self._world.numbers.get(_action(action))) is None:
            raise PyndrError(f"this world has no action {action}")
        observation, reward, terminated, truncated, _ = self._world.env.step(number)
        self.state = self._seen(observation, self.state.objects)
        self.earned += float(reward)
        self.terminated, self.over = bool(terminated), bool(terminated or truncated)
        return self.state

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
