"""Where and in what order actions are learned. Only invented concepts tie them together."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, zip_longest
from math import fsum, inf
from typing import Any, NamedTuple

from pyndr.api.algorithm import choose_algorithm
from pyndr.engine.dataset import Dataset
from pyndr.engine.janus import interruptible
from pyndr.engine.packing import pack
from pyndr.engine.parallel import job_count, shared_flag, spread
from pyndr.invention.inventor import Inventor
from pyndr.invention.lockstep import Processes, in_step
from pyndr.learning.action import ActionLearner
from pyndr.learning.events import Event, Watch
from pyndr.learning.factor import finish
from pyndr.learning.finish import Finished
from pyndr.learning.stopping import Limit, Stop
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.rule import Rule
from pyndr.logic.state import Example
from pyndr.settings import Settings

# Examples times objects squared: above this, workers pay for themselves from the start.
_HEAVY = 1_000_000
# Enough examples to show an action's common outcomes, and few enough to cost nothing.
_GLANCE = 300


class ActionData(NamedTuple):
    """One action's examples, its rules in the model to go on from, and all actions' symbols."""

    examples: Sequence[Example]
    earlier: Sequence[Rule]
    names: tuple[frozenset[str], frozenset[str]]

    def __reduce__(self) -> tuple[Any, ...]:
        """Examples travel to a worker packed, which is how it needs them."""
        return ActionData, (pack(self.examples), *self[1:])


class Learned(NamedTuple):
    concepts: tuple[Concept, ...]
    rules: list[Rule]
    defaults: list[Rule]
    stopped: bool
    log_likelihood: float
    score: float


def prepare_worker() -> None:
    """Just to call this, a worker has to import the search. It starts its Prolog as well."""
    with Dataset([Example((), "wait", ())]):
        gc.freeze()


def learn_actions(
    actions: Sequence[ActionData],
    concepts: tuple[Concept, ...],
    vocabulary: Sequence[Symbol],
    settings: Settings,
    limit: Limit,
    jobs: int,
    scheduler: str | None,
    watch: Watch | None,
) -> Learned:
    if (job_count(jobs) == 1 or settings.invent) and scheduler is None:
        work = partial(_learn_together, concepts, vocabulary, settings)
        count = job_count(jobs) if choose_algorithm(settings).concepts_in_parallel else 1
        with limit.catching_ctrl_c():
            return in_step(work, limit, watch, actions, count)

    # Under a time limit no action may wait for another to end, so each job takes several at once.
    count = (
        len(actions) if limit.deadline == inf or scheduler else min(job_count(jobs), len(actions))
    )
    count = 1 if settings.invent else count
    batches = [
        actions[len(actions) * i // count : len(actions) * (i + 1) // count] for i in range(count)
    ]
    size = sum(len(example.state.objects) ** 2 for action in actions for example in action.examples)
    heavy = size > _HEAVY or (limit.deadline < inf and size > _HEAVY / 10)
    # A long search that began last would keep the other workers waiting for it.
    order = sorted(range(count), key=lambda i: -sum(map(_effort, batches[i])) if heavy else 0)
    done: dict[int, tuple[Learned, list[Event]]] = {}
    parts: list[Learned] = []
    with shared_flag(scheduler) as (raise_flag, flag), limit.catching_ctrl_c(raise_flag):
        shared = (concepts, vocabulary, settings, Limit(limit.deadline, flag), watch is not None)
        ordered = [batches[i] for i in order]
        results = spread(partial(_learn_apart, *shared), ordered, jobs, scheduler, heavy)
        for i, result in zip(order, results, strict=True):
            done[i] = result
            while len(parts) in done:
                part, events = done[len(parts)]
                parts.append(part)
                finish(map(watch, events) if watch else ())
    return combined(parts)


def combined(parts: Sequence[Learned]) -> Learned:
    rules = [rule for part in parts for rule in part.rules]
    defaults = [rule for part in parts for rule in part.defaults]
    stopped = any(part.stopped for part in parts)
    return Learned(parts[0].concepts, rules, defaults, stopped, *_totals(parts))


def _totals(parts: Sequence[Learned | Finished]) -> tuple[float, float]:
    return fsum(part.log_likelihood for part in parts), fsum(part.score for part in parts)


def _effort(action: ActionData) -> int:
    """A guess: the examples, times the number of different changes among the first of them."""
    ways = set()
    for example in action.examples[:_GLANCE]:
        position = {name: i for i, name in enumerate(example.action.args)}
        changed = example.state.facts ^ (example.next_state or example.state).facts
        ways.add(frozenset((fact.name, *map(position.get, fact.args)) for fact in changed))
    return len(action.examples) * len(ways)


def _learn_apart(
    concepts: tuple[Concept, ...],
    vocabulary: Sequence[Symbol],
    settings: Settings,
    limit: Limit,
    watched: bool,
    actions: Sequence[ActionData],
) -> tuple[Learned, list[Event]]:
    events: list[Event] = []
    watch = events.append if watched else None
    return _learn_together(
        concepts, vocabulary, settings, limit, watch, actions, Processes()
    ), events


def _learn_together(
    concepts: tuple[Concept, ...],
    vocabulary: Sequence[Symbol],
    settings: Settings,
    limit: Limit,
    watch: Watch | None,
    actions: Sequence[ActionData],
    processes: Processes,
) -> Learned:
    algorithm = choose_algorithm(settings)
    with ExitStack() as stack:
        learners = [
            stack.enter_context(
                ActionLearner(examples, concepts, earlier, algorithm.method, names, limit, watch)
            )
            for examples, earlier, names in actions
        ]
        if settings.invent:
            inventor = Inventor(learners, concepts, vocabulary, watch, processes)
            steps: Iterator[object] = algorithm.learn_concepts(inventor)
        elif limit.deadline < inf:
            steps = zip_longest(*(learner.learn() for learner in learners))
        else:
            steps = chain.from_iterable(learner.learn() for learner in learners)
        stopped = True
        with suppress(Stop), interruptible(limit.check):
            finish(steps)
            stopped = False
        learned = processes.hand_in([learner.result() for learner in learners])
    rules = [rule for found in learned for rule in found.rules]
    if settings.invent:
        concepts, rules = inventor.conclude(rules)
    defaults = [rule for found in learned for rule in found.defaults]
    return Learned(concepts, rules, defaults, stopped, *_totals(learned))
