"""Examples as Prolog terms: `transition(State, Action, Next).`, perhaps with a list of objects.

Last come `done`, on the step that ends an episode, and `reward(R)`, for what the step paid.

Facts are spelled as in JSON, so `BLOCK-A` and `007` keep their spelling, which Prolog's own reader
would not let them do.
"""

import re
from collections.abc import Iterable, Iterator

from pyndr.errors import PyndrError
from pyndr.formats.example_builder import ExampleBuilder, Parts, UsualLayout, written_reward
from pyndr.formats.prolog_text import atom, fact_text
from pyndr.logic.facts import QUOTED, Fact, excerpt, normal_number, unquote
from pyndr.logic.state import Example

_COMMENT = re.compile(rf"({QUOTED})|%[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_START = re.compile(r"transition\s*\(")
_END = re.compile(r"\s*\.")
_SPACE = re.compile(r"\s*")
# A fact's own brackets are taken in one step, which leaves few tokens to look at.
_TOKEN = re.compile(rf"""{QUOTED}|\((?>(?:{QUOTED}|[^()\[\]'"]++)*)\)|[()\[\],]""")
_PLAIN = r"\w++(?>\([\w, ]*+\)|)(?>=[\w.+-]++|)"
_USUAL = re.compile(
    rf"transition\(\[([^]]*+)\], ?({_PLAIN}), ?\[([^]]*+)\](?:, ?reward\(([-\d.]++)\))?\)\."
)
_REWARD = re.compile(r"reward\s*\(\s*(.*?)\s*\)", re.DOTALL)
_PLAIN_FACT = re.compile(_PLAIN)
_SHAPE = "transition([facts], action, [facts])."

Item = str | list[str]


def read(text: str, source: str, usual: UsualLayout) -> Iterator[tuple[int, Parts]]:
    """Each example with the line that it starts on."""
    if "%" in text or "/*" in text:
        text = _COMMENT.sub(_blanked, text)
    at, line, counted = 0, 1, 0
    while (gap := _SPACE.match(text, at)) and (at := gap.end()) < len(text):
        line, counted = line + text.count("\n", counted, at), at
        try:
            parts, at = usual.read(text, at) or _any_layout(text, at)
        except PyndrError as error:
            raise PyndrError(error.cause, source, line) from None
        yield line, parts


def usual_layout(builder: ExampleBuilder) -> UsualLayout:
    return UsualLayout(_USUAL, _listed, builder)


def _listed(text: str) -> list[str] | None:
    facts = _PLAIN_FACT.findall(text)
    return facts if ", ".join(facts) == text else None


def _any_layout(text: str, at: int) -> tuple[Parts, int]:
    items, end = _clause(text, at)
    return _parts(items), end


def _blanked(found: re.Match[str]) -> str:
    """A comment that is never closed stays, to be refused."""
    unclosed = found[0].startswith("/*") and not found[0][2:].endswith("*/")
    return found[0] if found[1] or unclosed else " " + "\n" * found[0].count("\n")


def _clause(text: str, at: int) -> tuple[list[Item], int]:
    """The arguments of the transition at `at`, and where it ends."""
    if text.startswith((":-", "?-"), at):
        raise PyndrError("directives are not allowed; this file is read as data")
    opening = _START.match(text, at)
    if not opening:
        found = excerpt(text[at : at + 100].partition("\n")[0])
        raise PyndrError(
            f"expected a JSON object or {_SHAPE[:-1]}, or a table with an action column, "
            f"but found {found}"
        )
    items: list[Item] = []
    listed: list[str] | None = None
    start, closed = opening.end(), False
    for token in _TOKEN.finditer(text, start):
        mark, piece = token[0], text[start : token.start()].strip()
        if len(mark) > 1:
            continue
        if listed is not None and mark in ",]":
            listed += [piece] if piece or mark == "," else []
            if mark == "]":
                items.append(listed)
                listed, closed = None, True
        elif listed is None and mark == "[" and not piece and not closed:
            listed = []
        elif listed is None and mark in ",)" and bool(piece) != closed:
            items += [piece] if piece else []
            closed = False
            if mark == ")":
                if end := _END.match(text, token.end()):
                    return items, end.end()
                raise PyndrError("expected a full stop after the transition")
        else:
            raise PyndrError(f"unexpected {mark!r} after {excerpt(piece)}; the form is {_SHAPE}")
        start = token.end()
    raise PyndrError("a bracket is left open, or the file ends inside a transition")


def _parts(items: list[Item]) -> Parts:
    done, reward = False, None
    while len(items) > 3 and isinstance(last := items[-1], str):
        if last == "done" and not done:
            done = True
        elif reward is None and (found := _REWARD.fullmatch(last)):
            reward = written_reward(found[1])
        else:
            break
        items = items[:-1]
    match items:
        case [list(state), str(action)]:
            return state, action, None, [], done, reward
        case [list(state), str(action), list(after)]:
            return state, action, after, [], done, reward
        case [list(state), str(action), list() | "_" as after, list(objects)]:
            following = after if isinstance(after, list) else None
            return state, action, following, [*map(_name, objects)], done, reward
    raise PyndrError(f"the form is {_SHAPE}")


def _name(text: str) -> str:
    return unquote(text) if re.fullmatch(QUOTED, text) else text


def write(example: Example) -> str:
    def listed(facts: Iterable[Fact]) -> str:
        return f"[{', '.join(sorted(map(fact_text, facts)))}]"

    if example.unknown:
        cause = f"Prolog terms cannot say that {min(example.unknown)} is unknown; save as .jsonl"
        raise PyndrError(cause, *example.place or ())
    items = [listed(example.state.facts), fact_text(Fact(*example.action))]
    if example.next_state is not None:
        items.append(listed(example.next_state.facts))
    marks = ["done"] * example.done
    if example.reward is not None:
        marks.append(f"reward({normal_number(example.reward)})")
    if example.silent_objects or (marks and example.next_state is None):
        items += ["_"] * (3 - len(items))
        items.append(f"[{', '.join(map(atom, example.silent_objects))}]")
    return f"transition({', '.join(items + marks)}).\n"
