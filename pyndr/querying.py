"""Prolog queries about a model. prolog/pyndr.pl is the vocabulary."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from pyndr.engine import wire
from pyndr.engine.janus import ask
from pyndr.errors import PyndrError
from pyndr.logic.state import Example, State, StateLike, listed_examples

if TYPE_CHECKING:
    from pyndr.model import Model


def query(
    model: "Model", goal: str, state: StateLike | None = None, examples: Iterable[Example] = ()
) -> list[dict[str, Any]]:
    """One dict for each answer. What the goal prints goes to `sys.stdout`."""
    printed, answers = _ask("values", model, goal, state, examples)
    if printed:
        sys.stdout.write(printed)
    return [{name: _value(value) for name, value in answer} for answer in answers]


def transcript(
    model: "Model", goal: str, state: StateLike | None = None, examples: Iterable[Example] = ()
) -> str:
    """What the goal prints, and its answers in Prolog's syntax."""
    return _ask("text", model, goal, state, examples)[0].removesuffix("\n")


def _ask(
    form: str, model: "Model", goal: str, state: StateLike | None, examples: Iterable[Example]
) -> tuple[str, list[Any]]:
    if not isinstance(goal, str):
        raise PyndrError(f"a query is text such as 'on(X, a)', not {goal!r}")
    try:
        goal.encode()
    except UnicodeEncodeError:
        raise PyndrError("the query is not UTF-8 text") from None
    given = None if state is None else State(state)
    cases = [
        [_state_wire(e.state), e.action.name, list(e.action.args), _state_wire(e.next_state)]
        for e in listed_examples(examples)
    ]
    status, *reply = ask("query", form, model._held, goal, _state_wire(given), cases)
    if status != "ok":
        raise PyndrError(reply[0])
    return reply[0], reply[1]


def _state_wire(state: State | None) -> wire.Wire:
    return None if state is None else wire.state_wire(state)


def _value(value: wire.Wire) -> Any:
    match value:
        case ["list", *items]:
            return [_value(item) for item in items]
        case ["fact", *parts]:
            return str(wire.wire_fact(parts))
        case ["tree", truth, *parts]:
            goal, reason, because = map(_value, parts)
            return {"goal": goal, "holds": truth == "yes", "reason": reason, "because": because}
    return value
