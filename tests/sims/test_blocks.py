"""The physics world, with the real PyBullet."""

import ast
import pickle
import subprocess
import sys
from collections import Counter
from contextlib import closing
from itertools import pairwise
from math import dist
from random import Random

import pytest

import pyndr
from pyndr.worlds.protocols import LiveWorld
from pyndr_sims.blocks import Blocks, arm, average_height, scripted_builder
from pyndr_sims.blocks.episode import BlocksEpisode
from pyndr_sims.blocks.layout import SIDES, Cube

TABLE = 0


def pile(*sizes, x=0.0, lean=0.0):
    sides = [SIDES[size] for size in sizes]
    return [
        Cube(size, x + lean * n, 0, sum(sides[:n]) + sides[n] / 2, 0)
        for n, size in enumerate(sizes)
    ]


def staged(cubes, seed=0):
    """The table is body 0, and the cubes are 1, 2, ... in the order given."""
    return closing(BlocksEpisode(cubes, Random(seed)))


def on(episode):
    facts = [fact.args for fact in episode.state.facts if fact.name == "on"]
    return {(episode.bodies[upper], episode.bodies[lower]) for upper, lower in facts}


def do(episode, name, body):
    episode.step(f"{name}({episode.names[body]})")
    return on(episode)


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)


@pytest.fixture
def exact_motors(monkeypatch):
    for name in ("SLIDE_NOISE", "WRIST_NOISE", "SQUEEZE_NOISE"):
        monkeypatch.setattr(arm, name, 0.0)


@pytest.mark.parametrize("seed", range(3))
def test_without_motor_noise_actions_work(exact_motors, seed):
    with staged(pile(3, 2) + pile(2, x=0.7), seed) as run:
        assert do(run, "puton", 2) == do(run, "pickup", TABLE) == {(1, 0), (2, 1), (3, 0)}
        assert do(run, "pickup", 3) == {(1, 0), (2, 1)}
        assert do(run, "pickup", 1) == {(1, 0), (2, 1)}, "a full hand stays shut"
        assert do(run, "puton", 1) == {(1, 0), (2, 1), (3, 2)}, "it lands on top of the pile"
        assert do(run, "pickup", 1) == {(1, 0), (2, 1)}, "it takes the top of the pile"
        assert do(run, "puton", TABLE) == {(1, 0), (2, 1), (3, 0)}


def test_the_grasp_is_friction_alone(exact_motors):
    with staged(pile(2)) as run:
        assert do(run, "pickup", 1) == set()
        run.step(None)
        assert on(run) == set()
        assert run.scene.engine.getNumConstraints() == 0
        run.scene.engine.changeDynamics(1, -1, lateralFriction=0.05)
        run.step(None)
        assert on(run) == {(1, 0)}


def test_fingers_that_close_on_nothing_stop_apart():
    with staged(pile(2)) as run:
        gripper, gaps = run.arm.gripper, []
        run.scene.watchers.append(lambda: gaps.append(gripper.position(4) + gripper.position(5)))
        do(run, "pickup", TABLE)
    assert 0.1 < min(gaps) < SIDES[1]


def test_nothing_jumps_during_an_action():
    with closing(Blocks(4).start(Random(0))) as run:
        scene, track = run.scene, []

        def note():
            hand = [run.arm.gripper.position(joint) for joint in range(3)]
            track.append([hand, *map(scene.centre, scene.sizes)])

        scene.watchers.append(note)
        for left in (4, 3, 2, 1):
            run.step(scripted_builder(run, left))
    moves = [dist(a, b) for old, new in pairwise(track) for a, b in zip(old, new, strict=True)]
    assert 0.005 < max(moves) < 0.04


def test_medium_cubes_are_gripped_best():
    lifted = Counter()
    for size in SIDES:
        for seed in range(30):
            with staged(pile(size), seed) as run:
                lifted[size] += do(run, "pickup", 1) == set()
    assert lifted[2] > max(lifted[1], lifted[3])
    assert min(lifted.values()) >= 10


def test_a_pile_falls_when_its_weight_passes_the_edge():
    # The cubes above the first have their centre n / 2 * lean from its own, and it is 0.2 wide.
    with staged(pile(2, 2, 2, lean=0.05)) as run:
        assert on(run) == {(1, 0), (2, 1), (3, 2)}
    with staged(pile(2, 2, 2, 2, 2, lean=0.05)) as run:
        assert (5, 0) in on(run)


def test_on_is_downward_force_and_not_touch():
    piers = pile(2, x=-0.1) + pile(2, x=0.1)
    with staged([*piers, Cube(3, 0, 0, 0.325, 0)]) as run:
        assert on(run) == {(1, 0), (2, 0), (3, 1), (3, 2)}
        assert average_height(run.state) == 4 / 3


