"""From a world to a model, by acting in it."""

import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from math import inf
from random import Random

from pyndr.api.ending import ENDING_SHARE
from pyndr.api.learn import Interrupted, learn, seconds_of
from pyndr.errors import PyndrError, PyndrWarning, quietly
from pyndr.exploration.explorer import Explorer
from pyndr.exploration.record import Exploration
from pyndr.exploration.revision import Reviser
from pyndr.exploration.strategies import tries
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.formats.text import PathLike
from pyndr.logic.formula import IsAction, walk
from pyndr.logic.ground_actions import signatures_of
from pyndr.logic.model import changing_by_themselves
from pyndr.logic.state import Example
from pyndr.model import Model, load_model
from pyndr.planning.lookahead import check_count
from pyndr.settings import STRATEGIES, Settings
from pyndr.worlds.protocols import World
from pyndr.worlds.registry import as_live_world

# The share of a time limit that is kept for the last learning.
_LAST_SHARE = 0.2
# Every action is relearned after so many steps, and whenever their number has doubled.
_FIRST_REVIEW = 100


def explore(
    world: World | PathLike,
    steps: int = 1000,
    *,
    seed: int = 0,
    strategy: str = "curious",
    start: Model | PathLike | None = None,
    examples: ExamplesLike | None = None,
    time_limit: float | None = None,
    sensor_errors: bool = False,
    watch: Callable[[int, Model], None] | None = None,
) -> Model:
    """Learns by taking `steps` actions in `world`. The model's `exploration` has what was seen.

    It goes on from the model `start` and from earlier `examples`, which are by default those of
    `start.exploration`. `watch` is given the number of steps and the model after each step.
    With `sensor_errors`, or a `start` that has sensors, it acts on an estimate of the state. The
    examples are the readings.
    """
    began, seconds = time.time(), seconds_of(time_limit)
    check_count("steps", steps)
    if strategy not in STRATEGIES:
        raise PyndrError(f"strategy is one of {', '.join(STRATEGIES)}, not {strategy!r}")
    begin = as_live_world(world).start
    fresh = Model(Settings(seed=seed))
    model = fresh if start is None else start if isinstance(start, Model) else load_model(start)
    if examples is None:
        earlier = list(model.exploration.examples if model.exploration else ())
    else:
        earlier = list(as_examples(examples, model.vocabulary, complete=True))
    deadline = began + seconds * (1 - _LAST_SHARE)

    def relearn(evidence: Sequence[Example], last: Model) -> Model:
        left = None if deadline == inf else max(deadline - time.time(), 0)
        return learn(evidence, start=last, time_limit=left, sensor_errors=sensor_errors or None)

    # A run that goes on from another must not meet the same luck again.
    luck = f"explore {seed} {len(earlier)}"
    reviser = Reviser(model, relearn, Random(luck), earlier)
    explorer = Explorer(Random(luck)) if strategy == "curious" else None
    names: set[str] = set()
    episodes = 0

    def review() -> None:
        """A search from no rules that time has cut short is worse than the rules that it had."""
        last, now = reviser.model, time.time()
        reviser.review()
        if time.time() - now >= (deadline - now) * (1 - ENDING_SHARE):
            reviser.model = last

    def result() -> Model:
        seen, last = tuple(reviser.examples), reviser.model
        restless = changing_by_themselves(last)
        changes = ((e.action, e.state.facts ^ (e.next_state or e.state).facts) for e in seen)
        worked = {action.name for action, facts in changes if {x.name for x in facts} - restless}
        # Where the world moves on, an action without arguments may be meant to do nothing.
        worked.update(e.action.name for e in seen if restless and not e.action.args)
        worked.update(test.name for test in walk(last.rules) if isinstance(test, IsAction))
        idle = sorted(names.difference(worked, [rule.action for rule in last.rules]))
        record = Exploration(seen, len(seen) - len(earlier), episodes, tuple(idle))
        return replace(last, exploration=record)

    try:
        with closing(tries(begin, explorer, lambda: reviser.model, luck)) as stream, quietly():
            if explorer and earlier:
                for example in earlier:
                    explorer.observe(example)
                review()
            offered, due = None, _FIRST_REVIEW
            for step in range(1, steps + 1):
                episodes, example, actions, read = next(stream)
                if actions is not offered:
                    offered = actions
                    names.update(name for name, _ in signatures_of(actions))
                reviser.observe(example, actions, read)
                if step == due < steps:
                    due *= 2
                    review()
                if watch:
                    watch(step, reviser.model)
                if time.time() >= deadline:
                    break
        deadline = began + seconds
        review()
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    if step < steps:
        cause = f"exploring stopped at its time limit, after {step:,} of {steps:,} steps"
        warnings.warn(PyndrWarning(cause), stacklevel=2)
    return result()
