"""Trajectories: `(:trajectory (:state (on a t)) (:action (pickup a)) (:state (holding a)))`.

OffLAM and NOLAM start one with `observation`, and may leave facts and actions unobserved. SAM
starts with no word at all, and has `operator:` for `:action`.
"""

import re
import warnings
from collections.abc import Iterator
from itertools import chain, product
from math import prod
from typing import NamedTuple

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.pddl.domain import typed_list
from pyndr.formats.pddl.expressions import Expression, Spellings, parse_expressions, shown
from pyndr.formats.pddl.formulas import number
from pyndr.formats.pddl.plan import REPLAY
from pyndr.logic.facts import Action, Fact, checked_fact, parse_value
from pyndr.logic.python_values import as_reward, joint_action
from pyndr.logic.state import Example, State, unchecked_state
from pyndr.logic.vocabulary import Vocabulary

_NOT_NAMES = re.compile(r";[^\n]*|\(\s*(?::[^\s()]*|operator:|observation\b)")
_STATES = (":state", ":init")
_ACTIONS = (":action", "operator:", "operators:")
# Analogy may multiply a predicate's facts by this much. A trajectory that shows a tenth of each
# state lists at least a tenth of them, so a sparser relation is taken to be listed in full.
_MOST_GROWTH = 10


class _Seen(NamedTuple):
    """A state, and the facts that it lists as false."""

    state: State
    false: frozenset[Fact]


class _Step(NamedTuple):
    before: State
    action: Action
    line: int
    after: State | None = None
    done: bool = False
    reward: float | None = None