def test_examples():
    world = pyndr.load_world("blocks", blocks=4)
    assert isinstance(world, LiveWorld)
    examples = pyndr.generate(world, 40, seed=5)
    assert pickle.loads(pickle.dumps(world)).example(Random("5 39")) == examples[-1]
    assert {fact.name for e in examples for fact in e.state.facts} == {
        *("on", "table", "block", "size")
    }
    assert 10 <= sum(e.state != e.next_state for e in examples) <= 30
    names = [name for e in examples for name in e.state.objects]
    assert len(names) == 200
    assert len(set(names)) > 190, "names are drawn at random, so they recur only by chance"


def test_examples_vary_in_their_number_of_cubes():
    assert {len(e.state.objects) - 1 for e in pyndr.generate("blocks", 12)} == {4, 5, 6, 7}


@pytest.mark.parametrize("seed", range(5))
def test_average_height_is_the_papers_height(seed):
    rng, tops, facts, heights = Random(seed), {}, ["table(t)", "block(held)"], [0]
    for block in "abcdef":
        below = rng.choice(["t", *tops])
        tops[block] = tops.pop(below, 0) + 1
        heights.append(tops[block])
        facts += [f"block({block})", f"on({block},{below})"]
    assert Blocks().reward(pyndr.State(facts)) == sum(heights) / 7


def test_average_height_of_states_that_only_a_model_predicts():
    assert average_height(pyndr.State("")) == 0
    assert average_height(pyndr.State("block(a), block(b), on(a,a), on(b,t)")) == 0.5


def test_the_builder_builds_and_then_rests(exact_motors):
    with staged(pile(2) + pile(3, x=0.7) + pile(2, x=-0.7)) as run:
        for left in range(10, 6, -1):
            run.step(scripted_builder(run, left))
        assert average_height(run.state) == 2
        assert (2, 0) in on(run), "the large cube is the foundation"
        assert scripted_builder(run, 6) is None


def test_a_film_shows_motion_and_changes_nothing(tmp_path):
    from PIL import Image

    with staged(pile(2)) as plain, staged(pile(2)) as run:
        with pytest.raises(pyndr.PyndrError, match="nothing was recorded"):
            run.save_film(tmp_path / "a.gif")
        run.film()
        assert do(run, "pickup", 1) == do(plain, "pickup", 1)
        assert run.scene.centre(1) == plain.scene.centre(1)
    run.save_film(tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames > 5, "equal frames would have been merged"
    with pytest.raises(pyndr.PyndrError, match="cannot write"):
        run.save_film(tmp_path / "missing" / "a.gif")
    assert [path.name for path in tmp_path.iterdir()] == ["a.gif"]


def test_mistakes_are_named(monkeypatch):
    for blocks in (0, "6", 2.5, True, 1000):
        with pytest.raises(pyndr.PyndrError, match="whole number"):
            Blocks(blocks)
    with staged(pile(2)) as run, pytest.raises(pyndr.PyndrError, match=r"cannot do paint\(a\)"):
        run.step("paint(a)")
    with pytest.raises(pyndr.PyndrError, match="closed"):
        run.step(None)
    run.close()
    if sys.platform == "linux":
        monkeypatch.delenv("DISPLAY", raising=False)
        with pytest.raises(pyndr.PyndrError, match="DISPLAY"):
            Blocks(gui=True).start(Random(0))


def test_another_process_gives_the_same_examples_and_prints_nothing_else():
    done = python("import pyndr; print([str(e) for e in pyndr.generate('blocks', 3)])")
    assert ast.literal_eval(done.stdout) == [str(e) for e in pyndr.generate("blocks", 3)]
    assert done.stderr == ""


def test_without_pybullet_the_rest_works():
    done = python(
        "import sys, pyndr; sys.modules['pybullet'] = None\n"
        "print(len(pyndr.generate('coins', 2))); pyndr.load_world('blocks')"
    )
    assert done.stdout == "2\n"
    assert "PyndrError: the blocks world needs pybullet" in done.stderr
    assert "pyndr[physics]" in done.stderr


def test_pose_noise_changes_what_is_read_and_not_what_happens():
    wrong = {}
    for noise in (0.0001, 0.008):
        exact, noisy = (Blocks(4, pose_noise=x).start(Random(3)) for x in (0, noise))
        wrong[noise] = 0
        for name, block in zip(["pickup", "puton"] * 2, exact.blocks, strict=True):
            action = f"{name}({block})"
            wrong[noise] += len(exact.step(action).facts ^ noisy.step(action).facts)
            assert noisy.true_state == exact.state
        exact.close()
        noisy.close()
    assert wrong[0.0001] == 0 < wrong[0.008]


def test_a_run_with_noisy_poses_reports_the_true_reward():
    exact, noisy = (
        pyndr.run(scripted_builder, Blocks(3, pose_noise=x), steps=2) for x in (0, 0.02)
    )
    assert (noisy.mean_reward, noisy.idle_reward) == (exact.mean_reward, exact.idle_reward)


@pytest.mark.parametrize("noise", [-1, float("nan"), "2mm", True])
def test_pose_noise_is_a_length(noise):
    with pytest.raises(pyndr.PyndrError, match="pose_noise is a length"):
        Blocks(pose_noise=noise)
