"""Invention in several processes, which go through the same loop in step.

Each process holds the examples of some of the actions, and keeps them, with all that
Prolog has worked out about them. Whatever a decision needs to know of all actions is shared first.
So every process decides alike, and the result does not depend on how many there are.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from pyndr.errors import PyndrError
from pyndr.learning.events import Event, Watch
from pyndr.learning.stopping import Limit, Stop

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Result = TypeVar("Result")

# While the leader waits for a worker, it looks at the time limit and for Ctrl-C this often.
_WAIT_SECONDS = 0.1


class Processes:
    """One process by itself."""

    def share(self, values: Iterable[Item]) -> list[Item]:
        """The values of all processes, in order. Each has to call it, and waits for the others."""
        return list(values)

    def hand_in(self, results: list[Item]) -> list[Item]:
        """A process's last call, even after a stop. The leader gets the results of all."""
        return results


def in_step(
    work: Callable[[Limit, Watch | None, Sequence[Item], Processes], Result],
    limit: Limit,
    watch: Watch | None,
    items: Sequence[Item],
    jobs: int,
) -> Result:
    """Divides the items among `jobs` processes. This one leads, and its result is that of all."""
    count = max(min(jobs, len(items)), 1)
    own, *others = (
        items[len(items) * i // count : len(items) * (i + 1) // count] for i in range(count)
    )
    with ExitStack() as stack:
        workers = [_start_worker(stack) for _ in others]
        for worker, batch in zip(workers, others, strict=True):
            _send(worker, (work, watch is not None, batch))
        return work(limit, watch, own, _Leader(workers, limit, watch))


class _Message(NamedTuple):
    """From a worker: `values`, or the error that ended it, and its steps since the last message."""

    values: list[Any] | Exception
    steps: list[Event]
    is_last: bool


class _Leader(Processes):
    def __init__(self, workers: list["Connection"], limit: Limit, watch: Watch | None) -> None:
        self._workers, self._limit, self._watch = workers, limit, watch

    def share(self, values: Iterable[Item]) -> list[Item]:
        shared = list(values)
        for worker in self._workers:
            while not worker.poll(_WAIT_SECONDS):
                self._limit.check()
            shared += self._receive(worker)[0]
        for worker in self._workers:
            _send(worker, shared)
        return shared

    def hand_in(self, results: list[Item]) -> list[Item]:
        for worker in self._workers:
            _send(worker, None)
        for worker in self._workers:
            is_last = False
            while not is_last:
                values, is_last = self._receive(worker)
            results = results + values
        return results

    def _receive(self, worker: "Connection") -> tuple[list[Any], bool]:
        try:
            message: _Message = worker.recv()
        except (EOFError, OSError):
            cause = "a worker process died, perhaps for lack of memory; try --jobs 1"
            raise PyndrError(cause) from None
        if isinstance(message.values, Exception):
            raise message.values
        if self._watch:
            for step in message.steps:
                self._watch(step)
        return message.values, message.is_last


class _Worker(Processes):
    """It stops when the leader says so, by sending None or by going away."""

    def __init__(self, leader: "Connection") -> None:
        self._leader = leader
        self._steps: list[Event] = []

    def watch(self, event: Event) -> None:
        """The leader tells of the rounds itself."""
        if event.kind == "step":
            self._steps.append(event)

    def share(self, values: Iterable[Item]) -> list[Item]:
        self.report(list(values), is_last=False)
        shared: list[Item] | None = self._leader.recv()
        if shared is None:
            raise Stop
        return shared

    def hand_in(self, results: list[Item]) -> list[Item]:
        self.report(results, is_last=True)
        return results

    def report(self, values: list[Any] | Exception, is_last: bool) -> None:
        _send(self._leader, _Message(values, self._steps, is_last))
        self._steps = []


def _send(connection: "Connection", message: object) -> None:
    """That the other end is gone shows at the next attempt to receive."""
    with suppress(ConnectionError):
        connection.send(message)


def _start_worker(stack: ExitStack) -> "Connection":
    """A fresh interpreter, since a forked Prolog would not survive, out of reach of Ctrl-C."""
    from multiprocessing import Pipe

    ours, theirs = Pipe()
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as m; m.serve({theirs.fileno()})"],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
    stack.enter_context(process)
    stack.callback(process.kill)
    return stack.enter_context(ours)


def serve(descriptor: int) -> None:
    """The whole life of a worker."""
    from multiprocessing.connection import Connection

    leader = Connection(descriptor)
    processes = _Worker(leader)
    try:
        work, watched, items = leader.recv()
        work(Limit(flag=leader.poll), processes.watch if watched else None, items, processes)
    except Exception as error:
        processes.report(error, is_last=True)
