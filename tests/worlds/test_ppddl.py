"""PPDDL worlds, against distributions worked out by hand and against plado."""

import gzip
import json
import pickle
import re
from collections import Counter
from random import Random

import pytest
from plado_oracle import Plado
from support import IPPC, ROOT, run

import pyndr
from pyndr import PyndrError, PyndrWarning, State
from pyndr.logic.facts import Action
from pyndr.worlds.protocols import KnownWorld, LiveWorld

TOWN = ROOT / "examples" / "pddl" / "town.pddl"
COURIER = TOWN.with_name("domain.pddl")

# The spellings are those that the competitions' files have.
LAB = """
(define (domain Lab)
  (:requirements :adl :mdp)
  (:types lamp fan - device room)
  (:constants Hall - room)
  (:predicates (on ?d - device) (in ?d - device ?r -room) (door ?a ?b - room) (Fuse) (smoke)
               (linked ?a ?b - room) (room ?r - room))
  (:functions (load ?r - room) - number)
  (:derived (linked ?a ?b - room)
    (or (door ?a ?b) (exists (?c - room) (and (door ?a ?c) (linked ?c ?b)))))
  (:action Switch :parameters (?D - (either lamp fan))
    :precondition (and fuse (imply (in ?d HALL) (not smoke)) (not (on ?d)))
    :effect (and (decrease reward 2)
                 (probabilistic 1/2 (and (on ?d) (probabilistic .2 smoke 0.3 (not (FUSE))))
                                1/4 (increase (reward) 0.5))))07
  (:action surge
    :effect (forall (?l - lamp) (when (on ?l) (probabilistic 0.1 (not (on ?l))))))
  (:action flicker :parameters (?a ?b - lamp) :precondition ()
    :effect (and (on ?a) (not (on ?b)) (when (on ?a) smoke)))
  (:action vent :parameters (?r - room)
    :precondition (and (linked ?r hall) (< (load ?r) 3)
                       (forall (?f - fan) (or (on ?f) (not (in ?f ?r)))))
    :effect (and (not (smoke)) (forall (?d - device) (when (in ?d ?r) (increase (load ?r) 1))))))
(define (problem small) (:domain lab)
  (:objects l1 L2 - lamp f1 - fan attic loft - room)
  (:init (fuse) (in l1 hall) (in l2 attic) (in f1 attic) (door attic loft) (door loft hall)
         (= (load attic) 0) (= (load loft) 3) (probabilistic 0.25 (smoke)))
  (:goal (on l1)) (:goal-reward 10) (:metric maximize (reward)))
"""
CALM = "Fuse, in(l1,Hall), in(L2,attic), in(f1,attic), door(attic,loft), door(loft,Hall)"


@pytest.fixture
def lab(write):
    return pyndr.load_world(write(LAB, "lab.pddl"))


def changes(world, state, action):
    state = State(state)
    law = world.law(state, action)
    return {" ".join(sorted(map(str, state.facts ^ s.facts))): p for s, p in law.items()}


@pytest.mark.parametrize(
    ("more", "action", "expected"),
    [
        ("", "Switch(l1)", {"": 0.5, "on(l1)": 0.25, "on(l1) smoke": 0.1, "Fuse on(l1)": 0.15}),
        ("smoke", "Switch(l1)", {"": 1}),
        ("smoke", "Switch(f1)", {"": 0.5, "on(f1)": 0.35, "Fuse on(f1)": 0.15}),
        ("", "Switch(attic)", {"": 1}),
        (
            "on(l1), on(L2), on(f1)",
            "surge",
            {"": 0.81, "on(l1)": 0.09, "on(L2)": 0.09, "on(L2) on(l1)": 0.01},
        ),
        ("", "flicker(l1,l1)", {"on(l1)": 1}),
        ("on(l1)", "flicker(l1,l1)", {"smoke": 1}),
        ("on(f1), load(attic)=2", "vent(attic)", {"load(attic)=2 load(attic)=4": 1}),
        ("on(f1), load(attic)=3", "vent(attic)", {"": 1}),
        ("load(attic)=2", "vent(attic)", {"": 1}),
        ("smoke, load(Hall)=0", "vent(Hall)", {"": 1}),
        ("smoke", "vent(loft)", {"": 1}),
        ("lamp(new), on(new)", "surge", {"": 0.9, "on(new)": 0.1}),
        ("", "flicker(new,l1)", {"on(new)": 1}),
        ("type-room(new)", "flicker(new,l1)", {"": 1}),
    ],
)
def test_the_law(lab, more, action, expected):
    assert changes(lab, f"{CALM}, {more}", action) == pytest.approx(expected)


