"""Reward rules in files, predictions, queries and reports."""

import json
import pickle
import re
import subprocess
from dataclasses import replace
from math import sqrt
from pathlib import Path
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import (
    PRIMITIVES,
    random_example,
    restless,
    reward_rules,
    wider_models,
)

import pyndr
from pyndr import Example, PyndrError, PyndrWarning
from pyndr.engine.prediction import step_totals
from pyndr.logic.model import known_actions
from pyndr.reports.page.report import write_report
from pyndr.reports.unused_concepts import unused_concept_notes

ROOT = Path(__file__).parents[2]
PATH = ROOT / "tests" / "stored" / "model-3-rewards.pl"
MODEL = pyndr.load_model(PATH)
UP = "computer(a), computer(b), running(a), running(b), penalty(a)=5"
A_DOWN = UP.replace("running(a), ", "")


@pytest.fixture
def model_of(write):
    return lambda clauses: pyndr.load_model(write(f"pyndr_model(3).\n{clauses}", "written.pl"))


@pytest.mark.parametrize(
    ("state", "action", "reward"),
    [
        (UP, "noop", 2 - 0.1 * 5),  # b has no penalty, which counts as 0
        (UP, "reboot(a)", 2 - 0.75),
        (UP, "reboot(b)", 2 - 0.75 - 0.1 * 5),
        (A_DOWN, "quit", 1),
    ],
)
def test_the_stored_model_predicts_what_its_rules_say(state, action, reward):
    prediction = MODEL.predict(state, action)
    assert prediction.reward == prediction.as_json()["reward"] == pytest.approx(reward)
    assert MODEL.query(f"reward({action}, R)", state) == [{"R": pytest.approx(reward)}]


def test_a_model_without_reward_rules_predicts_no_reward():
    model = replace(MODEL, rewards=())
    assert "reward" not in model.predict(UP, "noop").as_json()
    with pytest.raises(PyndrError, match="no reward rules"):
        model.query("reward(noop, R)", UP)


def test_the_sums_for_a_given_next_state():
    steps = [Example(UP, "noop", A_DOWN), Example(UP, "quit", UP)]
    assert list(step_totals(MODEL, steps)) == [(2 - 5, 0), (2, 1)]


def test_the_expectation_is_exact_under_many_draws():
    state = [
        x for n in range(60) for x in (f"computer(c{n})", f"running(c{n})", f"penalty(c{n})={n}")
    ]
    assert MODEL.predict(state, "noop").reward == pytest.approx(60 - 0.1 * sum(range(60)))


def test_an_expectation_that_is_out_of_reach_is_left_out(model_of):
    clauses = r"""rule(go, [each(X): [up(X)]], [], [{}]).
        reward_rule(go, [], [], 1, [after([count(X: [up(X)]) =< 3])])."""
    state = [f"up(c{n})" for n in range(20)]
    assert model_of(clauses.format(r"1.0: [\+ up(X)]")).predict(state, "go").reward == 1
    with pytest.warns(PyndrWarning, match="too many independent changes"):
        prediction = model_of(clauses.format(r"0.5: [\+ up(X)], 0.5: []")).predict(state, "go")
    assert prediction.reward is None


def test_noise_counts_as_no_change(model_of):
    model = model_of(r"""rule(go, [], [], [0.7: [home], 0.3: noise]).
        reward_rule(go, [], [], 10, [after([home])]).
        reward_rule(go, [], [], -1, [after([\+ home])]).""")
    assert model.predict([], "go").reward == pytest.approx(7 - 0.3)


def test_a_sum_that_overflows_is_an_error(model_of):
    model = model_of("reward_rule(go, [each(X): [up(X)]], [], 1.0e308).")
    with pytest.raises(PyndrError, match="too large"):
        model.predict("up(a), up(b)", "go")


