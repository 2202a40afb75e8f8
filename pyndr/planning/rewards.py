"""Rewards and goals, evaluated for many states at once."""

import math
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from numbers import Real

from pyndr.engine.derivation import with_derived
from pyndr.engine.janus import ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import encode
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.logic.facts import QUOTED, Symbol, check_name, quote
from pyndr.logic.formula import Atom, Compare, simple_effects, symbols
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State
from pyndr.planning.space import Space, chosen

Reward = str | Callable[[State], float]

_HYPHENATED = re.compile(rf"{QUOTED}|\w+(?:-\w+)+")


def space_for(model: ActionModel, objects: frozenset[str]) -> Space:
    """A model's concept takes the place of an observed predicate with its name."""
    effects = [effect for rule in model.rules for effect in simple_effects(rule.effects)]
    added = [e.left if isinstance(e, Compare) else e for e in effects]
    constants = {x for e in added if isinstance(e, Atom) for x in e.args if isinstance(x, str)}
    return Space(objects, {concept.name for concept in model.concepts}, constants)


class Measure:
    """A number for each state: a reward or, for a goal, 1 where it holds and 0 elsewhere.

    An expression may use the names that `model` knows and those of `state`.
    """

    def __init__(self, kind: str, source: Reward, model: ActionModel, state: State) -> None:
        if not isinstance(source, str) and (kind == "goal" or not callable(source)):
            function = " or a function of a state" if kind == "reward" else ""
            raise PyndrError(f"a {kind} is text in the concept language{function}, not {source!r}")
        self.kind = kind
        self._source = source
        self._model = model
        self.held = _read(kind, source, model, state) if isinstance(source, str) else None

    def __call__(self, state: State) -> float:
        if not isinstance(self._source, str):
            value = self._source(state)
            if not isinstance(value, Real) or not math.isfinite(value):
                raise PyndrError(f"the reward function gave {value!r}, not a finite number")
            return float(value)
        space = space_for(self._model, state.objects)
        return self.values(space, [space.pack(state.facts)])[0]

    def values(self, space: Space, states: Sequence[int]) -> list[float]:
        if self.held is None or not states:
            return [self(with_derived(self._model, space.unpack(state))) for state in states]
        values = [0.0] * len(states)
        for value, where in ask("planning", "values", self.held, space.frontier(states)):
            for number in chosen(range(len(states)), where):
                values[number] = float(value)
        return values


def _read(kind: str, text: str, model: ActionModel, state: State) -> object:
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
        held, absent, objects = ask(
            "planning", "hold_expression", prolog_model(model), kind, text, listed
        )
    except PyndrError as error:
        raise PyndrError(f"cannot read the {kind}: {error.cause}") from None
    # A scripted baseline has no model, and so no names to compare with.
    for name in dict.fromkeys(absent if model.rules or model.vocabulary else ()):
        _warn(f"the {kind} uses {name}, which neither the model nor the state has", name, known)
    for name in sorted(set(objects) - state.objects - set(space_for(model, state.objects).absent)):
        _warn(f"the {kind} names {name}, which is not an object of the state", name, state.objects)
    return held


def _warn(cause: str, name: str, known: Iterable[str]) -> None:
    hint = "".join(f"; did you mean {near}?" for near in get_close_matches(name, known, 1, 0.75))
    warnings.warn(PyndrWarning(cause + hint), stacklevel=5)


def _symbols(model: ActionModel) -> list[Symbol]:
    """A model written by hand need not list its vocabulary, so its outcomes are read too."""
    changed = [s for rule in model.rules for effect in rule.effects for s in symbols(effect)]
    return [*changed, *model.vocabulary, *(concept.symbol for concept in model.concepts)]
