"""Who chooses the actions of a run: a planner with a model, or a script."""

from collections.abc import Callable, Sequence

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Action
from pyndr.logic.model import ActionModel
from pyndr.logic.prediction import Prediction
from pyndr.logic.state import Example, State
from pyndr.planning.planner import Lookahead, Planner, as_action
from pyndr.planning.rewards import Measure, Reward
from pyndr.worlds.protocols import Episode

Policy = Callable[[Episode, int], Action | str | None]


class Agent:
    """It reuses one planner, with its results, until the objects or the actions change."""

    def __init__(
        self,
        chooser: ActionModel | Policy,
        reward: Reward | None,
        goal: str | None,
        lookahead: Lookahead,
        seed: int,
    ) -> None:
        self._script = None if isinstance(chooser, ActionModel) else chooser
        self.model = chooser if isinstance(chooser, ActionModel) else ActionModel()
        self._sources = {"reward": reward, "goal": goal}
        self._lookahead, self._seed = lookahead, seed
        self._measures: dict[str, Measure] = {}
        self._planner: Planner | None = None
        self._objects: frozenset[str] = frozenset()
        self._actions: Sequence[Action] = ()
        # The goal planner does nothing only at a dead end.
        self.gives_up = goal is not None and self._script is None

    def measure(self, kind: str, state: State) -> Measure | None:
        """The reward or the goal. Its text is read once, with the names of the first `state`."""
        if (source := self._sources[kind]) is not None and kind not in self._measures:
            self._measures[kind] = Measure(kind, source, self.model, state)
        return self._measures.get(kind)

    def choose(self, episode: Episode, steps: int) -> Action | None:
        if self._script is not None:
            choice = self._script(episode, steps)
            return None if choice is None else as_action(choice)
        state, actions = episode.state, episode.actions
        same = actions is self._actions or list(actions) == list(self._actions)
        if self._planner is None or not same or state.objects != self._objects:
            aim = self.measure("goal", state) or self._measures["reward"]
            listed = list(map(as_action, actions))
            self._planner = Planner(
                self.model, state.objects, listed, aim, self._lookahead, self._seed
            )
        self._objects, self._actions = state.objects, actions
        return self._planner.decide(state, steps).action

    def observe(self, episode: Episode, state: State, action: Action) -> bool:
        """`action` has led from `state` to the episode's. True if the model changed."""
        if self._planner is not None:
            self._planner.observe(state, action, episode.state)
        return False

    def predict(self, state: State, action: Action | None, after: State) -> Prediction | None:
        return (
            None
            if action is None or self._script
            else next(predict_all(self.model, [Example(state, action, after)]))
        )
