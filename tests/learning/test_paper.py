"""`--paper` runs the paper's algorithm, and nothing of ours."""

import sys
from statistics import fmean

import pytest
from support import run, step

import pyndr
from pyndr import PyndrError


def files_run(function):
    """The source files whose functions are called."""
    files = set()
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    try:
        function()
    finally:
        sys.setprofile(None)
    return files


def test_no_extension_is_ever_called():
    examples = pyndr.generate("river", 40)

    def extensions(**options):
        files = files_run(lambda: pyndr.learn(examples, invent=True, **options))
        return {name.split("/")[-3] for name in files if "/extensions/" in name}

    assert extensions() == {"learning", "invention"}
    assert not extensions(paper=True)


def test_it_learns_the_gripper():
    world = "slippery-gripper"
    unseen = pyndr.generate(world, 500, seed=999)
    models = [pyndr.learn(pyndr.generate(world, 1000, seed=s), paper=True) for s in range(2)]
    assert fmean(model.evaluate(unseen, world).distance for model in models) <= 0.06


def test_its_concept_loop_builds_on_what_the_last_round_used():
    events = []
    model = pyndr.learn(pyndr.generate("river", 150), paper=True, invent=True, watch=events.append)
    verdicts = [event for event in events if event.kind == "verdict"]
    assert [verdict.improved for verdict in verdicts] == [True] * (len(verdicts) - 1) + [False]
    assert model.concepts
    second = [event for event in events if event.kind == "proposal"][1]
    assert any(verdicts[0].kept[0].name in concept.name for concept in second.proposed)
    assert not any(event.looks_ahead for event in events if event.kind == "proposal")


def test_the_model_records_it_and_can_be_taken_further(tmp_path):
    examples, path = [step("fuel(a)", "burn(a)", ["ash(a)"], ["fuel(a)"])] * 5, tmp_path / "m.pl"
    pyndr.save_examples(examples, tmp_path / "e.jsonl")
    assert run("learn", tmp_path / "e.jsonl", "--paper", "-o", path).returncode == 0
    assert pyndr.load_model(path) == pyndr.learn(examples, paper=True)
    assert pyndr.learn(examples, start=path).settings.paper
    assert pyndr.learn(examples, start=path, paper=False) == pyndr.learn(examples)


@pytest.mark.parametrize("ours", [{"refine": True}, {"cautious": True}, {"fitting": "exchange"}])
def test_what_the_paper_lacks_is_refused_beside_it(ours):
    with pytest.raises(PyndrError, match=f"the paper's algorithm has {next(iter(ours))}="):
        pyndr.learn([step("p", "go")], paper=True, **ours)
