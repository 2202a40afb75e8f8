"""Ending a search early, for a time limit or for Ctrl-C, at a point where nothing is half done."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf

# Looking at the flag is a call to the file system or to a scheduler, so it is done only so often.
_FLAG_SECONDS = 0.2


class Stop(Exception):
    """Unwinds a search to the loop that holds its best rule set."""


@dataclass
class Limit:
    """When to stop. It pickles, so a worker can have a copy; `flag` then tells it of Ctrl-C.

    `deadline` is by the wall clock, which is the only one that machines share.
    """

    deadline: float = inf
    flag: Callable[[], bool] | None = None
    interrupted: bool = False
    _next_look: float = 0.0

    def reached(self) -> bool:
        now = time.time()
        if self.flag and not self.interrupted and now >= self._next_look:
            self._next_look = now + _FLAG_SECONDS
            self.interrupted = self.interrupted or self.flag()
        return self.interrupted or now >= self.deadline

    def check(self) -> None:
        if self.reached():
            raise Stop

    @contextmanager
    def catching_ctrl_c(self, pass_on: Callable[[], None] | None = None) -> Iterator[None]:
        """The first Ctrl-C only sets `interrupted`. A second one interrupts as usual."""
        usual = signal.default_int_handler
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return

        def handle(*_: object) -> None:
            signal.signal(signal.SIGINT, usual)
            self.interrupted = True
            if pass_on:
                pass_on()

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
