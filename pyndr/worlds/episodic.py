"""Worlds whose examples are the steps of whole episodes of random actions."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from random import Random
from typing import Protocol

from pyndr.errors import PyndrError
from pyndr.logic.facts import Action
from pyndr.logic.state import Example, State
from pyndr.worlds.protocols import Episode

# An episode need not have a time limit, and one endless walk would see only one start.
_LONGEST_WALK = 1000


class _FiniteEpisode(Episode, Protocol):
    over: bool


def earned(episode: Episode) -> float | None:
    return getattr(episode, "earned", None)


def taken(
    episode: Episode, state: State, action: Action, after: State, had: float | None
) -> Example:
    """The step that `episode` has just made, before which it `had` earned so much.

    To run out of time is no ending.
    """
    done = getattr(episode, "terminated", getattr(episode, "over", False))
    barred = getattr(episode, "barred", ())
    return Example(state, action, after, done=bool(done), reward=_paid(episode, had), barred=barred)


def _paid(episode: Episode, had: float | None) -> float | None:
    if had is None or (has := earned(episode)) is None:
        return None
    # A difference has only the digits that the totals have. The rest are rounding errors.
    whole_digits = len(f"{max(abs(had), abs(has)):.0f}")
    return getattr(episode, "paid", round(has - had, sys.float_info.dig - whole_digits))


class EpisodicWorld(ABC):
    # It rewards steps and not states, so the episodes count its rewards.
    reward: str | Callable[[State], float] | None = None

    @abstractmethod
    def start(self, rng: Random) -> _FiniteEpisode:
        """A new episode."""

    def walk(self, rng: Random) -> Iterator[Example]:
        """One episode of random actions."""
        episode = self.start(rng)
        if not episode.actions:
            raise PyndrError("an episode of this world starts with no action to try")
        for _ in range(_LONGEST_WALK):
            state, action, had = episode.state, rng.choice(episode.actions), earned(episode)
            yield taken(episode, state, action, episode.step(action), had)
            if episode.over:
                return

    def example(self, rng: Random) -> Example:
        return rng.choice(list(self.walk(rng)))
