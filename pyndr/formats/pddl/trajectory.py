"""Trajectories: `(:trajectory (:state (on a t)) (:action (pickup a)) (:state (holding a)))`.

OffLAM and NOLAM start one with `observation`, and may leave facts and actions unobserved. SAM
starts with no word at all, and has `operator:` for `:action`.
"""

import re
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.pddl.domain import typed_list
from pyndr.formats.pddl.expressions import Expression, Spellings, parse_expressions, shown
from pyndr.formats.pddl.formulas import number
from pyndr.formats.pddl.plan import REPLAY
from pyndr.logic.facts import Action, Fact, checked_fact, parse_value
from pyndr.logic.python_values import as_reward, joint_action
from pyndr.logic.state import Example, State
from pyndr.logic.vocabulary import Vocabulary

_NOT_NAMES = re.compile(r";[^\n]*|\(\s*(?::[^\s()]*|operator:|observation\b)")
_STATES = (":state", ":init")
_ACTIONS = (":action", "operator:", "operators:")


class _Seen(NamedTuple):
    """A state, and the facts that it lists as false."""

    state: State
    false: frozenset[Fact]
    part: Expression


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
        self._doubts: dict[str, list[tuple[str, str, int]]] = {}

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
        """Once for each kind of doubt, since a folder may have hundreds of such files."""
        for (cause, source, line), *others in self._doubts.values():
            cause += f" ({len(others) + 1} trajectories are like this)" if others else ""
            warnings.warn(PyndrWarning(cause, source, line), stacklevel=2)

    def _doubt(self, kind: str, cause: str, part: Expression) -> None:
        self._doubts.setdefault(kind, []).append((cause, part.source, part.line))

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
            self._doubt("actions", f"{cause}: {len(gaps)} of {len(gaps) + len(steps)}", gaps[0])
        self._check_observed(states)
        # An object that is in no fact for a while is still there.
        named = chain(*(seen.state.objects for seen in states), *(s.action.args for s in steps))
        try:
            objects = State((), {*declared, *named}).objects
        except PyndrError as error:
            raise trajectory.error(error.cause) from None
        for before, action, line, after, done, reward in steps:
            place = (trajectory.source, line)
            yield Example(
                before,
                action,
                after,
                objects,
                done=done,
                reward=reward,
                from_trajectory=True,
                place=place,
            )

    def _check_observed(self, states: list[_Seen]) -> None:
        """Where false facts are listed, one that is listed neither way was not observed."""
        if not any(seen.false for seen in states):
            return
        listed = [{fact[:2] for fact in seen.state.facts | seen.false} for seen in states]
        everything = set().union(*listed)
        for seen, own in zip(states, listed, strict=True):
            if unseen := everything - own:
                cause = (
                    f"the states look partly observed: this one lists {Fact(*min(unseen))} neither "
                    "as true nor as false. pyndr takes a missing fact as false, so the rules may "
                    "have effects that are not real"
                )
                self._doubt("states", cause, seen.part)
                return

    def _state(self, state: Expression) -> _Seen:
        """What is under `not` is false anyway, and the cost so far is no part of a state."""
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
        return _Seen(State(true), frozenset(false), state)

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
