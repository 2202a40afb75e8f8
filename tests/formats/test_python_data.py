"""States and examples from Python's values, and one log in every form."""

import csv
import json
from collections import namedtuple
from enum import IntEnum
from fractions import Fraction
from random import Random

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pyndr
from pyndr import Example, PyndrError, State

Colour = IntEnum("Colour", "red")


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"x": 2, "wet": False, "on(a,t)": True}, "x=2, on(a,t)"),
        ({"x": 0, "y": 1.0, "c": "red", "n": "'2'"}, "x=0, y=1, c=red, n='2'"),
        ({("at", "a", 3): True, ("size", "a"): Fraction(1, 4)}, "at(a,3), size(a)=0.25"),
        ({"x": np.int64(2), "wet": np.False_, "m": np.float32(0.37)}, "x=2, m=0.37"),
        ({np.str_("x"): np.array(2), "c": Colour.red, "c2=red": True}, "x=2, c=red, c2=red"),
        ({"x": 2, "wet": False}.items(), "x=2"),
        ([("on", "a", "b"), ("wet",), ("at", np.int8(1)), "dry"], "on(a,b), wet, at(1), dry"),
        (("wet", "dry"), "wet, dry"),
        (np.array(["on(a,b)", "wet"]), "on(a,b), wet"),
        (pd.Series(["on(a,b)", "wet"]), "on(a,b), wet"),
        (pd.Series({"x": 2, "c": "red"}), "x=2, c=red"),
        (namedtuple("Seen", "x c")(2, "red"), "x=2, c=red"),
    ],
)
def test_a_state_is_read_for_what_it_means(given, meant):
    assert list(State(given)) == list(State(meant))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"x": [1, 2]}, "the value of x is the list"),
        ({"x": np.zeros(2)}, "the value of x is the ndarray"),
        ({"x": {"y": 1}}, "the value of x is the dict"),
        ({"x": np.nan}, "x has the value nan"),
        ({"x": "2"}, "the value of x is the text '2'"),
        ({"wet": "False"}, "the value of wet is the text 'False'"),
        ({"x": 1j}, "the complex"),
        ({"x=1": 2}, "only be true or false"),
        ({3: True}, "not the int 3"),
        ([("wet", False)], "the bool False is not the name of an object"),
        ([("mass", "a", 0.5)], "a value goes in a mapping"),
        ([("on(a,b)", "wet")], "not the tuple"),
        (np.array([0.5, 1]), "not the float64"),
        (b"wet", "not the bytes"),
        (np.int64(3), "not the int64"),
        (None, "not None"),
    ],
)
def test_what_has_no_clear_meaning_is_refused_by_name(given, cause):
    with pytest.raises(PyndrError, match=cause):
        State(given)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([("a", "go", "b"), ("a", "go", "b", 1.0)], "example 2: expected examples"),
        ([("a", ["go", "up"], "b")], "not the list"),
        ([("a", 0.5, "b")], "example 1: an action is text"),
        ([{"state": "a", "action": "go", "next": "b"}], "example 1"),
        ({"states": ["a", "b"], "actions": ["go", "go"]}, "one more state than actions"),
        ({"states": ["a", "b", "c"], "actions": ["go", "go"], "done": [1, 0]}, "goes on"),
        (pd.DataFrame({"x": [2, None, 3], "action": "go"}), "in row 1, column x is empty"),
        (pl.DataFrame({"x": [2, 3, None], "action": "go"}), "in row 2, column x is empty"),
        (pl.DataFrame({"x": [[2], [3]], "action": "go"}), "in row 0, column x: a value is"),
        (pd.DataFrame({"x": [2, 3]}), "no action column"),
        (7, "not the int 7"),
    ],
)
def test_unclear_examples_are_refused_by_number(given, cause):
    with pytest.raises(PyndrError, match=cause):
        pyndr.learn(given)


def walk(rng):
    """A lamp that mostly lights when pressed, and burns oil while it is lit."""
    states, actions = [{"lamp(l)": True, "lit(l)": False, "oil(l)": rng.choice([6.5, 9])}], []
    for _ in range(5):
        state, action = dict(states[-1]), rng.choice(["press(l)", "wait(l)"])
        if action == "press(l)":
            state["lit(l)"] = not state["lit(l)"] and rng.random() < 0.8
        elif state["lit(l)"]:
            state["oil(l)"] -= 0.5
        states.append(state)
        actions.append(action)
    return {"states": states, "actions": actions}


