"""Readings that were not seen, and the sensors of a model."""

import json
import pickle
import subprocess
from dataclasses import replace
from math import nan

import pytest
from support import ROOT, plain_swipl

import pyndr
from pyndr import Example, PyndrError, State
from pyndr.engine.packing import pack
from pyndr.formats.python_examples import as_examples
from pyndr.logic.sensor import Sensor
from pyndr.logic.spelling import respelled
from pyndr.logic.unpredicted import without
from pyndr.reports.page.report import write_report

STORED = ROOT / "tests" / "stored" / "model-3-sensors.pl"
BEFORE, AFTER = {"lit(a)": None, "x(b)": 2}, {"lit(a)": True, "x(b)": None}
STEP = Example(BEFORE, "press(a)", AFTER)
TABLE = "lit(a),x(b),action\n{0},2,press(a)\n1,{0},\n"


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "log").write_text(text)
        return tmp_path / "log"

    return write


def unknown(state):
    return sorted(map(str, state.unknown))


def test_none_is_neither_true_nor_false():
    state = State({"on(a,b)": None, "x(c)": None, "wet": True, "dry": False})
    assert (list(state), unknown(state)) == (["wet"], ["on(a,b)", "x(c)"])
    assert state.objects == {"a", "b", "c"}
    assert state != State("wet")
    assert state == State(state) == eval(repr(state)) == pickle.loads(pickle.dumps(state))
    assert state.changed(["x(c)=1"], ["on(a,b)"]) == State("wet, x(c)=1")
    assert unknown(state.changed(["on(a,b)"])) == unknown(without(state, ["on"])) == ["x(c)"]
    with pytest.raises(PyndrError):
        State(str(state))


def test_unknown_facts_are_packed_and_respelled():
    steps = [STEP, Example("x(b)=2", "press(a)", "lit(a)")]
    assert set(pickle.loads(pickle.dumps(pack(steps).shuffled(0)))) == set(steps)
    (step,) = respelled([Example({"ON(A)": None}, "go", ())], ["on"], [], ["a"])
    assert unknown(step.state) == ["on(a)"]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"state": BEFORE, "action": "press(a)", "next_state": AFTER}),
        json.dumps({"states": [BEFORE, AFTER], "actions": ["press(a)"]}),
        TABLE.format("?"),
        f'state;action;next_state\n"{BEFORE}";press(a);"{AFTER}"\n',
    ],
)
def test_each_format_says_it_without_a_flag(file, text):
    assert pyndr.load_examples(file(text)) == [STEP]


def test_python_data_says_it_without_a_flag():
    rows = [BEFORE | {"action": "press(a)"}, AFTER | {"action": None}]
    columns = {"state": [BEFORE], "action": ["press(a)"], "next_state": [AFTER]}
    for given in (rows, columns, [(BEFORE, "press(a)", AFTER)]):
        assert list(as_examples(given)) == [STEP]


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A"])
def test_an_empty_cell_needs_the_flag(file, cell):
    path = file(TABLE.format(cell))
    assert pyndr.load_examples(path, sensor_errors=True) == [STEP]
    with pytest.raises(PyndrError, match=r"log:2: .*lit\(a\).*--sensor-errors"):
        pyndr.load_examples(path)


def test_nan_needs_the_flag(file):
    record = {"state": BEFORE, "action": "press(a)", "next_state": AFTER | {"x(b)": nan}}
    columns = {"lit(a)": [nan, 1.0], "x(b)": [2.0, nan], "action": ["press(a)", nan]}
    whole = {key: [value] for key, value in record.items()}
    for given in (file(json.dumps(record)), [record], columns, whole):
        assert list(as_examples(given, sensor_errors=True)) == [STEP]
        with pytest.raises(PyndrError, match="--sensor-errors"):
            list(as_examples(given))


def test_infinity_and_a_second_arity_are_still_mistakes(file):
    with pytest.raises(PyndrError, match=r"log:2: .*no value"):
        pyndr.load_examples(file(TABLE.format("inf")), sensor_errors=True)
    with pytest.raises(PyndrError, match="log:1: on has two arities"):
        pyndr.load_examples(file('{"state": {"on(a)": null, "on(a,b)": true}, "action": "go"}'))


