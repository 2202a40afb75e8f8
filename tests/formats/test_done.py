"""The mark on the step that ends an episode."""

import pickle
import subprocess
from dataclasses import replace

import pytest
from support import ROOT

import pyndr
from pyndr.engine.packing import pack
from pyndr.logic.state import renamed

STEPS = [pyndr.Example("a", "go", "b"), pyndr.Example("b", "go", "c", done=True)]


def test_the_mark_takes_part_in_equality():
    assert pyndr.Example("b", "go", "c") != STEPS[1]


def test_a_pickle_keeps_the_place():
    example = pyndr.Example("a", "go", "b", place=("log", 3))
    assert pickle.loads(pickle.dumps(example)).place == ("log", 3)


def test_copies_keep_the_mark():
    for copies in (
        pickle.loads(pickle.dumps(STEPS)),
        pack(STEPS)[:],
        [replace(step, action="stay") for step in STEPS],
        [renamed(step, {"a": "z"}, {}, {}) for step in STEPS],
        [step.with_constants(("t",)) for step in STEPS],
    ):
        assert [step.done for step in copies] == [False, True]


@pytest.mark.parametrize("name", ["steps.jsonl", "steps.pl"])
def test_files_keep_the_mark(tmp_path, name):
    steps = [*STEPS, *(pyndr.Example("a", "go", after, ["x"], done=True) for after in ("b", None))]
    pyndr.save_examples(steps, tmp_path / name)
    assert pyndr.load_examples(tmp_path / name) == steps


@pytest.mark.parametrize(
    "text",
    [
        '{"states": [["a"], ["b"], ["c"]], "actions": ["go", "go"], "done": true}',
        '{"states": [["a"], ["b"], ["c"]], "actions": ["go", "go"], "done": [0, 1]}',
        '{"states": [["a"], ["b"], ["c"]], "actions": ["go", "go"], "dones": [0, 0, 1]}',
        "transition([a], go, [b]). transition([b], go, [c], done).",
        "state,action,next_state,done\na,go,b,FALSE\nb,go,c,TRUE",
        "state,action,next_state,terminated,done\na,go,b,0,1\nb,go,c,1,1",
        "episode,state,action,done\n1,a,go,0\n1,b,go,0\n1,c,,1",
        "episode,state,action,done\n1,a,go,0\n1,b,go,1\n1,c,,",
        "state,action,done\na,go,0\nb,go,0\nc,,1",
        "state,action,done\na,go,0\nb,go,1\nc,,",
        "((:init (a)) (operator: (go)) (:state (b)) (operator: (go)) (:state (c)) (:done))",
        "a()\ngo()\nb()\ngo()\nc()\ndone",
    ],
)
def test_every_format_has_the_mark_and_starts_afresh_after_it(tmp_path, text):
    again = text.partition("\n")[2] if "action," in text else text
    if text.startswith("episode"):
        again = "\n".join("2" + row[1:] for row in again.split("\n"))
    elif text.startswith("a()"):
        again = ""
    (tmp_path / "log").write_text(f"{text}\n{again}\n")
    assert pyndr.load_examples(tmp_path / "log") == STEPS * (2 if again else 1)


def test_plain_swipl_reads_marked_examples(tmp_path):
    steps = [*STEPS, pyndr.Example("c", "go", "d", ["x"], done=True)]
    pyndr.save_examples(steps, tmp_path / "steps.pl")
    goal = "load_examples('steps.pl'), forall(example(_, _, _, [Fact|_]), print(Fact))"
    command = ["swipl", "-q", "-g", goal, "-t", "halt", ROOT / "prolog" / "pyndr.pl"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "bcd"


def test_a_mark_beside_an_action_that_leads_nowhere_brings_a_warning(tmp_path):
    (tmp_path / "log").write_text("state,action,done\na,go,0\nb,go,0\nc,go,1")
    with pytest.warns(pyndr.PyndrWarning, match="in row 4, done is taken to mean"):
        assert pyndr.load_examples(tmp_path / "log") == STEPS


def test_a_fourth_part_of_a_tuple_is_the_mark(tmp_path):
    pyndr.save_examples([("a", "go", "b", False), ("b", "go", "c", True)], tmp_path / "log")
    assert pyndr.load_examples(tmp_path / "log") == STEPS
