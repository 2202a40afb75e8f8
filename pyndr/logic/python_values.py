"""What Python's and numpy's values mean as facts and actions. What is unclear is refused."""

import re
import reprlib
from collections.abc import ItemsView, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from math import isfinite
from numbers import Real
from typing import Any

from pyndr.errors import PyndrError
from pyndr.logic.facts import (
    QUOTED,
    Action,
    Fact,
    Unknown,
    check_name,
    checked_fact,
    looks_like_number,
    normal_number,
    parse_action,
    parse_fact,
    parse_value,
    quote,
    split_facts,
    unquote,
)
from pyndr.logic.non_finite import not_finite

FactLike = Fact | str | tuple[Any, ...]
ActionLike = Action | str | int | tuple[Any, ...]

OR_SENSOR_ERRORS = "or learn with --sensor-errors"


def plain(value: Any) -> Any:
    """Python's own value for one of numpy's scalars, and the name of a member of an enum."""
    if isinstance(value, Enum):
        return value.name
    if getattr(value, "shape", None) != () or not hasattr(value, "dtype"):
        return value
    # By way of its digits, since a float32 0.37 would otherwise be 0.3700000047.
    return float(str(value)) if getattr(value.dtype, "kind", "") == "f" else value.item()


def described(value: object) -> str:
    return "None" if value is None else f"the {type(value).__name__} {reprlib.repr(value)}"


def listed_facts(state: Any, sensor_errors: bool = False) -> list[Any]:
    """The facts of a state in any form, for `as_fact`.

    A mapping's None gives an `Unknown`, and with `sensor_errors` so does its NaN.
    """
    if type(state) is list:
        return state
    if isinstance(state, str):
        return split_facts(state)
    if isinstance(state, Fact):
        return [state]
    if (entries := _entries(state)) is not None:
        return [fact for key, value in entries if (fact := _entry(key, value, sensor_errors))]
    if isinstance(state, bytes | bytearray) or not isinstance(plain(state), Iterable):
        raise PyndrError(f"a state is text, a list of facts or a mapping, not {described(state)}")
    return list(state)


def _entries(state: Any) -> Iterable[tuple[Any, Any]] | None:
    """Those of a mapping, a named tuple or a row of a pandas frame."""
    if isinstance(state, Mapping):
        return state.items()
    if isinstance(state, ItemsView):
        return state
    if hasattr(state, "_asdict"):
        return _entries(state._asdict())
    if hasattr(state, "to_dict") and all(isinstance(key, str) for key in state.to_dict()):
        return _entries(state.to_dict())
    return None


def _entry(key: object, value: object, sensor_errors: bool) -> Fact | Unknown | None:
    fact, value = as_fact(key), plain(value)
    if isinstance(value, bool):
        return fact if value else None
    is_nan = isinstance(value, float) and value != value
    if value is None or (is_nan and sensor_errors):
        return Unknown(Fact(fact.name, fact.args))
    if is_nan:
        cause = f"{fact} has the value nan, which is not a finite number"
        raise PyndrError(f"{cause}; if it was not seen, give null or None, {OR_SENSOR_ERRORS}")
    if fact.value is not None:
        raise PyndrError(f"{fact} has its value already, so it can only be true or false")
    return _valued(fact, value)


def _valued(term: Fact, value: object) -> Fact:
    name, args, _ = term
    if isinstance(value, str):
        if not value:
            raise PyndrError(f"the value of {term} is empty; leave out a value that is missing")
        if looks_like_number(value) or value.lower() in ("true", "false"):
            raise PyndrError(
                f"the value of {term} is the text {value!r}; give it as a number or a truth value, "
                f'or as "{quote(value)}" if it is a name'
            )
        return Fact(
            name, args, unquote(value) if re.fullmatch(QUOTED, value) else check_name(value)
        )
    if isinstance(value, int):
        return Fact(name, args, parse_value(str(value), name))
    if isinstance(value, Real | Decimal):
        if not isfinite(number := float(value)):
            raise not_finite(Fact(name, args, number))
        return Fact(name, args, normal_number(number))
    raise PyndrError(
        f"the value of {term} is {described(value)}, but a value is true, false, a number or a name"
    )


def as_reading(item: object) -> str | Fact | Unknown:
    """Text stays text, which a reader of files parses only once."""
    return item if type(item) is str or type(item) is Unknown else as_fact(item)


def as_fact(fact: object) -> Fact:
    """From `"on(a,b)"` or `("on", "a", "b")`."""
    if isinstance(fact, Fact):
        return fact
    if isinstance(fact, str):
        return parse_fact(fact if type(fact) is str else str.__str__(fact))
    if isinstance(fact, tuple | list) and fact:
        name, *args = map(plain, fact)
        if isinstance(name, str) and not re.search("[(=]", name):
            try:
                return checked_fact(name, tuple(map(as_name, args)))
            except PyndrError as error:
                hint = "a value goes in a mapping, as in {'size(a)': 2}"
                raise PyndrError(f"in {reprlib.repr(fact)}, {error.cause}; {hint}") from None
    raise PyndrError(
        f"a fact is text such as 'on(a,b)' or a tuple such as ('on', 'a', 'b'), "
        f"not {described(fact)}"
    )


def as_name(name: object) -> str:
    """An object is named by text or by a whole number."""
    if type(name := plain(name)) is int:
        return str(name)
    if not isinstance(name, str):
        raise PyndrError(f"{described(name)} is not the name of an object")
    return check_name(name)


def as_action(action: object) -> Action:
    """From `"pickup(a)"`, `("pickup", "a")`, or a number, as simulators have for their actions."""
    if isinstance(action, Action):
        return action
    if isinstance(action, str):
        return parse_action(str.__str__(action))
    if isinstance(action := plain(action), str) or type(action) is int:
        return parse_action(str(action))
    if isinstance(action, tuple | list) and action:
        if len(action) > 1 and all(_is_action(part) for part in action):
            raise joint_action(map(str, map(as_action, action)))
        # A list of names may also be several actions.
        if isinstance(action, tuple) and isinstance(plain(action[0]), str):
            return Action(*as_fact(action)[:2])
    raise PyndrError(f"an action is text such as 'pickup(a)', not {described(action)}")


def _is_action(part: object) -> bool:
    return isinstance(part, tuple | list) or (isinstance(part, str) and "(" in part)


def joint_action(actions: Iterable[str]) -> PyndrError:
    names = list(dict.fromkeys(actions))
    listed = ", ".join(names[:3]) + ", ..." * (len(names) > 3)
    return PyndrError(
        f"this is a joint action of several agents, {listed}; pyndr takes one action at a time"
    )


def as_done(mark: object) -> bool:
    if type(mark) is bool:
        return mark
    if not isinstance(mark := plain(mark), int | float | None) or mark not in (None, 0, 1):
        raise PyndrError(f"done is true or false, not {described(mark)}")
    return bool(mark)


def is_number(value: object) -> bool:
    return isinstance(value := plain(value), Real | Decimal) and not isinstance(value, bool)


def as_reward(reward: Any) -> float | None:
    """Rounded as a function's value is. None says that no reward was recorded."""
    if reward is None:
        return None
    if is_number(reward := plain(reward)):
        with suppress(OverflowError, ValueError):
            if isfinite(number := float(reward)):
                return float(normal_number(number))
    raise PyndrError(f"a reward is a finite number, not {described(reward)}")