@pytest.mark.filterwarnings("ignore::pyndr.PyndrWarning")
@settings(max_examples=100)
@given(
    restless(wider_models(noise=0.0)),
    st.lists(reward_rules(PRIMITIVES), min_size=2, max_size=3),
    st.integers(0, 10**6),
)
def test_the_expectation_is_the_mean_over_next_states(model, rewards, seed):
    model, example = replace(model, rewards=tuple(rewards)), random_example(Random(seed))
    prediction = model.predict(example.state, example.action)
    outcomes = prediction.outcomes
    # An example has its next state's objects from the start.
    assume(len(outcomes) < 32 and all(o.state.objects == example.state.objects for o in outcomes))
    totals = step_totals(model, [Example(example.state, example.action, o.state) for o in outcomes])
    mean = sum(o.probability * total for o, (total, _) in zip(outcomes, totals, strict=True))
    assert prediction.reward == pytest.approx(mean, abs=1e-9)


@pytest.mark.filterwarnings("ignore::pyndr.PyndrWarning")
@settings(max_examples=60)
@given(st.lists(reward_rules(PRIMITIVES), min_size=1, max_size=3), st.integers(0, 10**6))
def test_saved_rules_mean_the_same_and_why_gives_their_sum(tmp_path_factory, rules, seed):
    model = pyndr.Model(rewards=tuple(rules), ends=tuple(rules[1:]))
    path, rng = tmp_path_factory.mktemp("saved") / "model.pl", Random(seed)
    model.save(path)
    loaded, examples = pyndr.load_model(path), [random_example(rng) for _ in range(5)]
    assert "pyndr_model(3)." in path.read_text()
    assert str(loaded) == str(model)
    assert list(step_totals(loaded, examples)) == list(step_totals(model, examples))
    state, action = examples[0].state, examples[0].action
    [answer] = loaded.query(f"why(reward({action}, R), Tree)", state)
    added = [re.fullmatch(r"adds\((.*)\)", x["reason"]) for x in answer["Tree"]["because"]]
    assert sum(float(x[1]) for x in added if x) == pytest.approx(answer["R"], abs=1e-9)


def test_printing():
    assert str(MODEL).endswith(
        "Reward: the sum of\n"
        "  +1 for each X: running(X)\n"
        "  -0.75 for reboot(X)\n"
        "  -penalty(X) for each X: running(X) if afterwards down(X)\n\n"
        "Chance that a step ends the episode: the sum of\n"
        "  +1 for quit"
    )


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        ("reward_rule(go, 1).", r"expected reward_rule\(Action, References, Context, Amount\)"),
        ("ending_rule(go, [], [], [1]).", "an amount is a number"),
        ("ending_rule(go, [], [], []).", "an amount is a number"),
        ("reward_rule(go(X), [], [], X).", "an amount is a number"),
        ('reward_rule(go, [], [], "1").', "an amount is a number"),
        ("reward_rule(go, [], [], 1.0Inf).", "not a finite number"),
        ("reward_rule(go, [], [], cost(X)).", "X in the amount is neither"),
        ("reward_rule(go, [], [], 1, [after([up(X)])]).", r"X in after\(...\) is neither"),
        ("reward_rule(go, [], [], 1, [after(home)]).", "expected a list as after"),
        ("reward_rule(go, [], [], 1, [after([a]), after([b])]).", "at most one after"),
        ("reward_rule(go, [], [], 1, [group(1)]).", "at most one after"),
        ("reward_rule(A, [], [], 1, [after([A = go])]).", "A is the action and not an object"),
        ("predicate(up, 1). reward_rule(go, [], [], up(a)).", "up"),
    ],
)
def test_a_bad_rule_is_refused_with_its_line(model_of, clause, cause):
    with pytest.raises(PyndrError, match=rf"written.pl:2: .*{cause}"):
        model_of(clause)


def test_a_slip_in_a_name_brings_a_warning(model_of):
    with pytest.warns(PyndrWarning, match="hoem is undefined.*did you mean home"):
        model_of("predicate(home, 0).\nreward_rule(go, [], [], 1, [after([hoem])]).")


