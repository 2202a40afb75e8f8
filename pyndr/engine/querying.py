"""Prolog queries about a model. prolog/pyndr.pl is the vocabulary."""

import sys
import time
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

from pyndr.engine import wire
from pyndr.engine.janus import ask, interruptible
from pyndr.engine.prediction import prolog_model
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State, StateLike, listed_examples

# Well beyond the half a minute in which a search usually reaches its limit of inferences.
_PLAN_SECONDS = 120.0


def query(
    model: ActionModel, goal: str, state: StateLike | None = None, examples: Iterable[Example] = ()
) -> list[dict[str, Any]]:
    """One dict for each answer. What the goal prints goes to `sys.stdout`."""
    printed, answers = _ask("values", model, goal, state, examples)
    if printed:
        sys.stdout.write(printed)
    return [{name: _value(value) for name, value in answer} for answer in answers]


def transcript(
    model: ActionModel, goal: str, state: StateLike | None = None, examples: Iterable[Example] = ()
) -> str:
    """What the goal prints, and its answers in Prolog's syntax."""
    return _ask("text", model, goal, state, examples)[0].removesuffix("\n")


class Plan(NamedTuple):
    """The goal is true after `actions` with `probability`. Noise counts as failure."""

    actions: tuple[str, ...]
    probability: float


def shortest_plan(
    model: ActionModel, state: StateLike, goal: str, *, time_limit: float | None = _PLAN_SECONDS
) -> Plan | None:
    """The likeliest of the shortest plans for `goal`, or None if no actions can reach it.

    It is an error to run past `time_limit` seconds, since a plan may then still exist.
    """
    if not isinstance(model, ActionModel):
        raise PyndrError(f"expected a model, such as pyndr.load_model returns, not {model!r}")
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
        raise PyndrError(f"time_limit is a number of seconds, not {time_limit!r}")
    began = time.monotonic()

    def check() -> None:
        if time_limit is not None and time.monotonic() - began > time_limit:
            raise PyndrError(
                f"the search for a plan ran out of time after {time_limit:g} s; raise the time "
                "limit, try a nearer goal, or act step by step with pyndr run"
            )

    with interruptible(check):
        answers = _ask("plan", model, goal, state, ())[1]
    for (_, actions), (_, probability) in answers:
        return Plan(tuple(_value(actions)), probability)
    return None


def _ask(
    form: str, model: ActionModel, goal: str, state: StateLike | None, examples: Iterable[Example]
) -> tuple[str, list[Any]]:
    if not isinstance(goal, str):
        raise PyndrError(f"a query is text such as 'on(X, a)', not {goal!r}")
    try:
        goal.encode()
    except UnicodeEncodeError:
        raise PyndrError("the query is not UTF-8 text") from None
    given = None if state is None else wire.encode_state(State(state))
    cases = list(map(wire.encode_example, listed_examples(examples)))
    status, causes, *reply = ask("query", form, prolog_model(model), goal, given, cases)
    for cause in causes:
        warnings.warn(PyndrWarning(cause), stacklevel=4)
    if status != "ok":
        raise PyndrError(reply[0])
    return reply[0], reply[1]


def _value(value: wire.Wire) -> Any:
    match value:
        case ["list", *items]:
            return [_value(item) for item in items]
        case ["fact", *parts]:
            return str(wire.decode_fact(parts))
        case ["tree", truth, *parts]:
            goal, reason, because = map(_value, parts)
            return {"goal": goal, "holds": truth == "yes", "reason": reason, "because": because}
    return value
