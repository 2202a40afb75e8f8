import gzip
import json
import pickle

import pytest
from support import AMLGYM, run

import pyndr
from pyndr import Example, PyndrError, PyndrWarning

TRAJECTORY = """(:trajectory
(:state (at t1 kitchen) (ready s1) (ready s2))
(:action (put s1 t1))
(:state (at t1 kitchen) (ready s2) (on s1 t1))
(:action (move t1 kitchen hall))
(:state (at t1 hall) (ready s2) (on s1 t1))
)"""
EXAMPLES = [
    Example(
        "at(t1,kitchen), ready(s1), ready(s2)", "put(s1,t1)", "at(t1,kitchen), ready(s2), on(s1,t1)"
    ),
    Example(
        "at(t1,kitchen), ready(s2), on(s1,t1)",
        "move(t1,kitchen,hall)",
        "at(t1,hall), ready(s2), on(s1,t1)",
    ),
]
DOMAIN = """(define (domain snack)
(:types tray snack - thing place)
(:constants kitchen - place)
(:predicates (at ?x - thing ?p - place) (ready ?s - snack) (on ?s - snack ?t - (either tray place)))
(:action put :parameters (?s - snack ?t - tray) :precondition (never read) :effect (nor this))
(:action move :parameters (?t - tray ?from ?to - place)))"""


@pytest.mark.parametrize(
    "content",
    [
        TRAJECTORY,
        TRAJECTORY.upper(),
        f"; A comment\n{TRAJECTORY.upper()}",
        TRAJECTORY.replace("(on s1 t1))\n)", "(ON S1 T1))\n)").replace(":state", ":State"),
        TRAJECTORY.replace("\n", " ; (note\r\n\r\n").replace("(", "(  "),
        TRAJECTORY.replace("\n", ""),
        TRAJECTORY.replace("(:state (at t1 hall)", "(:state (= (total-cost) 2.5) (at t1 hall)"),
        TRAJECTORY.encode("utf-16"),
        TRAJECTORY.encode("utf-8-sig"),
        f"; Küche\n{TRAJECTORY}".encode("cp1252"),
        gzip.compress(TRAJECTORY.encode(), mtime=0),
    ],
)
def test_every_spelling_gives_the_same_examples(write, content):
    assert pyndr.load_examples(write(content)) == EXAMPLES


def test_every_step_has_all_of_its_trajectorys_objects_and_no_others(write):
    other = "(:trajectory (:objects z - place) (:state) (:action (put x y)) (:state))"
    examples = pyndr.load_examples(write(TRAJECTORY + other))
    first = {"t1", "s1", "s2", "kitchen", "hall"}
    copies = pickle.loads(pickle.dumps(examples))
    assert copies == examples
    assert all(example.from_trajectory for example in copies)
    assert [example.state.objects for example in examples] == [first, first, {"x", "y", "z"}]


def test_names_and_functions_keep_their_spelling(write):
    text = "(:trajectory (:state (not-flattire) (= (fuel 7) 3.0)) (:action (go BLOCK-A würfel)))"
    assert pyndr.load_examples(write(text)) == [
        Example("not-flattire, fuel(7)=3", "go(BLOCK-A,würfel)")
    ]


def test_a_folder_gives_its_examples_in_order_and_nothing_else(write, tmp_path):
    for number in (10, 2):
        write(TRAJECTORY.replace("s2", f"s{number}"), f"{number}_run")
    write(DOMAIN, "domain.pddl")
    write("# Notes", "README.md")
    write("pyndr_model(1).", "model.pl")
    write(b"\x89PNG\x00\xff", "picture.png")
    write(TRAJECTORY, ".hidden")
    examples = pyndr.load_examples(tmp_path)
    assert ["s2" in example.state.objects for example in examples] == [True, True, False, False]
    write("damaged", "3_traj")
    with pytest.raises(PyndrError, match="3_traj:1: "):
        pyndr.load_examples(tmp_path)


def test_a_folder_without_examples(tmp_path):
    with pytest.raises(PyndrError, match="no files of examples"):
        pyndr.load_examples(tmp_path)


