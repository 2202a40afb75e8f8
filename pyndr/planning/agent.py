"""Who chooses the actions of a run: a planner with a model, or a script."""

from collections.abc import Callable, Sequence

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import GroundActions, as_actions
from pyndr.logic.model import ActionModel
from pyndr.logic.prediction import Prediction
from pyndr.logic.python_values import as_action
from pyndr.logic.state import Example, State
from pyndr.planning.lookahead import Lookahead
from pyndr.planning.planner import Planner, Task, new_planner
from pyndr.planning.rewards import Measure, Reward
from pyndr.planning.search import Choice
from pyndr.worlds.protocols import Episode

Policy = Callable[[Episode, int], Action | str | None]


class Agent:
    """It reuses one planner, with its results, until it meets other objects or new actions."""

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
        self._task: Task | None = None

    @property
    def is_script(self) -> bool:
        return self._script is not None

    def measure(self, kind: str, state: State) -> Measure | None:
        """The reward or the goal. Its text is read once, with the names of the first `state`."""
        if (source := self._sources[kind]) is not None and kind not in self._measures:
            self._measures[kind] = Measure(kind, source, self.model, state)
        return self._measures.get(kind)

    def choose(self, episode: Episode, steps: int) -> Choice:
        if self._script is not None:
            choice = self._script(episode, steps)
            return Choice(None if choice is None else as_action(choice), 0)
        state, offered = episode.state, as_actions(episode.actions)
        aim = self.measure("goal", state) or self.measure("reward", state)
        actions = self._foreseen(episode, offered, aim)
        task = Task(self.model, state.objects, actions, aim, getattr(episode, "can_wait", True))
        if self._planner is None or task != self._task:
            self._planner, self._task = new_planner(task, self._lookahead, self._seed), task
        barred = () if actions == offered else frozenset(actions).difference(offered)
        return self._planner.decide(state, steps, frozenset(barred))

    def _foreseen(
        self, episode: Episode, offered: Sequence[Action], aim: Measure | None
    ) -> Sequence[Action]:
        """The actions that later states are taken to offer.

        Unless the episode lists them all, the search takes those that it has been offered so far.
        """
        if every := getattr(episode, "all_actions", None):
            return as_actions(every)
        last, samples = self._task, aim and aim.kind == "reward"
        if samples or not last or last.objects != episode.state.objects or last.actions == offered:
            return offered
        if isinstance(offered, GroundActions) or isinstance(last.actions, GroundActions):
            return offered
        return as_actions([*last.actions, *offered])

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