def test_a_partial_trace_leaves_analogous_facts_unknown(file):
    def steps(*states):
        text = " (:action (go)) ".join(f"(:state {state})" for state in states)
        return pyndr.load_examples(file(f"(observation {text})"))

    both = "(on a b) (not (on c d))"
    first, second = steps(both, "(on a b)", both)
    assert unknown(first.state) == ["on(a,d)", "on(c,b)"]
    assert unknown(second.state) == ["on(a,d)", "on(c,b)", "on(c,d)"]
    assert first.next_state == second.state
    assert not steps(both, "(not (on a b)) (on c d)")[0].unknown
    chain = " ".join(f"(next n{n} n{n + 1})" for n in range(50))
    assert unknown(steps(f"{chain} (not (wet))", chain)[0].next_state) == ["wet"]


def test_only_json_can_save_them(tmp_path):
    pyndr.save_examples([STEP], tmp_path / "a.jsonl")
    saved = json.loads((tmp_path / "a.jsonl").read_text())
    assert saved["state"] == {"x(b)=2": True, "lit(a)": None}
    assert pyndr.load_examples(tmp_path / "a.jsonl") == [STEP]
    with pytest.raises(PyndrError, match=r"cannot say that lit\(a\) is unknown"):
        pyndr.save_examples([STEP], tmp_path / "a.pl")


def test_inspect_counts_each_reading_once_and_as_no_change():
    found = pyndr.inspect([STEP, Example(AFTER, "press(a)", BEFORE)])
    assert (found.unknown, found.actions[0].changed) == (3, 0)
    assert "Unknown readings: 3" in str(found)


@pytest.mark.parametrize(
    "call",
    [
        lambda model: model.predict(BEFORE, "press(a)"),
        lambda model: model.predict((), "press(a)", BEFORE),
        lambda model: model.query("true", BEFORE),
        lambda model: model.query("true", examples=[STEP]),
        lambda model: pyndr.plan(model, BEFORE, goal="lit(a)"),
        lambda model: pyndr.plan(model, BEFORE, reward=lambda state: 0),
        lambda model: pyndr.shortest_plan(model, BEFORE, "lit(a)"),
        lambda model: pyndr.export(model, "ppddl", state=BEFORE, goal="lit(a)"),
        lambda model: pyndr.shell(model, examples=[STEP]),
    ],
)
def test_what_is_about_true_states_refuses_them(call):
    with pytest.raises(PyndrError, match=r"lit\(a\) is unknown"):
        call(pyndr.load_model(STORED))


def test_the_refusal_names_file_and_line(file):
    with pytest.raises(PyndrError, match=r"log:2: lit\(a\) is unknown in the state"):
        pyndr.load_model(STORED).evaluate(file(TABLE.format("?")))


def test_sensors_are_stored_and_shown(tmp_path):
    model = pyndr.load_model(STORED)
    sensors = Sensor("lit", 0.021, 0.018, 0.16), Sensor("wet", 1e-5), Sensor("x", spread=0.002)
    model.save(tmp_path / "model.pl")
    assert (tmp_path / "model.pl").read_text() == STORED.read_text()
    for kept in (model, model.rename({}), pickle.loads(pickle.dumps(model))):
        assert kept.sensors == sensors
    write_report(tmp_path / "page.html", model, [Example((), "press(a)", "lit(a)")], [])
    for text in (str(model), (tmp_path / "page.html").read_text()):
        assert "lit  false  2.1%  missed  1.8%" in text
        assert "x    spread 0.002" in text
        assert "No errors found: wet" in text
    assert pyndr.export(model, "ppddl") == pyndr.export(replace(model, sensors=()), "ppddl")


def test_plain_swipl_loads_a_model_with_sensors():
    goal = f"consult('{STORED}'), use_module(library(pyndr)), load_model('{STORED}')"
    command = [plain_swipl(), "-q", "-f", "none", "-p", f"library={ROOT / 'prolog'}"]
    done = subprocess.run([*command, "-g", goal, "-t", "halt"], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("version", "clauses", "cause"),
    [
        (2, "sensor(on, []).", r"needs pyndr_model\(3\)"),
        (3, "sensor(on, [false(2)]).", "from 0 to 1"),
        (3, "sensor(on, [missed(_)]).", "from 0 to 1"),
        (3, "sensor(x, [spread(-1)]).", "not negative"),
        (3, "sensor(on, [wrong(0.1)]).", "not wrong"),
        (3, "sensor(on, [false(0), false(0.1)]).", "false twice"),
        (3, "sensor(on, 0.1).", "expected the form"),
        (3, "sensor(on, []). sensor(on, []).", "two sensors"),
    ],
)
def test_a_wrong_sensor_is_refused_with_its_line(file, version, clauses, cause):
    with pytest.raises(PyndrError, match=f"log:2: .*{cause}"):
        pyndr.load_model(file(f"pyndr_model({version}).\n{clauses}\n"))
