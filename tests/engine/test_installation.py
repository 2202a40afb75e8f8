"""pyndr explains a broken SWI-Prolog, survives a foreign one, and works from its wheel."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest
from support import BLOCKS, ROOT, run

from pyndr.engine.installation import locate

LEARN = ("learn", BLOCKS / "worked-example.pl")


@pytest.fixture
def old_prolog(tmp_path):
    """The settings under which an old swipl comes first, with a home that Janus cannot use."""
    home = tmp_path / "old"
    (home / "bin").mkdir(parents=True)
    (home / "boot.prc").write_text("of another version")
    (home / "swipl.home").write_text(".\n")
    (home / "bin" / "swipl.home").write_text("..\n")
    program = home / "bin" / "swipl"
    program.write_text(f"#!/bin/sh\necho 'PLVERSION=\"90004\";'\necho 'PLBASE=\"{home}\";'\n")
    program.chmod(0o755)
    return {"PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}", "SWI_HOME_DIR": str(home)}


def with_janus(folder, change):
    """The settings under which a changed copy of Janus is the one found."""
    copy = shutil.copytree(Path(find_spec("janus_swi").origin).parent, folder / "janus_swi")
    (extension,) = copy.glob("_swipl*.so")
    change(extension)
    return {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])}


def test_doctor_names_the_prolog_in_use():
    result = run("doctor")
    assert result.returncode == 0
    assert str(locate().library) in result.stdout


def test_a_foreign_prolog_is_survived_and_explained(old_prolog):
    bare = subprocess.run(
        [sys.executable, "-c", "import janus_swi"], env=os.environ | old_prolog, capture_output=True
    )
    # SWI-Prolog 10 passes over such a home by itself.
    assert bare.returncode != 0 or "libswipl.so.9" not in locate().library.name
    assert "Rule 1" in run(*LEARN, env=old_prolog).stdout
    report = run("doctor", env=old_prolog).stdout
    assert "(version 9.0.4), does not match" in report
    assert "SWI_HOME_DIR is" in report


def test_no_swipl_on_the_path_does_no_harm():
    assert "Rule 1" in run(*LEARN, env={"PATH": "/nowhere"}).stdout
    assert "no swipl is on PATH" in run("doctor", env={"PATH": "/nowhere"}).stdout


@pytest.mark.parametrize("command", [("doctor",), LEARN])
def test_a_prolog_that_has_gone_is_explained(tmp_path, command):
    def link_to_nothing(extension):
        extension.write_bytes(extension.read_bytes().replace(b"libswipl.", b"libgone_."))

    result = run(*command, env=with_janus(tmp_path, link_to_nothing) | {"PATH": "/nowhere"})
    assert result.returncode == 1
    assert result.stderr.startswith("error: the SWI-Prolog that Janus was built against is missing")
    assert "There is no swipl on PATH" in result.stderr
    assert "--no-cache-dir janus-swi" in result.stderr


def test_an_old_prolog_is_explained(tmp_path, old_prolog):
    def report_an_old_version(extension):
        source = "unsigned PL_version_info(int which) { return 90004; }"
        subprocess.run(
            ["cc", "-shared", "-fPIC", "-xc", "-", "-o", extension],
            input=source,
            text=True,
            check=True,
        )

    path = old_prolog["PATH"].split(os.pathsep)[0]
    result = run("doctor", env=with_janus(tmp_path, report_an_old_version) | {"PATH": path})
    assert result.returncode == 1
    assert "Janus loads SWI-Prolog 9.0.4" in result.stderr
    assert "Install SWI-Prolog 9.1.19 or later" in result.stderr


@pytest.fixture
def bundled(tmp_path):
    """The settings under which Janus holds Prolog's home, as in `make wheels`, and no swipl."""

    def add_home(extension):
        home = extension.with_name("swipl")
        home.mkdir()
        for part in locate().home.iterdir():
            if part.name != "bin":
                (home / part.name).symlink_to(part)

    return with_janus(tmp_path, add_home) | {"PATH": "/nowhere"}


def test_a_bundled_prolog_is_the_one_in_use(tmp_path, bundled):
    home = tmp_path / "janus_swi" / "swipl"
    report = run("doctor", env=bundled).stdout
    assert f"Prolog home  {home}\nProlog from  Janus's wheel\n" in report
    assert "swipl is on PATH" not in report
    goal = "system:current_prolog_flag(home, Home)"
    assert str(home) in run("query", BLOCKS / "model.pl", goal, env=bundled).stdout
    (scratch := tmp_path / "scratch").mkdir()
    goal += f", system:directory_files('{scratch}', _Files), length(_Files, N)."
    done = run("shell", BLOCKS / "model.pl", input=goal, env=bundled | {"TMPDIR": str(scratch)})
    assert (done.stdout, done.stderr) == (f"Home = '{home}', N = 2\n", "")  # only . and ..


@pytest.mark.parametrize("lost", ["boot.prc", "library"])
def test_a_damaged_bundle_is_mended_without_a_compiler(tmp_path, bundled, lost):
    (tmp_path / "janus_swi" / "swipl" / lost).unlink()
    result = run("doctor", env=bundled)
    assert result.returncode == 1
    assert "--find-links FOLDER janus-swi" in result.stderr
    assert "Install SWI-Prolog" not in result.stderr


def test_no_pattern_repeats_a_group_possessively():
    """Debian 12's Python 3.11.2 matches `(?:ab)*+` wrongly. Write `(?>(?:ab)*)`."""
    files = [*(ROOT / "pyndr").rglob("*.py"), *(ROOT / "sims").rglob("*.py")]
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+")
    assert [file for file in files if possessive.search(file.read_text())] == []


def test_the_wheel_has_all_that_it_needs(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
        names = set(wheel.namelist())
    assert {name.split("/")[0].split("-")[0] for name in names} == {"pyndr", "pyndr_sims"}
    for folder, installed in (
        ("pyndr", "pyndr"),
        ("prolog", "pyndr/prolog"),
        ("sims", "pyndr_sims"),
    ):
        files = [p for p in (ROOT / folder).rglob("*.*") if "__pycache__" not in p.parts]
        assert {f"{installed}/{p.relative_to(ROOT / folder)}" for p in files} <= names
    settings = {"env": {"PYTHONPATH": str(site)}, "cwd": tmp_path}
    assert f"Prolog library in {site}" in run("doctor", **settings).stdout
    assert (
        "Rule 1"
        in run("learn", "-", input=run("generate", "trucks", **settings).stdout, **settings).stdout
    )
