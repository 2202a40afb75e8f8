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
# After so many choices in a row that the world does not allow, one that it does is drawn.
_MOST_REFUSALS = 20


class Try(NamedTuple):
    """One step of the episode with this number, and the actions that it was chosen from."""

    episode: int
    example: Example
    actions: Sequence[Action]
    # The step as it was read, where `example` has estimates.
    read: Example


def _choice(
    explorer: Explorer | None,
    model: ActionModel,
    state: State,
    allowed: Sequence[Action],
    rng: Random,
) -> Action | None:
    """To the explorer, an action that is not `allowed` is a try that fails, and takes no step."""
    if explorer:
        for _ in range(_MOST_REFUSALS):
            if (action := explorer.choose(model, state)) is None or action in allowed:
                return action
            explorer.observe(Example(state, action, state))
    return rng.choice(allowed)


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
                every = getattr(episode, "all_actions", now)
                if every is not offered or (isinstance(every, list) and every != actions):
                    offered, actions = every, as_actions(every)
                    if explorer:
                        explorer.offer(candidates(actions, state, rng))
                if explorer and not step:
                    explorer.begin(state)
                allowed = actions if every is now else as_actions(now)
                if (action := _choice(explorer, model(), state, allowed, rng)) is None:
                    break
                had, after = earned(episode), State(episode.step(action))
                example, state = taken(episode, state, action, after, had), after
                if explorer:
                    explorer.observe(example)
                yield Try(number, example, actions, episode.as_read(example))
