"""The shell in a real terminal and on a pipe, and the library in plain swipl."""

import os
import re
import subprocess
from contextlib import contextmanager

import pexpect
import pytest
from support import BLOCKS, PYNDR, ROOT, plain_swipl, run

import pyndr

MODEL, EXAMPLES = BLOCKS / "model.pl", BLOCKS / "worked-example.pl"
STORED = ROOT / "tests" / "stored"
UP, LEFT, BACKSPACE = "\x1b[A", "\x1b[D", "\x7f"
_ESCAPE = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]")


@contextmanager
def terminal(home, *args):
    """Gives the shell at its first prompt. It has to end well at Ctrl-D."""
    places = dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"], str(home))
    env = os.environ | places | {"TERM": "xterm", "LC_ALL": "C.UTF-8"}
    child = pexpect.spawn(
        PYNDR, ["shell", *map(str, args)], env=env, encoding="utf-8", dimensions=(50, 200)
    )
    try:
        child.expect("to leave", timeout=60)
        child.banner = child.before
        reply(child)
        yield child
        child.sendeof()
        child.expect(pexpect.EOF)
    finally:
        child.close(force=True)
    assert child.exitstatus == 0


def reply(child, keys=""):
    child.send(keys)
    child.expect_exact("?- ")
    return _ESCAPE.sub("", child.before)


def test_the_top_level_edits_lines_and_survives_mistakes(tmp_path, write):
    odd = write("transition([table-top(a)], pickup(a)).")
    with terminal(tmp_path, MODEL, EXAMPLES, odd) as child:
        assert "false." in reply(child, "table-top(X), true.\r")
        assert "N = 2." in reply(child, "height(b0) = N.\r")
        assert "N = 1." in reply(child, f"{UP}{LEFT * 6}{BACKSPACE}1\r")
        child.send("on(X, Y).\r")
        child.expect("b1")
        assert "Y = t." in reply(child, ";")
        assert "table(t), on(b0, b1), on(b1, t)]" in reply(child, "state(S).\r")
        for keys in ("claer(X).\r", f"{UP}\r", f"{UP}\r"):
            said = reply(child, keys)
            assert "ERROR: unknown predicate claer/1" in said
            assert said.count("\n") == 2  # the query and the error

        assert "achieves(Action, Goal, P)" in reply(child, "help.\r")
        assert "closure0(on, X, Y)." in reply(child, "listing(topstack).\r")
        reply(child, "assertz(on(h, b0)).\r")
        assert "Y = h." in reply(child, "topstack(Y, b1).\r")
        assert "did you mean b0?" in reply(child, "once(outcome(pickup(b00), _, _)).\r")

        child.send("write(begun), write(now), nl, repeat, fail.\r")
        child.expect("begunnow")
        child.sendintr()
        child.expect("Action")
        reply(child, "a")

        reply(child, "use_state([halt, on(7, würfel)]).\r")
        assert "true." in reply(child, "halt.\r")
        assert "X = würfel." in reply(child, "on(7, X).\r")


CLASHING = """pyndr_model(1).
rule('GO'(X), [Y: [covers(X, Y, Y)]], [why(X), holds(Y)], [1.0: [halt]]).
"""


@pytest.mark.parametrize("case", ["examples", "no state", "stored", "wider", "clashing", "empty"])
def test_each_query_of_the_banner_has_an_answer(tmp_path, write, case):
    args, least = {
        "examples": ((MODEL, EXAMPLES), 7),
        "no state": ((MODEL,), 7),
        "stored": ((STORED / "model-1.pl", STORED / "examples-1.jsonl"), 5),
        "wider": ((STORED / "model-2.pl",), 6),
        "clashing": ((write(CLASHING, "clashing.pl"),), 7),
        "empty": ((write("pyndr_model(1).", "empty.pl"),), 1),
    }[case]
    with terminal(tmp_path, *args) as child:
        queries = re.findall(r"\?- (.*)\. +%", child.banner)
        assert len(queries) >= least
        for query in queries:
            assert "Worked = 42" in reply(child, f"once(({query})), Worked is 6 * 7.\r")


