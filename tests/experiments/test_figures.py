"""The scripts for the paper's figures, in their quick forms."""

import json
import subprocess
import sys

import pytest
from support import ROOT

import pyndr
from pyndr_sims.blocks import Blocks, scripted_builder

EXPERIMENTS = ROOT / "experiments"


def quick(figure, cache):
    command = [sys.executable, EXPERIMENTS / f"{figure}.py", "--quick", "--cache", cache]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=280)
    assert done.returncode == 0, done.stderr
    stem = cache / f"{figure}-quick-0" / figure
    assert stem.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    assert stem.with_suffix(".md").read_text(encoding="utf-8") == done.stdout
    return json.loads(stem.with_suffix(".json").read_text())


def test_figure10_resumes_to_the_same_numbers(tmp_path):
    rows = quick("figure10", tmp_path)
    assert len({(r["algorithm"], r["action"], r["mode"], r["size"]) for r in rows}) == 2 * 4 * 3 * 2
    total = {n: sum(row["distance"] for row in rows if row["size"] == n) for n in (10, 60)}
    assert 0 < total[60] < total[10]
    finished, cut, *_ = sorted(tmp_path.glob("*/learned/*.json"))
    written = finished.stat().st_mtime_ns
    cut.write_text(cut.read_text()[:50])
    assert quick("figure10", tmp_path) == rows
    assert finished.stat().st_mtime_ns == written


def test_figure11_gives_every_variant_the_builders_starts(tmp_path):
    rows = [row for row in quick("figure11", tmp_path) if not row["further"]]
    assert len({row["variant"] for row in rows}) == 6
    run = pyndr.run(scripted_builder, Blocks(2), steps=2, seed=1)
    assert {row["idle"][0] for row in rows} == {run.idle_reward}
    assert rows[0]["rewards"] == [pytest.approx(run.mean_reward)]


def test_the_planners_estimates_are_tried_on_the_same_starts(tmp_path):
    command = [sys.executable, EXPERIMENTS / "planner_estimates.py", "--quick", "--cache", tmp_path]
    table = subprocess.check_output(command, encoding="utf-8", timeout=280).splitlines()
    rewards = [float(line.split("|")[2].split("±")[0]) for line in table[2:]]
    assert len(rewards) == 3
    assert min(rewards) > 0


def test_the_sensors_experiment_measures_each_error_with_and_without_the_flag(tmp_path):
    rows = quick("sensors", tmp_path)
    assert len({(row["measure"], row["error"], row["flag"]) for row in rows}) == 2 * 2 * 2
    plain = {r["error"]: r["values"] for r in rows if r["measure"] == "distance" and not r["flag"]}
    assert 0 < plain[0][0] < plain[2][0]
