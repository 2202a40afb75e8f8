"""Inputs, and logged facts that the model derives."""

import pickle
import subprocess
from contextlib import closing
from random import Random

import pytest
from support import ROOT, run

import pyndr
from pyndr import Example, PyndrError, State

ABOVE = "% what rests on what\nabove(X, Y) :- closure(on, X, Y).\n"


def kiln(n, seed=0):
    """Firing works when the lamp is lit. The lamp and the thermometer go their own way."""
    rng, examples = Random(seed), []
    for _ in range(n):
        lit, action = rng.random() < 0.5, rng.choice(["fire", "empty"])
        rest = {"pot(a)", *(["fired(a)"] if rng.random() < 0.4 else [])}
        after = rest - {"fired(a)"} if action == "empty" else rest | {"fired(a)"} if lit else rest
        before = [*rest, *["lit"] * lit, f"temp={rng.randrange(9000) / 10}"]
        after = [*after, *["lit"] * (rng.random() < 0.5), f"temp={rng.randrange(9000) / 10}"]
        examples.append(Example(before, f"{action}(a)", after))
    return examples


@pytest.fixture(scope="module")
def fired():
    return pyndr.learn(kiln(200), inputs=["temp", "lit"])


def test_rules_test_an_input_and_do_not_predict_it(fired):
    prediction = fired.predict("pot(a), lit, temp=3.5", "fire(a)", "pot(a), fired(a), temp=77")
    assert prediction.probability == pytest.approx(1)
    assert prediction.outcomes[0].state == State("pot(a), fired(a), lit, temp=3.5")
    assert fired.predict("pot(a), temp=3", "fire(a)", "pot(a), fired(a), lit").probability < 1e-6
    asked = "successor(fire(a), [pot(a), fired(a), temp = 77], P)"
    assert fired.query(asked, "pot(a), lit, temp=3.5") == [{"P": pytest.approx(1)}]
    assert fired.evaluate(kiln(50, 1)).noise == 0
    assert "do not predict: lit, temp" in str(fired)
    assert pyndr.advise(fired, kiln(200)) == []


