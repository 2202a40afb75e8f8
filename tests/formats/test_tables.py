"""Tables, clean and as spreadsheets save them."""

import pytest
from support import run

import pyndr
from pyndr import Example, PyndrError, PyndrWarning

CLEAN = """\
episode,lit,fuel(car),"on(a,b)",colour,action
1,0,7,1,red,press
1,1,6.5,1,red,"move(a,b)"
1,1,0.25,0,dark blue,wait
2,0,1,0,red,press
2,1,0,0,red,
"""
EXAMPLES = [
    Example("fuel(car)=7, on(a,b), colour=red", "press", "lit, fuel(car)=6.5, on(a,b), colour=red"),
    Example(
        "lit, fuel(car)=6.5, on(a,b), colour=red",
        "move(a,b)",
        "lit, fuel(car)=0.25, colour='dark blue'",
    ),
    Example("fuel(car)=1, colour=red", "press", "lit, fuel(car)=0, colour=red"),
]
GERMAN = """\
Versuch 3: state, action, next state;;;;;;
;;;;;;
Episode;lit;fuel(car);on(a,b);colour;ACTION;
1;FALSCH;7,00;WAHR;red;press;
1;WAHR;6,50;WAHR;red;move(a,b);
1;WAHR;0,25;FALSCH;dark blue;wait;
;;;;;;
2;FALSCH;1,00;FALSCH;red;press;
2;WAHR;0,00;FALSCH;red;;
"""
HEADER, *ROWS = CLEAN.splitlines(keepends=True)


@pytest.fixture
def load(tmp_path):
    def read(content):
        (tmp_path / "log").write_bytes(content.encode() if isinstance(content, str) else content)
        return pyndr.load_examples(tmp_path / "log")

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        GERMAN,
        GERMAN.replace("\n", "\r\n").encode("utf-8-sig"),
        GERMAN.replace(";", "\t").encode("utf-16"),
        "sep=;\n" + GERMAN,
        "[draft] (3 runs)\n\n" + CLEAN,
        "# " + CLEAN,
        CLEAN.replace('"', ""),
        CLEAN.replace(",", ", "),
        CLEAN.replace("6.5", '"6,5"').replace("0.25", '"0,25"'),
        CLEAN.replace('"on(a,b)"', "(on a b)").replace('"move(a,b)"', "(move a b)"),
        "".join([HEADER, *ROWS[:3], HEADER, *ROWS[3:]]),
        "".join([HEADER, ROWS[0], ROWS[1], ROWS[3], ROWS[2], ROWS[4]]),
        "".join(["," + HEADER, *(f"{n},{row}" for n, row in enumerate(ROWS))]),
    ],
    ids=range(14),
)
def test_every_spelling_gives_the_same_examples(load, content):
    assert load(content) == EXAMPLES


def test_an_example_has_the_line_of_its_action(load):
    assert [example.place[1] for example in load(GERMAN)] == [4, 5, 8]


@pytest.mark.parametrize(
    "state",
    [
        '"on(a,b), x=2"',
        "on(a,b); x=2",
        "on(a,b) x=2",
        "\"['on(a,b)', 'x=2']\"",
        '"[""on(a,b)"",""x=2""]"',
        "\"{('on', 'a', 'b'): True, 'x': 2, 'wet': False}\"",
    ],
)
def test_a_cell_may_hold_a_whole_state(load, state):
    text = f"State,Action,Reward,Next State,objects\n{state},go,0.5,[],c\n"
    (example,) = load(text)
    assert example == Example("on(a,b), x=2", "go", "", reward=0.5)
    assert example.state.objects == {"a", "b", "c"}


def test_a_table_of_nothing_but_real_numbers_is_read(load):
    text = "# lit,action\n0.000000e+00,2.000000e+00\n1.000000e+00,2.000000e+00\n"
    assert load(text) == load("lit,action\n0.000,2.000\n1.000,\n") == [Example("", "2", "lit")]


