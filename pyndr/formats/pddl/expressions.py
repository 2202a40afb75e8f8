"""S-expressions, the syntax of domains, problems and trajectories.

PDDL ignores case, and so do the readers. A name keeps the spelling with which it is declared or,
if it is never declared, with which it first appears: see `Spellings`.
"""

import re
from collections.abc import Iterable

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.logic.facts import excerpt

# The readers recurse, and have to stay within Python's stack.
MAX_DEPTH = 100

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
_VARIABLE = re.compile(r"\?(?=\w)")
# A definition holds sections, which hold keywords: (define (:action a :effect ...)).
_KEYWORD_DEPTH = 2


class Expression(list["Expression | str"]):
    """The words and expressions between two brackets, and where the first bracket stands."""

    __slots__ = ("line", "source")
    line: int
    source: str

    @property
    def head(self) -> str:
        """The first word in lower case, or nothing if the expression does not start with one."""
        return self[0].lower() if self and isinstance(self[0], str) else ""

    def error(self, cause: str) -> PyndrError:
        return PyndrError(cause, self.source, self.line)

    def words(self) -> list[str]:
        """The parts of an expression without inner brackets, such as `(on a b)`."""
        words = [part for part in self if isinstance(part, str)]
        if not words or len(words) < len(self):
            raise self.error(f"expected the form (on a b), not {shown(self)}")
        return words

    def __str__(self) -> str:
        return f"({' '.join(map(str, self))})"


def shown(part: Expression | str) -> str:
    return excerpt(str(part))


def read_expressions(path: PathLike) -> list[Expression]:
    return parse_expressions(read_text(path), source_name(path))


def parse_expressions(text: str, source: str) -> list[Expression]:
    """The outermost expressions of `text`. A comment runs from `;` to the end of its line."""
    outermost: list[Expression] = []
    unclosed: list[Expression] = []
    # The brackets are found unbalanced only later, but the first keyword out of place shows where.
    misplaced: PyndrError | None = None
    for number, line in enumerate(text.split("\n"), 1):
        code = line.partition(";")[0]
        if found := _CONTROL.search(code):
            raise PyndrError(f"unexpected control character {found[0]!r}", source, number)
        if "?" in code:
            code = _VARIABLE.sub(" ?", code)
        for token in code.replace("(", " ( ").replace(")", " ) ").split():
            if token == "(":
                if len(unclosed) == MAX_DEPTH:
                    raise PyndrError(f"brackets are nested over {MAX_DEPTH} deep", source, number)
                opened = Expression()
                opened.source, opened.line = source, number
                (unclosed[-1] if unclosed else outermost).append(opened)
                unclosed.append(opened)
            elif not unclosed:
                cause = "closes nothing" if token == ")" else "stands outside all brackets"
                raise misplaced or PyndrError(f"{excerpt(token)} {cause}", source, number)
            elif token == ")":
                unclosed.pop()
            else:
                if not misplaced and (token[0] == ":" or token == "define"):
                    misplaced = _misplaced(token, number, unclosed, outermost[0])
                unclosed[-1].append(token)
    if unclosed:
        raise misplaced or unclosed[-1].error("a bracket that opens on this line is never closed")
    return outermost


def _misplaced(
    keyword: str, line: int, unclosed: list[Expression], first: Expression
) -> PyndrError | None:
    """What is wrong with the brackets, if a keyword of a definition stands at the wrong depth."""
    depth = 1 if keyword == "define" else _KEYWORD_DEPTH
    if first.head != "define" or len(unclosed) == depth:
        return None
    if len(unclosed) < depth:
        return PyndrError(f"one bracket too many is closed before {keyword}", first.source, line)
    around = unclosed[-1] or unclosed[-2]
    return around.error(
        f"a bracket that opens on this line is not closed before {keyword} on line {line}"
    )


class Spellings:
    """Names of one kind, found in any case, each with the first spelling that it was given."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._first: dict[str, str] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> str:
        """The spelling of `name`, which is its own if it is new."""
        return self._first.setdefault(name.lower(), name)

    def get(self, name: str) -> str | None:
        return self._first.get(name.lower())
