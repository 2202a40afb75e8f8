"""What a step paid, in examples and in every format."""

import pickle
import subprocess
from dataclasses import replace
from decimal import Decimal

import numpy
import pytest
from support import ROOT, plain_swipl

import pyndr
from pyndr import Example, PyndrError, PyndrWarning
from pyndr.engine.packing import pack
from pyndr.formats.python_examples import as_examples
from pyndr.logic.state import renamed
from pyndr.logic.unpredicted import governed_examples

STEPS = [Example("a", "go", "b", reward=-1.5), Example("b", "go", "c", done=True, reward=2)]
ODD = [
    Example("a", "go", after, objects, done=done, reward=reward)
    for after in ("b", None)
    for objects in ([], ["x"])
    for done in (False, True)
    for reward in (None, 0, -0.25, 1e-7, 3e20)
]


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "log").write_text(text + "\n")
        return pyndr.load_examples(tmp_path / "log")

    return load


@pytest.mark.parametrize("reward", [0.1 + 0.2, numpy.float32(0.3), Decimal("0.3")])
def test_a_reward_has_one_spelling(reward):
    assert Example("a", "go", "b", reward=reward).reward == 0.3


@pytest.mark.parametrize("reward", [True, numpy.True_, "1", numpy.nan, -numpy.inf, [1], 10**400])
def test_only_a_finite_number_is_a_reward(reward):
    with pytest.raises(PyndrError, match="a reward is a finite number"):
        Example("a", "go", "b", reward=reward)


def test_copies_keep_it():
    for copies in (
        pickle.loads(pickle.dumps(STEPS)),
        pack(STEPS)[:],
        [replace(step, action="stay") for step in STEPS],
        [renamed(step, {"a": "z"}, {}, {}) for step in STEPS],
        governed_examples(replace(pyndr.learn(STEPS[:1]), inputs=("a",)), STEPS),
    ):
        assert [step.reward for step in copies] == [-1.5, 2]


def test_the_order_of_a_log_does_not_show_in_a_shuffle():
    steps = [Example("a", "go", "b", reward=reward) for reward in (None, 0, 1, 2)]
    assert pack(steps).shuffled(0)[:] == pack(steps[::-1]).shuffled(0)[:]


@pytest.mark.parametrize("name", ["steps.jsonl", "steps.pl"])
def test_files_keep_it(tmp_path, name):
    pyndr.save_examples(ODD, tmp_path / name)
    assert pyndr.load_examples(tmp_path / name) == ODD


def test_plain_swipl_reads_it(tmp_path):
    pyndr.save_examples(ODD, tmp_path / "steps.pl")
    (tmp_path / "model.pl").write_text("pyndr_model(1).")
    count = "aggregate_all(count, example(_, _, _, _), N), print(N)"
    goal = f"load_model('model.pl'), load_examples('steps.pl'), {count}"
    command = [plain_swipl(), "-g", goal, "-t", "halt", ROOT / "prolog" / "pyndr.pl"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=True)
    assert done.stdout == str(len(ODD))


EPISODE = '{"states": [["a"], ["b"], ["c"]], "actions": ["go", "go"], "done": true, '


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        EPISODE + '"rewards": [-1.5, 2]}',
        EPISODE + '"reward": [null, -1.5, 2]}',
        EPISODE + '"rewards": [-1.5, 2, null]}',
        "transition([a], go, [b], reward( -15e-1 )). transition([b], go, [c], reward(2), done).",
        "state,action,reward,next_state,done\na,go,-1.5,b,0\nb,go,2,c,1",
        "State;Action;Reward;Done\na;go;-1,5;0\nb;go;2;1\nc;;;",
        "episode,state,action,reward,done\n1,a,go,-1.5,0\n1,b,go,2.0,0\n1,c,,0,1",
        "state,action,reward,done\na,go,,0\nb,go,-1.5,0\nc,,2,1",
        "((:init (a)) (:action (go)) (:reward -1.5) (:state (b))"
        " (:action (go)) (:state (c)) (:done) (:reward 2))",
        "a()\ngo()\n-1.5\nb()\ngo()\nc()\ndone\n2",
        "a()\ngo()\nb()\n-1.5\nb()\ngo()\nc()\n2\ndone",
    ],
)
def test_every_format_has_it(load, text):
    assert load(text) == STEPS


@pytest.mark.parametrize(
    "given",
    [
        [("a", "go", -1.5, "b"), ("b", "go", numpy.int64(2), "c", True)],
        {"states": [*"abc"], "actions": ["go"] * 2, "rewards": numpy.array([-1.5, 2]), "done": 1},
        {"state": [*"abc"], "action": ["go", "go", None], "reward": [-1.5, 2, numpy.nan]}
        | {"done": [0, 0, 1]},
    ],
)
def test_python_data_has_it(given):
    assert list(as_examples(given)) == STEPS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('\n{"state": [], "action": "go", "next_state": [], "reward": "1"}', "finite number"),
        ('\n{"state": [], "action": "go", "next_state": [], "reward": NaN}', "finite number"),
        ("\n" + EPISODE + '"rewards": [0, 1, 2]}', "3 rewards, and the episode has 2 actions"),
        ("\ntransition([], go, [], reward(high)).", "finite number"),
        ("\ntransition([], go, [], reward(1.2.3)).", "finite number"),
        ("\ntransition([], go, [], reward(1), reward(2)).", "the form is"),
        ("x,action,reward\n2,go,high\n3,go,1\n4,,", "column reward.*finite number"),
        ("x,action,reward\n2,go,-inf\n3,go,1\n4,,", "column reward.*finite number"),
        ("x,action,reward\n2,go,$5\n3,go,1\n4,,", "without its unit"),
        ("((:init (a))\n(:reward 1))", "after an action"),
    ],
)
def test_a_bad_one_is_refused_with_its_line(load, text, cause):
    with pytest.raises(PyndrError, match=cause) as caught:
        load(text)
    assert caught.value.line == 2


@pytest.mark.parametrize(
    ("cells", "warning", "rewards"),
    [
        (("0", "5", "7"), "that of the row before", [5, 7]),
        (("3", "5", "7"), "left out", [3, 5]),
        (("", "5", ""), "not recorded", [None, 5]),
    ],
)
def test_a_doubtful_column_brings_a_warning(load, cells, warning, rewards):
    with pytest.warns(PyndrWarning, match=warning):
        steps = load("x,action,reward\n2,go,{}\n3,go,{}\n4,,{}".format(*cells))
    assert [step.reward for step in steps] == rewards


@pytest.mark.filterwarnings("ignore:.*column reward")
def test_a_column_may_still_be_a_part_of_the_state(load, tmp_path):
    step = Example("x=2, reward=5", "go", "x=2, reward=6")
    assert load("x,reward,action,next_x,next_reward\n2,5,go,2,6") == [step]
    assert "reward=cake" in load("x,reward,action\n2,cake,go\n2,tea,")[0].state
    (tmp_path / "model.pl").write_text(
        "pyndr_model(2). function(x, 0). function(reward, 0).\n"
        "rule(go, [], [], [1: [reward = reward() + 1]])."
    )
    (tmp_path / "log.csv").write_text("x,reward,action\n2,5,go\n2,6,\n")
    model = pyndr.load_model(tmp_path / "model.pl")
    for log in (tmp_path / "log.csv", {"x": [2, 2], "reward": [5, 6], "action": ["go", None]}):
        assert list(as_examples(log, model.vocabulary)) == [step]
        assert [prediction.probability for prediction in model.predict_all(log)] == [1]
