"""The traces of other action-model learners, and plans."""

import pytest
from support import run

import pyndr
from pyndr import Example, PyndrError, PyndrWarning

STEPS = [
    Example("shut(d), uses=0", "open(d)", "ajar(d), uses=1"),
    Example("ajar(d), uses=1", "close(d)", "shut(d), uses=1"),
]
SAM = """((:init (shut d) (= (uses ) 0.0))
(operator: (open d))
(:state (ajar d) (= (uses ) 1.0))
(operator: (close d))
(:state (shut d) (= (uses ) 1.0))
)"""
OFFLAM = """(observation
(:state (shut d) (not (ajar d)) (= (uses) 0))
(:action (open d))
(:state (ajar d) (not (shut d)) (= (uses) 1))
(:action (close d))
(:state (shut d) (not (ajar d)) (= (uses) 1))
)"""
PRADA = (
    "# t=0\nshut(d) uses()=0\nopen(d)\n\najar(d), -shut(d), uses()=1 \nclose(d)\nshut(d) uses()=1\n"
)
DOMAIN = """(define (domain doors) (:types door key)
  (:predicates (shut ?d - door) (ajar ?d - door)) (:functions (uses))
  (:action open :parameters (?d - door) :precondition (shut ?d)
    :effect (and (ajar ?d) (not (shut ?d)) (increase (uses) 1)))
  (:action close :parameters (?d - door) :precondition (ajar ?d)
    :effect (and (shut ?d) (not (ajar ?d)))))"""
PROBLEM = """(define (problem one) (:domain doors) (:objects d - door k - key)
  (:init (shut d) (= (uses) 0)) (:goal (shut d)))"""


@pytest.fixture
def file(tmp_path):
    def write(text, name="trace"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        SAM,
        SAM.replace(":init", ":state").upper(),
        SAM.replace(" d))\n(:state", " d))\n(:transition_status (success))\n(:state"),
        OFFLAM,
        PRADA,
        PRADA.replace("\nclose", "\najar(d) uses()=1\nclose"),
    ],
    ids=range(6),
)
def test_a_trace_is_read_alone_and_in_its_folder(file, text):
    path = file(text)
    assert pyndr.load_examples(path) == pyndr.load_examples(path.parent) == STEPS


def test_the_layout_of_a_prada_log_is_told_even_if_each_state_is_one_fact(file):
    examples = pyndr.load_examples(file("at(1 2)\ngo(1)\nat(1, 3)\n" * 3))
    assert examples == [Example("at(1,2)", "go(1)", "at(1,3)")] * 3


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (SAM.replace("operator: (close d)", "operators: (close d) (nop )"), 4, "joint action"),
        (OFFLAM.replace("(open d)", "(open d) (ring d)"), 3, "(open d), (ring d)"),
        (SAM.replace("(operator: (open d))", ""), 3, "take turns"),
        (PRADA.replace("close(d)", "close(d) ring(d)"), 6, "expected one action"),
        (PRADA.replace("-shut(d),", "shut"), 5, "cannot read"),
        ("(open d)\n(close d)\n", 1, "this is a plan, which has no states"),
        ("0: (open d) [1]\n", 1, "pyndr replay"),
    ],
    ids=range(7),
)
def test_a_mistake_is_named_with_its_line(file, text, line, cause):
    with pytest.raises(PyndrError) as raised:
        pyndr.load_examples(file(text))
    assert cause in raised.value.cause
    assert raised.value.line == line


def test_a_fact_that_a_trace_lists_neither_way_is_unknown(file):
    steps = pyndr.load_examples(file(OFFLAM.replace("(not (shut d))", "")))
    assert [step.state.facts for step in steps] == [step.state.facts for step in STEPS]
    assert {str(fact) for step in steps for fact in step.unknown} == {"shut(d)"}


def test_a_step_whose_action_was_not_observed_is_left_out(file):
    with pytest.warns(PyndrWarning, match="left out: 1 of 2"):
        assert pyndr.load_examples(file(OFFLAM.replace("(:action (open d))", ""))) == STEPS[1:]


@pytest.mark.parametrize(
    "plan",
    [
        "(open d)\n(close d)\n; cost = 2 (unit cost)\n",
        "0.000: (OPEN D) [1.000]\n1 : (CLOSE D )",
        "ff: found legal plan as follows\n\nstep    0: OPEN D\n        1: CLOSE D\n\ntime spent: 0",
    ],
)
def test_a_plan_is_replayed(file, plan):
    examples = pyndr.replay(file(PROBLEM, "p"), file(plan), file(DOMAIN, "d"))
    assert examples == STEPS
    assert examples[0].state.objects == {"d", "k"}


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("(open d)", r"step 2, open\(d\), does not meet the action's precondition"),
        ("(close k)", "does not meet the action's types"),
        ("(clsoe d)", "no action clsoe.*close"),
        ("(close e)", "no object e"),
        ("(close d d)", "wrong arity"),
        ("[(close d),(nop )]", "joint action"),
        ("close", "expected a step"),
    ],
)
def test_a_step_that_cannot_be_taken_is_named(file, step, cause):
    with pytest.raises(PyndrError, match=f"trace:2: .*{cause}"):
        pyndr.replay(file(PROBLEM, "p"), file(f"(open d)\n{step}"), file(DOMAIN, "d"))


def test_the_commands_replay(file, tmp_path):
    domain, problem = file(DOMAIN, "domain.pddl"), file(PROBLEM, "p.pddl")
    plan = file("(open d)\n(close d)")
    run("replay", problem, plan, plan, problem, plan, "-o", tmp_path / "out", check=True)
    assert pyndr.load_examples(tmp_path / "out") == STEPS * 3
    assert "and after it a plan" in run("replay", problem).stderr
    learned = run("learn", problem, plan, "--domain", domain).stdout
    assert learned.strip() == str(pyndr.learn(file(SAM, "sam"), domain=domain)).strip()