def test_what_only_reward_rules_mention_is_known():
    assert ("quit", 0) in known_actions(MODEL)
    assert unused_concept_notes(MODEL, [Example(UP, "noop", A_DOWN)], cut_short=False) == []
    renamed = MODEL.rename({"down": "broken"})
    assert "afterwards broken(X)" in str(renamed)
    assert renamed.predict(UP, "noop").reward == pytest.approx(1.5)
    with pytest.raises(PyndrError, match="penalty is taken"):
        MODEL.rename({"down": "penalty"})
    assert str(pickle.loads(pickle.dumps(MODEL))) == str(MODEL)


def test_an_unbound_action_ranges_over_the_known_ones():
    answers = MODEL.query("reward(A, R)", "running(a)")
    assert {x["A"]: x["R"] for x in answers} == {"noop": 1, "quit": 1, "reboot(a)": 0.25}
    assert MODEL.query("reward(noop, 1.0), \\+ reward(noop, 2)", "running(a)") == [{}]


def test_why_not_and_listing(capsys, model_of):
    MODEL.query("why_not(reward(noop, 2))", UP)
    assert "reward(noop, 2) fails: the rules add up to 1.5\n" in capsys.readouterr().out
    MODEL.query("listing(reward_rule), listing(ending_rule)")
    listed = model_of(capsys.readouterr().out)
    assert str(MODEL).endswith(str(listed))


def test_a_users_own_reward_is_read_as_before(model_of):
    model = model_of("reward_rule(go, [], [], 2 * reward()).")
    assert model.query("reward = N, reward(go, R)", "reward=3") == [{"N": 3, "R": 6}]
    model = model_of("reward_rule(go, [], [], 4).")
    assert model.query("reward(X, Y)", "reward(ann, gold)") == [{"X": "ann", "Y": "gold"}]
    assert model.query("why(reward(ann, gold), _), pyndr:reward(go, R)", "reward(ann, gold)") == [
        {"R": 4}
    ]
    assert model.query("reward(a, b) = N", "reward(a, b)=2") == [{"N": 2}]
    assert model.query("assertz(reward(a, 1)), reward(X, N)") == [{"X": "a", "N": 1}]


def test_plain_swipl():
    goal = f"load_model('{PATH}'), use_state([running(a)]), reward(reboot(a), R), print(R)"
    command = ["swipl", "-q", "-g", goal, "-t", "halt", str(ROOT / "prolog" / "pyndr.pl")]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "0.25"


def test_evaluation_and_pages(tmp_path):
    examples = [
        Example(UP, "noop", A_DOWN, reward=-3),
        Example(UP, "noop", UP, reward=6),  # the rules say 2
        Example(UP, "noop", UP),
    ]
    evaluation = MODEL.evaluate(examples)
    assert json.loads(json.dumps(evaluation.as_json()))["reward"] == {
        "examples": 2,
        "mean_absolute_error": 2,
        "root_mean_square_error": pytest.approx(sqrt(8)),
        "baseline_mean_absolute_error": 4.5,
        "baseline_root_mean_square_error": pytest.approx(4.5),
    }
    assert re.search(r"the rules +2 +2.000 +2.828\nits mean +2 +4.500 +4.500", str(evaluation))
    assert "reward" not in MODEL.evaluate(examples[2:]).as_json()
    write_report(tmp_path / "page.html", MODEL, examples, [])
    page = (tmp_path / "page.html").read_text()
    assert "2.828" in page
    assert all("-0.75 for reboot(X)" in text for text in (page, MODEL._repr_html_()))


def test_export_leaves_them_out_with_one_warning():
    with pytest.warns(PyndrWarning, match="leaves out the model's ending") as seen:
        text = pyndr.export(MODEL)
    assert len(seen) == 1
    assert text == pyndr.export(replace(MODEL, rewards=(), ends=()))
