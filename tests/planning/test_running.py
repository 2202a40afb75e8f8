"""`pyndr run`, `pyndr.run` and the table of planning to goals."""

import json
import subprocess
import sys
from random import Random

import pytest
from support import IPPC, ROOT, run

import pyndr
from pyndr import PyndrError

FLIP = r"""rule(flip_coupled, [], [], [0.5: [heads(c1), heads(c2)],
                                       0.5: [\+ heads(c1), \+ heads(c2)]])."""
DOMAIN = """(define (domain ice) (:requirements :probabilistic-effects :rewards)
  (:predicates (at ?x) (path ?x ?y) (ice ?x ?y))
  (:action walk :parameters (?x ?y) :precondition (and (at ?x) (path ?x ?y))
   :effect (and (at ?y) (not (at ?x)) (decrease (reward) 1)))
  (:action skate :parameters (?x ?y) :precondition (and (at ?x) (ice ?x ?y))
   :effect (and (not (at ?x)) (probabilistic 0.5 (at ?y)))))"""
PROBLEM = """(define (problem lake) (:domain ice) (:objects a b c d)
  (:init (at a) (ice a d) (path a b) (path b c) (path c d) (path b a) (path c b) (ice c a))
  (:goal (at d)) (:goal-reward 10))"""


@pytest.fixture
def lake(tmp_path):
    (folder := tmp_path / "domains" / "ice").mkdir(parents=True)
    (folder / "domain.pddl").write_text(DOMAIN)
    (folder / "p1.pddl").write_text(PROBLEM)
    return folder / "p1.pddl"


def test_rewards_are_summed_and_idling_has_the_same_starts(gripper_model):
    def reward(state):
        return sum(fact.startswith("painted") for fact in state) - ("wet" in state)

    seen = []
    result = pyndr.run(gripper_model, "slippery-gripper", episodes=6, steps=5, watch=seen.append)
    assert seen == [step for trial in result.episodes for step in trial.steps] and len(seen) == 30
    for trial in result.episodes:
        assert trial.reward == sum(reward(step.next_state) for step in trial.steps)
        assert trial.idle_reward == 5 * reward(trial.steps[0].state)
    assert result.mean_reward > 1.3 * result.idle_reward > 0
    assert result.success_rate is None and "success_rate" not in result.as_json()
    assert result == pyndr.run(
        gripper_model, "slippery-gripper", episodes=6, steps=5, reward=reward
    )


def test_it_stops_when_it_is_ahead(model_of):
    for trial in pyndr.run(model_of(FLIP), "coins", episodes=8).episodes:
        assert all((step.action is None) == (len(step.state) == 2) for step in trial.steps[:-1])


def test_a_script_can_take_the_place_of_a_model():
    left = []
    result = pyndr.run(lambda _, steps: left.append(steps), "coins", episodes=2, steps=3)
    assert left == [3, 2, 1] * 2 and result.mean_reward == result.idle_reward


def test_a_goal_ends_the_episode_and_so_does_a_dead_end(model_of):
    model = model_of(FLIP)
    result = pyndr.run(model, "coins", episodes=8, goal="heads(c1), heads(c2)")
    assert result.success_rate == result.mean_reward == 1 > result.idle_reward
    assert all(len(step.state) < 2 for trial in result.episodes for step in trial.steps)
    result = pyndr.run(model, "coins", episodes=8, goal=r"heads(c1), \+ heads(c2)")
    assert 0 < result.success_rate == result.idle_reward < 1
    assert not any(trial.steps for trial in result.episodes)
    assert result.as_json()["dead_ends"] == 8 * (1 - result.success_rate)


def test_a_model_of_another_world_brings_a_warning(gripper_model):
    with pytest.warns(pyndr.PyndrWarning, match="no rule for any action here"):
        result = pyndr.run(gripper_model, "coins", reward=len)
    assert result.mean_reward == result.idle_reward


def test_the_goal_of_trucks_is_reached_with_learned_rules():
    model = pyndr.learn(pyndr.generate("trucks", 1000))
    result = pyndr.run(model, "trucks", episodes=3, time_limit=60)
    assert result.success_rate == 1
    assert "at(o1,l1)" in result.episodes[0].steps[-1].next_state


def test_a_problem_brings_its_goal_and_its_rewards(lake, tmp_path):
    pyndr.learn(pyndr.generate(lake, 200)).save(model := tmp_path / "ice.pl")
    done = run("run", model, lake, "--episodes", 5, "--json")
    figures = json.loads(done.stdout)
    assert [figures[key] for key in ("success_rate", "mean_reward", "idle_reward")] == [1, 7, 0]
    assert done.stderr.splitlines()[:4] == [
        "episode 1, step 1: walk(a,b)",
        "  predicted  1.00 : at(b), ¬at(a)",
        "  happened   at(b), ¬at(a)",
        "  reward     -1",
    ]


