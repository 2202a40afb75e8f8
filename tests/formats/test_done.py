"""The mark on the step that ends an episode."""

import pickle

import pyndr
from pyndr.engine.packing import pack
from pyndr.logic.state import renamed

STEPS = [pyndr.Example("a", "go", "b"), pyndr.Example("b", "go", "c", done=True)]


def test_the_mark_takes_part_in_equality():
    assert pyndr.Example("b", "go", "c") != STEPS[1]


def test_copies_keep_the_mark():
    for copies in (
        pickle.loads(pickle.dumps(STEPS)),
        pack(STEPS)[:],
        [renamed(step, {"a": "z"}, {}, {}) for step in STEPS],
        [step.with_constants(("t",)) for step in STEPS],
    ):
        assert [step.done for step in copies] == [False, True]


def test_files_keep_the_mark(tmp_path):
    pyndr.save_examples(STEPS, tmp_path / "steps.jsonl")
    assert pyndr.load_examples(tmp_path / "steps.jsonl") == STEPS
