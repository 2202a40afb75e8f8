"""Learning by acting, in a world that shows an agent nothing more than it must."""

import os
import signal
import subprocess
import time
import warnings
from itertools import product

import pytest
from support import IPPC, PYNDR, run

import pyndr
from pyndr import PyndrError, PyndrWarning, State

ROOMS = [f"r{n}" for n in range(9)]
MAP = [f"door({a},{b})" for n in range(8) for a, b in (ROOMS[n : n + 2], ROOMS[n : n + 2][::-1])]
START = State([*MAP, "at(r0)", "key(r8)", "safe(r0)", "pit(r4)"])
ACTIONS = [f"walk({a},{b})" for a, b in product(ROOMS, ROOMS)]
ACTIONS += [f"{name}({room})" for name in ("take", "open", "jump") for room in ROOMS] + ["pray"]


def happens(state, action, rng):
    """The key to the safe is at the far end of a corridor, and nobody gets out of the pit."""
    name, args = action.name, action.args
    if not args or f"at({args[0]})" not in state:
        return state
    if name == "walk" and f"door({args[0]},{args[1]})" in state and rng.random() < 0.9:
        return state.changed([f"at({args[1]})"], [f"at({args[0]})"])
    if name == "take" and f"key({args[0]})" in state:
        return state.changed(["has_key"], [f"key({args[0]})"])
    if name == "open" and f"safe({args[0]})" in state and "has_key" in state:
        return state.changed(["rich"])
    if name == "jump" and f"pit({args[0]})" in state:
        return state.changed(["fallen"], [f"at({args[0]})"])
    return state


def corridor(asked=None, log=None, may_wait=False):
    """The world and its episodes have these names alone, and note every name that is asked for."""
    asked, log = set() if asked is None else asked, [] if log is None else log

    def sealed(**parts):
        class Sealed:
            def __getattribute__(self, name):
                if name == "__class__":  # which `isinstance` asks for
                    return Sealed
                asked.add(name)
                if name not in parts:
                    raise AttributeError(name)
                return parts[name]()

            def __setattr__(self, name, value):
                raise AssertionError(f"{name} was set")

        return Sealed()

    def start(rng):
        states = [START]

        def step(action):
            if may_wait and action is None:
                return states[-1]
            assert str(action) in ACTIONS
            states.append(happens(states[-1], action, rng))
            log.append(pyndr.Example(states[-2], action, states[-1]))
            return states[-1]

        shown = {"state": lambda: states[-1], "actions": lambda: ACTIONS}
        return sealed(**shown, step=lambda: step, close=lambda: lambda: None)

    return sealed(start=lambda: start)


def opens_the_safe(model):
    return pyndr.plan(model, START, ACTIONS, goal="rich").value < 30


@pytest.fixture(scope="module")
def explored():
    asked, log = set(), []
    return pyndr.explore(corridor(asked, log), 300), asked, log


def test_it_sees_only_what_an_agent_sees(explored):
    model, asked, log = explored
    # An episode may say that it has ended, and what it has paid.
    assert asked - {"over", "terminated", "earned"} == {
        "start",
        "state",
        "actions",
        "step",
        "close",
    }
    assert len(log) == 300
    assert list(model.exploration.examples) == log


def test_it_learns_what_random_actions_never_reach(explored):
    assert opens_the_safe(explored[0])
    baseline = pyndr.explore(corridor(), 300, strategy="random")
    assert {"open", "take"} <= set(baseline.exploration.never_worked)


def test_a_world_that_can_be_explored_can_be_run_in(explored):
    assert pyndr.run(explored[0], corridor(may_wait=True), goal="rich").success_rate == 1
    with pytest.raises(pyndr.PyndrError, match="no goal or reward of its own"):
        pyndr.run(explored[0], corridor())
    with pytest.raises(pyndr.PyndrError, match="explore can act in it"):
        pyndr.generate(corridor(), 10)