def test_states_show_types_in_the_declared_spelling_and_hide_what_is_derived(lab):
    assert isinstance(lab, LiveWorld)
    assert isinstance(lab, KnownWorld)
    starts = Counter(lab.start(Random(seed)).state for seed in range(400))
    types = "lamp(l1), lamp(L2), fan(f1), device(l1), device(L2), device(f1)"
    rooms = "type-room(Hall), type-room(attic), type-room(loft)"
    calm = State(f"{CALM}, {types}, {rooms}, load(attic)=0, load(loft)=3")
    assert set(starts) == {calm, calm.changed(["smoke"])}
    assert starts[calm] == pytest.approx(300, abs=30)


def test_episodes_follow_the_law_and_count_rewards(lab):
    seen = Counter()
    for seed in range(1500):
        episode = lab.start(Random(seed))
        if "smoke" not in (start := episode.state):
            assert episode.step(None) == start
            after = episode.step(Action("Switch", ("l1",)))
            seen[" ".join(sorted(map(str, start.facts ^ after.facts))), episode.earned] += 1
    shares = {key: count / seen.total() for key, count in seen.items()}
    expected = {("", -2): 0.25, ("", -1.5): 0.25, ("on(l1)", 8): 0.25}
    expected |= {("on(l1) smoke", 8): 0.1, ("Fuse on(l1)", 8): 0.15}
    assert shares == pytest.approx(expected, abs=0.04)


def test_an_episodes_actions_are_pruned_by_types_alone(lab):
    actions = lab.start(Random(0)).actions
    assert Counter(a.name for a in actions) == {"Switch": 3, "surge": 1, "flicker": 4, "vent": 3}
    assert [actions[at] for at in range(-len(actions), 0)] == list(actions) == actions[:]
    assert Action("vent", ("loft",)) in actions
    assert Action("vent", ("l1",)) not in actions


def test_a_law_too_large_to_list_can_be_looked_up(lab):
    state = State([f"{name}(n{n})" for n in range(200) for name in ("lamp", "on")])
    law = lab.law(state, "surge")
    assert law[state.changed(delete=["on(n1)", "on(n7)"])] == pytest.approx(0.01 * 0.9**198)
    assert state.changed(["smoke"]) not in law


GOALS = [
    ("(forall (?l - lamp) (on ?l))", lambda s: "on(l1)" in s and "on(L2)" in s),
    ("(or smoke (not (fuse)))", lambda s: "smoke" in s or "Fuse" not in s),
    ("(exists (?x) (and (not (on ?x)) (= l1 ?x)))", lambda s: "on(l1)" not in s),
    (
        "(exists (?d - (either fan lamp)) (and (on ?d) (not (in ?d attic))))",
        lambda s: "on(l1)" in s,
    ),
    ("(and (and) (not (= l1 l2)) (= (load attic) 2))", lambda s: "load(attic)=2" in s),
]


@pytest.mark.parametrize(("goal", "truth"), GOALS)
def test_the_goal_is_concept_text(write, model_of, goal, truth):
    world = pyndr.load_world(write(LAB.replace("(:goal (on l1))", f"(:goal {goal})")))
    model = model_of(f"won :- {world.goal}.\nrule(test, [], [won], [1.0: []]).")
    states = {example.state for example in pyndr.generate(world, 80)}
    assert {truth(state) for state in states} == {True, False}
    for state in states:
        assert (model.predict(state, "test").rule == 1) == truth(state)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(when (on ?a) smoke)", "(when (oneof (on ?a) smoke) smoke)", "oneof is not supported"),
        ("(when (on ?a) smoke)", "(oneof)", "oneof needs an effect"),
        ("(:action surge", "(:durative-action surge", ":durative-action is not supported"),
        ("(:action surge", "(:action surge :observe (smoke)", ":observe is not supported"),
        ("(:goal (on l1))", "(:goal (preference p (on l1)))", "preference is not supported"),
        ("(:init (fuse)", "(:init (at 10 (fuse))", "at is not supported"),
        ("(= (load loft) 3)", "(= (load loft) NaN)", "'NaN' is not a finite number"),
        ("(< (load ?r) 3)", "(< (load ?r) -inf)", "'-inf' is not a finite number"),
        ("(= (load loft) 3)", "(= (load loft) 1e999)", "not a finite number"),
        ("(< (load ?r) 3)", "(< (reward) 3)", "reading the value of reward"),
        ("(load ?r - room) - number", "(load ?r) - room", "values of type room"),
        (".2 smoke", ".8 smoke", "sum to 1.1"),
        (".2 smoke", "1/0 smoke", "expected a number"),
        ("(not smoke)", "(not smok)", "the predicate smok is not declared"),
        ("(in ?d HALL)", "(in ?e HALL)", r"the variable \?e is not declared"),
        ("(in l1 hall)", "(in l3 hall)", "the object l3 is not declared"),
        ("(in l1 hall)", "(in l1)", "in is declared with arity 2"),
        ("f1 - fan", "f1 - fun", "the type fun is not declared"),
        (
            "(:derived (linked ?a ?b - room)",
            "(:derived (fuse) (not (fuse))) (:derived (linked ?a ?b)",
            "own negation",
        ),
        ("(:goal (on l1))", "(:goal " + "(not " * 200, "nested over 100 deep"),
        ("(reward)))\n", "(reward))))\n", "closes nothing"),
    ],
)
def test_refusals_name_the_cause_and_the_line(write, old, new, message):
    path = write(LAB.replace(old, new))
    with pytest.raises(PyndrError, match=message) as caught:
        pyndr.load_world(path)
    assert caught.value.source == str(path)
    assert caught.value.line == LAB[: LAB.index(old)].count("\n") + 1