EPISODES = [walk(Random(seed)) for seed in range(30)]
TRIPLES = [
    step for e in EPISODES for step in zip(e["states"], e["actions"], e["states"][1:], strict=False)
]
RECORDS = [dict(zip(("state", "action", "next_state"), step, strict=True)) for step in TRIPLES]
ROWS = [
    {"episode": number, **state, "action": action}
    for number, e in enumerate(EPISODES)
    for state, action in zip(e["states"], [*e["actions"], None], strict=True)
]


def facts(state):
    return ["lamp(l)", f"oil(l)={state['oil(l)']}"] + ["lit(l)"] * state["lit(l)"]


def lisp(start, action, denies=False):
    def state(s):
        lit = "(lit l)" if s["lit(l)"] else "(not (lit l))" * denies
        return f"(:state (lamp l) (= (oil l) {s['oil(l)']}) {lit})\n"

    return "".join(
        f"({start} {state(e['states'][0])}"
        + "".join(
            f"({action} ({a[:-3]} l))\n{state(s)}"
            for a, s in zip(e["actions"], e["states"][1:], strict=True)
        )
        + ")\n"
        for e in EPISODES
    )


CSV = pd.DataFrame(ROWS).to_csv
FILES = {
    "json mappings": "\n".join(map(json.dumps, RECORDS)),
    "json episodes": json.dumps(EPISODES, indent=1),
    "prolog": "".join(
        f"transition([{', '.join(facts(s))}], {a}, [{', '.join(facts(n))}]).\n"
        for s, a, n in TRIPLES
    ),
    "csv": CSV(),
    "tsv": CSV(sep="\t", index=False, quoting=csv.QUOTE_ALL),
    "spreadsheet": "\ufeffLamp;;\n\n" + CSV(sep=";", decimal=",", index=False),
    "csv of states": pd.DataFrame(RECORDS).to_csv(),
    "trajectory": lisp(":trajectory", ":action"),
    "sam": lisp("", "operator:"),
    "offlam": lisp("observation", ":action", denies=True),
    "prada": "".join(f"{' '.join(facts(s))}\n{a}\n{' '.join(facts(n))}\n\n" for s, a, n in TRIPLES),
}
VALUES = {
    "triples": TRIPLES,
    "iterator": iter(TRIPLES),
    "dicts": RECORDS,
    "episodes": EPISODES,
    "rows": ROWS,
    "columns": pd.DataFrame(ROWS).to_dict("list"),
    "columns of states": pd.DataFrame(RECORDS).to_dict("list"),
    "pandas": pd.DataFrame(ROWS),
    "pandas index": pd.DataFrame(ROWS).convert_dtypes().set_index("episode"),
    "pandas states": pd.DataFrame(RECORDS),
    "polars": pl.DataFrame(ROWS).cast({"oil(l)": pl.Float32}),
    "polars lazy": pl.LazyFrame(RECORDS),
}


@pytest.fixture(scope="module")
def model():
    return pyndr.learn([Example(facts(s), a, facts(n)) for s, a, n in TRIPLES])


def test_the_rules_are_those_of_the_lamp(model):
    burning = model.predict({"lamp(m)": True, "lit(m)": True, "oil(m)": 3}, ("wait", "m"))
    assert burning.outcomes[0].state == State("lamp(m), lit(m), oil(m)=2.5")


@pytest.mark.parametrize("form", [*FILES, *VALUES])
def test_one_log_gives_the_same_rules_in_every_form(form, model, tmp_path):
    if form in FILES:
        (tmp_path / "log").write_text(FILES[form], "utf-8")
    assert pyndr.learn(VALUES.get(form, tmp_path / "log"), cautious=False) == model


def test_every_call_that_takes_examples_takes_a_frame(model, tmp_path):
    frame, saved = VALUES["pandas"], tmp_path / "log.jsonl"
    pyndr.save_examples(frame, saved)
    examples = pyndr.load_examples(saved)
    assert len(examples) == pyndr.inspect(frame).examples == len(TRIPLES)
    assert model.evaluate(frame).score == model.evaluate(saved).score
    assert list(model.predict_all(frame)) == list(model.predict_all(examples))
    assert pyndr.advise(model, frame) == pyndr.advise(model, examples)
    pyndr.write_report(tmp_path / "page.html", model, frame, [])
    assert str(len(TRIPLES)) in (tmp_path / "page.html").read_text("utf-8")
