"""Spreading independent work over processes, or over a Dask cluster.

`spread(function, items, jobs=2)` gives `function(item)` for each item, in order. The function and
the items have to pickle, and a result must not depend on where it is computed. Make each item worth
at least a tenth of a second, by batching if need be.
"""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from pyndr.errors import PyndrError

Item = TypeVar("Item")
Result = TypeVar("Result")

# About what it costs to start workers, each with a Prolog of its own.
_START_UP_SECONDS = 1.0


def job_count(jobs: int) -> int:
    """-1 stands for every core that this process may use."""
    if not isinstance(jobs, int) or not (jobs >= 1 or jobs == -1):
        raise PyndrError(f"jobs is a positive number, or -1 for every core, not {jobs!r}")
    if jobs > 0:
        return jobs
    from joblib import cpu_count

    return int(cpu_count())


def spread(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int = 1,
    scheduler: str | None = None,
    heavy: bool = False,
) -> Iterator[Result]:
    """Unless the work is known to be `heavy`, it starts here, and workers join if it lasts."""
    listed, count = list(items), job_count(jobs)
    if scheduler is not None:
        with cluster(scheduler) as client:
            yield from _on_cluster(client, function, listed)
    elif min(count, len(listed)) <= 1:
        yield from map(function, listed)
    else:
        with _watching_workers():
            if heavy:
                yield from _on_processes([partial(function, item) for item in listed], count)
            else:
                yield from _here_first(function, listed, count)


def _here_first(
    function: Callable[[Item], Result], items: list[Item], jobs: int
) -> Iterator[Result]:
    """A thread hands the waiting items to workers, so that a slow item does not hold them up."""
    from concurrent.futures import ThreadPoolExecutor

    waiting, ended = iter(items), threading.Event()
    sent = function
    with suppress(Exception):  # what cannot be copied is refused when it is sent, if it ever is
        sent = deepcopy(function)  # by then the original is in use, and may be half changed

    def hand_over() -> Generator[Any, None, None] | None:
        # `list` empties the iterator in one step, so each item is taken once.
        if ended.wait(_START_UP_SECONDS) or not (rest := list(waiting)):
            return None
        place = partial(_keep_place, is_free, os.getpid())
        return _on_processes([place, *(partial(sent, item) for item in rest)], jobs)

    with shared_flag(None) as (set_free, is_free), ThreadPoolExecutor(1) as thread:
        handed = thread.submit(hand_over)
        try:
            yield from map(function, waiting)
            ended.set()
            set_free()
            yield from islice(handed.result() or (), 1, None)
        except BaseException as error:
            ended.set()
            if results := handed.result():
                results.throw(error)  # joblib stops its workers, and raises this again
            raise


def _keep_place(is_free: Callable[[], bool], parent: int) -> None:
    """Holds one worker idle while its parent is busy, since that counts as one of the jobs."""
    while not is_free() and os.getppid() == parent:
        time.sleep(_START_UP_SECONDS / 20)


@contextmanager
def workers_starting(jobs: int, prepare: Callable[[], object]) -> Iterator[None]:
    """Workers start and call `prepare` while the block runs. A later `spread` takes them over."""
    started = _on_processes([prepare] * jobs, jobs)
    try:
        yield
    finally:
        # What keeps a worker from starting is reported when it is given work.
        with suppress(Exception):
            list(started)


def _on_processes(
    calls: Sequence[Callable[[], Result]], jobs: int
) -> Generator[Result, None, None]:
    """The calls start at once, and go on whether or not their results are being read."""
    from joblib import Parallel, delayed

    # loky starts fresh interpreters, since a forked Prolog would not survive, and keeps them.
    pool = Parallel(min(jobs, len(calls)), backend="loky", return_as="generator", batch_size=1)
    with _ctrl_c_held_back():
        results: Generator[Result, None, None] = pool(map(delayed(_in_worker), calls))
    return results


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Workers inherit this from the thread that starts them, before they can see to it."""
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    # Starting either of these later would let the signal through again.
    resource_tracker.ensure_running()
    loky_tracker.ensure_running()
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


@contextmanager
def _watching_workers() -> Iterator[None]:
    # This also imports joblib ahead of time, which would take seconds beside a busy thread.
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    try:
        with warnings.catch_warnings():
            # Between two items, loky replaces a worker that has grown large. Nothing is lost.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs")
            yield
    except TerminatedWorkerError:
        raise PyndrError(
            "a worker process died, perhaps for lack of memory; try --jobs 1"
        ) from None


def _in_worker(call: Callable[[], Result]) -> Result:
    """A terminal sends Ctrl-C to the workers too, but it is for their parent to act on."""
    import multiprocessing

    if multiprocessing.parent_process() and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    return call()


@contextmanager
def cluster(scheduler: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise PyndrError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    connect: Any = Client
    try:
        client = connect(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PyndrError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        yield client


def _on_cluster(
    client: Any, function: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    """Each task carries its own input, so Dask can run it again if its worker dies."""
    from distributed import KilledWorker

    try:
        client.wait_for_workers(1, timeout=30)
    except TimeoutError:
        raise PyndrError("the Dask scheduler has had no workers for 30 seconds") from None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        futures = [client.submit(partial(function, item), pure=False) for item in items]
    try:
        yield from (future.result() for future in futures)
    except KilledWorker:
        raise PyndrError(
            "one task killed several Dask workers, perhaps for lack of memory"
        ) from None


@contextmanager
def shared_flag(scheduler: str | None) -> Iterator[tuple[Callable[[], None], Callable[[], bool]]]:
    """A function that raises a flag, and one that workers can be given to look at it."""
    if scheduler is None:
        import tempfile

        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder, "flag").touch, Path(folder, "flag").exists
    else:
        with cluster(scheduler) as client:
            from distributed import Event

            make: Any = Event
            event = make(client=client)
            yield event.set, event.is_set