def test_it_learns_the_preconditions(explored):
    model = explored[0]
    for action in ("open(r0)", "take(r8)", "walk(r0,r2)", "walk(r1,r2)", "jump(r0)"):
        assert model.predict(START, action, START).probability > 0.9, action


def test_it_names_the_action_that_never_worked(explored):
    assert explored[0].exploration.never_worked == ("pray",)


def test_it_leaves_a_dead_end(explored):
    """An episode would otherwise stay in the pit for most of its 100 steps."""
    examples = explored[0].exploration.examples
    falls = sum("fallen" in e.next_state and "fallen" not in e.state for e in examples)
    assert falls > 0
    assert sum("fallen" in e.state for e in examples) < 10 * falls


def test_a_step_relearns_only_its_own_action_and_only_if_surprised():
    log, models = [], []
    pyndr.explore(corridor(log=log), 90, watch=lambda _, model: models.append(model))
    revised = 0
    for before, after, example in zip(models, models[1:], log[1:], strict=False):
        if after is not before:
            revised += 1
            changed = {rule.action for rule in set(before.rules) ^ set(after.rules)}
            assert changed <= {example.action.name}
    assert 0 < revised < 30


def test_going_on_from_a_model_alone_keeps_what_it_knew(explored, tmp_path):
    explored[0].save(tmp_path / "m.pl")
    later = pyndr.explore(corridor(), 20, start=tmp_path / "m.pl", seed=1)
    assert len(later.exploration.examples) == 20
    assert opens_the_safe(later)
    # These 20 examples are not all that the rules rest on.
    assert opens_the_safe(pyndr.explore(corridor(), 5, start=later))


def test_an_interruption_keeps_the_model_and_the_examples():
    def watch(step, _):
        if step == 40:
            raise KeyboardInterrupt

    with pytest.raises(pyndr.Interrupted) as caught:
        pyndr.explore(corridor(), 1000, watch=watch)
    model = caught.value.model
    assert len(model.exploration.examples) == 40
    assert "walk" in {rule.action for rule in model.rules}
    later = pyndr.explore(corridor(), 10, start=model).exploration
    assert (later.examples[:40], later.steps) == (model.exploration.examples, 10)


def test_a_time_limit_stops_it():
    with pytest.warns(PyndrWarning, match="time limit") as caught:
        model = pyndr.explore(corridor(), 10**9, time_limit=1)
    assert f"after {model.exploration.steps:,} of" in str(caught[-1].message)


@pytest.mark.filterwarnings("ignore:.*time limit")
def test_a_time_limit_that_cuts_the_last_learning_short_loses_no_rule(explored):
    assert opens_the_safe(pyndr.explore(corridor(), 10, start=explored[0], time_limit=0))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"steps": 0}, "steps is a whole number"),
        ({"strategy": "greedy"}, "one of curious, random"),
        ({"time_limit": -1}, "number of seconds"),
        ({"world": object()}, "needs start"),
    ],
)
def test_bad_arguments_are_refused(options, cause):
    with pytest.raises(PyndrError, match=cause):
        pyndr.explore(**{"world": "coins"} | options)


def test_one_seed_gives_one_result_and_from_adds_to_the_examples(tmp_path):
    def explore(name, *more, hashing="1"):
        files = tmp_path / f"{name}.pl", tmp_path / f"{name}.jsonl"
        words = ("--steps", 30, "-o", files[0], "--examples", files[1], *more)
        done = run("explore", "trucks", *words, env={"PYTHONHASHSEED": hashing})
        assert done.returncode == 0, done.stderr
        assert "of 30 steps changed something" in done.stderr
        return [file.read_text() for file in files]

    first = explore("a")
    assert explore("b", hashing="2") == first
    assert explore("c", "--seed", 1) != first
    log = explore("a", "--from", tmp_path / "a.pl")[1]
    assert log.startswith(first[1])
    assert len(log.splitlines()) == 60


def test_the_two_outputs_cannot_be_one_file(tmp_path):
    done = run("explore", "coins", "-o", "x.pl", "--examples", "./x.pl", cwd=tmp_path)
    assert (done.returncode, "would overwrite" in done.stderr) == (1, True)


