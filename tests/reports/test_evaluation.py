"""The figures of each action, against those worked out by hand, and examples that are kept out."""

import json
import pickle
import re
from math import log10

import pytest
from pytest import approx
from support import run, step

import pyndr

LAMPS = r"""setting(p_min, 0.001).
            rule(press(X), [], [\+ lit(X)], [0.7: [lit(X)], 0.2: [], 0.1: noise])."""
LOG = [
    *(step("", f"press({x})", [f"lit({x})"]) for x in "abc"),  # lines 1 to 3
    *(step("", f"press({x})") for x in "ab"),  # 4 and 5: the less likely outcome
    step("", "press(a)", ["burnt(a)"]),  # 6: noise
    *[step("lit(a)", "press(a)")] * 3,  # 7 to 9: the default rule
    step("lit(a)", "press(a)", delete=["lit(a)"]),  # 10: impossible
    *[step("", "wait")] * 2,
]


@pytest.fixture
def lamps(model_of):
    return model_of(f"{LAMPS} default_rule(wait, [1: []]).")


def test_the_figures_of_each_action(lamps):
    found = lamps.evaluate(LOG)
    press, wait = found.actions["press"], found.actions["wait"]
    assert (press.examples, press.likeliest, press.changes, press.foreseen) == (10, 6, 5, 3)
    assert (press.noise, press.impossible) == (1, 1)
    assert press.log_likelihood == approx(3 * log10(0.7001) + 2 * log10(0.2001) - 4 - 6)
    # 5 log(1 - 0.999 q) + 5 log(0.001 q) is greatest at q = 0.5 / 0.999.
    assert press.no_change_log_likelihood == approx(5 * log10(0.5 * 0.0005 / 0.999))
    bins = [(b.examples, b.probability, b.frequency) for b in press.calibration]
    assert bins == [(6, approx(0.7), 0.5), (4, 1, 0.75)]
    assert press.calibration_error == approx((6 * 0.2 + 4 * 0.25) / 10)
    assert (wait.likeliest, wait.changes, wait.mistakes) == (2, 0, ())
    assert (wait.log_likelihood, wait.no_change_log_likelihood) == approx((0, 0))
    assert found.overall.no_change_log_likelihood == approx(press.no_change_log_likelihood)


def test_the_baseline_is_the_model_that_has_no_rules(gripper_model, gripper_examples):
    without_rules = pyndr.learn(gripper_examples, alpha=1e6)
    assert not without_rules.rules
    assert gripper_model.evaluate(gripper_examples).overall.no_change_log_likelihood == approx(
        without_rules.evaluate(gripper_examples).log_likelihood
    )


def test_the_command_prints_the_totals_the_table_and_the_mistakes(lamps, tmp_path):
    lamps.save(tmp_path / "m.pl")
    pyndr.save_examples(LOG, tmp_path / "log.jsonl")
    text = run("evaluate", "m.pl", "log.jsonl", cwd=tmp_path).stdout
    assert text.startswith("examples        12\nlog likelihood  -11.8620\npenalty         2\n")
    rows = [re.split(r"  +", line) for line in text.splitlines()]
    assert ["press", "10", "60.0%", "3 of 5", "2", "-1.186", "-1.801", "0.220"] in rows
    assert ["wait", "2", "100.0%", "-", "0", "0.000", "0.000", "0.000"] in rows
    assert "2 examples like press(a), by rule 1: log.jsonl:4, 5\n    expected  lit(a)\n" in text
    assert "by default rule: log.jsonl:10\n" in text
    assert "seen      ¬lit(a) (impossible)" in text
    found = json.loads(run("evaluate", "m.pl", "log.jsonl", "--json", cwd=tmp_path).stdout)
    assert found["actions"]["press"]["mistakes"][0] == {
        "examples": 2,
        "rules": [1],
        "action": "press(a)",
        "expected": "lit(a)",
        "seen": "no change",
        "probability": approx(0.2001),
        "explained": True,
        "lines": ["log.jsonl:4", "log.jsonl:5"],
        "ruled_out": "",
    }


def test_bad_luck_does_not_hide_what_no_outcome_explains(model_of):
    model = model_of("rule(roll, [], [], [0.4: [a], 0.2: [b], 0.2: [c], 0.2: [d]]).")
    examples = [step("", "roll", [side]) for side in "bbbbcccdde"]
    mistakes = model.evaluate(examples).actions["roll"].mistakes
    assert [(m.seen, m.examples) for m in mistakes] == [("b", 4), ("c", 3), ("d", 2), ("e", 1)]
    assert mistakes[-1].lines == ("example 10",)


def test_mistakes_in_a_number_are_alike_whatever_its_value(model_of):
    model = model_of("rule(drive(X), [], [], [1: [fuel(X) = fuel(X) - 1]]).")
    examples = [pyndr.Example(f"fuel(c)={n}", "drive(c)", f"fuel(c)={n - 2}") for n in (9, 7, 5)]
    (mistake,) = model.evaluate(examples).actions["drive"].mistakes
    assert (mistake.examples, mistake.expected, mistake.seen) == (3, "fuel(c)=8", "fuel(c)=7")


def test_a_model_that_predicts_only_noise_is_never_right(model_of):
    go = model_of("rule(go, [], [], [1: noise]).").evaluate([step("", "go")]).actions["go"]
    assert (go.likeliest, go.noise, go.mistakes[0].expected) == (0, 1, "noise")


