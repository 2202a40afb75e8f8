"""How plain data shows itself in IPython and Jupyter.

The layers above know how to draw it, and register that here: see pyndr/reports/page/notebook.py.
"""

from functools import singledispatch
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


@singledispatch
def as_html(shown: object) -> str | None:
    """None tells a notebook to show the text."""
    return None


@singledispatch
def as_text(shown: object) -> str:
    return str(shown)


def displayed(kind: _Class) -> _Class:
    """A base class would not do, since IPython prefers a dataclass's own `__repr__` to it."""

    def html(self: object) -> str | None:
        return as_html(self)

    def pretty(self: object, printer: Any, cycle: bool) -> None:
        for i, line in enumerate(as_text(self).split("\n")):
            if i:
                printer.break_()
            printer.text(line)

    kind._repr_html_, kind._repr_pretty_ = html, pretty  # type: ignore[attr-defined]
    return kind