def test_numbered_states_and_actions_and_next_columns(load):
    assert load("state,action,next_state\n0,2,4\n") == [Example("state=0", "2", "state=4")]
    assert load("x,wet,action,reward,next_wet,next_x\n2,1,go,9,0,3\n") == [
        Example("x=2, wet", "go", "x=3", reward=9)
    ]


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (",", ["1.234", "5"], [1.234, 5]),
        (",", ['"1,234"', "0.5"], [1234, 0.5]),
        (";", ["1.000", "0", "2,5"], [1000, 0]),
        (";", ["1,234", "0,5"], [1.234, 0.5]),
        (";", ["1.234", "0.5"], [1.234, 0.5]),
        (";", ["1.234,5", "2.000"], [1234.5, 2000]),
        (";", ["1\xa0234,5", "\u22122E-01"], [1234.5, -0.2]),
    ],
)
def test_the_other_numbers_tell_decimals_from_thousands(load, delimiter, cells, values):
    text = "".join(
        f"{cell}{delimiter}{'go' if n else 'action'}\n" for n, cell in enumerate(["x", *cells])
    )
    assert load(text)[0] == Example(f"x={values[0]}", "go", f"x={values[1]}")


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (CLEAN.replace("6.5", ""), 3, "in row 3, column fuel(car) is empty"),
        (CLEAN.replace("6.5", "#N/A"), 3, "has #N/A, which is no value"),
        (CLEAN.replace("6.5", "NaN"), 3, "has NaN, which is no value"),
        (CLEAN.replace("6.5", "six"), 3, "'six' among numbers"),
        (CLEAN.replace("6.5", "6.5%"), 3, "without its unit"),
        (CLEAN.replace("6.5", "6,5"), 3, "7 cells, and the header has 6"),
        (CLEAN.replace("2,0,1,", ",0,1,"), 5, "column episode is empty"),
        (CLEAN.replace("2,0,1,", "#REF!,0,1,"), 5, "column episode has #REF!, which is no value"),
        (CLEAN.replace("red,press", "red,", 1), 2, "the action is empty"),
        (CLEAN.replace("colour", "lit"), 1, "two columns called lit"),
        (CLEAN.replace("colour", ""), 2, "column 5, which has no name"),
        (CLEAN.replace("wait", '"wait'), 4, "quote"),
        (CLEAN.replace("action", "move"), 1, "a table with an action column"),
        (HEADER, 1, "it has no rows"),
        ("wet,action\nTRUE,go\nFALSE,go\nTURE,go\n", 4, "'TURE' among true or false"),
        ("x;action\n2;go\n1.234;go\n", 3, "ambiguous"),
        ('x,action\n2,go\n"1,234",go\n', 3, "ambiguous"),
        ("state,action,next_state\na,go,\n", 2, "write [] for a state"),
        ("state,action,next_state\n['a' 'b'],go,c\n", 2, "as a list or a mapping"),
        ("state,action,next_state\nnot wet,go,c\n", 2, "negated"),
        ("x,action,done\n2,go,soon\n3,go,0\n", 2, "neither true nor false"),
        ("episode,x,action,done\n1,2,go,1\n1,3,go,0\n1,4,go,0\n", 2, "done, but it goes on"),
        ("episode,x,action,done\n1,2,go,0\n1,3,go,1\n2,3,up,0\n2,2,,0\n", 3, "done is ambiguous"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_mistake_is_named_with_its_row(load, content, line, cause):
    with pytest.raises(PyndrError) as raised:
        load(content)
    assert cause in raised.value.cause
    assert raised.value.line == line


def test_a_row_that_is_alone_in_its_episode_brings_a_warning(load):
    with pytest.warns(PyndrWarning, match="in row 3, episode 'l' has no other row"):
        assert len(load("episode,lit,action\n1,0,go\nl,1,go\n1,0,go\n")) == 1


def test_columns_that_may_be_no_facts_bring_a_warning(load):
    with pytest.warns(PyndrWarning, match="run is taken for the episode"):
        assert len(load("run,lit,action\n1,0,go\n1,1,go\n2,0,go\n2,1,go\n")) == 2
    with pytest.warns(PyndrWarning, match="step is read as a part of the state"):
        assert load("step,action\n1,go\n2,go\n") == [Example("step=1", "go", "step=2")]


def test_zero_and_one_are_numbers_if_another_column_file_or_model_has_them_so(load, tmp_path):
    assert load("f(a),f(b),action\n0,5,go\n1,5,go\n")[0].state == pyndr.State("f(a)=0, f(b)=5")
    low, high = tmp_path / "runs" / "1.csv", tmp_path / "runs" / "2.csv"
    low.parent.mkdir()
    low.write_text("fuel,action\n1,go\n0,go\n")
    high.write_text("fuel,action\n" + "".join(f"{n},go\n" for n in range(30, 1, -1)))
    assert pyndr.load_examples(low.parent)[0] == Example("fuel=1", "go", "fuel=0")
    model = pyndr.learn(high)
    model.save(tmp_path / "model.pl")
    (prediction,) = model.predict_all(low)
    assert prediction.probability > 0.9
    assert "fuel=0" in run("predict", tmp_path / "model.pl", low).stdout


def test_a_table_beside_other_examples_is_passed_over(tmp_path):
    (tmp_path / "summary.csv").write_text("action,count\npress,2\nmove,1\n")
    pyndr.save_examples(EXAMPLES, tmp_path / "log.jsonl")
    assert pyndr.load_examples(tmp_path) == EXAMPLES
