"""From examples to a model."""

import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from pyndr.api.algorithm import choose_algorithm
from pyndr.api.changes import Changes, refusals
from pyndr.api.ending import ENDING_SHARE, with_ending, without_ending
from pyndr.api.holdout import held_out, without_held
from pyndr.api.readings import learn_from_readings
from pyndr.api.rewards import REWARD_SHARE, with_rewards
from pyndr.api.schedule import ActionData, Learned, learn_actions
from pyndr.api.unpredicted import with_unpredicted
from pyndr.errors import PyndrError, PyndrWarning, quietly
from pyndr.formats.concept_file import load_concepts
from pyndr.formats.pddl.signatures import with_domain
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.formats.text import PathLike
from pyndr.learning.events import End, Event, Watch
from pyndr.learning.stopping import Limit
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.state import Example, complete_examples
from pyndr.logic.unpredicted import governed_examples
from pyndr.logic.vocabulary import Vocabulary
from pyndr.model import Model, load_model
from pyndr.reports.evaluation import evaluate
from pyndr.sensing.signs import misreading_note
from pyndr.settings import Settings


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `learn` or `explore`. `model` is the best that it had found."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model


def learn(
    examples: ExamplesLike,
    *,
    paper: bool | None = None,
    mode: str | None = None,
    noise: bool | None = None,
    references: bool | None = None,
    refine: bool | None = None,
    wider: bool | None = None,
    invent: bool | None = None,
    cautious: bool | None = None,
    alpha: float | None = None,
    concept_alpha: float | None = None,
    p_min: float | None = None,
    fitting: str | None = None,
    seed: int | None = None,
    inputs: Iterable[str] = (),
    sensor_errors: bool | None = None,
    holdout: float | None = None,
    concepts: PathLike | None = None,
    domain: PathLike | None = None,
    start: Model | PathLike | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    watch: Watch | None = None,
) -> Model:
    """Learns noisy deictic rules. docs/python.md describes the arguments.

    A setting that is left out is that of `start`, if there is one, or else the default.
    """
    began, seconds = time.time(), seconds_of(time_limit)
    start = start if start is None or isinstance(start, Model) else load_model(start)
    known = start.vocabulary if start else ()
    may_err = bool(start and start.sensors) if sensor_errors is None else bool(sensor_errors)
    listed = complete_examples(as_examples(examples, known, True, may_err))
    earlier = _earlier_model(start, listed)
    flags = {"noise": noise, "references": references, "refine": refine, "invent": invent}
    flags |= {"paper": paper, "cautious": cautious, "wider": wider}
    given: dict[str, Any] = {k: bool(v) for k, v in flags.items() if v is not None}
    given |= {"mode": mode, "alpha": alpha, "concept_alpha": concept_alpha, "p_min": p_min}
    given |= {"fitting": fitting, "seed": seed}
    given = {name: value for name, value in given.items() if value is not None}
    settings = earlier.settings.updated(**given)
    whole = listed
    if domain is not None:
        listed, signatures = with_domain(listed, domain, may_err)
        earlier = replace(earlier, domain=signatures)
    if sensor_errors is None and start is None and (note := misreading_note(listed)):
        warnings.warn(PyndrWarning(note), stacklevel=2)
    if may_err or any(example.unknown for example in listed):
        sources = {"concepts": concepts, "start": earlier}
        given |= sources | {"inputs": inputs if isinstance(inputs, str) else list(inputs)}
        exactly = partial(learn, **given, sensor_errors=False, jobs=jobs, scheduler=scheduler)
        limit = Limit(began + seconds)
        return _from_readings(listed, exactly, may_err, settings, holdout, limit, watch)
    algorithm = choose_algorithm(settings)
    ends = algorithm.learns_endings and any(example.done for example in listed)
    earlier = without_ending(earlier) if ends else earlier
    held = held_out(listed, holdout, settings.seed)
    varies = algorithm.learns_rewards and len({x.reward for x in listed} - {None}) > 1
    limit = Limit(began + seconds * (1 - ENDING_SHARE * ends - REWARD_SHARE * varies))
    if settings.allows_constants:
        _warn_of_skolem_names(listed, settings.mode)
    logged = Vocabulary(listed).symbols
    vocabulary = _joined(logged, earlier)
    defined = _with_supplied(earlier.concepts, concepts, vocabulary)
    earlier = replace(earlier, settings=settings, vocabulary=vocabulary, concepts=defined)
    earlier = with_unpredicted(earlier, inputs, logged, listed)
    kept = without_held(listed, held)
    paid = [example for example in kept if example.reward is not None]
    refused = governed_examples(earlier, refusals(kept))
    listed = without_held(governed_examples(earlier, listed), held)

    def search(
        actions: Sequence[ActionData], settings: Settings, limit: Limit, watch: Watch | None
    ) -> Learned:
        given = defined, earlier.vocabulary, settings, limit
        return learn_actions(actions, *given, jobs, scheduler, watch)

    learned = Changes([*listed, *refused], earlier, search, limit, watch).learn()
    rules, defaults = tuple(learned.rules), tuple(learned.defaults)
    model = replace(earlier, concepts=learned.concepts, rules=rules, defaults=defaults)
    if algorithm.learns_rewards and paid:
        limit.deadline = began + seconds * (1 - ENDING_SHARE * ends)
        model = with_rewards(model, paid, limit)
        learned = learned._replace(stopped=learned.stopped or (varies and limit.reached()))
    if ends and not limit.interrupted:
        limit.deadline = began + seconds
        model = with_ending(model, listed, limit)
        learned = learned._replace(stopped=learned.stopped or limit.reached())
    model = replace(model, holdout=evaluate(model, whole, positions=held) if held else None)
    return _ended(model, limit, learned.stopped, watch)


