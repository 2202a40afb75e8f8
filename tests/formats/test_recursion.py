"""A recursive definition means what it does in Prolog with tabling."""

import subprocess

import pytest
from support import step

import pyndr
from pyndr import PyndrError
from pyndr.formats.prolog_text import concept_text

FACTS = ["e(a,b)", "e(b,c)", "e(c,d)", "e(d,b)", "e(g,a)", "f(d,h)", "f(h,i)", "z(a)", "z(h)"]
BASE = "p(X, Y) :- e(X, Y).\n"


def model_with(text, write):
    return pyndr.learn([step(", ".join(FACTS), "go")], concepts=write(text))


@pytest.mark.parametrize(
    "text",
    [
        BASE + "p(X, Y) :- e(X, Z), p(Z, Y).",
        BASE + "p(X, Y) :- p(X, Z), e(Z, Y).",
        BASE + "p(X, Y) :- p(X, Z), p(Z, Y).",
        "p(X, Y) :- e(X, Z), p(Z, Y) ; e(X, Y).",
    ],
)
def test_the_textbook_forms_are_a_plain_closure(text, write):
    [concept] = model_with(text, write).concepts
    assert concept_text(concept) == "p(X, Y) :- closure(e, X, Y)."


@pytest.mark.parametrize(
    "text",
    [
        "p(X, X).\np(X, Y) :- e(X, Z), p(Z, Y).",
        "p(X, Y) :- e(Y, X).\np(X, Y) :- e(Z, X), p(Z, Y).",
        BASE + "p(X, Y) :- f(X, Y).\np(X, Y) :- e(X, Z), p(Z, Y).\np(X, Y) :- f(X, Z), p(Z, Y).",
        "p(X, Y) :- f(X, Y).\np(X, Y) :- e(X, Z), p(Z, Y).",
        BASE + "p(X, Y) :- p(X, Z), f(Z, Y).",
        BASE + "p(X, Y) :- e(X, Z), \\+ z(Z), p(Z, Y).",
        "q(X) :- z(X).\nq(X) :- e(Y, X), e(Z, Y), q(Z).\np(X, X) :- q(X).",
        "q(g).\nq(X) :- e(Y, X), q(Y).\np(X, X) :- q(X).",
    ],
)
def test_recursion_agrees_with_tabled_prolog(text, write, tmp_path):
    program = tmp_path / "tabled.pl"
    program.write_text(":- table p/2, q/1.\n" + ".\n".join([*FACTS, text]))
    objects = "L = [a,b,c,d,g,h,i], member(X, L), member(Y, L)"
    goal = f"forall(({objects}, p(X, Y)), format('~w~w ', [X, Y]))"
    expected = subprocess.check_output(["swipl", "-g", goal, "-t", "halt", program], text=True)
    answers = model_with(text, write).query("p(X, Y)", state=FACTS)
    assert sorted(answer["X"] + answer["Y"] for answer in answers) == expected.split() != []


@pytest.mark.parametrize(
    "text",
    [
        "p(X, Y) :- e(X, Z), p(Z, Y).",
        BASE + "p(X, Y) :- p(Y, X).",
        BASE + "p(X, Y) :- e(X, Z), \\+ p(Z, Y).",
        BASE + "p(X, Y) :- e(X, Z), p(Z, W), e(Y, W).",
        BASE + "p(X, Y) :- e(X, Z), f(X, Y), p(Z, Y).",
    ],
)
def test_other_recursion_is_refused(text, write):
    with pytest.raises(PyndrError, match="p is defined through itself"):
        model_with(text, write)