def test_a_pipe_gets_every_answer_and_a_status():
    queries = "on(X, _).\nclaer(X).\non(.\n?- system:length([a], N).\nclear(b1).\n"
    done = run("shell", MODEL, EXAMPLES, input=queries)
    assert done.stdout == "X = b0\nX = b1\nN = 1\nfalse\n"
    assert [line[:20] for line in done.stderr.splitlines()] == [
        "error: unknown predi",
        "error: Syntax error:",
    ]
    assert done.returncode == 1


def test_the_shell_takes_any_format_whatever_swipl_is_on_the_path(tmp_path, write):
    write("#!/bin/sh\nexit 3\n", "swipl").chmod(0o755)
    files = [
        write('{"state": ["on(BLOCK-A,würfel)"], "action": "pickup(007)"}', "a.jsonl"),
        write("(:trajectory (:state (on a t)) (:action (pickup a)) (:state))", "b_traj"),
    ]
    env = {"PATH": str(tmp_path), "SWI_HOME_DIR": str(tmp_path), "LC_ALL": "C"}
    done = run("shell", MODEL, *files, env=env, input="example(N, S, A, T). on(X, würfel).")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [
        "N = 1, S = [on('BLOCK-A', würfel), objects(['007'])], A = pickup('007'), T = none",
        "N = 2, S = [on(a, t)], A = pickup(a), T = [objects([a, t])]",
        "X = 'BLOCK-A'",
    ]


def swipl(queries):
    return subprocess.run(
        [plain_swipl(), "-q", "-f", "none", ROOT / "prolog" / "pyndr.pl"],
        input=queries,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"LC_ALL": "C.UTF-8"},
        timeout=120,
    )


def test_plain_swipl_answers_at_its_top_level():
    done = swipl(f"load_model('{MODEL}'), use_state([on(b,a)]), clear(X).\ntopstack(Y, a).\n")
    assert (done.stdout.split(), done.stderr) == (["X", "=", "b.", "Y", "=", "b."], "")


def test_plain_swipl_runs_nothing_from_a_file(tmp_path, write):
    mark = tmp_path / "ran"
    goal = f"open('{mark}', write, _)"
    files = [
        ("load_model", write(f"pyndr_model(1).\n:- {goal}.", "a.pl")),
        ("load_model", write(f"pyndr_model(1).\npredicate(p, 0).\nq :- {goal}.", "b.pl")),
        ("load_examples", write(f"transition([], a, []).\n\n\n:- {goal}.", "c.pl")),
    ]
    done = swipl(
        "".join(f"catch({load}('{f}'), _E, print_message(error, _E)).\n" for load, f in files)
    )
    assert re.findall(r"(\w\.pl:\d)", done.stderr) == ["a.pl:2", "b.pl:3", "c.pl:4"]
    assert not mark.exists()


ODD = """% A comment with transition([], a, []). in it
transition( [ On(BLOCK-A , 007), 'it''s'("a b"), wet(), n=-3, v(1a)='2' ], /* here too */
            go(x), _, [h, 'i j']).
transition([c(ü)=dark-red], stop).
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_plain_swipl_reads_examples_as_python_does(write, encoding):
    files = [write(ODD.replace("\n", "\r\n").encode(encoding)), STORED / "examples-1.pl"]
    goal = "forall(example(_N, _S, _A, _T), (writeq(e(_N, _S, _A, _T)), nl))"
    done = swipl(f"load_examples({[str(file) for file in files]}), {goal}.\n")
    (answer,) = pyndr.load_model(MODEL).query(
        f"with_output_to(string(Text), {goal})", None, pyndr.load_examples(*files)
    )
    assert answer["Text"].count("\n") == 6
    assert done.stdout.startswith(answer["Text"])
