"""The only module that imports Janus. Prolog starts at the first question."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from pyndr.engine.installation import locate
from pyndr.errors import PyndrError

# Stores are not guarded on the Prolog side, so threads take turns.
_turn = threading.RLock()
_local = threading.local()


@contextmanager
def interruptible(check: Callable[[], None]) -> Iterator[None]:
    """While Prolog works for this thread it calls `check`, and stops for whatever that raises."""
    outer, _local.check = getattr(_local, "check", None), check
    try:
        yield
    finally:
        _local.check = outer


def uninterrupted() -> AbstractContextManager[None]:
    """For short work that must not be left half done."""
    return interruptible(lambda: None)


def pulse() -> None:
    """Prolog's heartbeat. Just being called lets Python act on a signal such as Ctrl-C."""
    if check := getattr(_local, "check", None):
        check()


def prolog_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a clone."""
    package = Path(__file__).resolve().parent.parent
    return package / "prolog" if (package / "prolog").is_dir() else package.parent / "prolog"


@cache
def _janus() -> Any:
    inherited = os.environ.get("SWI_HOME_DIR")
    os.environ["SWI_HOME_DIR"] = str(locate().home)
    try:
        import janus_swi
    finally:
        # Any other swipl that this process runs has a home of its own.
        del os.environ["SWI_HOME_DIR"]
        if inherited is not None:
            os.environ["SWI_HOME_DIR"] = inherited
    _load(janus_swi, "bridge.pl")
    janus_swi.query_once("set_prolog_flag(heartbeat, 50000)")
    return janus_swi


@cache
def _load(janus: Any, file: str) -> None:
    with uninterrupted():
        janus.query_once("use_module(File, [])", {"File": str(prolog_folder() / file)})


def ask(part: str, name: str, *arguments: object) -> Any:
    """Answers the request `name` of prolog/bridge/`part`.pl."""
    with _turn:
        janus = _janus()
        # Unlike a query, a direct call does not give a new thread a Prolog engine.
        attached = janus.engine() == -1 and janus.attach_engine()
        try:
            _load(janus, f"bridge/{part}.pl")
            request = (f"pyndr_bridge_{part}", name, list(arguments))
            status, *answer = janus.apply_once("pyndr_bridge", "answer", *request)
        except janus.PrologError as error:
            if "KeyboardInterrupt" in repr(error):
                raise KeyboardInterrupt from None
            pulse()  # if this is what stopped Prolog, it raises its own exception again
            raise
        finally:
            if attached:
                janus.detach_engine()
    if status == "refused":
        source, line, cause = answer
        raise PyndrError(cause, source, line)
    if status == "exhausted":
        raise PyndrError("Prolog ran out of memory; the input is too large or too deeply nested")
    return answer[0]
