"""Programs written against a release keep working, and what it stored opens whole.

Each folder here was written by record.py, with the release of that commit installed.
"""

import json
import pickle
import re
from pathlib import Path

import pytest
from release import record

import pyndr

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/calls.json"))
PICKLES = [path for release in RELEASES for path in sorted(release.glob("*.pickle"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
each_pickle = pytest.mark.parametrize("path", PICKLES, ids=lambda p: f"{p.parent.name}-{p.stem}")
# A stored handful of examples is too few to show when an episode ends.
few_endings = pytest.mark.filterwarnings("ignore:.* end an episode:pyndr.PyndrWarning")


def each_release_with(name):
    """A release has no record of what it could not do yet."""
    found = [release for release in RELEASES if (release / f"{name}.json").exists()]
    return pytest.mark.parametrize("release", found, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def assert_includes(now, then):
    """Later releases may add keys, and the last digits of a number may differ."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_includes(now[key], value)
    elif isinstance(then, list):
        for item, value in zip(now, then, strict=True):
            assert_includes(item, value)
    else:
        assert now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then)


def without_advice(path):
    """Later releases name one variable of a file of version 1 after their advice to swipl."""
    text = re.sub(r"% The long variable .*\n", "", path.read_text())
    return re.sub(r"To_query_\w+", "X", text)


def test_the_releases_are_recorded():
    assert {"c46c8a3", "5ee2ea1"} <= {release.name for release in RELEASES}


@each_release
def test_calls_keep_their_parameters_and_gain_only_optional_ones(release):
    calls = record.signatures()
    for name, then in recorded(release, "calls").items():
        positional = [parameter for parameter in then if parameter[1] != "KEYWORD_ONLY"]
        assert calls[name][: len(positional)] == positional, name
        assert [parameter for parameter in then if parameter not in calls[name]] == [], name
        assert all(new[2] is not None for new in calls[name] if new not in then), name


@each_release
def test_commands_keep_their_flags(release):
    flags = record.flags()
    for command, then in recorded(release, "flags").items():
        assert set(then) <= set(flags[command]), command


@each_release
def test_prolog_predicates_stay_and_give_the_same_answers(release):
    assert set(recorded(release, "predicates")["exports"]) <= set(record.predicates())
    then = recorded(release, "queries")
    assert_includes(record.query_answers(release, "queried", then), then)


@each_release_with("wider-queries")
def test_queries_about_wider_rules_give_the_same_answers(release):
    then = recorded(release, "wider-queries")
    assert_includes(record.query_answers(release, "yard", then), then)


@each_release_with("tables")
def test_tables_give_the_same_examples(release):
    for name, then in recorded(release, "tables").items():
        assert_includes(record.table_examples(release / name), then)


@each_release_with("attributes")
def test_pickled_models_keep_their_attributes(release):
    for name, then in recorded(release, "attributes").items():
        model, _ = pickle.loads((release / f"{name}.pickle").read_bytes())
        assert_includes(record.attributes(model), then)


@each_pickle
def test_files_and_pickles_predict_as_they_did(path):
    expected = recorded(path.parent, "predictions")[path.stem]
    from_files = (
        pyndr.load_model(path.with_suffix(".pl")),
        pyndr.load_examples(path.with_suffix(".jsonl")),
    )
    for model, examples in (from_files, pickle.loads(path.read_bytes())):
        assert_includes(record.predictions(model, examples), expected)


@each_pickle
@few_endings
def test_a_pickle_holds_all_that_the_files_do(path, tmp_path):
    model, examples = pickle.loads(path.read_bytes())
    stored = pyndr.load_model(path.with_suffix(".pl"))
    assert type(model) is pyndr.Model
    assert str(model) == str(stored)
    assert pickle.loads(pickle.dumps(model)) == model
    for again in (model, stored):
        again.save(tmp_path / "again.pl")
        assert without_advice(tmp_path / "again.pl") == without_advice(path.with_suffix(".pl"))
    for name in (f"{path.stem}.jsonl", f"{path.stem}-examples.pl"):
        assert pyndr.load_examples(path.with_name(name)) == examples
    assert pyndr.learn(examples, start=model).settings == model.settings


@each_pickle
@few_endings
def test_a_pickled_example_remembers_where_it_came_from(path):
    _, examples = pickle.loads(path.read_bytes())
    assert pyndr.learn(examples).settings.cautious == (path.stem == "trajectory")


def test_a_script_for_the_first_release_runs(tmp_path):
    """It touches each attribute that the manual of c46c8a3 describes."""
    events, steps = [], []
    examples = pyndr.generate(pyndr.load_world("river", reaches=5), 200, seed=1)
    model = pyndr.learn(examples, invent=True, watch=events.append)
    run = pyndr.run(model, "river", reward=lambda state: len(state), steps=1, watch=steps.append)
    prediction = model.predict(examples[0].state, examples[0].action, examples[0].next_state)
    by_kind = {event.kind: event for event in events}
    described = [
        (examples[0], "state action next_state"),
        (examples[0].action, "name args"),
        (examples[0].state, "objects"),
        (model.rules[0], "action examples noise penalty"),
        (model.concepts[0], "name"),
        (prediction, "rule noise outcomes probability as_json"),
        (prediction.outcomes[0], "probability state add delete"),
        (model.evaluate(examples), "examples log_likelihood penalty score noise impossible"),
        (by_kind["step"], "action round number operator score log_likelihood penalty rules"),
        (by_kind["step"], "likelihood_change penalty_change runners_up default added removed"),
        (next(e for e in events if e.kind == "step" and e.runners_up).runners_up[0], "gain"),
        (by_kind["proposal"], "round looks_ahead proposed offered discarded"),
        (by_kind["proposal"].discarded[0], "concept reason twin"),
        (by_kind["verdict"], "round kept score improved"),
        (by_kind["end"], "reason"),
        (run, "mean_reward idle_reward success_rate as_json episodes"),
        (run.episodes[0], "reward idle_reward success dead_end steps"),
        (steps[0], "state action prediction next_state reward"),
        (pyndr.plan(model, examples[0].state, reward="1"), "action value"),
        (pyndr.inspect(examples), "examples objects actions vocabulary typos as_json"),
        (pyndr.PyndrError("cause", "file", 1), "cause source line"),
    ]
    for found, names in described:
        assert [name for name in names.split() if not hasattr(found, name)] == []
    pyndr.write_report(tmp_path / "report.html", model, examples, events)
    assert model.concepts[0].name in (tmp_path / "report.html").read_text()
    assert pyndr.export(model).count("(:action") >= len(model.rules)
