"""Writing to the user, and showing progress when there is a terminal to show it on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

Update = Callable[[str, int | None], None]


def say(text: object) -> None:
    _write(str(text), sys.stdout)


def tell(text: object) -> None:
    _write(str(text), sys.stderr)


def _write(text: str, stream: TextIO) -> None:
    try:
        text.encode(stream.encoding)
    except UnicodeEncodeError:
        from pyndr.formats.display import in_ascii

        text = in_ascii(text).encode(stream.encoding, "backslashreplace").decode(stream.encoding)
    print(text, file=stream, flush=True)


def on_terminal() -> bool:
    return sys.stderr.isatty()


@contextmanager
def progress(description: str, total: int | None = None, hidden: bool = False) -> Iterator[Update]:
    """Gives a function to call with a new description and how much of `total` is done."""
    if hidden or not on_terminal():
        yield lambda *_: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn("line"),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=total)
        yield lambda text, done: bar.update(task, description=text, completed=done)
