"""Reading a goal or a reward. prolog/planning/expressions.pl parses one."""

import re
import warnings
from collections.abc import Iterable
from difflib import get_close_matches

from pyndr.engine.janus import Held, ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import decode, encode
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.logic.facts import QUOTED, Symbol, check_name, quote
from pyndr.logic.formula import Atom, Compare, Formula, simple_effects, symbols
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State

_HYPHENATED = re.compile(rf"{QUOTED}|\w+(?:-\w+)+")


def added_constants(model: ActionModel) -> set[str]:
    """The constants that an outcome may make into objects."""
    effects = [effect for rule in model.rules for effect in simple_effects(rule.effects)]
    added = [e.left if isinstance(e, Compare) else e for e in effects]
    return {x for e in added if isinstance(e, Atom) for x in e.args if isinstance(x, str)}


def read_goal(text: str, model: ActionModel, state: State) -> Formula:
    if not isinstance(text, str):
        raise PyndrError(f"a goal is text in the concept language, not {text!r}")
    goal: Formula = decode(ask("planning", "goal_formula", read_aim("goal", text, model, state)))
    return goal


def read_aim(kind: str, text: str, model: ActionModel, state: State) -> Held:
    """The `goal` or `reward` as a Prolog term. It may use the names of `model` and of `state`."""
    if not text.strip():
        raise PyndrError(f"the {kind} is empty")
    check_name(" ".join(text.split()))
    known = {fact.name: fact.symbol for fact in sorted(state.facts, key=repr)}
    known |= {symbol.name: symbol for symbol in _symbols(model)}
    listed = encode(sorted(known.values()))
    # Prolog would read `2 * not-flat` as a subtraction, and `room-01` as `room-1`.
    names = {*known, *state.objects}
    text = _HYPHENATED.sub(lambda word: quote(word[0]) if word[0] in names else word[0], text)
    try:
        key, absent, objects = ask(
            "planning", "hold_expression", prolog_model(model), kind, text, listed
        )
    except PyndrError as error:
        raise PyndrError(f"cannot read the {kind}: {error.cause}") from None
    held = Held(key)
    # A scripted baseline has no model, and so no names to compare with.
    for name in dict.fromkeys(absent if model.rules or model.vocabulary else ()):
        _warn(f"the {kind} uses {name}, which neither the model nor the state has", name, known)
    for name in sorted(set(objects) - state.objects - added_constants(model)):
        _warn(f"the {kind} names {name}, which is not an object of the state", name, state.objects)
    return held


def _warn(cause: str, name: str, known: Iterable[str]) -> None:
    hint = "".join(f"; did you mean {near}?" for near in get_close_matches(name, known, 1, 0.75))
    warnings.warn(PyndrWarning(cause + hint), stacklevel=5)


def _symbols(model: ActionModel) -> list[Symbol]:
    """A model written by hand need not list its vocabulary, so its outcomes are read too."""
    changed = [s for rule in model.rules for effect in rule.effects for s in symbols(effect)]
    return [*changed, *model.vocabulary, *(concept.symbol for concept in model.concepts)]
