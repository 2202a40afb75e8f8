"""The only module that imports Janus. Prolog starts at the first question."""

import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from itertools import repeat
from pathlib import Path
from typing import Any

from pyndr.engine.installation import locate, start
from pyndr.errors import PyndrError


class _Local(threading.local):
    check: Callable[[], None] | None = None
    # Prolog's heartbeat takes the next item, and stops if it is true. This one runs no Python
    # code, so between requests, and while files load, a signal waits.
    beats: Iterator[bool] = repeat(False)


# Stores are not guarded on the Prolog side, so threads take turns.
_turn = threading.RLock()
_local = _Local()
_keys: dict[weakref.ref["Held"], int] = {}
_dropped: list[weakref.ref["Held"]] = []


class Held:
    """A term that Prolog keeps under `key` for as long as this object lives.

    Janus's own terms run Python code as they are made and freed. A Ctrl-C that arrives then crashes
    the process, or is lost. Here only `list.append` runs, which no signal handler can interrupt.
    """

    def __init__(self, key: int) -> None:
        self.key = key
        _keys[weakref.ref(self, _dropped.append)] = key


@contextmanager
def interruptible(check: Callable[[], None]) -> Iterator[None]:
    """While Prolog works for this thread it calls `check`, and stops for whatever that raises."""
    outer, _local.check = _local.check, check
    try:
        yield
    finally:
        _local.check = outer


def uninterrupted() -> AbstractContextManager[None]:
    """For short work that must not be left half done."""
    return interruptible(lambda: None)


def pulse() -> None:
    """Just being called lets Python act on a signal such as Ctrl-C."""
    if check := _local.check:
        check()


def _beats(raised: list[BaseException]) -> Iterator[bool]:
    """Keeps what a check or a signal handler raises, which Janus would turn into something else.

    A waiting handler runs as soon as Python code does. A function would not yet have entered its
    `try`, but a generator resumes inside it.
    """
    try:
        yield False
        while True:
            pulse()
            yield False
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    yield True
    yield from repeat(False)  # Prolog's cleanup handlers must run to their end


def prolog_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a clone."""
    package = Path(__file__).resolve().parent.parent
    return package / "prolog" if (package / "prolog").is_dir() else package.parent / "prolog"


@cache
def _janus() -> Any:
    if "janus_swi" not in sys.modules:  # else the program has started Prolog in its own way
        start(locate(), prolog_folder())
    import janus_swi

    _load(janus_swi, "bridge.pl")
    return janus_swi


@cache
def _load(janus: Any, file: str) -> None:
    janus.query_once("use_module(File, [])", {"File": str(prolog_folder() / file)})


def _answer(janus: Any, *request: object) -> Any:
    raised: list[BaseException] = []
    outer = _local.beats
    try:
        _local.beats = _beats(raised)
        next(_local.beats)
        if not raised:
            return janus.apply_once("pyndr_bridge", "answer", *request)
    finally:
        _local.beats = outer
        if raised:
            raise raised.pop() from None


def ask(part: str, name: str, *arguments: object) -> Any:
    """Answers the request `name` of prolog/bridge/`part`.pl."""
    with _turn:
        janus = _janus()
        # Unlike a query, a direct call does not give a new thread a Prolog engine.
        attached = janus.engine() == -1 and janus.attach_engine()
        try:
            _load(janus, f"bridge/{part}.pl")
            given = [{"held": x.key} if isinstance(x, Held) else x for x in arguments]
            dropped = [_keys.pop(_dropped.pop()) for _ in range(len(_dropped))]
            status, *answer = _answer(janus, f"pyndr_bridge_{part}", name, given, dropped)
        finally:
            if attached:
                janus.detach_engine()
    if status == "refused":
        source, line, cause = answer
        raise PyndrError(cause, source, line)
    if status == "exhausted":
        raise PyndrError("Prolog ran out of memory; the input is too large or too deeply nested")
    return answer[0]