def test_ctrl_c_saves_both_files(tmp_path):
    """The progress bar needs a terminal, and shows when to press."""
    ours, theirs = os.openpty()
    command = [PYNDR, "explore", "trucks", "--steps", "1000000", "-o", "m.pl"]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": theirs, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([*command, "--examples", "e.jsonl"], cwd=tmp_path, **pipes) as process:
        os.close(theirs)
        shown, deadline = b"", time.monotonic() + 100
        while b" rules" not in shown and time.monotonic() < deadline:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(100) == 130
    os.close(ours)
    pyndr.load_model(tmp_path / "m.pl")
    assert pyndr.load_examples(tmp_path / "e.jsonl")


def test_it_learns_when_an_episode_of_an_environment_ends():
    gymnasium = pytest.importorskip("gymnasium")

    def facts(cell, env):
        yield from (f"at(c{cell})", "gift(c5)")
        yield from (f"east(c{n},c{n + 1})" for n in range(5))

    env = gymnasium.make("FrozenLake-v1", desc=["SFFFFG"], is_slippery=False)
    world = pyndr.from_gymnasium(env, facts, ["left", None, "right", None], goal="at(X), gift(X)")
    model = pyndr.explore(world, 80)
    assert model.ending
    assert not any("at(c5)" in example.state for example in model.exploration.examples)
    assert pyndr.run(model, world).success_rate == 1


def test_it_works_with_physics():
    pytest.importorskip("pybullet")
    with warnings.catch_warnings():
        warnings.simplefilter("error", PyndrWarning)
        model = pyndr.explore(pyndr.load_world("blocks", blocks=3), 20)
    assert {rule.action for rule in model.rules} == {"pickup", "puton"}


@pytest.mark.skipif(not IPPC.exists(), reason="needs PYNDR_TEST_DATA")
def test_triangle_tireworld():
    problem = IPPC / "2008-triangle-tireworld" / "p02.pddl"
    assert pyndr.run(pyndr.explore(problem, 300), problem, episodes=20).success_rate >= 0.9


def ring(tmp_path, places, arguments):
    """Only the first two of the arguments matter."""
    names, extra = [f"p{n}" for n in range(places)], [f"?x{n}" for n in range(arguments - 2)]
    roads = [f"(road {a} {b})" for a, b in zip(names, [*names[1:], "p0"], strict=True)]
    (path := tmp_path / "ring.pddl").write_text(
        f"""(define (domain d) (:predicates (at ?p) (road ?a ?b))
          (:action ride :parameters (?a ?b {" ".join(extra)})
            :precondition (and (at ?a) (road ?a ?b)) :effect (and (not (at ?a)) (at ?b))))
        (define (problem p) (:domain d) (:objects {" ".join(names)})
          (:init (at p0) {" ".join(roads)}) (:goal (at p5)))"""
    )
    return path


def test_it_finds_the_action_that_works_among_more_than_can_be_listed(tmp_path):
    assert not pyndr.explore(ring(tmp_path, 1200, 2), 10).exploration.never_worked


@pytest.mark.parametrize("strategy", ["curious", "random"])
def test_a_time_limit_stops_it_among_ten_billion_actions(tmp_path, strategy):
    with pytest.warns(PyndrWarning, match="time limit"):
        pyndr.explore(ring(tmp_path, 100, 5), 10**9, strategy=strategy, time_limit=1)


def test_it_learns_the_reward_that_the_world_pays(tmp_path):
    (path := tmp_path / "lamp.pddl").write_text(
        """(define (domain d) (:requirements :rewards) (:predicates (lit))
          (:action on :effect (and (lit) (decrease (reward) 2))) (:action off :effect (not (lit))))
        (define (problem p) (:domain d) (:init) (:goal (and (lit) (not (lit))))
          (:metric maximize (reward)))"""
    )
    assert "-2 for on" in str(pyndr.explore(path, 60))
