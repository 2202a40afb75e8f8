"""An example or a whole episode as a mapping, from JSON or from Python."""

import json
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from pyndr.errors import PyndrError
from pyndr.formats.example_builder import Parts
from pyndr.logic.facts import Fact
from pyndr.logic.python_values import (
    as_action,
    as_done,
    as_name,
    as_reading,
    as_reward,
    described,
    is_number,
    listed_facts,
    plain,
)
from pyndr.logic.state import State

_KEYS = ("state", "action", "next_state", "objects", "done", "reward", "barred")


def steps(record: object, sensor_errors: bool) -> list[Parts]:
    """The one example of the record, or those of its episode."""
    if not isinstance(record, dict):
        raise PyndrError('expected an object with the keys "state", "action" and "next_state"')
    objects = [] if record.get("objects") is None else _list(record, "objects")
    objects = [(name if type(name) is str else as_name(name)).strip() for name in objects]
    if "state" not in record and "action" not in record and {"states", "actions"} & {*record}:
        return _episode(record, objects, sensor_errors)
    _check_keys(record)
    before, after = _state(record["state"], '"state"', sensor_errors), record.get("next_state")
    after = None if after is None else _state(after, '"next_state"', sensor_errors)
    done, reward = as_done(record.get("done", False)), as_reward(record.get("reward"))
    barred = tuple(map(_action, _list(record, "barred"))) if record.get("barred") else ()
    parts: Parts = (before, _action(record["action"]), after, objects, done, reward, *barred)
    return [parts]


def _check_keys(record: Mapping[Any, Any]) -> None:
    for key in _KEYS[:3]:
        if key not in record:
            strays = [str(stray) for stray in record if stray not in _KEYS]
            near = [stray for stray in strays if get_close_matches(stray.lower(), [key], 1, 0.55)]
            if near or key != "next_state":
                hint = f"; there is {json.dumps(near[0])}" if near else ""
                raise PyndrError(f'the key "{key}" is missing{hint}')


def _episode(record: Mapping[str, Any], objects: list[str], sensor_errors: bool) -> list[Parts]:
    numbered = enumerate(_list(record, "states"), 1)
    states = [_state(state, f"state {n}", sensor_errors) for n, state in numbered]
    actions = _list(record, "actions")
    if len(states) != len(actions) + 1:
        raise PyndrError(
            "an episode has one more state than actions, the last being where it ends, "
            f"but this has {len(states)} and {len(actions)}"
        )
    marks = _marks(record.get("done", record.get("dones")), len(actions))
    rewards = _rewards(record, len(actions))
    return [
        (states[at], _action(action), states[at + 1], objects, marks[at], rewards[at])
        for at, action in enumerate(actions)
    ]


def _rewards(record: Mapping[str, Any], count: int) -> list[float | None]:
    """One for each action. A lone number may be the episode's total, and is passed over."""
    key = "rewards" if "rewards" in record else "reward"
    if record.get(key) is None or is_number(record[key]):
        return [None] * count
    rewards = list(map(as_reward, _list(record, key)))
    if len(rewards) == count + 1 and None in (rewards[0], rewards[-1]):
        del rewards[-1 if rewards[-1] is None else 0]
    if len(rewards) != count:
        raise PyndrError(f'"{key}" has {len(rewards)} rewards, and the episode has {count} actions')
    return rewards


def _marks(done: Any, count: int) -> list[bool]:
    """One mark is that of the last step. A list has one for each action, or for each state."""
    if isinstance(done, str) or not isinstance(plain(done), Iterable):
        return [False] * (count - 1) + [as_done(done)]
    marks = list(map(as_done, done))
    if len(marks) not in (count, count + 1):
        raise PyndrError(f'"done" has {len(marks)} marks, and the episode has {count} actions')
    if any(marks[:-1]):
        raise PyndrError(f'the episode goes on after mark {marks.index(True) + 1} of "done"')
    return marks[len(marks) - count :]


def _list(record: Mapping[str, Any], key: str) -> list[Any]:
    if key not in record:
        raise PyndrError(f'the key "{key}" is missing')
    items = record[key]
    if type(items) is list:
        return items
    if isinstance(items, str | Mapping) or not isinstance(plain(items), Iterable):
        raise PyndrError(f'"{key}" has to be a list, not {described(items)}')
    return list(items)


def _state(state: object, which: str, sensor_errors: bool) -> list[Any] | State:
    """Text stays text, which the builder reads only once."""
    if isinstance(state, State) or (type(state) is list and {*map(type, state)} <= {str}):
        return state
    try:
        listed = listed_facts(state, sensor_errors)
        return [item if type(item) is Fact else as_reading(item) for item in listed]
    except PyndrError as error:
        raise PyndrError(f"{which}: {error.cause}") from None


def _action(action: object) -> str:
    return action if type(action) is str else str(as_action(action))
