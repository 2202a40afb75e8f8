import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import datasets

import pyndr
from pyndr import Example, PyndrError

RECORD = {"state": ["on(a,t)", "size(a)=2"], "action": "pickup(a)", "next_state": ["size(a)=2"]}
LINE = json.dumps(RECORD)
TERM = "transition([on(a,t), size(a)=2], pickup(a), [size(a)=2])."
EXAMPLE = Example(*RECORD.values())
NAMES = [
    "BLOCK-A",
    "not-flattire",
    "würfel",
    "7",
    "007",
    "table",
    "halt",
    "it's",
    "a b",
    "[]",
    "%",
    "1.5",
]


@pytest.mark.parametrize(
    "content",
    [
        f"{LINE}\n{LINE}",
        f"\n  {LINE}  \r\n\r\n# a comment\r\n{LINE}\r\n",
        json.dumps([RECORD, RECORD], indent=2),
        f"{TERM}\n{TERM}\n",
        f"% moves\n{TERM} /* again */ transition( [ on( a , t ),\n"
        " size(a) = 2 ] , 'pickup'(a) ,\n[size(a)=2] ) .",
        f"{LINE}\n{LINE}".encode("utf-8-sig"),
        f"{LINE}\n".encode("utf-8-sig") * 2,
        f"{TERM}\n{TERM}".encode("utf-16"),
        f"{TERM}\n{TERM}".encode("utf-16-be"),
        gzip.compress(f"{LINE}\n{LINE}".encode(), mtime=0),
    ],
)
def test_every_spelling_gives_the_same_examples(write, content):
    assert pyndr.load_examples(write(content)) == [EXAMPLE] * 2


@given(datasets(), st.sampled_from(["a.jsonl", "a.pl", "a.pl.gz"]))
def test_examples_survive_a_round_trip(tmp_path, examples, name):
    examples = [*examples, Example("wet", "dry", objects=["a b"])]
    pyndr.save_examples(examples, tmp_path / name)
    loaded = pyndr.load_examples(tmp_path / name)
    assert loaded == examples
    assert [e.state.objects for e in loaded] == [e.state.objects for e in examples]


@pytest.mark.parametrize("suffix", [".jsonl", ".pl"])
@pytest.mark.parametrize("name", NAMES)
def test_names_keep_their_spelling(tmp_path, name, suffix):
    quoted = "'" + name.replace("'", "\\'") + "'"
    head = quoted if any(map(str.isalnum, name)) else "p"
    example = Example([f"{head}({quoted})", f"f({quoted})={quoted}"], f"{head}({quoted})", [])
    pyndr.save_examples([example] * 3, tmp_path / f"a{suffix}")
    examples = pyndr.load_examples(tmp_path / f"a{suffix}")
    assert examples[0] == example
    assert examples[0].action.args == (name,)
    pyndr.learn(examples, mode="propositional").save(tmp_path / "model.pl")
    assert pyndr.load_model(tmp_path / "model.pl").evaluate(examples).log_likelihood == 0


def changed(**fields):
    return json.dumps({key: value for key, value in (RECORD | fields).items() if value is not ...})


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (LINE, LINE[:-9], "cut short"),
        (LINE, f"{LINE[:-1]}\n{LINE}", "cut short"),
        (LINE, LINE.replace('"', "'"), "not valid JSON"),
        (LINE, "42", "expected an object"),
        (LINE, "[" * 100000, "too deep"),
        (LINE, changed(action=...), 'the key "action" is missing'),
        (LINE, changed(next_state=..., nextState=[]), 'is missing; there is "nextState"'),
        (LINE, LINE[:-1] + ', "state": []}', '"state" is given twice'),
        (LINE, changed(state=7), '"state": a state is text, a list of facts or a mapping'),
        (LINE, changed(action=["pickup(a)", "drop(b)"]), "a joint action"),
        (LINE, changed(action="pickup(a)=2"), "has a value"),
        (LINE, changed(state=["on(a,t"]), "cannot read 'on(a,t'"),
        (LINE, changed(state=["on(f(a),t)"]), "cannot read"),
        (LINE, changed(state=["not(on(a,t))"]), "lists only what is true"),
        (LINE, changed(state=["p('\ud800')"]), "control character"),
        (LINE, changed(state=["on(a)"]), "on has two arities"),
        (LINE, changed(state=["size(a)"]), "a predicate and a function"),
        (LINE, changed(state=["size(a)=2", "size(a)=3"]), "two values: size(a)=2 and size(a)=3"),
        (LINE, changed(state=["size(a)=nan"]), "not a finite number"),
        (LINE, changed(state=[f"p({','.join('a' * 40)})"]), "the limit is 32"),
        (TERM, ":- halt.", "directives are not allowed"),
        (TERM, "halt.", "expected a JSON object or transition"),
        (TERM, TERM[:-1], "full stop"),
        (TERM, TERM[:-9], "ends inside a transition"),
        (TERM, TERM.replace("on(a,t)", "on(a,t"), "unexpected"),
        (TERM, TERM.replace("t), s", "t) s"), "cannot read"),
        (TERM, "transition(on(a,t), pickup(a), []).", "the form is"),
        (TERM, f"{TERM[:-1]} :- halt.", "full stop"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_named_with_its_line(write, first, second, cause):
    path = write(f"{first}\n\n{second}\n")
    with pytest.raises(PyndrError) as caught:
        pyndr.load_examples(path)
    assert str(caught.value).startswith(f"{path}:3: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ":1: the file has no examples"),
        ("% nothing\n", ":1: the file has no examples"),
        (
            f"{LINE}\n".encode() + LINE.replace("on", "ön").encode("cp1252"),
            ":2: the byte 0xf6 is not UTF-8",
        ),
        (b"\x1f\x8b\x08", ": the gzip file is damaged"),
        (b"PK\x03\x04\x00\x00", ":1: this is not a text file"),
    ],
)
def test_a_file_that_is_not_examples_is_refused(write, content, message):
    with pytest.raises(PyndrError, match=message):
        pyndr.load_examples(write(content))


@given(
    st.sampled_from([LINE, TERM]),
    st.integers(0, 90),
    st.integers(0, 5),
    st.text("()[]{},.'\"=\\ a%\n:", max_size=3),
)
def test_a_damaged_file_gives_only_our_own_error(write, text, at, cut, noise):
    try:
        examples = pyndr.load_examples(write(text[:at] + noise + text[at + cut :]))
    except PyndrError as error:
        assert error.line
    else:
        assert examples