def test_a_trajectory_without_an_action_does_not_spoil_the_others(write):
    with pytest.warns(PyndrWarning, match=":1: this trajectory has no action"):
        assert (
            pyndr.load_examples(write("(:trajectory (:state))", "a"), write(TRAJECTORY)) == EXAMPLES
        )


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("(:action (put s1 t1))", "", 4, "states and actions take turns"),
        ("(put s1 t1)", "put s1 t1", 3, "expected the form (:action (pickup a))"),
        ("(at t1 hall)", "(at t1)", 6, "at has two arities"),
        ("(at t1 hall)", "(at ?t hall)", 6, "has a variable"),
        ("(at t1 hall)", "(at (t1) hall)", 6, "expected the form (on a b)"),
        ("(at t1 hall)", "wet", 6, "expected a fact"),
        ("(at t1 hall)", "(= (fuel) inf)", 6, "not a finite number"),
        ("(at t1 hall)", "(= (fuel) 1) (= (fuel) 2)", 6, "two values"),
        ("(at t1 hall)", "(not (ready s2))", 6, "as true and as false"),
        (TRAJECTORY, DOMAIN, 1, "give a domain with --domain"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_is_named_with_its_line(write, old, new, line, cause):
    path = write(TRAJECTORY.replace(old, new))
    with pytest.raises(PyndrError) as caught:
        pyndr.load_examples(path)
    assert str(caught.value).startswith(f"{path}:{line}: ")
    assert cause in str(caught.value)


def test_a_domain_gives_constants_and_is_kept_with_the_model(write, tmp_path):
    model = pyndr.learn(pyndr.load_examples(write(TRAJECTORY)), domain=write(DOMAIN, "d.pddl"))
    assert model.predict("at(t9,kitchen), ready(s9)", "put(s9,t9)").outcomes[0].add == (
        "on(s9,t9)",
    )
    assert model.predict("at(t9,hall), ready(s9)", "put(s9,t9)").rule is None
    assert model.predict("at(t9,KITCHEN), Ready(s9), tray(t9)", "PUT(s9,t9)").rule
    assert [p.types for p in model.domain.predicates["on"]] == [("snack",), ("tray", "place")]
    model.save(tmp_path / "model.pl")
    loaded = pyndr.load_model(tmp_path / "model.pl")
    assert loaded == model == pickle.loads(pickle.dumps(model))
    assert list(loaded.domain.actions) == ["put", "move"]
    assert hash(loaded) == hash(model)


def test_a_trajectory_in_another_case_than_the_model_is_predicted(write):
    model = pyndr.learn(pyndr.load_examples(write(TRAJECTORY)))
    assert model.evaluate(pyndr.load_examples(write(TRAJECTORY.title()))).log_likelihood == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(move t1", "(mvoe t1", ":5: the domain snack has no action mvoe; did you mean move?"),
        ("(at t1 hall)", "(wet)", ":5: the domain snack has no predicate wet"),
        ("(put s1 t1)", "(put s1)", ":3: put(s1) has the wrong arity"),
        ("(put s1 t1)", "(put t1 s1)", ":3: on(s1,t1) needs s1 to be of type snack"),
        ("(put s1 t1)", "(put s1 kitchen)", "does not agree with the domain's constants"),
    ],
)
def test_examples_that_disagree_with_the_domain(write, old, new, message):
    examples = pyndr.load_examples(write(TRAJECTORY.replace(old, new)))
    with pytest.raises(PyndrError) as caught:
        pyndr.learn(examples, domain=write(DOMAIN, "d.pddl"))
    assert message in str(caught.value)


def test_caution_is_the_default_for_trajectories_and_the_command_says_so(tmp_path):
    learned = run("learn", "-", "-o", tmp_path / "model.pl", input=TRAJECTORY)
    assert "--no-cautious" in learned.stderr
    question = {"state": ["at(t,hall)"], "action": "put(s,t)", "next_state": ["at(t,hall)"]}
    answer = run("predict", tmp_path / "model.pl", "-", "--json", input=json.dumps(question))
    assert json.loads(answer.stdout)["probability"] == 1


def test_caution_can_be_turned_off(write):
    examples = pyndr.load_examples(write(TRAJECTORY))
    assert pyndr.learn(examples, cautious=False) == pyndr.learn(EXAMPLES)
    assert pyndr.learn(examples) == pyndr.learn(EXAMPLES, cautious=True) != pyndr.learn(EXAMPLES)


@pytest.mark.skipif(not AMLGYM.is_dir(), reason="needs the AMLGym trajectories")
def test_depots_is_learned_from_nine_trajectories():
    *training, last = sorted((AMLGYM / "depots").glob("*_traj"))
    model = pyndr.learn(pyndr.load_examples(*training), domain=AMLGYM / "depots" / "domain.pddl")
    steps = pyndr.load_examples(last)
    assert model.evaluate(steps).log_likelihood == 0
    # In this domain no action but a drive on the spot applies twice running.
    again = [Example(e.next_state, e.action) for e in steps if e.next_state != e.state]
    assert {prediction.rule for prediction in model.predict_all(again)} == {None}
