import json

import pytest
from support import run, step

import pyndr
from pyndr import Example

LIFT = step("on(a,table), block(a), colour(a)=yellow", "lift(a)", ["held(a)"], ["on(a,table)"])
FAIL = step("block(a), on(a,table), size(a)=2", "lift(a)")


def test_actions_and_vocabulary_are_counted():
    found = pyndr.inspect([LIFT] * 3 + [FAIL, Example("", "wait")])
    assert (found.examples, found.objects, found.typos) == (5, (0, 2), ())
    lift, wait = found.actions
    assert (lift.examples, lift.changed, lift.changes, wait.complete) == (4, 3, ("held", "on"), 0)
    assert [(s.name, s.examples, s.changed, s.values) for s in found.vocabulary] == [
        ("block", 4, 0, ()),
        ("colour", 3, 0, ("yellow",)),
        ("held", 3, 3, ()),
        ("on", 4, 3, ()),
        ("size", 1, 0, (2,)),
    ]
    assert "lift/1         4           3 (75%)  held, on" in str(found)


@pytest.mark.parametrize(
    ("state", "action", "typo"),
    [
        ("blokc(a)", "lift(a)", ("predicate", "blokc/1", "block/1")),
        ("On(a,table)", "lift(a)", ("predicate", "On/2", "on/2")),
        ("color(a)=yellow", "lift(a)", ("function", "color/1", "colour/1")),
        ("colour(a)=yelow", "lift(a)", ("value", "yelow", "yellow")),
        ("on(a,tabel)", "lift(a)", ("object", "tabel", "table")),
        ("", "litf(a)", ("action", "litf/1", "lift/1")),
        ("", "lift(a,b)", ("action", "lift/2", "lift/1")),
    ],
)
def test_a_typo_is_found(state, action, typo):
    (found,) = pyndr.inspect([LIFT] * 20 + [step(state, action)]).typos
    assert (found.kind, found.name, found.meant) == typo


def test_names_that_are_meant_to_differ_are_not_typos(gripper_examples):
    family = [step("part1(a), on(a,b), left(room1)", "go")] * 30
    assert not pyndr.inspect([*family, step("part2(a), in(a,b), left(room2)", "go")]).typos
    assert not pyndr.inspect(gripper_examples).typos


def test_the_command_names_the_line_of_a_typo(tmp_path):
    path = tmp_path / "log.jsonl"
    pyndr.save_examples([LIFT] * 6 + [step("blok(a)", "lift(a)")], path)
    assert f"{path}:7: the predicate blok/1 is in 1 of" in run("inspect", path).stdout
    assert json.loads(run("inspect", path, "--json").stdout)["typos"][0]["line"] == 7
    assert pyndr.inspect(path).examples == 7


def test_real_values_are_a_range():
    examples = [step(f"heat={value}", "wait") for value in (0.25, -1.5, 3, "off")]
    assert "function: -1.5 to 3, off" in str(pyndr.inspect(examples))
