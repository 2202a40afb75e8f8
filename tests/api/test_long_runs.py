"""Stopping early, going on, and letting go of memory."""

import os
import signal
import subprocess
from itertools import count

import pytest
from support import PYNDR, step

import pyndr
from pyndr import PyndrError, PyndrWarning
from pyndr.engine.janus import _janus, interruptible
from pyndr.learning import stopping


@pytest.fixture
def ticking_clock(monkeypatch):
    """A second passes each time that the search looks at the clock."""
    ticks = count()
    monkeypatch.setattr(stopping.time, "time", lambda: next(ticks))


@pytest.mark.usefixtures("ticking_clock")
@pytest.mark.parametrize("invent", [False, True])
def test_a_later_limit_gives_a_model_that_is_no_worse(invent, tmp_path):
    examples, scores = pyndr.generate("river" if invent else "trucks", 200), []
    for limit in (0, 40, 120):
        events = []
        with pytest.warns(PyndrWarning, match="time limit"):
            model = pyndr.learn(examples, invent=invent, time_limit=limit, watch=events.append)
        assert events[-1].reason == "time limit"
        model.save(tmp_path / "model.pl")
        scores.append(pyndr.load_model(tmp_path / "model.pl").evaluate(examples).score)
    assert scores == sorted(scores)
    assert scores[0] < scores[-1]


def test_a_limit_that_is_not_reached_changes_nothing(gripper_examples, gripper_model):
    assert pyndr.learn(gripper_examples, time_limit=1e6) == gripper_model


def test_prolog_is_stopped_in_the_middle_of_a_request(model_of):
    model = model_of("""many :- p(A), p(B), p(C), p(D), p(E), p(F), q(A, B, C, D, E, F).
                        rule(go, [], [many], [1: []]).""")

    def give_up():
        raise stopping.Stop

    with pytest.raises(stopping.Stop), interruptible(give_up):
        model.predict([f"p(o{n})" for n in range(100)], "go")
    assert model.predict("p(a)", "go").rule is None


def test_ctrl_c_in_a_script_carries_the_best_model(gripper_examples):
    def interrupt(event):
        if event.kind == "step" and event.action == "pickup" and event.number == 1:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        pyndr.learn(gripper_examples, watch=interrupt)
    assert {rule.action for rule in caught.value.model.rules} == {"dry", "paint", "pickup"}
    assert len(caught.value.model.defaults) == 4
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_saves_the_best_model(tmp_path):
    examples, model = tmp_path / "examples.jsonl", tmp_path / "model.pl"
    pyndr.save_examples(pyndr.generate("towers", 600), examples)
    command = [PYNDR, "learn", examples, "-o", model, "--invent", "--full-trace"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        next(line for line in process.stderr if line.startswith("round 1: kept"))
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert process.returncode == 130
    assert "the search was interrupted" in said
    assert pyndr.load_model(model).concepts


def test_going_on_with_the_same_examples_finds_nothing_new(gripper_examples):
    first, events = pyndr.learn(gripper_examples, refine=False, alpha=1), []
    again = pyndr.learn(gripper_examples, start=first, watch=events.append)
    assert again.settings == first.settings
    assert [event.number for event in events if event.kind == "step"] == [0] * 4
    assert again.evaluate(gripper_examples).score == pytest.approx(
        first.evaluate(gripper_examples).score
    )


def test_going_on_with_more_examples_keeps_the_concepts(tmp_path):
    examples = pyndr.generate("river", 900)
    pyndr.learn(examples[:300], invent=True).save(tmp_path / "model.pl")
    events = []
    model = pyndr.learn(examples, start=tmp_path / "model.pl", watch=events.append)
    assert next(event for event in events if event.kind == "step").rules
    assert sum(rule.examples for rule in (*model.rules, *model.defaults)) == 900
    assert model.evaluate(pyndr.generate("river", 300, seed=1), "river").distance < 0.04


def test_going_on_keeps_other_actions_and_named_objects(model_of):
    start = model_of("""rule(wait, [], [], [1: [bored]]).
                        rule(go(home, X), [], [], [1: [done(X)]]).""")
    examples = [step("", "go(home,a)", ["done(a)"]), step("", "go(away,a)")] * 5
    model = pyndr.learn(examples, start=start)
    assert [(rule.action, rule.examples) for rule in model.rules] == [("go", 5), ("wait", None)]


def test_a_model_that_clashes_with_the_examples_is_refused(model_of):
    with pytest.raises(PyndrError, match="uses that name for something else"):
        pyndr.learn([step("clear(a)", "go")], start=model_of("clear(X) :- \\+ on(_, X)."))


def test_prolog_keeps_nothing_of_a_search():
    def size():
        counts = "garbage_collect_clauses, garbage_collect_atoms, statistics(modules, M), "
        counts += "statistics(predicates, P), aggregate_all(count, current_trie(_), T), "
        counts += "aggregate_all(sum(_N), (current_module(_S), sub_atom(_S, 0, _, _, pyndr_store), "
        counts += "current_predicate(_, _S:_H), predicate_property(_S:_H, dynamic), "
        counts += "predicate_property(_S:_H, number_of_clauses(_N))), C)"
        return _janus().query_once(counts)

    examples = pyndr.generate("slippery-gripper", 40)
    for _ in range(2):
        pyndr.learn(examples)
        before = size()
    for _ in range(10):
        pyndr.learn(examples)
    assert size() == before