def test_the_command_repeats_whatever_the_hash_seed(gripper_model, tmp_path):
    gripper_model.save(model := tmp_path / "model.pl")
    words = ("run", model, "slippery-gripper", "--width", 1, "--reward", "count(on(_, t))")
    first, second = (run(*words, env={"PYTHONHASHSEED": seed}).stdout for seed in "12")
    assert first == second and "predicted" in first and "idle reward" in first


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--gif", "film.gif"], "cannot be filmed"),
        (["--gui"], "coins has no window"),
        (["--goal", "heads("], "cannot read the goal"),
    ],
)
def test_the_command_refuses_before_it_acts(write, tmp_path, words, cause):
    done = run("run", write(f"pyndr_model(1).\n{FLIP}"), "coins", *words, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert cause in done.stderr and not (tmp_path / "film.gif").exists()


def test_a_world_needs_episodes_and_an_aim(model_of):
    class Still:
        def example(self, rng):
            return pyndr.Example("", "wait", "")

    with pytest.raises(PyndrError, match="only gives examples"):
        pyndr.run(model_of(FLIP), Still())
    aimless = pyndr.load_world("coins")
    aimless.reward = None
    with pytest.raises(PyndrError, match="no goal or reward"):
        pyndr.run(model_of(FLIP), aimless)


def test_physics_is_filmed(model_of, tmp_path):
    pytest.importorskip("pybullet")
    image = pytest.importorskip("PIL.Image")
    model = model_of("rule(pickup(X), [Y: [on(X, Y)]], [], [1.0: [\\+ on(X, Y)]]).")
    world, film = pyndr.load_world("blocks", blocks=1), tmp_path / "film.gif"
    result = pyndr.run(model, world, steps=1, reward="-count(on(_, _))", gif=film)
    assert result.episodes[0].steps[0].action.name == "pickup"
    with image.open(film) as frames:
        assert frames.n_frames > 5
        # The lines of the caption that have ink: what happened shows only at the end.
        inked = []
        for number in (0, frames.n_frames - 1):
            frames.seek(number)
            tops = (frames.height - 60 + 18 * line for line in range(3))
            strips = (frames.convert("L").crop((0, y, frames.width, y + 18)) for y in tops)
            inked.append([strip.getextrema()[0] < 100 for strip in strips])
    assert inked == [[True, True, False], [True, True, True]]
    action, predicted, happened = result.episodes[0].steps[0].caption()
    assert action.startswith("step 1: pickup(") and happened.startswith("¬on(")
    assert predicted == f"100% {happened}"


@pytest.mark.parametrize(
    "name", ["coins", "slippery-gripper", "trucks", "towers", "river", "office"]
)
def test_every_symbolic_world_can_be_run(name):
    world = pyndr.load_world(name)
    assert world.start(Random(3)).state == world.start(Random(3)).state
    result = pyndr.run(lambda episode, steps: episode.actions[-steps], world, steps=1)
    [step] = result.episodes[0].steps
    assert step.next_state in world.law(step.state, step.action)


def test_the_table_compares_with_the_true_model_and_resumes(lake, tmp_path):
    def table():
        words = [ROOT / "experiments" / "ippc.py", lake.parent.parent, "--quick"]
        words += ["--time-limit", "60", "--cache", tmp_path, "--output", tmp_path]
        return subprocess.run([sys.executable, *words], capture_output=True, text=True).stdout

    (lake.parent.parent / "broken").mkdir()
    (lake.parent.parent / "broken" / "p.pddl").write_text(PROBLEM)
    first = table()
    assert "not run: its domain is neither" in first and first.endswith("| 1.00 | 1.00 |\n")
    times = [path.stat().st_mtime_ns for path in sorted(tmp_path.glob("ippc/*"))]
    assert table() == first == (tmp_path / "ippc.md").read_text()
    assert times == [path.stat().st_mtime_ns for path in sorted(tmp_path.glob("ippc/*"))] != []


@pytest.mark.skipif(not IPPC.is_dir(), reason="the competition's files are not here")
@pytest.mark.parametrize(
    ("problem", "steps"),
    [("2008-triangle-tireworld/p02.pddl", 40), ("2008-blocksworld/p01.pddl", 100)],
)
def test_learned_rules_solve_the_competitions_problems(problem, steps):
    world = pyndr.load_world(IPPC / problem)
    model = pyndr.learn(pyndr.generate(world, 1000, seed=7))
    assert pyndr.run(model, world, episodes=10, steps=steps, time_limit=60).success_rate >= 0.9


def test_a_next_state_too_rare_to_be_listed_is_still_predicted(write):
    model = "pyndr_model(2).\nrule(toss, [each(X): [coin(X)]], [], [0.5: [up(X)], 0.5: []])."
    world = """(define (domain d) (:types coin) (:predicates (up ?c))
        (:action toss :effect (forall (?c - coin) (probabilistic 0.5 (up ?c)))))
        (define (problem p) (:domain d) (:objects a b c d e f g h i j - coin))"""
    files = pyndr.load_model(write(model, "m.pl")), write(world, "w.pddl")
    result = pyndr.run(*files, reward="count(up(_))", steps=1, episodes=3)
    unlisted = [s for t in result.episodes for s in t.steps if not s.prediction.lists(s.next_state)]
    assert unlisted
    assert not any("not predicted" in str(step) for step in unlisted)
