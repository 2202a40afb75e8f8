"""Exported problems: other readers parse them, and their plans work."""

from random import Random

import pddl
import pytest
from pyperplan import planner
from support import ROOT, run
from unified_planning.engines.plan_validator import SequentialPlanValidator
from unified_planning.io import PDDLReader

import pyndr
from pyndr import PyndrError, PyndrWarning, State

# unified-planning calls pyparsing by its old names.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:.*(pyparsing|unified_planning)")

TOWN = ROOT / "examples" / "pddl" / "town.pddl"
ROBOT = r"""pyndr_model(2).
ending(over).
over :- at(X), pit(X).
bright(X) :- colour(X) = red.
rule(go(Y), [X: [at(X)]], [road(X, Y), fuel >= 1], [1.0: [at(Y), \+ at(X), fuel = fuel() - 1]]).
rule(paint(X), [], [at(X)], [1.0: [colour(X) = red]]).
"""
START = "at(a), road(a,p), road(p,z), road(a,b), road(b,z), pit(p), colour(z)=blue, fuel=2.5, sunny"


@pytest.fixture
def robot(write):
    return pyndr.load_model(write(ROBOT))


@pytest.fixture
def exported(tmp_path):
    def export(model, state, goal, to="pddl"):
        files = tmp_path / "learned.pddl", tmp_path / "problem.pddl"
        pyndr.export(model, to, files[0], state=state, goal=goal, problem=files[1])
        return files

    return export


def validated(files, *steps):
    """What unified-planning makes of a plan."""
    reader = PDDLReader()
    problem = reader.parse_problem(*map(str, files))
    validator = SequentialPlanValidator()
    validator.skip_checks = True  # It has no flag for numbers that the problem leaves undefined.
    return validator.validate(problem, reader.parse_plan_string(problem, "\n".join(steps)))


def test_a_plan_is_valid_only_if_the_model_says_so(robot, exported):
    files = exported(robot, START, "bright(z), fuel < 1")
    pddl.parse_problem(files[1]).check(pddl.parse_domain(files[0]))
    assert validated(files, "(go b a)", "(go z b)", "(paint z)")
    assert not validated(files, "(go b a)", "(go z b)")
    assert not validated(files, "(go p a)", "(go z p)", "(paint z)")
    assert not validated(files, "(go b a)", "(go z b)", "(paint z)", "(paint blue)")


@pytest.mark.parametrize(
    ("goal", "holds"),
    [
        (r"at(X), \+ pit(X), road(X, p)", True),
        ("forall(road(_, Y), pit(Y))", False),
        ("colour(z) = blue ; at(z)", True),
        (r"some(X: [\+ road(X, z), \+ road(a, X), \+ at(X), X \= z])", False),
        ("aggregate_all(count, road(a, _), 2), sunny", True),
        ("closure(road, a, z)", True),
    ],
)
def test_the_goal_keeps_its_meaning(robot, tmp_path, goal, holds):
    pyndr.export(
        robot, "pddl", tmp_path / "d", unroll=3, state=START, goal=goal, problem=tmp_path / "p"
    )
    assert bool(validated([tmp_path / "d", tmp_path / "p"])) == holds


def test_a_typed_problem_is_the_worlds_own(exported):
    world = pyndr.load_world(TOWN)
    model = pyndr.learn(pyndr.generate(world, 300), domain=TOWN.with_name("domain.pddl"))
    start = world.start(Random(0)).state
    untyped = State([fact for fact in start.facts if fact.name not in model.domain.types])
    domain, problem = exported(model, untyped, r"carried(crate), \+ puncture")
    pddl.parse_problem(problem).check(pddl.parse_domain(domain))
    assert not validated([domain, problem])
    assert pyndr.load_world(problem, domain).start(Random(0)).state == start


def test_a_planner_solves_an_exported_problem(model_of, exported):
    model = model_of(r"rule(go(X, Y), [], [at(X), road(X, Y)], [0.9: [at(Y), \+ at(X)], 0.1: []]).")
    with pytest.warns(PyndrWarning, match="cannot spell"):
        files = exported(model, "at(a), road(a,7), road(7,z), road(z,a)", "at(z)")
    plan = planner.search_plan(*files, planner.SEARCHES["bfs"], None)
    assert [step.name for step in plan] == ["(go a esc--7)", "(go esc--7 z)"]


@pytest.mark.filterwarnings(
    "ignore:(We cannot establish|The Grounder)"
)  # Only roads have a length.
def test_the_costs_of_the_domain_are_kept(write, exported, tmp_path):
    domain = write("""(define (domain cost) (:requirements :typing :action-costs) (:types loc)
        (:predicates (at ?l - loc) (road ?a ?b - loc) (rested))
        (:functions (len ?a ?b - loc) - number (total-cost) - number)
        (:action rest :effect (and (rested) (increase (total-cost) 4)))
        (:action go :parameters (?a ?b - loc) :precondition (and (at ?a) (road ?a ?b))
          :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (len ?a ?b)))))""")
    problem = write(
        """(define (problem p) (:domain cost) (:objects a b c - loc)
        (:init (at a) (road a b) (road b c) (road c a) (= (total-cost) 0)
               (= (len a b) 2) (= (len b c) 3) (= (len c a) 3))
        (:goal (at c)) (:metric minimize (total-cost)))""",
        "given.pddl",
    )
    examples = pyndr.generate(pyndr.load_world(problem, domain), 300)
    pyndr.learn(examples, domain=domain).save(tmp_path / "model.pl")
    model = pyndr.load_model(tmp_path / "model.pl")
    files = exported(model, "at(a), road(a,c), len(a,c)=7", "at(c), rested")
    assert [*validated(files, "(go a c)", "(rest)").metric_evaluations.values()] == [11]
    given = validated([files[0], problem], "(go a b)", "(go b c)")
    assert [*given.metric_evaluations.values()] == [5]
    with pytest.warns(PyndrWarning, match="no value of len"):
        exported(model, "at(a), road(a,c)", "at(c)")


@pytest.mark.parametrize(
    ("state", "goal", "message"),
    [
        (START, None, "both a state and a goal"),
        ("at(a), fuel=full", "at(a)", "uses fuel as a number"),
        ("at(a), pit(a,a)", "at(a)", "uses pit in another way"),
        (START, "at(a", "cannot read the goal"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(robot, exported, tmp_path, state, goal, message):
    with pytest.raises(PyndrError, match=message):
        exported(robot, state, goal)
    assert not list(tmp_path.glob("*.pddl"))


def test_without_a_file_the_problem_follows_the_domain(write):
    done = run("export", write(ROBOT), "--to", "ppddl", "--state", START, "--goal", "at(z)")
    result = pyndr.load_world(write(done.stdout, "both.pddl")).start(Random(0)).step("go(b)")
    assert {"at(b)", "fuel=1.5"} <= set(result)
