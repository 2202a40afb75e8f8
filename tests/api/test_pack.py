"""The library as a pack of SWI-Prolog, and a model that is consulted."""

import os
import shutil
import subprocess

import pytest
from support import BLOCKS, ROOT, plain_swipl

import pyndr

WIDER = ROOT / "tests" / "stored" / "model-2.pl"


def swipl(home, *args, queries=""):
    places = dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"], str(home))
    return subprocess.run(
        [plain_swipl(), "-q", *args],
        input="".join(f"{query}.\n" for query in queries),
        cwd=home,
        env=os.environ | places,
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Of a user who has installed the pack, from a clone that is now gone."""
    clone, home = tmp_path_factory.mktemp("clone"), tmp_path_factory.mktemp("home")
    shutil.copytree(ROOT / "prolog", clone / "prolog")
    for name in ("pack.pl", "Makefile"):
        shutil.copy(ROOT / name, clone)
    offline = "use_module(library(prolog_pack)), set_setting(prolog_pack:server, '')"
    install = f"pack_install('{clone.as_uri()}', [interactive(false), register(false)])"
    assert swipl(home, "-g", f"{offline}, {install}, halt(0)").returncode == 0
    shutil.rmtree(clone)
    return home


def test_the_pack_has_the_version_of_the_package():
    assert f"version('{pyndr.__version__}')." in (ROOT / "pack.pl").read_text()


def test_the_library_consults_a_model_and_plans(home):
    queries = [
        "use_module(library(pyndr))",
        f"consult('{BLOCKS / 'model.pl'}')",
        "use_state([on(a, t), blok(a)])",
        "assertz(block(a))",
        "once(plan(inhand(a), A, P))",
        "probability([pickup(aa)], inhand(a), Q)",
        "help(plan)",
    ]
    done = swipl(home, queries=queries)
    for answer in ("A = [pickup(a)],\nP = 0.8.", "Q = 0.0.", "The list Actions reaches Goal"):
        assert answer in done.stdout
    assert [line.split("; ")[1] for line in done.stderr.splitlines()] == [
        "did you mean block?",
        "did you mean a?",
    ]


def test_swipl_loads_a_saved_model_or_says_what_to_do(home, tmp_path):
    saved = tmp_path / "model.pl"
    pyndr.load_model(WIDER).save(saved)
    done = swipl(home, saved, queries=["use_state([up(a)])", "probability([wait], up(a), P)"])
    assert (done.stdout.split(), done.stderr) == (["true.", "P", "=", "0.9."], "")
    done = swipl(tmp_path, saved)
    assert ("run `pyndr shell FILE`" in done.stdout, done.stderr) == (True, "")


def test_a_model_of_version_1_names_the_library_which_takes_it_over(home, tmp_path):
    saved = tmp_path / "model.pl"
    pyndr.load_model(BLOCKS / "model.pl").save(saved)
    queries = ["use_module(library(pyndr))", "use_state([on(b, a)])", "height(b) = H"]
    done = swipl(home, saved, queries=[*queries, "once(rule(N, puton(_), _, _, _))"])
    assert done.stderr.endswith("use_module_library_pyndr]\n")
    assert done.stdout.split()[-6:] == ["H", "=", "1.", "N", "=", "2."]


def test_the_clauses_for_swipl_are_never_run_as_data(home, write):
    body = "open(ran, write, _)"
    path = write(
        f"pyndr_model(2).\nterm_expansion(swipl_stops_here, end_of_file) :- {body}.\n"
        "swipl_stops_here.\n",
        "model.pl",
    )
    assert pyndr.load_model(path).concepts == ()
    done = swipl(home, queries=["use_module(library(pyndr))", f"consult('{path}')"])
    assert (done.stderr, (home / "ran").exists()) == ("", False)
