"""An agent that mends its model while it works towards its aim."""

from collections.abc import Callable, Sequence
from random import Random

from pyndr.errors import quietly
from pyndr.exploration.candidates import candidates
from pyndr.exploration.explorer import Explorer
from pyndr.exploration.revision import Reviser
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import as_actions
from pyndr.logic.model import ActionModel
from pyndr.logic.prediction import Prediction
from pyndr.logic.state import Example, State
from pyndr.planning.agent import Agent
from pyndr.planning.lookahead import Lookahead
from pyndr.planning.rewards import Reward
from pyndr.planning.search import Choice
from pyndr.sensing.estimated import Estimated
from pyndr.worlds.episodic import earned, taken
from pyndr.worlds.protocols import Episode


class LearningAgent(Agent):
    """Where its rules show no way to the goal, it explores, since a rule may be missing."""

    def __init__(
        self,
        model: ActionModel,
        reward: Reward | None,
        goal: str | None,
        lookahead: Lookahead,
        seed: int,
        learn: Callable[[Sequence[Example], ActionModel], ActionModel],
    ) -> None:
        super().__init__(model, reward, goal, lookahead, seed)
        self._reviser = Reviser(model, learn, Random(seed))
        self._rng = Random(seed)
        self._explorer = Explorer(self._rng)
        self._earned: float | None = None

    def choose(self, episode: Episode, steps: int) -> Choice:
        self._actions = episode.actions
        self._earned = earned(episode)
        with quietly():
            choice = super().choose(episode, steps)
            if choice.is_dead_end and episode.actions:
                offered = as_actions(episode.actions)
                self._explorer.offer(candidates(offered, episode.state, self._rng))
                return Choice(self._explorer.choose(self.model, episode.state), choice.value)
        return choice

    def predict(self, state: State, action: Action | None, after: State) -> Prediction | None:
        with quietly():
            return super().predict(state, action, after)

    def observe(self, episode: Episode, state: State, action: Action) -> bool:
        super().observe(episode, state, action)
        example = taken(episode, state, action, episode.state, self._earned)
        self._explorer.observe(example)
        read = episode.as_read(example) if isinstance(episode, Estimated) else None
        if revised := self._reviser.observe(example, self._actions, read):
            self.model, self._planner = self._reviser.model, None
        return revised
