"""The logs of libPRADA: a state or an action on each line, as in `on(65 60) size(65)=3`.

It has two layouts, and a file does not say which it is in. Either states and actions take turns,
or each example has three lines of its own. A number after an action or its next state is a reward.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyndr.errors import PyndrError
from pyndr.formats.example_builder import Parts, written_reward
from pyndr.logic.facts import excerpt, looks_like_number

_LITERAL = re.compile(r"(-?)(\w[\w-]*+)\(([\w\s,/-]*+)\)(?>(=[\w.+-]++)?)[\s,]*+")


class _Line(NamedTuple):
    number: int
    facts: list[str]
    names: set[str]
    done: bool = False
    reward: float | None = None


def is_log(start: str) -> bool:
    """`start` is what follows a file's opening comments."""
    lines = [line for line in map(_code, start.split("\n")[:10]) if line]
    return len(lines) > 1 and bool(_LITERAL.match(lines[0]) and _LITERAL.fullmatch(lines[1]))


def read(text: str, source: str) -> Iterator[tuple[int, Parts]]:
    """Each example with the line of its action."""
    lines = _lines(text, source)
    period = min((2, 3), key=lambda period: sum(1 for _ in _misfits(lines, period)))
    for at in _misfits(lines, period):
        expected = "one action" if at % period == 1 else "a state"
        raise PyndrError(f"expected {expected} on this line", source, lines[at].number)
    if period == 3 and len(lines) % 3 == 1:
        raise PyndrError("no action follows this state", source, lines[-1].number)
    for at in range(1, len(lines), period):
        before, action, *rest = lines[at - 1 : at + 2]
        if action.done or (period == 2 and before.done):
            cause = "done has to follow the state in which an episode ends"
            raise PyndrError(cause, source, action.number)
        after, done = (rest[0].facts, rest[0].done) if rest else (None, False)
        reward = rest[0].reward if rest and action.reward is None else action.reward
        yield action.number, (before.facts, action.facts[0], after, (), done, reward)


def _misfits(lines: list[_Line], period: int) -> Iterator[int]:
    """The lines that are out of place if every second, or every third, line is an action."""
    actions: set[str] = set()
    symbols: set[str] = set()
    for at, line in enumerate(lines):
        own, other = (actions, symbols) if at % period == 1 else (symbols, actions)
        if line.names & other or (own is actions and len(line.facts) != 1):
            yield at
        else:
            own |= line.names


def _lines(text: str, source: str) -> list[_Line]:
    lines: list[_Line] = []
    for number, line in enumerate(map(_code, text.split("\n")), 1):
        if line == "done" and lines:
            lines[-1] = lines[-1]._replace(done=True)
        elif looks_like_number(line) and lines:
            try:
                lines[-1] = lines[-1]._replace(reward=written_reward(line))
            except PyndrError as error:
                raise PyndrError(error.cause, source, number) from None
        elif line and not looks_like_number(line):
            if rest := _LITERAL.sub("", line):
                cause = f"cannot read {excerpt(rest)}; expected the form on(65 60) or size(65)=3"
                raise PyndrError(cause, source, number)
            literals = _LITERAL.findall(line)
            facts = [
                f"{name}({','.join(re.findall(r'[^ ,/]+', ' '.join(args.split())))}){value}"
                for negated, name, args, value in literals
                if not negated
            ]
            lines.append(_Line(number, facts, {literal[1] for literal in literals}))
    return lines


def _code(line: str) -> str:
    return line.partition("#")[0].strip()
