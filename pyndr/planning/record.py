"""What happened in a run."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from pyndr.logic.facts import Action
from pyndr.logic.model import ActionModel
from pyndr.logic.prediction import Prediction
from pyndr.logic.state import State


@dataclass(frozen=True)
class RunStep:
    """One action, or None for doing nothing. `episode` and `number` count from 1.

    `revised` says that the step was a surprise, and its action was relearned. Unless the search
    `converged` in its time, a better action may exist. Where the states are estimates,
    `reading` is what was read of the next one.
    """

    episode: int
    number: int
    state: State
    action: Action | None
    prediction: Prediction | None
    next_state: State
    reward: float
    revised: bool = False
    converged: bool = field(default=True, compare=False)
    reading: State | None = None

    def __str__(self) -> str:
        lines = [f"episode {self.episode}, step {self.number}: {self.action or 'do nothing'}"]
        lines[0] += "" if self.converged else " (the search did not converge)"
        happened = self._change(self.next_state)
        if self.prediction is not None:
            outcomes = self.prediction.outcomes
            chances = [(outcome.probability, self._change(outcome.state)) for outcome in outcomes]
            chances += [(self.prediction.omitted, "others")] if self.prediction.omitted else []
            chances += [(self.prediction.noise, "noise")] if self.prediction.noise else []
            for number, (probability, change) in enumerate(chances):
                lines.append(f"  {'' if number else 'predicted':9}  {probability:.2f} : {change}")
            if not (self.prediction.explained or self.prediction.lists(self.next_state)):
                happened += " (not predicted)"
        lines.append(f"  happened   {happened}")
        if self.reading is not None and self.reading != self.next_state:
            lines.append(f"  but read   {self._misread(self.reading)}")
        lines.append(f"  reward     {self.reward:.4g}")
        return "\n".join(lines + ["  revised    the rules of this action"] * self.revised)

    def caption(self) -> tuple[str, str, str]:
        """The action, the likeliest outcome that was predicted, and what happened."""
        outcomes = self.prediction.outcomes if self.prediction else ()
        best = max(outcomes, key=lambda outcome: outcome.probability, default=None)
        predicted = f"{best.probability:.0%} {self._change(best.state)}" if best else "nothing"
        action = f"step {self.number}: {self.action or 'do nothing'}"
        return action, predicted, self._change(self.next_state)

    def _misread(self, reading: State) -> str:
        """Of the unknown facts it names only those that the estimate has."""
        extra = reading.facts - self.next_state.facts
        replaced, unknown = ({fact[:2] for fact in facts} for facts in (extra, reading.unknown))
        lacking = (x for x in self.next_state.facts - reading.facts if x[:2] not in replaced)
        marked = sorted(f"? {x}" if x[:2] in unknown else f"¬{x}" for x in lacking)
        return ", ".join([*sorted(map(str, extra)), *marked]) or f"{len(unknown)} unknown"

    def _change(self, after: State) -> str:
        added = sorted(map(str, after.facts - self.state.facts))
        deleted = sorted(f"¬{fact}" for fact in self.state.facts - after.facts)
        return ", ".join(added + deleted) or "no change"


@dataclass(frozen=True)
class Trial:
    """One episode. `success` is None without a goal. At a `dead_end` it could not go on.

    `earned` is the sum of the world's own rewards, if it has any.
    """

    steps: tuple[RunStep, ...]
    reward: float
    idle_reward: float | None
    success: bool | None
    dead_end: bool
    earned: float | None = field(default=None, compare=False)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


@dataclass(frozen=True, repr=False)
class Run:
    """An episode's reward is the sum over the states that its steps lead to.

    `model` is the revised model of a run that learned.
    """

    episodes: tuple[Trial, ...]
    model: ActionModel | None = None

    @property
    def mean_reward(self) -> float:
        return fmean(trial.reward for trial in self.episodes)

    @property
    def mean_return(self) -> float | None:
        """The world's own rewards, summed over the steps that were taken."""
        return _mean(trial.earned for trial in self.episodes)

    @property
    def idle_reward(self) -> float | None:
        """The mean reward for doing nothing, from the same starts."""
        return _mean(trial.idle_reward for trial in self.episodes)

    @property
    def success_rate(self) -> float | None:
        return _mean(trial.success for trial in self.episodes)

    def as_json(self) -> dict[str, Any]:
        dead_ends = sum(trial.dead_end for trial in self.episodes)
        success = {"success_rate": self.success_rate, "dead_ends": dead_ends}
        steps = [step for trial in self.episodes for step in trial.steps]
        idle = [trial.idle_reward for trial in self.episodes]
        figures = {
            "episodes": len(self.episodes),
            "mean_reward": self.mean_reward,
            "mean_return": self.mean_return,
            "idle_reward": self.idle_reward,
            **({} if self.success_rate is None else success),
            "mean_steps": fmean(len(trial.steps) for trial in self.episodes),
            "unconverged": sum(not step.converged for step in steps) or None,
            "revisions": None if self.model is None else sum(step.revised for step in steps),
            "rewards": [trial.reward for trial in self.episodes],
            "idle_rewards": None if None in idle else idle,
        }
        return {key: figure for key, figure in figures.items() if figure is not None}

    def __str__(self) -> str:
        figures = {key: n for key, n in self.as_json().items() if not isinstance(n, list)}
        return "\n".join(f"{key.replace('_', ' '):13} {n:.6g}" for key, n in figures.items())

    def __repr__(self) -> str:
        return f"<pyndr run: {len(self.episodes)} episodes, mean reward {self.mean_reward:.4g}>"
