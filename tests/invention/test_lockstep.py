"""Invention in several processes."""

import os
import signal

import pytest

import pyndr
from pyndr import PyndrError, PyndrWarning
from pyndr.invention.lockstep import in_step
from pyndr.learning.stopping import Limit


@pytest.fixture(scope="module")
def examples():
    return pyndr.generate("towers", 150, seed=4)


def test_two_jobs_give_the_model_and_the_events_of_one(examples):
    one, two = [], []
    model = pyndr.learn(examples, invent=True, watch=one.append)
    assert model.concepts
    assert pyndr.learn(examples, invent=True, jobs=2, watch=two.append) == model
    assert one == two


def test_ctrl_c_keeps_the_rules_of_every_member(examples):
    def press(event):
        if event.kind == "step" and event.round == 2 and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    pressed = []
    with pytest.raises(pyndr.Interrupted) as caught:
        pyndr.learn(examples, invent=True, jobs=2, watch=press)
    model = caught.value.model
    assert {rule.action for rule in model.rules} == {"pickup", "puton"}
    used = {name for rule in model.rules for name in rule.antecedent.names}
    assert used <= {"on", "block", "table", "size", *(concept.name for concept in model.concepts)}


def test_a_time_limit_stops_every_member(examples):
    with pytest.warns(PyndrWarning, match="time limit"):
        model = pyndr.learn(examples, invent=True, jobs=2, time_limit=0)
    assert ([rule.action for rule in model.defaults], model.rules) == (["pickup", "puton"], ())


def work(limit, watch, items, processes):
    if "die" in items:
        os.kill(os.getpid(), signal.SIGKILL)
    if "refuse" in items:
        raise PyndrError("refused")
    shared = processes.share(items)
    return processes.hand_in([(os.getpid(), shared)])


def test_each_member_is_a_process_and_sees_all_that_is_shared():
    processes, seen = zip(*in_step(work, Limit(), None, "abcd", jobs=3), strict=True)
    assert len(set(processes)) == 3
    assert seen == (list("abcd"),) * 3


@pytest.mark.parametrize(("item", "message"), [("die", "process died"), ("refuse", "refused")])
def test_the_end_of_a_worker_is_an_error(item, message):
    with pytest.raises(PyndrError, match=message):
        in_step(work, Limit(), None, ["fine", item], jobs=2)
