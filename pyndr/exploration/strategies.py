"""Acting in a world, step by step, with no aim but to learn."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from itertools import count
from random import Random
from typing import NamedTuple

from pyndr.errors import PyndrError
from pyndr.exploration.candidates import candidates
from pyndr.exploration.explorer import Explorer
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import as_actions
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State
from pyndr.sensing.estimated import Estimated
from pyndr.worlds.episodic import earned, taken
from pyndr.worlds.protocols import Episode

# Other first states may show more, so an episode that does not end is left after so many steps.
_LONGEST_EPISODE = 100


class Try(NamedTuple):
    """One step of the episode with this number, and the actions that it was chosen from."""

    episode: int
    example: Example
    actions: Sequence[Action]
    # The step as it was read, where `example` has estimates.
    read: Example


def tries(
    start: Callable[[Random], Episode],
    explorer: Explorer | None,
    model: Callable[[], ActionModel],
    seed: str,
) -> Generator[Try, None, None]:
    """Steps without end. With no `explorer`, each action is drawn uniformly from all."""
    rng = Random(seed)
    for number in count(1):
        # Seeded unlike `run`, so that a model is not tested on the episodes that it learned from.
        with closing(Estimated(start(Random(f"{seed} {number}")), model)) as episode:
            state, offered = State(episode.state), None
            actions: Sequence[Action] = []
            if getattr(episode, "over", False) or not episode.actions:
                raise PyndrError("an episode of this world starts with no action to try")
            for step in range(_LONGEST_EPISODE):
                if getattr(episode, "over", False) or not (now := episode.actions):
                    break
                if now is not offered or (isinstance(now, list) and now != actions):
                    offered, actions = now, as_actions(now)
                    if explorer:
                        explorer.offer(candidates(actions, state, rng))
                if explorer and not step:
                    explorer.begin(state)
                action = explorer.choose(model(), state) if explorer else rng.choice(actions)
                if action is None:
                    break
                had, after = earned(episode), State(episode.step(action))
                example, state = taken(episode, state, action, after, had), after
                if explorer:
                    explorer.observe(example)
                yield Try(number, example, actions, episode.as_read(example))