def test_the_file_keeps_inputs_for_python_prolog_and_learning(fired, tmp_path):
    fired.save(tmp_path / "m.pl")
    assert "pyndr_model(2)." in (tmp_path / "m.pl").read_text()
    assert pyndr.load_model(tmp_path / "m.pl") == fired == pickle.loads(pickle.dumps(fired))
    assert pyndr.learn(kiln(50, 2), start=tmp_path / "m.pl").inputs == ("lit", "temp")
    impossible = Example("pot(a), temp=1", "fire(a)", "pot(a), fired(a), temp=2")
    pyndr.save_examples([*kiln(20, 1), impossible], tmp_path / "e.pl")
    goal = "load_model('m.pl'), load_examples('e.pl'), findall(N, noise_example(_, N), L), print(L)"
    command = ["swipl", "-q", "-g", goal, "-t", "halt", ROOT / "prolog" / "pyndr.pl"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "[21]"


def test_going_on_with_a_new_input_takes_it_out_of_the_old_rules(tmp_path):
    (tmp_path / "m.pl").write_text("pyndr_model(1). rule(kick, [], [], [1: [\\+ lit, dent]]).")
    model = pyndr.learn(kiln(40), start=tmp_path / "m.pl", inputs=["lit", "temp"])
    (outcome,) = model.predict("lit", "kick").outcomes
    assert (outcome.add, outcome.delete) == (("dent",), ())


def test_the_command_takes_several_inputs_and_names_the_likely_one(tmp_path):
    pyndr.save_examples(kiln(60), path := tmp_path / "e.jsonl")
    assert "predict: lit, temp" in run("learn", path, "--input", "temp", "--input", "lit").stdout
    refused = run("learn", path, "--input", "tmep")
    assert refused.returncode == 1
    assert "did you mean temp?" in refused.stderr
    with pytest.raises(PyndrError, match="paper"):
        pyndr.learn(kiln(5), inputs=["temp"], paper=True)


def with_jitter(examples, seed=0):
    rng = Random(seed)

    def read(state):
        return state.changed([f"hum={rng.randrange(1000)}"])

    return [Example(read(e.state), e.action, read(e.next_state)) for e in examples]


@pytest.mark.parametrize("world", ["slippery-gripper", "trucks", "towers"])
def test_advice_names_the_sensor_and_nothing_that_actions_govern(world):
    examples = pyndr.generate(world, 300)
    # A model without rules explains nothing, which is when false advice is likeliest.
    assert not any("--input" in note for note in pyndr.advise(no_rules(examples), examples))
    noisy = with_jitter(examples)
    (note,) = pyndr.advise(no_rules(noisy), noisy)
    assert "try --input hum:" in note


def test_advice_is_given_when_the_rules_merely_repeat_the_readings():
    noisy = with_jitter(pyndr.generate("slippery-gripper", 120))
    (note,) = pyndr.advise(pyndr.learn(noisy), noisy)
    assert "try --input hum:" in note


def test_advice_names_a_sensor_that_follows_the_actions_loosely():
    rng = Random(0)

    def weighed(state):
        return state.changed([f"weight={len(state) + rng.gauss(0, 0.3):.3f}"])

    plain = pyndr.generate("slippery-gripper", 300)
    examples = [Example(weighed(e.state), e.action, weighed(e.next_state)) for e in plain]
    (note,) = pyndr.advise(no_rules(examples), examples)
    assert "try --input weight:" in note


def no_rules(examples):
    with pytest.warns(pyndr.PyndrWarning, match="time limit"):
        return pyndr.learn(examples, time_limit=0)


def test_a_clock_that_the_rules_explain_needs_no_advice(tmp_path):
    (tmp_path / "m.pl").write_text(
        "pyndr_model(2). rule(fire(X), [], [], [1: [t = t() + 1]]).\n"
        "rule(empty(X), [], [], [1: [t = t() + 1]])."
    )
    examples = [
        Example(e.state.changed([f"t={t}"]), e.action, e.next_state.changed([f"t={t + 1}"]))
        for t, e in enumerate(kiln(200))
    ]
    (note,) = pyndr.advise(pyndr.load_model(tmp_path / "m.pl"), examples)
    assert "try --input lit --input temp:" in note


class Stacks:
    """move(X, Y) puts a clear block on a clear block or on the table. States also list `above`."""

    reward = goal = None

    def show(self, below):
        facts = [f"on({x},{y})" for x, y in below.items()]
        for x in below:
            y = x
            while y := below.get(y):
                facts.append(f"above({x},{y})")
        return State([*facts, "table(t)"])

    def start(self, rng):
        self.below = dict.fromkeys("abcd", "t")
        self.actions = [f"move({x},{y})" for x in "abcd" for y in "abcdt" if x != y]
        for _ in range(rng.randrange(12)):
            self.step(rng.choice(self.actions))
        return self

    @property
    def state(self):
        return self.show(self.below)

    def step(self, action):
        if action is not None:
            x, y = Example((), action).action.args
            if {x, y}.intersection(self.below.values()) <= {"t"}:
                self.below[x] = y
        return self.state

    def close(self):
        pass

    def example(self, rng):
        with closing(self.start(rng)):
            action = rng.choice(self.actions)
            return Example(self.state, action, self.step(action))


@pytest.fixture(scope="module")
def stacks(tmp_path_factory):
    path = tmp_path_factory.mktemp("stacks") / "concepts.pl"
    path.write_text(ABOVE + "free(X) :- table(X) ; \\+ on(_, X).\n")
    return pyndr.learn(pyndr.generate(Stacks(), 300), concepts=path)


def test_a_logged_concept_is_derived(stacks, tmp_path):
    assert stacks.derived == ("above",)
    assert stacks.evaluate(pyndr.generate(Stacks(), 100, seed=1)).log_likelihood > -0.01
    before = Stacks().show({"a": "t", "b": "t", "c": "b"})
    after = Stacks().show({"a": "c", "b": "t", "c": "b"})
    prediction = stacks.predict(before, "move(a,c)", after)
    assert prediction.probability == pytest.approx(1)
    assert prediction.outcomes[0].state == after
    assert set(prediction.outcomes[0].add) == {"on(a,c)", "above(a,c)", "above(a,b)"}
    assert stacks.predict(before, "move(a,c)", after.changed([], ["above(a,b)"])).probability < 1e-6
    (answer,) = stacks.query("successor(move(a, c), Next, _)", before)
    assert State(answer["Next"]) == after
    stacks.save(tmp_path / "m.pl")
    assert pyndr.load_model(tmp_path / "m.pl") == stacks
    assert pyndr.learn(pyndr.generate(Stacks(), 50), start=stacks).derived == ("above",)


def test_a_state_may_leave_derived_facts_out_but_not_misstate_them(stacks):
    bare = "table(t), on(a,t), on(b,t)"
    prediction = stacks.predict(bare, "move(a,b)", "table(t), on(a,b), on(b,t)")
    assert (prediction.probability, prediction.outcomes[0].add) == (pytest.approx(1), ("on(a,b)",))
    with pytest.raises(PyndrError, match=r"lacks above\(b,t\)"):
        stacks.predict(f"{bare}, above(a,t)", "move(a,b)")
    with pytest.raises(PyndrError, match="cannot change"):
        stacks.rename({"above": "over"})


def test_planning_sees_derived_facts_change(stacks):
    played = pyndr.run(stacks, Stacks(), goal="above(a, b), above(b, c), \\+ on(a, b)", episodes=2)
    assert [trial.success for trial in played.episodes] == [True, True]
    flat = Stacks().show(dict.fromkeys("abc", "t"))
    decision = pyndr.plan(stacks, flat, reward=lambda state: "above(b,c)" in state, depth=1)
    assert str(decision.action) == "move(b,c)"


@pytest.mark.parametrize(
    ("definition", "after", "cause"),
    [
        (ABOVE, "on(a,b), on(b,c), above(a,b), above(b,c)", r"next state lacks above\(a,c\)"),
        (ABOVE, "above(a,b)", r"lists above\(a,b\), but the concept above makes it false"),
        ("n = N :- aggregate_all(count, on(_, _), N).", "n=1", "lists n=1, but .* gives n=0"),
    ],
)
def test_a_disagreement_is_refused_with_its_line(tmp_path, definition, after, cause):
    (tmp_path / "c.pl").write_text(definition)
    state = "on(a,b), above(a,b), n=1"
    pyndr.save_examples([Example(state, "go", s) for s in (state, after)], tmp_path / "e.jsonl")
    with pytest.raises(PyndrError, match=rf"e\.jsonl:2: .*{cause}"):
        pyndr.learn(pyndr.load_examples(tmp_path / "e.jsonl"), concepts=tmp_path / "c.pl")


@pytest.mark.parametrize(
    ("clauses", "cause"),
    [
        ("input(t).\nrule(go, [], [], [1: [t = 2]]).", "t is an input, so no outcome"),
        ("predicate(p, 0).\ninput(q).", "the input q is no predicate"),
        ("p :- q.\ninput(p).", "p is a concept"),
        ("p :- q.\nderived(q).", "no clause defines it"),
    ],
)
def test_mistakes_in_a_model_file(tmp_path, clauses, cause):
    (tmp_path / "m.pl").write_text(f"pyndr_model(2).\n{clauses}")
    with pytest.raises(PyndrError, match=rf"m\.pl:3: .*{cause}"):
        pyndr.load_model(tmp_path / "m.pl")
