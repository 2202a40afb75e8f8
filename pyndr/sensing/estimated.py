"""An episode whose `state` is the estimate, so that planners and goals need not know of errors."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import as_actions
from pyndr.logic.model import ActionModel, changing_by_themselves
from pyndr.logic.state import Example, State
from pyndr.logic.unpredicted import own_model
from pyndr.planning.rewards import Measure
from pyndr.sensing.belief import Belief
from pyndr.worlds.protocols import Episode

# A missed fact raises no doubt where most facts are false, so a dead end has to last for some more
# readings. A fact that stays unknown is in doubt for ever, so their number has a limit.
_FEWEST_LOOKS, _MOST_LOOKS = 2, 10
# The action to look with is chosen among so many, which is one request to Prolog.
_CANDIDATES = 200


class Estimated:
    """`reading` is the world's own `state`, and all other attributes are the world's too.

    There is no `belief`, and the estimate is the reading, until the model has sensors or a reading
    has unknown facts. `model` gives the latest model.
    """

    def __init__(self, episode: Episode, model: Callable[[], ActionModel]) -> None:
        self._episode, self._model = episode, model
        self.reading = self._earlier = State(episode.state)
        self.belief = Belief(model(), self.reading) if self._needs_belief() else None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._episode, name)

    @property
    def state(self) -> State:
        return self.belief.state if self.belief else self._episode.state

    @property
    def actions(self) -> Sequence[Action]:
        return self._episode.actions

    def step(self, action: Action | None) -> State:
        self._earlier, self.reading = self.reading, State(self._episode.step(action))
        if self.belief is None and not self._needs_belief():
            return self.reading
        self.belief = self.belief or Belief(self._model(), self._earlier)
        self.belief.update(self._model(), action, self.reading)
        return self.belief.state

    def close(self) -> None:
        self._episode.close()

    def _needs_belief(self) -> bool:
        return bool(self._model().sensors or self.reading.unknown)

    def as_read(self, last: Example) -> Example:
        """The last step, with the readings in place of the estimates."""
        if self.belief is None:
            return last
        return replace(last, state=self._earlier, next_state=self.reading)

    def has_reached(self, goal: Measure) -> bool:
        """Once the world has ended the episode, no reading can follow, and the estimate decides."""
        if self.belief is None or getattr(self, "over", False):
            return bool(goal(self.state))
        return bool(goal(self.state)) and self.belief.is_sure_of(self._model(), goal)

    def is_stuck(self, looks: int) -> bool:
        """Whether to believe in a dead end that has lasted for so many further readings."""
        if self.belief is None or looks >= _MOST_LOOKS:
            return True
        return looks >= _FEWEST_LOOKS and self.belief.is_sure()

    def gains_by_waiting(self, looks: int) -> bool:
        """Whether one more reading, after so many, may settle a doubt while nothing changes."""
        in_doubt = self.belief is not None and not self.belief.is_sure()
        return in_doubt and looks < _MOST_LOOKS and self._can_wait()

    def look(self) -> Action | None:
        """Doing nothing or, where the world cannot wait, the action least likely to do anything."""
        if self._can_wait():
            return None
        actions = list(islice(as_actions(self.actions), _CANDIDATES))
        examples = [Example(self.state, action, self.state) for action in actions]
        chances = [x.probability or 0 for x in predict_all(own_model(self._model()), examples)]
        return actions[chances.index(max(chances))] if actions else None

    def _can_wait(self) -> bool:
        return getattr(self, "can_wait", True) and not changing_by_themselves(self._model())
