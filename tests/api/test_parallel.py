import os
import signal
import subprocess
import sys
import time

import pytest

import pyndr
from pyndr import PyndrError
from pyndr.api import schedule
from pyndr.engine.parallel import spread, workers_starting


def process_of(_):
    return os.getpid()


def test_small_work_starts_no_worker():
    assert set(spread(process_of, range(20), jobs=2)) == {os.getpid()}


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