def test_a_change_of_an_input_is_no_change(model_of):
    model = model_of("input(t). rule(go, [], [p], [1: [q]]).")
    pairs = [("p, t=1", "p, q, t=2"), ("t=2", "t=3"), ("p, t=3", "p, t=4")]
    go = model.evaluate([pyndr.Example(a, "go", b) for a, b in pairs]).actions["go"]
    assert (go.likeliest, go.changes, go.foreseen) == (2, 1, 1)
    assert [(m.expected, m.seen) for m in go.mistakes] == [("q", "no change")]


def test_a_derived_fact_is_foreseen_with_its_cause(model_of):
    model = model_of("derived(busy). busy :- held(X). rule(take(X), [], [], [1: [held(X)]]).")
    take = model.evaluate([step("", "take(a)", ["held(a)", "busy"])]).actions["take"]
    assert (take.likeliest, take.foreseen) == (1, 1)


def test_a_next_state_that_is_not_listed_keeps_its_probability(model_of):
    model = model_of(r"rule(wait, [each(X): [up(X)]], [], [0.1: [\+ up(X)], 0.9: []]).")
    up = [f"up(s{n})" for n in range(10)]
    rare = step(up, "wait", delete=up[:4])
    assert not model.predict(up, "wait").lists(rare.next_state)
    wait = model.evaluate([step(up, "wait"), rare]).actions["wait"]
    assert (wait.likeliest, wait.noise, wait.impossible) == (1, 0, 0)
    assert wait.log_likelihood == approx(log10(0.9**10 * 0.9**6 * 0.1**4))
    assert wait.calibration_error == approx(0.5 - 0.9**10)
    assert (wait.mistakes[0].explained, wait.mistakes[0].probability) == (
        True,
        approx(0.9**6 / 1e4),
    )


def numbered(n):
    """No rule can explain these, so each example that is judged shows as a mistake."""
    return [step("", "go" if i % 5 else "stop", [f"p{i}"]) for i in range(n)]


def test_a_holdout_is_judged_and_not_learned_from():
    model = pyndr.learn(numbered(25), holdout=0.2, alpha=100)
    assert {name: f.examples for name, f in model.holdout.actions.items()} == {"go": 4, "stop": 1}
    assert [rule.examples for rule in model.defaults] == [16, 4]
    for mistake in model.holdout.overall.mistakes:
        assert mistake.lines == (f"example {int(mistake.seen[1:]) + 1}",)
    assert pickle.loads(pickle.dumps(model)).holdout == model.holdout
    assert pyndr.learn(numbered(25), start=model).holdout is None


def test_memorised_examples_do_not_pass_the_holdout():
    model = pyndr.learn(numbered(25), holdout=0.2, noise=False, alpha=0.01)
    assert model.evaluate(numbered(25)).impossible == model.holdout.impossible == 5


def test_the_seed_picks_the_holdout():
    a, b, c = (pyndr.learn(numbered(25), holdout=0.2, alpha=100, seed=s) for s in (1, 1, 2))
    assert a.holdout == b.holdout != c.holdout


@pytest.mark.parametrize(
    ("share", "cause"),
    [
        *((share, "between 0 and 1") for share in (0, 1, 20, True, "0.2", float("nan"))),
        (0.1, "of 3 examples leaves none to judge by"),
        (0.9, "leaves none to learn from"),
    ],
)
def test_a_holdout_that_cannot_work(share, cause):
    with pytest.raises(pyndr.PyndrError, match=cause):
        pyndr.learn(numbered(3), holdout=share)


def test_the_command_reports_on_its_holdout(tmp_path, gripper_examples):
    pyndr.save_examples(gripper_examples[:100], tmp_path / "log.jsonl")
    options = ("--holdout", 0.2, "--report", "r.html", "-o", "-")
    done = run("learn", "log.jsonl", *options, cwd=tmp_path)
    (tmp_path / "m.pl").write_text(done.stdout, encoding="utf-8")
    model = pyndr.learn(pyndr.load_examples(tmp_path / "log.jsonl"), holdout=0.2)
    assert pyndr.load_model(tmp_path / "m.pl") == model
    assert "Learned from 80," in done.stderr
    assert str(model.holdout).replace(f"{tmp_path}/", "") in done.stderr
    assert "On 20 examples that it was not" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_report_has_the_table_the_plot_and_the_mistakes(lamps, tmp_path):
    pyndr.write_report(tmp_path / "r.html", lamps, LOG, [])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "On 12 examples that it was learned from" in page
    assert "<td>press</td><td>10</td><td>60.0%</td><td>3 of 5</td>" in page
    assert "example 4, example 5" in page
    ends = re.search(r'"diagonal" x1="(.*?)" y1="(.*?)" x2="(.*?)" y2="(.*?)"', page)
    x0, y0, x1, y1 = map(float, ends.groups())
    dots = re.findall(r'<circle cx="(.*?)" cy="(.*?)"', page)
    shares = [((float(x) - x0) / (x1 - x0), (float(y) - y0) / (y1 - y0)) for x, y in dots]
    assert shares == [approx((0.7, 0.5)), approx((1, 0.75)), approx((1, 1))]
