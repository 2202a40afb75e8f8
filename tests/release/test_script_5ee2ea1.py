"""A program for release 5ee2ea1. It touches each attribute that this release added to the manual.

It asks only for what any sound learner would find, and never for particular rules or names.
"""

from pathlib import Path

import pytest

import pyndr

STORED = Path(__file__).with_name("5ee2ea1")
EXAMPLES = Path(__file__).parents[2] / "examples"
PRESSES = [({"lit": False, "fuel": n}, "press", {"lit": True, "fuel": n - 1}) for n in range(30)]


def assert_has(found, names):
    assert [name for name in names.split() if not hasattr(found, name)] == []


class Lamp:
    """A world that has only `start`, and is its own episode."""

    actions = ("press", "wish")

    def start(self, rng):
        self.state, self.over = pyndr.State("dark"), False
        return self

    def step(self, action):
        if str(action) == "press":
            self.state, self.over = pyndr.State("lit"), True
        return self.state

    def close(self):
        pass


def test_exploring(tmp_path):
    seen = []
    first = pyndr.explore(Lamp(), 20, seed=1, watch=lambda *args: seen.append(args))
    assert [step for step, _ in seen] == list(range(1, 21))
    assert isinstance(seen[-1][1], pyndr.Model)
    assert list(first.exploration.never_worked) == ["wish"]
    again = pyndr.explore(Lamp(), 10, strategy="random", start=first, time_limit=60)
    assert (again.exploration.steps, len(again.exploration.examples)) == (10, 30)
    assert again.exploration.episodes > 1
    first.save(tmp_path / "model.pl")
    assert pyndr.load_model(tmp_path / "model.pl").exploration is None
    resumed = pyndr.explore(
        Lamp(), 1, start=tmp_path / "model.pl", examples=[("dark", "wish", "dark")]
    )
    assert len(resumed.exploration.examples) == 2


def test_running_and_learning():
    steps, model = [], pyndr.load_model(STORED / "explored.pl")
    run = pyndr.run(model, "coins", steps=2, depth=1, learn=True, watch=steps.append)
    assert isinstance(run.model, pyndr.Model)
    assert_has(steps[0], "state action prediction next_state reward")
    keys = "episodes mean_reward idle_reward mean_steps revisions rewards idle_rewards"
    assert set(keys.split()) <= set(run.as_json())
    for paper in (False, True):
        decision = pyndr.plan(model, steps[0].state, reward="count(heads(_))", depth=1, paper=paper)
        assert_has(decision, "action value")


def test_defining():
    family = EXAMPLES / "family"
    first, *program = pyndr.define(family / "bk.pl", family / "exs.pl", time_limit=60).splitlines()
    assert first.startswith("%")
    assert any(line.startswith("grandparent(") for line in program)


def test_examples_in_every_form():
    pandas = pytest.importorskip("pandas")
    columns = {"x": [2, 3], "action": ["go", None]}
    forms = [
        [pyndr.Example("x=2", "go", "x=3")],
        [({"x": 2}, "go", {"x": 3}, False)],
        [{"state": {"x": 2}, "action": "go", "next_state": ["x=3"]}],
        [{"states": [["x=2"], ["x=3"]], "actions": ["go"]}],
        [{"x": 2, "action": "go"}, {"x": 3, "action": None}],
        columns,
        pandas.DataFrame(columns),
    ]
    summaries = [pyndr.inspect(form).as_json() for form in forms]
    assert summaries == summaries[:1] * len(forms)
    assert pyndr.State({"on(a,t)": True, "wet": False}) == pyndr.State([("on", "a", "t")])
    summary = pyndr.inspect(STORED / "states.csv")
    assert_has(summary.actions[0], "name arity examples complete changed changes")
    assert_has(summary.vocabulary[0], "name arity kind examples changed values")
    (typo,) = pyndr.inspect([("heavy", "go", "")] * 99 + [("haevy", "go", "")]).typos
    assert_has(typo, "kind name examples meant meant_examples source line")


def test_holdout_inputs_and_advice():
    model = pyndr.learn(PRESSES, holdout=0.2, inputs=["fuel"], wider=False)
    assert (list(model.inputs), list(model.derived), model.holdout.examples) == (["fuel"], [], 6)
    assert all(isinstance(note, str) for note in pyndr.advise(model, PRESSES))
    evaluation = model.evaluate([*PRESSES, ({"fuel": 1}, "press", {"fuel": 1})])
    for figures in (evaluation.overall, evaluation.actions["press"]):
        assert_has(figures, "examples likeliest foreseen changes noise impossible log_likelihood")
        assert_has(figures, "no_change_log_likelihood calibration_error")
    assert_has(figures.calibration[0], "examples probability frequency")
    assert_has(
        figures.mistakes[0], "examples lines rules action expected seen probability explained"
    )
    assert pyndr.learn(PRESSES, paper=True).holdout is None


def test_wider_predictions_plans_and_exports():
    model = pyndr.load_model(STORED / "yard.pl")
    prediction = model.predict([f"up(s{n})" for n in range(6)], "wait")
    assert (list(prediction.rules), len(prediction.outcomes)) == ([6], 32)
    assert prediction.omitted > 0
    blocks, state = pyndr.load_model(STORED / "queried.pl"), "on(a,t), on(b,t), block(a), block(b)"
    plan = pyndr.shortest_plan(blocks, state, "on(a,b)")
    assert list(plan.actions) == ["pickup(a)", "puton(b)"]
    assert plan.probability == pytest.approx(0.72)
    assert pyndr.shortest_plan(blocks, state, "table(a)") is None
    assert "(:goal" in pyndr.export(blocks, state=state, goal="on(a,b)")


def test_replaying(write):
    lamp = "(:predicates (lit)) (:action press :parameters () :effect (lit))"
    domain = write(f"(define (domain lamp) {lamp})", "domain.pddl")
    problem = write("(define (problem p) (:domain lamp) (:init) (:goal (lit)))", "p.pddl")
    (example,) = pyndr.replay(problem, write("(press)", "p.plan"), domain, seed=0)
    assert (example.action.name, list(example.next_state)) == ("press", ["lit"])


def test_gymnasium():
    def facts(cell, env):
        return [f"at(c{cell})", "gift(c2)", "east(c0,c1)", "east(c1,c2)"]

    gymnasium = pytest.importorskip("gymnasium")
    env = gymnasium.make("FrozenLake-v1", desc=["SFG"], is_slippery=False)
    world = pyndr.from_gymnasium(env, facts, [None, None, "right", "up"], goal="at(X), gift(X)")
    examples = pyndr.generate(world, 100)
    assert [e.done for e in examples] == ["at(c2)" in e.next_state for e in examples]
    run = pyndr.run(pyndr.learn(examples), world)
    assert (run.success_rate, len(run.episodes[0].steps)) == (1, 2)
