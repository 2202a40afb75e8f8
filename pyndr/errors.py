"""The one error and the one warning that pyndr raises about its users' input."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


def _locate(cause: str, source: str | None, line: int | None) -> str:
    place = ":".join(str(part) for part in (source, line) if part is not None)
    return f"{place}: {cause}" if place else cause


class PyndrError(Exception):
    """Bad input or a broken set-up. It prints as `source:line: cause`, as far as is known."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        return _locate(self.cause, self.source, self.line)


class PyndrWarning(UserWarning):
    """Input that can be used, but is probably not what was meant."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(_locate(cause, source, line))


@contextmanager
def quietly() -> Iterator[None]:
    """A model in the making meets unknown names all the time, which is no cause for a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PyndrWarning)
        yield
