"""The commands, queries and scripts in the README and the tutorial do what those pages say."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import PYNDR, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(console|python)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.M)


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/python.md",
        "docs/invention.md",
        "docs/learner.md",
        "docs/evaluation.md",
        "docs/gymnasium.md",
        "docs/rddl.md",
        "docs/exploring.md",
    ],
)
def test_the_page_runs(name, tmp_path, monkeypatch):
    """In a page's output, `...` stands for any text."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / ".venv").symlink_to(sys.prefix)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(PYNDR).parent), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    scope, found = {}, blocks(ROOT / name)
    assert found
    for language, text in found:
        if language == "python":
            exec(text, scope)
            continue
        for exchange in re.split(r"^\$ ", text, flags=re.M)[1:]:
            command, _, shown = exchange.partition("\n")
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            done = subprocess.run(command, shell=True, encoding="utf-8", timeout=300, **pipes)
            pattern = ".*".join(
                map(re.escape, re.split(r"(?:^ *\.\.\.\n|\.\.\.)", shown, flags=re.M))
            )
            assert done.returncode == 0, done.stdout
            assert re.fullmatch(pattern, done.stdout, re.DOTALL), f"{command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.M)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
    for path in re.findall(r"`((?:pyndr|prolog|sims|tests|experiments|examples)/[\w./-]*)`", text):
        assert (ROOT / path).exists(), path


@pytest.mark.parametrize("script", ["benchmark", "accuracy", "concept_penalty"])
def test_the_scripts_behind_the_measurements_run(script, tmp_path):
    command = [sys.executable, ROOT / "experiments" / f"{script}.py", "--quick"]
    command += ["--cache", tmp_path] if script == "concept_penalty" else []
    table = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=300)
    assert re.search(r"^\| .* \| -?\d", table, re.M)
