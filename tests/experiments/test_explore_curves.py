"""The experiment on exploring, in its quick form."""

import json
import subprocess
import sys

from support import ROOT


def test_it_plots_both_strategies_and_resumes(tmp_path):
    command = [sys.executable, ROOT / "experiments" / "explore.py", "coins", "--quick"]
    command += ["--cache", tmp_path, "--output", tmp_path]
    first = subprocess.check_output(command, encoding="utf-8", timeout=280)
    assert (tmp_path / "explore.png").read_bytes().startswith(b"\x89PNG")
    rows = json.loads((tmp_path / "explore.json").read_text())
    distance = {(row["strategy"], row["steps"]): row["figures"]["distance"] for row in rows}
    assert set(distance) == {(name, n) for name in ("curious", "random") for n in (10, 60)}
    assert 0 < distance["curious", 60] < 0.2
    # The tables have the CPU times, which no second measurement would repeat.
    assert subprocess.check_output(command, encoding="utf-8", timeout=280) == first
