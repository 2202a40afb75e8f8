"""PPDDL worlds that are awkward to sample or to read."""

from collections import Counter
from random import Random

import pytest
from support import ROOT

import pyndr
from pyndr import PyndrError, PyndrWarning, State

COURIER = ROOT / "examples" / "pddl" / "domain.pddl"


@pytest.fixture
def world(write):
    def load(domain, problem=""):
        text = f"(define (domain d) {domain}) (define (problem p) (:domain d) {problem})"
        return pyndr.load_world(write(text))

    return load


def test_walks_do_not_sit_in_a_final_state(world):
    camp = world("""(:predicates (kindling) (fire))
        (:action gather :effect (probabilistic 0.7 (kindling)))
        (:action strike :effect (and (when (kindling) (probabilistic 0.9 (fire)))
                                     (when (not (kindling)) (probabilistic 0.3 (fire)))))""")
    starts = Counter(example.state for example in pyndr.generate(camp, 1000))
    assert list(starts.values()) == pytest.approx([250] * 4, abs=50)


def test_many_facts_that_accumulate_are_seen_false(world):
    fence = world(
        "(:predicates (white ?x)) (:action paint :parameters (?x) :effect (white ?x))",
        "(:objects a b c d e f g h i j k l)",
    )
    assert sum(e.state != e.next_state for e in pyndr.generate(fence, 400)) > 100


def test_a_problem_in_which_nothing_applies_says_why(world):
    kiosk = world("""(:predicates (fed)) (:functions (coins))
        (:action buy :precondition (> (coins) 0) :effect (fed))""")
    with pytest.warns(PyndrWarning, match=r"ever applicable.*\(coins\) has no value in :init"):
        pyndr.generate(kiosk, 5)


def test_the_effects_of_oneof_are_equally_likely(world):
    stall = world("""(:predicates (a) (b) (c))
        (:action draw :effect (oneof (a) (a) (and) (and (b) (oneof (c) (and)))))""")
    expected = {State("a"): 0.5, State(""): 0.25, State("b"): 0.125, State("b, c"): 0.125}
    assert dict(stall.law("", "draw")) == expected


def test_a_table_of_costs_is_paid_and_not_shown(world):
    tram = world(
        """(:predicates (seen ?s)) (:functions (total-cost) (fare ?s) (cash))
        (:action ride :parameters (?s) :precondition (> (cash) 0)
          :effect (and (seen?s) (increase (total-cost) (* (cash) (fare ?s)))))""",
        "(:objects zoo) (:init (= (total-cost) 0) (= (fare zoo) 2.5) (= (cash) 3))",
    )
    episode = tram.start(Random(0))
    assert episode.step("ride(zoo)") == State("seen(zoo), cash=3")
    assert episode.earned == -7.5


@pytest.mark.parametrize("objects", ["B - cup b - pot", "b - cup b - pot", "B b - cup"])
def test_an_object_declared_twice_brings_a_warning(world, objects):
    with pytest.warns(PyndrWarning, match="are one name in PDDL"):
        world("(:types cup pot) (:action wait)", f"(:objects {objects})")


@pytest.mark.parametrize(
    "step",
    [
        "(exists (?c) (and (joined ?c ?b) (flows ?a ?c)))",
        "(exists (?c) (and (flows ?c ?b) (flows ?a ?c)))",
        "(exists (?c) (and (joined ?c ?b) (forall (?d) (imply (= ?d ?c) (flows ?a ?d)))))",
    ],
)
def test_recursive_derived_predicates_reach_their_fixed_point(world, step):
    pipes = world(
        f"""(:predicates (joined ?a ?b) (open ?a) (flows ?a ?b) (wet))
        (:derived (flows ?a ?b) (and (open ?b) (or (joined ?a ?b) {step})))
        (:action test :parameters (?a ?b) :precondition (flows ?a ?b) :effect (wet))"""
    )
    line = [f"joined(v{n},v{n + 1})" for n in range(6)]
    state = State([*line, *(f"open(v{n})" for n in range(7) if n != 5)])
    wet = {
        (a, b)
        for a in range(7)
        for b in range(7)
        if state not in pipes.law(state, f"test(v{a},v{b})")
    }
    assert wet == {(a, b) for b in range(5) for a in range(b)} | {(5, 6)}


LAMP = """(define (domain lamp)
  (:predicates (lit) (plugged))
  (:action press
    :precondition (and (plugged) (not (lit)))
    :effect (lit))
  (:action unplug :effect (not (plugged))))
(define (problem one) (:domain lamp))
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("(not (lit)))", "(not (lit))", 4, "not closed before :effect on line 5"),
        ("(lit) (plugged))", "(lit) (plugged)", 2, "not closed before :action on line 3"),
        ("(plugged))))", "(plugged)))", 1, "not closed before define on line 7"),
        ("(not (lit)))", "(not (lit))))", 5, "too many is closed before :effect"),
    ],
)
def test_unbalanced_brackets_are_found_by_the_next_keyword(write, old, new, line, message):
    with pytest.raises(PyndrError, match=message) as caught:
        pyndr.load_world(write(LAMP.replace(old, new)))
    assert caught.value.line == line


@pytest.mark.parametrize("other", [COURIER, COURIER.with_name("town.pddl")])
def test_an_empty_file_is_the_one_blamed(write, other):
    empty = write("; nothing\n", "empty.pddl")
    for files in ([empty, other], [other, empty]):
        with pytest.raises(PyndrError) as caught:
            pyndr.load_world(*files)
        assert caught.value.source == str(empty)