class TrajectoryReader:
    """Case is ignored, so a name has one spelling, its first, in all the files of one reader."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._symbols, self._actions, self._objects = Spellings(), Spellings(), Spellings()
        self._facts: dict[tuple[Expression | str, ...], Fact] = {}
        self._gaps: list[tuple[str, str, int]] = []

    def read(self, text: str, source: str) -> Iterator[Example]:
        """A file may hold several trajectories. If it is all capitals, it is read in lower case."""
        if _NOT_NAMES.sub("", text).isupper():
            text = text.lower()
        for expression in parse_expressions(text, source):
            if expression.head == "define":
                raise expression.error(
                    "this is a PDDL domain or problem, not examples; give a domain with --domain; "
                    + REPLAY
                )
            if expression.head in (":trajectory", "observation"):
                yield from self._examples(expression, expression[1:])
            elif expression and isinstance(expression[0], Expression):
                yield from self._examples(expression, expression)
            else:
                raise expression.error(f"expected (:trajectory ...), not {shown(expression)}")

    def warn(self) -> None:
        """Once, since a folder may have hundreds of files with unobserved actions."""
        for cause, source, line in self._gaps[:1]:
            cause += f" ({len(self._gaps)} trajectories are like this)" * (len(self._gaps) > 1)
            warnings.warn(PyndrWarning(cause, source, line), stacklevel=2)

    def _examples(self, trajectory: Expression, parts: list[Expression | str]) -> Iterator[Example]:
        states: list[_Seen] = []
        steps: list[_Step] = []
        declared: list[str] = []
        gaps: list[Expression] = []
        expected = ":state"
        for part in parts:
            if isinstance(part, str):
                raise trajectory.error(f"expected (:state ...) or (:action ...), not {shown(part)}")
            kind = ":state" if part.head in _STATES else ":action" * (part.head in _ACTIONS)
            try:
                if part.head == ":objects":
                    declared += [self._objects.add(name) for name, _ in typed_list(part[1:], part)]
                elif part.head == ":transition_status":
                    pass  # the next state shows whether the action failed
                elif part.head == ":reward":
                    if len(part) != 2 or not steps or steps[-1].reward is not None:
                        raise PyndrError("expected one (:reward NUMBER) after an action")
                    steps[-1] = steps[-1]._replace(reward=as_reward(number(part[1], part)))
                elif steps and steps[-1].done:
                    raise PyndrError("the trajectory goes on after (:done)")
                elif part.head == ":done" and len(part) == 1 and steps and expected == ":action":
                    steps[-1] = steps[-1]._replace(done=steps[-1].after is states[-1].state)
                elif kind == expected == ":action":
                    steps.append(_Step(states[-1].state, self._action(part), part.line))
                    expected = ":state"
                elif kind == ":state" and (kind == expected or trajectory.head == "observation"):
                    states.append(self._state(part))
                    if kind != expected:
                        gaps.append(part)
                    elif steps:
                        steps[-1] = steps[-1]._replace(after=states[-1].state)
                    expected = ":action"
                else:
                    raise PyndrError(
                        f"states and actions take turns, so expected ({expected} ...), "
                        f"not {shown(part)}"
                    )
            except PyndrError as error:
                raise part.error(error.cause) if error.line is None else error from None
        if states and not steps:
            cause = "this trajectory has no action, so it gives no example"
            warnings.warn(PyndrWarning(cause, trajectory.source, trajectory.line), stacklevel=2)
        elif gaps:
            cause = "the action before this state was not observed, and such steps are left out"
            cause += f": {len(gaps)} of {len(gaps) + len(steps)}"
            self._gaps.append((cause, gaps[0].source, gaps[0].line))
        partial = _partly_observed(states)
        # An object that is in no fact for a while is still there.
        whole = partial.values() or [seen.state for seen in states]
        named = chain(*(s.objects for s in whole), *(step.action.args for step in steps))
        try:
            objects = State((), {*declared, *named}).objects
        except PyndrError as error:
            raise trajectory.error(error.cause) from None
        for before, action, line, after, done, reward in steps:
            place = (trajectory.source, line)
            yield Example(
                partial.get(id(before), before),
                action,
                partial.get(id(after), after),
                objects,
                done=done,
                reward=reward,
                from_trajectory=True,
                place=place,
            )

    def _state(self, state: Expression) -> _Seen:
        """The cost so far is no part of a state."""
        true: list[Fact] = []
        false: list[Fact] = []
        for part in state[1:]:
            match part:
                case str():
                    raise PyndrError(f"expected a fact such as (on a b), not {shown(part)}")
                case ["=", Expression() as function, _] if function.head == "total-cost":
                    pass
                case [_, Expression() as denied] if part.head == "not":
                    false.append(self._fact(denied))
                case _:
                    true.append(self._fact(part))
        if false and (both := set(true).intersection(false)):
            raise PyndrError(f"{min(map(str, both))} is listed as true and as false")
        return _Seen(State(true), frozenset(false))

    def _fact(self, fact: Expression) -> Fact:
        try:
            return self._facts[tuple(fact)]
        except (KeyError, TypeError):  # it is new, or has inner brackets
            pass
        try:
            match fact:
                case ["=", Expression() as function, str(written)]:
                    # Planners print whole numbers as 3.0, and a long one keeps all its digits.
                    value = parse_value(re.sub(r"^([-+]?\d+)\.0*$", r"\1", written), str(fact))
                    value = self._objects.add(value) if isinstance(value, str) else value
                    parsed = self._term(function, self._symbols)._replace(value=value)
                    self._vocabulary.values.note(parsed, f"={written}", (fact.source, fact.line))
                case _:
                    parsed = self._facts[tuple(fact)] = self._term(fact, self._symbols)
            self._vocabulary.note(parsed)
        except PyndrError as error:
            raise fact.error(error.cause) from None
        return parsed

    def _action(self, action: Expression) -> Action:
        match action:
            case [_, Expression() as term]:
                return Action(*self._term(term, self._actions)[:2])
            case [_, Expression(), Expression(), *_]:
                raise joint_action(map(str, action[1:]))
        raise PyndrError(f"expected the form (:action (pickup a)), not {shown(action)}")

    def _term(self, term: Expression, names: Spellings) -> Fact:
        name, *args = term.words()
        if name.startswith(":"):
            raise PyndrError(f"{shown(term)} stands where a fact should; is a bracket missing?")
        if any(arg.startswith("?") for arg in args):
            raise PyndrError(f"{shown(term)} has a variable, but a trajectory names objects")
        return checked_fact(names.add(name), tuple(map(self._objects.add, args)))


def _partly_observed(states: list[_Seen]) -> dict[int, State]:
    """Each state with its unknown facts, by the `id` of the one that was read, if there are any.

    Where false facts are listed, one that is listed neither way was not observed.
    """
    if not any(seen.false for seen in states):
        return {}
    listed = [
        {f if f.value is None else Fact(f.name, f.args) for f in seen.state.facts | seen.false}
        for seen in states
    ]
    possible = frozenset[Fact]().union(*listed)
    if all(len(own) == len(possible) for own in listed):
        return {}
    possible = possible.union(_analogous(possible))
    objects = frozenset(chain.from_iterable(fact.args for fact in possible))
    return {
        id(seen.state): unchecked_state(seen.state.facts, objects, possible - own)
        for seen, own in zip(states, listed, strict=True)
    }


def _analogous(facts: frozenset[Fact]) -> Iterator[Fact]:
    """From on(a,b) and on(c,d), also on(a,d) and on(c,b)."""
    rows: dict[str, list[tuple[str, ...]]] = {}
    for fact in facts:
        rows.setdefault(fact.name, []).append(fact.args)
    for name, listed in rows.items():
        positions = list(map(set, zip(*listed, strict=True)))
        if prod(map(len, positions)) <= _MOST_GROWTH * len(listed):
            yield from (Fact(name, args) for args in product(*positions))
