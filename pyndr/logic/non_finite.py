"""NaN and infinity, which no function has as a value.

`nan` and `inf` can also be names. Without quotes they are taken for names only where the
function has other values, and none of those is a number. prolog/files/example_file.pl agrees.
"""

import re

from pyndr.errors import PyndrError
from pyndr.logic.facts import NON_FINITE, Fact

_AS_VALUE = re.compile(rf"=\s*+(?:{NON_FINITE.pattern})\s*+\Z", NON_FINITE.flags)


class ValueCheck:
    """Collects what functions have as values, since only all of them tell a name from a number."""

    def __init__(self) -> None:
        self._doubtful: dict[str, tuple[Fact, tuple[str, int] | None]] = {}
        self._numeric: set[str] = set()
        self._symbolic: set[str] = set()

    def note(self, fact: Fact, written: str = "", place: tuple[str, int] | None = None) -> None:
        """`written` is the text of the fact, or its end from `=` on."""
        if isinstance(fact.value, str):
            if _AS_VALUE.search(written):
                self._doubtful.setdefault(fact.name, (fact, place))
            else:
                self._symbolic.add(fact.name)
        elif fact.value is not None:
            self._numeric.add(fact.name)

    def refused(self) -> tuple[Fact, tuple[str, int] | None] | None:
        """The first fact whose value is NaN or infinity, with its place if that was noted."""
        names = self._symbolic - self._numeric
        return next((first for name, first in self._doubtful.items() if name not in names), None)


def not_finite(fact: Fact, place: tuple[str, int] | None = None) -> PyndrError:
    term = fact._replace(value=None)
    cause = f"{term} has the value {fact.value}, which is not a finite number"
    return PyndrError(
        f"{cause}; leave the fact out, or quote the value if it is a name", *place or ()
    )