def test_a_derived_predicate_in_a_goal_has_new_variables_at_each_use(write, model_of):
    text = """
    (define (domain d) (:predicates (on ?x ?y) (covered ?x))
      (:derived (covered ?x) (exists (?y) (and (on ?y ?x) (not (= ?y ?x)))))
      (:action wait))
    (define (problem p) (:domain d) (:objects a b c) (:goal (and (covered a) (covered b))))
    """
    model = model_of(
        f"won :- {pyndr.load_world(write(text)).goal}.\nrule(t, [], [won], [1.0: []])."
    )
    assert model.predict("on(b,a), on(c,b)", "t").rule == 1
    assert model.predict("on(b,a), on(b,b)", "t").rule is None


def test_mutated_files_give_only_pyndrs_errors(write):
    rng, tokens = Random(0), re.findall(r"[()]|[^\s()]+", LAB.replace("(:domain lab)", ""))
    results = Counter()
    for _ in range(200):
        mutant, at = list(tokens), rng.randrange(len(tokens))
        if tokens[at] in "()":
            mutant.insert(at, rng.choice(["()", "(x)", "(and)", "x", "-"]))
        else:
            mutant[at] = rng.choice(["", "()", rng.choice(tokens).strip("()")])
        try:
            world = pyndr.load_world(write(" ".join(mutant)))
            episode = world.start(rng)
            for action in episode.actions:
                law = world.law(episode.state, action)
                assert episode.step(action) in law
            results["read"] += bool(world.goal)
        except PyndrError:
            results["refused"] += 1
    assert min(results["read"], results["refused"]) > 10


def test_the_domain_is_inside_beside_or_given(write, tmp_path):
    expected = pyndr.generate(TOWN, 20)
    problem, domain = TOWN.read_text(), COURIER.read_text()
    alone = write(problem, "p.pddl")
    with pytest.raises(PyndrError, match="give --domain"):
        pyndr.load_world(alone)
    windows = gzip.compress(domain.replace("\n", "\r\n").encode("utf-16"))
    for files in ([write(domain + problem)], [alone, write(windows, "d.gz")], [COURIER, alone]):
        assert pyndr.generate(pyndr.load_world(*files), 20) == expected
    write(domain.replace("domain courier", "domain other"), "domain.pddl")
    with pytest.warns(PyndrWarning, match="the problem is for courier"):
        pyndr.load_world(alone)
    with pytest.raises(PyndrError, match="needs a problem file"):
        pyndr.load_world(COURIER)
    with pytest.raises(PyndrError, match="takes no domain"):
        pyndr.load_world("coins", COURIER)


def test_samples_are_half_applicable_with_many_near_misses():
    examples = pyndr.generate(TOWN, 600)
    needs = {
        "ride": ["at({0})", "road({0},{1})", "-puncture"],
        "mend": ["at({0})", "workshop({0})", "puncture"],
        "collect": ["at({1})", "lies({0},{1})"],
        "deliver": ["at({1})", "carried({0})"],
    }
    faults = Counter()
    for example in examples:
        name, args = example.action
        wrong = [
            n for n in needs[name] if (n.lstrip("-").format(*args) in example.state) == ("-" in n)
        ]
        faults[name, *wrong] += 1
    assert sum(faults[name,] for name in needs) == pytest.approx(300, abs=40)
    assert all(faults[name,] > 40 for name in needs)
    assert all(faults[name, need] > 10 for name in needs for need in needs[name])


