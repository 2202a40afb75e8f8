"""The cache of compiled Prolog changes no result, whatever state it is in."""

import os
import shutil
import subprocess

import pytest
from support import BLOCKS, PYNDR, ROOT, run

import pyndr

SHOW = ("show", BLOCKS / "model.pl")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    pyndr.load_model(SHOW[1])  # this process keeps the usual cache
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "the user's caché"))
    return tmp_path / "the user's caché"


def check_show(**options):
    done = run(*SHOW, **options)
    assert (done.stdout, done.stderr) == (f"{pyndr.load_model(SHOW[1])}\n", "")


def written(cache):
    return {file: file.stat().st_mtime_ns for file in cache.rglob("*.qlf")}


def test_code_is_compiled_once(cache):
    check_show()
    first = written(cache)
    check_show()
    assert written(cache) == first != {}


@pytest.mark.parametrize("pattern", ["*.qlf", "*.sum"])
def test_a_damaged_cache_is_mended(cache, pattern):
    check_show()
    for file in cache.rglob(pattern):
        content = file.read_bytes()
        file.write_bytes(content[: len(content) // 2].ljust(len(content), b"\xff"))
    check_show()
    mended = written(cache)
    check_show()
    assert written(cache) == mended


def test_processes_may_fill_it_together(cache):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    processes = [subprocess.Popen([PYNDR, *SHOW], **pipes) for _ in range(3)]
    assert {each.communicate()[0] for each in processes} == {f"{pyndr.load_model(SHOW[1])}\n"}
    check_show()


def test_a_cache_that_cannot_be_made_is_done_without(cache):
    cache.touch()
    check_show()


def test_a_locale_that_cannot_spell_the_folder_does_without(cache):
    check_show(env={"LC_ALL": "C"})


def test_a_write_that_fails_midway_does_no_harm(cache):
    from resource import RLIMIT_FSIZE, setrlimit

    check_show(preexec_fn=lambda: setrlimit(RLIMIT_FSIZE, (5000, 5000)))
    check_show()


def test_a_folder_that_others_can_write_is_not_used(cache):
    check_show()
    (folder,) = (cache / "pyndr").iterdir()
    shutil.rmtree(folder)
    folder.mkdir()
    folder.chmod(0o777)
    check_show()
    assert not written(cache)


def test_an_edit_takes_effect_and_a_mistake_is_reported_each_time(cache, tmp_path):
    for part in ("pyndr", "prolog"):
        shutil.copytree(ROOT / part, tmp_path / part)
    env = {"PYTHONPATH": os.fspath(tmp_path)}
    check_show(env=env)
    with (tmp_path / "prolog" / "numbers.pl").open("a") as file:
        file.write("broken(.\n")
    assert all("Syntax error" in run(*SHOW, env=env).stderr for _ in range(2))
