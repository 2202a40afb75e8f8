"""Worlds whose examples are the steps of whole episodes of random actions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from random import Random
from typing import Protocol

from pyndr.logic.state import Example, State
from pyndr.worlds.protocols import Episode

# An episode need not have a time limit, and one endless walk would see only one start.
_LONGEST_WALK = 1000


class _FiniteEpisode(Episode, Protocol):
    terminated: bool
    over: bool
    earned: float


class EpisodicWorld(ABC):
    # It rewards steps and not states, so the episodes count its rewards.
    reward: str | Callable[[State], float] | None = None

    @abstractmethod
    def start(self, rng: Random) -> _FiniteEpisode:
        """An episode that has an action to take."""

    def walk(self, rng: Random) -> Iterator[Example]:
        """One episode of random actions."""
        episode = self.start(rng)
        for _ in range(_LONGEST_WALK):
            state, action = episode.state, rng.choice(episode.actions)
            earned, after = episode.earned, episode.step(action)
            reward = round(episode.earned - earned, 9)
            yield Example(state, action, after, done=episode.terminated, reward=reward)
            if episode.over:
                return

    def example(self, rng: Random) -> Example:
        return rng.choice(list(self.walk(rng)))