def test_sampling_reaches_past_many_dead_ends(write):
    """One plain walk in half a million would get to the end of this ledge."""
    names = [f"n{n}" for n in range(21)]
    roads = " ".join(f"(next n{n} n{n + 1})" for n in range(20))
    ledge = write(f"""
        (define (domain ledge) (:predicates (at ?x) (next ?x ?y))
          (:action step :parameters (?x ?y) :precondition (and (at ?x) (next ?x ?y))
            :effect (and (not (at ?x)) (probabilistic 1/2 (at ?y)))))
        (define (problem p) (:domain ledge) (:objects {" ".join(names)}) (:init (at n0) {roads}))
    """)
    steps = Counter(e.action.args[0] for e in pyndr.generate(ledge, 600) if e.state != e.next_state)
    assert all(steps[name] >= 5 for name in names[:-1])


def test_examples_depend_only_on_the_seed(lab, write):
    expected = pyndr.generate(lab, 40, seed=3)
    assert pyndr.generate(pickle.loads(pickle.dumps(lab)), 10, seed=3) == expected[:10]
    done = run("generate", write(LAB), "-n", 40, "--seed", 3, env={"PYTHONHASHSEED": "12345"})
    assert pyndr.load_examples(write(done.stdout, "out")) == expected


def test_several_processes_give_the_same_examples(monkeypatch):
    monkeypatch.setattr("pyndr.engine.parallel._START_UP_SECONDS", 0)
    assert pyndr.generate(TOWN, 70, jobs=2) == pyndr.generate(TOWN, 70)


def test_the_commands_learn_a_domain(tmp_path):
    data, model = tmp_path / "data.jsonl", tmp_path / "model.pl"
    assert run("generate", COURIER, TOWN, "-n", 600, "-o", data).returncode == 0
    pyndr.learn(pyndr.load_examples(data)).save(model)
    done = run("evaluate", model, data, "--world", TOWN, "--domain", COURIER, "--json")
    assert json.loads(done.stdout)["distance"] < 0.02


def cross_check(domain, problem, steps):
    """Along a walk, plado's applicable actions have the same laws, and others change nothing."""
    plado, world, rng = Plado(domain, problem), pyndr.load_world(problem, domain), Random(0)
    episode = world.start(rng)
    state, theirs = episode.state, plado.start
    spelled = {name.lower(): name for name in (*state.objects, *dict(episode.actions.kinds))}

    def lower(facts):
        return frozenset(
            f._replace(name=f.name.lower(), args=tuple(map(str.lower, f.args))) for f in facts
        )

    for _ in range(steps):
        applicable = {
            Action(spelled[name], tuple(map(spelled.get, args))): successors
            for (name, args), successors in plado.applicable(theirs).items()
        }
        for action in rng.choices(episode.actions, k=10):
            assert action in applicable or world.law(state, action) == {state: 1}
        if not applicable:
            state, theirs = episode.state, plado.start
            continue
        for action in rng.sample(list(applicable), min(len(applicable), 6)):
            law = world.law(state, action)
            ours = {lower(state.facts ^ after.facts): after for after in law}
            expected = plado.flips(theirs, applicable[action])
            assert {flips: law[after] for flips, after in ours.items()} == pytest.approx(expected)
        after, _ = rng.choice(applicable[action])
        state, theirs = ours[frozenset(plado.facts(theirs) ^ plado.facts(after))], after


def test_the_example_agrees_with_plado():
    cross_check(COURIER, TOWN, 40)


@pytest.mark.skipif(not IPPC.is_dir(), reason="needs the competitions' files")
@pytest.mark.parametrize(
    "name",
    ["2006-elevators", "2008-blocksworld", "2008-ex-blocksworld-fixed", "2008-triangle-tireworld"],
)
def test_competition_domains_agree_with_plado(write, name):
    text = (IPPC / name / "p01.pddl").read_text()
    problem = write(text[text.index("(define (problem") :])
    cross_check(IPPC / name / "domain.pddl", problem, 15)


@pytest.mark.skipif(not IPPC.is_dir(), reason="needs the competitions' files")
@pytest.mark.parametrize("name", ["2008-search-and-rescue", "2008-zenotravel"])
def test_domains_that_plado_cannot_read_are_sampled(name):
    world = pyndr.load_world(min((IPPC / name).glob("p01*")))
    examples = pyndr.generate(world, 300)
    assert all(e.next_state in world.law(e.state, e.action) for e in examples)
    possible = {e.action.name for e in examples if world.law(e.state, e.action) != {e.state: 1}}
    assert possible == set(dict(world.start(Random(0)).actions.kinds))
