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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from pyndr.errors import PyndrError

Item = TypeVar("Item")
Result = TypeVar("Result")

# About what it costs to start workers, each with a Prolog of its own.
_START_UP_SECONDS = 1.0


def job_count(jobs: int) -> int:
    """-1 stands for every core."""
    if not isinstance(jobs, int) or not (jobs >= 1 or jobs == -1):
        raise PyndrError(f"jobs is a positive number, or -1 for every core, not {jobs!r}")
    return jobs if jobs > 0 else os.cpu_count() or 1


def spread(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int = 1,
    scheduler: str | None = None,
    heavy: bool = False,
) -> Iterator[Result]:
    """Unless the work is known to be `heavy`, it starts here, and workers join if it lasts."""
    rest, count = list(items), job_count(jobs)
    if scheduler is not None:
        with cluster(scheduler) as client:
            yield from _on_cluster(client, function, rest)
        return
    patience = time.monotonic() + (0 if heavy else _START_UP_SECONDS)
    done = 0
    while done < len(rest) and (min(count, len(rest) - done) == 1 or time.monotonic() < patience):
        yield function(rest[done])
        done += 1
    if done < len(rest):
        yield from _on_processes(function, rest[done:], count)


@contextmanager
def workers_starting(jobs: int, prepare: Callable[[], object]) -> Iterator[None]:
    """Workers start and call `prepare` while the block runs. A later `spread` takes them over."""
    from joblib import delayed

    with _deaf_to_ctrl_c():  # workers inherit this, and cannot yet see to it themselves
        started = _pool(jobs)(delayed(prepare)() for _ in range(jobs))
    try:
        yield
    finally:
        # What keeps a worker from starting is reported when it is given work.
        with suppress(Exception):
            list(started)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _pool(jobs: int) -> Any:
    from joblib import Parallel

    # loky starts fresh interpreters, since a forked Prolog would not survive, and keeps them.
    return Parallel(jobs, backend="loky", return_as="generator", batch_size=1)


def _on_processes(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[Result]:
    from joblib import delayed
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    pool = _pool(min(jobs, len(items)))
    try:
        with warnings.catch_warnings():
            # Between two items, loky replaces a worker that has grown large. Nothing is lost.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs")
            yield from pool(delayed(partial(_in_worker, function))(item) for item in items)
    except TerminatedWorkerError:
        raise PyndrError(
            "a worker process died, perhaps for lack of memory; try --jobs 1"
        ) from None


def _in_worker(function: Callable[[Item], Result], item: Item) -> Result:
    """A terminal sends Ctrl-C to the workers too, but it is for their parent to act on."""
    import multiprocessing

    if multiprocessing.parent_process() and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    return function(item)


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