def _from_readings(
    readings: list[Example],
    exactly: Callable[..., Model],
    may_err: bool,
    settings: Settings,
    holdout: float | None,
    limit: Limit,
    watch: Watch | None,
) -> Model:
    def learner(examples: Sequence[Example], seconds: float, start: Model | None) -> Model:
        options: dict[str, Any] = {} if start is None else {"start": start}
        options["time_limit"] = None if seconds == inf else max(seconds, 0)
        with quietly():
            return exactly(
                examples, watch=all_but_end if watch or seconds < inf else None, **options
            )

    def all_but_end(event: Event) -> None:
        if isinstance(event, End):
            reasons.append(event.reason)
        elif watch:
            watch(event)

    reasons: list[str] = []
    held = held_out(readings, holdout, settings.seed)
    kept = [step for step in range(len(readings)) if step not in held]
    model = learn_from_readings(readings, kept, learner, may_err, settings, limit)
    if held and model.corrections:
        model = replace(model, holdout=evaluate(model, model.corrections.examples, positions=held))
    return _ended(model, limit, "time limit" in reasons or limit.reached(), watch)


def _ended(model: Model, limit: Limit, stopped: bool, watch: Watch | None) -> Model:
    if watch:
        watch(End("interrupted" if limit.interrupted else "time limit" if stopped else "converged"))
    if limit.interrupted:
        raise Interrupted(model)
    if stopped:
        cause = "the search stopped at its time limit, so these are only the best rules so far"
        warnings.warn(PyndrWarning(cause), stacklevel=3)
    return model


def seconds_of(time_limit: float | None) -> float:
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
        raise PyndrError(f"time_limit is a number of seconds, not {time_limit!r}")
    return inf if time_limit is None else time_limit


def _earlier_model(start: Model | None, examples: Sequence[Example]) -> Model:
    if start is None:
        recorded = all(getattr(example, "from_trajectory", False) for example in examples)
        return Model(Settings(cautious=recorded))
    return replace(start, exploration=None, corrections=None, sensors=())


def _joined(symbols: Sequence[Symbol], earlier: Model) -> tuple[Symbol, ...]:
    concepts = {concept.name for concept in earlier.concepts}.difference(earlier.derived)
    derived = (concept.symbol for concept in earlier.concepts if concept.name in earlier.derived)
    known = {symbol.name: symbol for symbol in (*earlier.vocabulary, *derived)}
    for symbol in symbols:
        if symbol.name in concepts or known.setdefault(symbol.name, symbol) != symbol:
            raise PyndrError(
                f"the examples have the {symbol.kind} {symbol.name}/{symbol.arity}, but the model "
                "to start from uses that name for something else"
            )
    return tuple(sorted(known.values()))


def _with_supplied(
    earlier: tuple[Concept, ...], path: PathLike | None, vocabulary: Sequence[Symbol]
) -> tuple[Concept, ...]:
    if path is None:
        return earlier
    supplied = load_concepts(path, vocabulary)
    known = {concept.name: concept for concept in earlier}
    for concept in supplied:
        if known.setdefault(concept.name, concept) != concept:
            cause = f"the model to start from has another definition of {concept.name}"
            raise PyndrError(cause, str(path))
    return tuple(known.values())


def _warn_of_skolem_names(examples: Sequence[Example], mode: str) -> None:
    sizes = [len(example.state.objects) for example in examples]
    names = set[str]().union(*[example.state.objects for example in examples])
    if len(names) > 10 * max(sizes):
        cause = (
            f"the examples name {len(names):,} objects but none has more than {max(sizes)}, so the "
            f"names seem arbitrary; {mode} rules will be slow to learn and will not carry over to "
            "new names, as deictic rules do"
        )
        warnings.warn(PyndrWarning(cause), stacklevel=3)
