"""The broad suite, in its quick form."""

import json
import subprocess
import sys

import pytest
from support import ROOT

import pyndr


def suite(cache, *args):
    command = [sys.executable, ROOT / "experiments" / "suite.py", "--quick", "--cache", cache]
    return subprocess.run([*command, *args], capture_output=True, encoding="utf-8", timeout=280)


def tables(result):
    """The rows of each table, below its headings."""
    assert result.returncode == 0, result.stderr
    return [
        [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
        for table in result.stdout.split("\n\n")
    ]


def add_lamp(cache, probabilities):
    """The lamp always lights, so the model gives each of the two test examples probability 1."""
    folder = cache / "suite-quick" / "lamp"
    folder.mkdir(parents=True, exist_ok=True)
    for name, count in (("train", 30), ("test", 2)):
        pyndr.save_examples([("", "press", "lit")] * count, folder / f"{name}.jsonl")
    (folder / "task.json").write_text(json.dumps({"group": "own", "probabilities": probabilities}))


def test_it_reports_tasks_groups_and_switches_and_resumes(tmp_path):
    first = suite(tmp_path, "--without", "all")
    tasks, groups, switches = tables(first)
    assert [row[1] for row in tasks] == ["slippery-gripper", "journey", "oven", "sibling"]
    assert all(float(row[2]) < 0.2 and float(row[3]) > 0 for row in tasks)
    counts = [("paper", "1"), ("wider", "2"), ("classroom", "1"), ("all", "4")]
    assert [tuple(row[:2]) for row in groups] == counts
    assert float(groups[-1][3]) == pytest.approx(sum(float(r[3]) for r in tasks) / 4, abs=0.051)
    assert switches[0] == ["nothing", *groups[-1][2:], "", ""]
    assert switches[1:]
    # The tables have the CPU times, which no second measurement would repeat.
    assert suite(tmp_path, "--without", "all").stdout == first.stdout


def test_a_switch_names_the_tasks_that_need_it(tmp_path):
    *_, (_, without) = tables(
        suite(tmp_path, "--only", "ferry", "--seeds", "2", "--without", "wider")
    )
    assert without[0] == "wider"
    assert without[4].startswith("ferry +0.")
    assert len(list(tmp_path.glob("*/ferry-*/task.json"))) == 2


def test_a_folder_in_the_cache_is_a_task(tmp_path):
    for probabilities, distance in (([1, 0.5], "0.2500"), ([1, 1], "0.0000")):
        add_lamp(tmp_path, probabilities)
        (row,), _ = tables(suite(tmp_path, "--only", "own"))
        assert row[:4] == ["own", "lamp", distance, "1"]


def test_a_search_that_is_cut_short_is_flagged(tmp_path):
    (row,), _ = tables(suite(tmp_path, "--only", "trucks", "--time-limit", "0.000001"))
    assert row[-1].endswith("(time limit)")


def test_a_pddl_domain_is_a_task(tmp_path):
    (row,), _ = tables(suite(tmp_path, "--ippc", ROOT / "examples" / "pddl", "--only", "ippc"))
    assert row[:2] == ["ippc", "pddl"]


@pytest.mark.parametrize(
    ("only", "message"),
    [("lamb", "no group or task called lamb"), ("lamp", "1 probabilities for 2 test examples")],
)
def test_a_mistake_is_one_line(only, message, tmp_path):
    add_lamp(tmp_path, [1])
    result = suite(tmp_path, "--only", only)
    assert result.returncode == 1
    assert message in result.stderr
    assert "Traceback" not in result.stderr
