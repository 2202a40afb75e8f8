import subprocess

import pytest
from support import ROOT, run

import pyndr
from pyndr import PyndrError

FAMILY = ROOT / "examples" / "family"


@pytest.fixture
def files(tmp_path):
    def written(background, examples):
        (tmp_path / "bk.pl").write_text(background)
        (tmp_path / "exs.pl").write_text(examples)
        return tmp_path / "bk.pl", tmp_path / "exs.pl"

    return written


def labelled(name, positive, negative):
    signs = (("pos", positive), ("neg", negative))
    return "".join(f"{sign}({name}({args})).\n" for sign, listed in signs for args in listed)


def check_in_prolog(program, background, examples, folder):
    """Plain Prolog, given the printed program, proves just the positive examples."""
    (folder / "all.pl").write_text(f":- style_check(-discontiguous).\n{background}\n{examples}")
    (folder / "program.pl").write_text(program)
    goal = "forall(pos(G), G), forall(neg(G), \\+ G)"
    command = ["swipl", "--on-warning=status", "-g", goal, "-t", "halt", "all.pl", "program.pl"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, program + done.stderr


def test_the_command_prints_the_clauses():
    assert run("define", FAMILY / "bk.pl", FAMILY / "exs.pl").stdout == (
        "% Covers 7 of 7 positive examples and 0 of 8 negative ones.\n"
        "grandparent(X, Y) :- father_or_mother(X, Z), father_or_mother(Z, Y).\n\n"
        "father_or_mother(X, Y) :- father(X, Y).\n"
        "father_or_mother(X, Y) :- mother(X, Y).\n"
    )


CHAIN = "zero(0).\n" + "".join(f"next({n}, {n + 1}).\n" for n in range(30))
RINGS = "".join(f"edge({r}{n}, {r}{(n + 1) % 6}).\n" for r in "ab" for n in range(6))
OWNERS = "".join(f"person(p{n}).\n" for n in range(12))
OWNERS += "".join(f"owns(p{n}, c{n}x{k}).\n" for n in range(12) for k in range(n % 4))
PEOPLE = [f"p{n}" for n in range(12)]
GRANDPARENTS = [f"{x},{y}" for x in ("ann", "bob") for y in ("gus", "hal", "ivy")]
GRANDPARENTS += ["dee,kit", "ned,kit", "eve,jo", "cal,jo", "gus,lea", "fay,lea"]
TASKS = {
    "a closure of a composition": (
        CHAIN,
        labelled("even", range(0, 12, 2), range(1, 12, 2)),
        labelled("even", [28], [29]),
    ),
    "a closure through cycles": (
        RINGS,
        labelled(
            "path", ["a0,a1", "a1,a0", "a2,a4", "b0,b3", "b5,b3"], ["a0,b1", "b2,a2", "b0,a3"]
        ),
        labelled("path", ["a5,a2"], ["a5,b2"]),
    ),
    "a count": (OWNERS, labelled("rich", PEOPLE[3::4], PEOPLE[::2] + PEOPLE[1::4]), ""),
    "a negation": (
        OWNERS,
        labelled("poor", PEOPLE[::4], PEOPLE[1::2]),
        labelled("poor", [], ["p2"]),
    ),
    "one negative example": (
        (FAMILY / "bk.pl").read_text(),
        labelled("grandparent", GRANDPARENTS, ["dee,hal"]),
        labelled("grandparent", [], ["gus,ann", "ann,jo", "cal,gus", "eve,kit", "ann,ann"]),
    ),
    "rules in the background": (
        ":- discontiguous mother/2,\n  father/2.\nparent(X, Y) :- mother(X, Y) ; father(X, Y).\n"
        + (FAMILY / "bk.pl").read_text(),
        (FAMILY / "exs.pl").read_text(),
        labelled("grandparent", ["fay,lea"], ["fay,jo"]),
    ),
}


@pytest.mark.parametrize("task", TASKS)
def test_the_program_runs_in_plain_prolog(task, files, tmp_path):
    background, examples, unseen = TASKS[task]
    check_in_prolog(
        pyndr.define(*files(background, examples)), background, examples + unseen, tmp_path
    )


def test_examples_that_nothing_tells_apart(files):
    text = pyndr.define(*files("p(a). p(b). p(c).", labelled("q", "a", "bc")))
    assert text == "% Covers 0 of 1 positive examples and 0 of 2 negative ones.\nq(X) :- fail.\n"


@pytest.mark.parametrize(
    ("background", "examples", "message"),
    [
        (":- dynamic\n p/1.\n:- halt.", "", "bk.pl:3: directives are not allowed"),
        ("p(a).\np(X).", "", r"bk.pl:2: p\(X\) has a variable"),
        ("p(a).\np(a, b).", "", "bk.pl:2: p is used as a predicate of arity 2"),
        ("p([a]).", "", "bk.pl:1: an argument is a variable or a name"),
        ("", "", "bk.pl:1: the file has no facts"),
        ("p(a).", "pos(q(a)).\nq(b).", "exs.pl:2: expected an example"),
        ("p(a).", "pos(q(a)).\nneg(r(b)).", "exs.pl:2: .* not of the same relation"),
        ("p(a).", "pos(q(a)).\nneg(q(a)).", "exs.pl:2: .* both a positive and a negative"),
        ("p(a).", "pos(p(a)).", "exs.pl:1: p is in the background knowledge"),
        ("p(a).", "pos(q(a)).", "no negative example"),
    ],
)
def test_bad_files_are_refused(background, examples, message, files):
    with pytest.raises(PyndrError, match=message):
        pyndr.define(*files(background, examples))
