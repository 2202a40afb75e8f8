"""pyndr inside someone else's program, with its threads, signals and Prolog settings."""

import gc
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from textwrap import dedent

import pytest
from support import BLOCKS, run

import pyndr
from pyndr.engine.installation import locate
from pyndr.engine.janus import interruptible

MODEL = BLOCKS / "model.pl"
# Seconds of work if nothing stops it, so that a lost signal fails a test and does not hang it.
LONG = "between(1, 100000000, _), fail"


@pytest.fixture(scope="module")
def model():
    return pyndr.load_model(MODEL)


def on_a_thread(function, *args):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *args).result()


def script(text, **env):
    """For what depends on how Prolog first starts in a process."""
    prelude = f"import os, signal, sys, threading, pyndr\nMODEL = {str(MODEL)!r}\n"
    return subprocess.run(
        [sys.executable, "-c", prelude + dedent(text)],
        env=os.environ | env,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def test_another_thread_has_big_integers(model):
    assert on_a_thread(model.query, "X is msb(1 << 100000)") == [{"X": 100000}]


def test_another_thread_learns_from_many_examples(model):
    examples = list(pyndr.generate("slippery-gripper", 100)) * 100
    assert on_a_thread(pyndr.learn, examples) == pyndr.learn(examples)


def test_a_limit_stops_prolog_on_another_thread(model):
    def give_up():
        raise TimeoutError

    def limited():
        with interruptible(give_up):
            model.query(LONG)

    with pytest.raises(TimeoutError):
        on_a_thread(limited)


def test_ctrl_c_and_limits_work_when_another_thread_started_prolog():
    done = script("""
        from pyndr.engine.janus import interruptible
        first = threading.Thread(target=pyndr.load_model, args=[MODEL])
        first.start(), first.join()
        model = pyndr.load_model(MODEL)
        model.query("true")
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            model.query("repeat, fail")
        except KeyboardInterrupt:
            print("interrupted")
        with interruptible(lambda: sys.exit(7)):
            model.query("repeat, fail")
    """)
    assert (done.stdout, done.stderr, done.returncode) == ("interrupted\n", "", 7)


@contextmanager
def raising_soon(error):
    def handle(*_):
        raise error

    usual = signal.signal(signal.SIGVTALRM, handle)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)


@pytest.mark.parametrize("goal", [LONG, f"catch(({LONG}), _, true), repeat, fail"])
@pytest.mark.parametrize(
    "error",
    [SystemExit(), SystemExit(3), SystemExit("bye"), KeyboardInterrupt(), TimeoutError("late")],
    ids=repr,
)
def test_what_a_signal_handler_raises_comes_out_as_itself(model, error, goal, capfd):
    model.query("true")
    with pytest.raises(type(error)) as caught, raising_soon(error):
        model.query(goal)
    assert caught.value is error
    assert model.query("X = 1") == [{"X": 1}]
    assert capfd.readouterr() == ("", "")


def test_a_signal_at_any_moment_is_neither_lost_nor_fatal():
    """Each new model and goal is handed to Prolog, and the last ones are released."""
    done = script("""
        import dataclasses
        model = pyndr.load_model(MODEL)
        decide = lambda: pyndr.plan(dataclasses.replace(model), "on(a, b)", goal="on(a, b)")
        decide()
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for moment in range(1, 400):
            try:
                signal.setitimer(signal.ITIMER_REAL, moment * 1e-5)
                for _ in range(1000):
                    decide()
                print("lost")
            except KeyboardInterrupt:
                pass
    """)
    assert (done.stdout, done.stderr, done.returncode) == ("", "", 0)


def test_prolog_forgets_a_model_that_python_has_dropped(model):
    def held():
        return model.query("X = 1") and janus_swi.query_once(count)["N"]

    count = "aggregate_all(count, pyndr_held:held(_, _), N)"
    model.query("true")
    janus_swi = sys.modules["janus_swi"]
    gc.collect()
    before, other = held(), pyndr.load_model(MODEL)
    other.query("true")
    assert held() == before + 1
    del other
    assert held() == before


def test_the_users_prolog_settings_are_kept_out(tmp_path):
    settings = tmp_path / "swi-prolog"
    (settings / "lib").mkdir(parents=True)
    (settings / "init.pl").write_text(":- writeln(hello), set_prolog_flag(autoload, false).\n")
    (settings / "lib" / "lists.pl").write_text(":- module(lists, []).\n:- writeln(mine).\n")
    env = {"XDG_CONFIG_HOME": str(tmp_path)}
    done = run("predict", MODEL, BLOCKS / "worked-example.pl", "--json", env=env)
    assert (done.returncode, done.stderr) == (0, "")
    assert [json.loads(line)["rule"] for line in done.stdout.splitlines()][:1] == [2]
    done = run("shell", MODEL, input="sumlist([1, 2], X).", env=env)
    assert (done.stdout, done.stderr) == ("X = 3\n", "")


def test_starting_prolog_leaves_the_environment_alone():
    done = script(
        """
        pyndr.load_model(MODEL)
        os.system("echo $SWI_HOME_DIR")
        """,
        SWI_HOME_DIR="/elsewhere",
    )
    assert done.stdout == "/elsewhere\n"


def test_a_program_may_use_janus_itself():
    done = script(
        """
        import janus_swi
        janus_swi.query_once("assertz(mine(1))")
        print(pyndr.load_model(MODEL).query("X = 2"), janus_swi.query_once("mine(X)")["X"])
        """,
        SWI_HOME_DIR=str(locate().home),
    )
    assert (done.stdout, done.stderr) == ("[{'X': 2}] 1\n", "")


def test_pyswip_is_explained():
    done = script(
        """
        import pyswip
        try:
            pyndr.load_model(MODEL)
        except pyndr.PyndrError as error:
            print(error)
        print(list(pyswip.Prolog.query("X = 1")))
        """,
        SWI_HOME_DIR=str(locate().home),
        LIBSWIPL_PATH=str(locate().library),
    )
    assert done.stdout.startswith("pyswip has already started SWI-Prolog")
    assert "separate processes" in done.stdout
    assert (done.stdout.splitlines()[-1], done.stderr, done.returncode) == ("[{'X': 1}]", "", 0)


def test_blocks_on_several_threads_lose_nobodys_output():
    done = script("""
        threads = [threading.Thread(target=pyndr.generate, args=["blocks", 2]) for _ in range(3)]
        for thread in threads:
            thread.start()
        lines = 0
        while any(thread.is_alive() for thread in threads):
            os.write(1, b"out\\n"), os.write(2, b"err\\n")
            lines += 1
            threads[lines % 3].join(0.001)
        print(lines)
        print(lines, file=sys.stderr)
    """)
    lines = int(done.stdout.split()[-1])
    assert done.stdout == "out\n" * lines + f"{lines}\n"
    assert done.stderr == "err\n" * lines + f"{lines}\n"
