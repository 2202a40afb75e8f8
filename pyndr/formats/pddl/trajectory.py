"""Trajectories: `(:trajectory (:state (on a t)) (:action (pickup a)) (:state (holding a)))`."""

import re
import warnings
from collections.abc import Iterator
from itertools import chain

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.pddl.domain import typed_list
from pyndr.formats.pddl.expressions import Expression, Spellings, parse_expressions, shown
from pyndr.logic.facts import Action, Fact, checked_fact, parse_value
from pyndr.logic.state import Example, State
from pyndr.logic.vocabulary import Vocabulary

_NOT_NAMES = re.compile(r";[^\n]*|\(\s*:[^\s()]*")


class TrajectoryReader:
    """Case is ignored, so a name has one spelling, its first, in all the files of one reader."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._symbols, self._actions, self._objects = Spellings(), Spellings(), Spellings()
        self._facts: dict[tuple[Expression | str, ...], Fact] = {}

    def read(self, text: str, source: str) -> Iterator[Example]:
        """A file may hold several trajectories. If it is all capitals, it is read in lower case."""
        if _NOT_NAMES.sub("", text).isupper():
            text = text.lower()
        for expression in parse_expressions(text, source):
            if expression.head == "define":
                raise expression.error(
                    "this is a PDDL domain or problem, not examples; give a domain with --domain"
                )
            if expression.head != ":trajectory":
                raise expression.error(f"expected (:trajectory ...), not {shown(expression)}")
            yield from self._examples(expression)

    def _examples(self, trajectory: Expression) -> Iterator[Example]:
        states: list[State] = []
        actions: list[tuple[Action, int]] = []
        declared: list[str] = []
        for part in trajectory[1:]:
            if isinstance(part, str):
                raise trajectory.error(f"expected (:state ...) or (:action ...), not {shown(part)}")
            expected = ":state" if len(states) == len(actions) else ":action"
            try:
                if part.head == ":objects":
                    declared += [self._objects.add(name) for name, _ in typed_list(part[1:], part)]
                elif expected == ":state" and part.head in (":state", ":init"):
                    states.append(self._state(part))
                elif expected == ":action" == part.head:
                    actions.append((self._action(part), part.line))
                else:
                    raise PyndrError(
                        f"states and actions take turns, so expected ({expected} ...), "
                        f"not {shown(part)}"
                    )
            except PyndrError as error:
                raise part.error(error.cause) if error.line is None else error from None
        if states and not actions:
            cause = "this trajectory has no action, so it gives no example"
            warnings.warn(PyndrWarning(cause, trajectory.source, trajectory.line), stacklevel=2)
        # An object that is in no fact for a while is still there.
        named = chain(*(state.objects for state in states), *(action.args for action, _ in actions))
        try:
            objects = State((), {*declared, *named}).objects
        except PyndrError as error:
            raise trajectory.error(error.cause) from None
        for before, (action, line), after in zip(
            states, actions, [*states[1:], None], strict=False
        ):
            place = (trajectory.source, line)
            yield Example(before, action, after, objects, from_trajectory=True, place=place)

    def _state(self, state: Expression) -> State:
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
        return State(true)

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
        raise PyndrError(f"expected the form (:action (pickup a)), not {shown(action)}")

    def _term(self, term: Expression, names: Spellings) -> Fact:
        name, *args = term.words()
        if name.startswith(":"):
            raise PyndrError(f"{shown(term)} stands where a fact should; is a bracket missing?")
        if any(arg.startswith("?") for arg in args):
            raise PyndrError(f"{shown(term)} has a variable, but a trajectory names objects")
        return checked_fact(names.add(name), tuple(map(self._objects.add, args)))
