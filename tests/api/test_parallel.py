import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import pyndr
from pyndr import PyndrError
from pyndr.api import schedule
from pyndr.engine import parallel
from pyndr.engine.parallel import job_count, spread, workers_starting


def process_of(_):
    return os.getpid()


def test_small_work_starts_no_worker():
    assert set(spread(process_of, range(20), jobs=2)) == {os.getpid()}


def test_every_core_means_those_that_the_process_may_use():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert job_count(-1) == 1
    finally:
        os.sched_setaffinity(0, allowed)


def wait_for(path):
    """The bound only keeps a failure from hanging."""
    for _ in range(6000):
        if path.exists():
            return
        time.sleep(0.01)
    raise TimeoutError(path)


def first_waits_for_last(folder, last, item):
    """Gives the item, its process, and the number of items that were running as it began."""
    (running := folder / f"running {item}").touch()
    busy = len(list(folder.glob("running *")))
    wait_for(folder / f"done {last}") if item == 0 else time.sleep(0.1)
    running.unlink()
    (folder / f"done {item}").touch()
    return item, os.getpid(), busy


@pytest.mark.parametrize("last", [1, 8])
def test_a_worker_joins_while_the_first_item_is_slow(tmp_path, last):
    results = spread(partial(first_waits_for_last, tmp_path, last), range(last + 1), jobs=2)
    items, (first, *others), busy = zip(*results, strict=True)
    assert items == tuple(range(last + 1))
    assert first == os.getpid()
    assert len({first, *others}) == max(busy) == 2


def meeting(folder, item):
    """0 ends once 1 has begun, and 1 once 2 has."""
    (folder / str(item)).touch()
    wait_for(folder / str(min(item + 1, 2)))
    return os.getpid()


def test_a_worker_takes_the_place_of_the_first_process(tmp_path):
    assert len(set(spread(partial(meeting, tmp_path), range(3), jobs=2))) == 3


def interrupted_beside_a_worker(folder, item):
    if item == 0:
        wait_for(folder / "worker")
        raise KeyboardInterrupt
    (folder / "new").write_text(str(os.getpid()))
    (folder / "new").rename(folder / "worker")
    wait_for(folder / "never")


def test_an_interruption_of_the_first_item_stops_the_workers(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        list(spread(partial(interrupted_beside_a_worker, tmp_path), range(2), jobs=2))
    assert not Path("/proc", (tmp_path / "worker").read_text()).exists()


def test_workers_are_deaf_to_ctrl_c_from_their_start():
    script = """if __name__ == "__main__":
        import signal
        from functools import partial
        from pyndr.engine.parallel import spread
        blocked = partial(signal.pthread_sigmask, signal.SIG_BLOCK)
        masks = [*spread(blocked, [(), ()], jobs=2, heavy=True), blocked(())]
        print(*(signal.SIGINT in mask for mask in masks))"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"True True False\n"


def test_workers_that_join_midway_give_the_same_model(gripper_examples, gripper_model, monkeypatch):
    monkeypatch.setattr(parallel, "_START_UP_SECONDS", 0.01)
    assert pyndr.learn(gripper_examples, jobs=2) == gripper_model


def test_two_jobs_give_the_model_and_the_events_of_one(gripper_examples, monkeypatch):
    monkeypatch.setattr(schedule, "_HEAVY", 0)
    assert os.getpid() not in spread(process_of, range(4), jobs=2, heavy=True)
    one, two = [], []
    model = pyndr.learn(gripper_examples, watch=one.append)
    assert pyndr.learn(gripper_examples, jobs=2, watch=two.append) == model
    assert one == two
    assert pyndr.learn(gripper_examples, jobs=2, time_limit=1e6) == model


def test_workers_may_start_early(gripper_examples, gripper_model, monkeypatch):
    monkeypatch.setattr(schedule, "_HEAVY", 0)
    starting = workers_starting(2, schedule.prepare_worker)
    with pytest.raises(PyndrError, match="missing"), starting:
        pyndr.load_examples("missing.jsonl")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert pyndr.learn(gripper_examples, jobs=2) == gripper_model


KEPT = []


def growing(_):
    """loky looks once a second for a worker that has gained 300 MB since its first item."""
    KEPT.append(b"x" * 320_000_000 * bool(KEPT))
    time.sleep(1.1)
    return os.getpid()


def test_a_worker_that_has_grown_is_replaced_without_a_warning(recwarn):
    assert len(set(spread(growing, range(6), jobs=2, heavy=True))) > 2
    assert not [each for each in recwarn if "worker" in str(each.message)]


def test_a_bad_number_of_jobs_is_refused(gripper_examples):
    with pytest.raises(PyndrError, match="jobs is a positive number"):
        pyndr.learn(gripper_examples, jobs=0)


@pytest.fixture(scope="module")
def scheduler():
    """The address of a scheduler with two worker processes, all on loopback."""
    script = """if __name__ == "__main__":
        import sys
        from distributed import LocalCluster
        where = {"host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=2, threads_per_worker=1, **where) as c:
            print(c.scheduler_address, flush=True)
            sys.stdin.read()"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as process:
        yield process.stdout.readline().strip()


def test_a_cluster_gives_the_same_results(scheduler, gripper_examples, gripper_model):
    assert pyndr.learn(gripper_examples, scheduler=scheduler) == gripper_model
    examples = pyndr.generate("river", 60, scheduler=scheduler)
    assert examples == pyndr.generate("river", 60)
    assert pyndr.learn(examples, invent=True, scheduler=scheduler) == pyndr.learn(
        examples, invent=True
    )


def test_a_worker_may_die_midway(scheduler, gripper_examples, gripper_model, monkeypatch, tmp_path):
    learn_apart, marker = schedule._learn_apart, tmp_path / "died"

    def dying_once(*arguments):
        result = learn_apart(*arguments)
        if arguments[-1][0].examples[0].action.name == "pickup" and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(10)
        return result

    monkeypatch.setattr(schedule, "_learn_apart", dying_once)
    assert pyndr.learn(gripper_examples, scheduler=scheduler) == gripper_model
    assert marker.exists()
