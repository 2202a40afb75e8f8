"""Files are read in pieces, by a short cut where they can be, and share their states."""

import pickle
from random import Random

import pytest
from strategies import random_example

import pyndr
from pyndr import PyndrError
from pyndr.engine.packing import pack
from pyndr.formats import text

EXAMPLES = pyndr.generate("slippery-gripper", 30)


@pytest.fixture(params=["examples.jsonl", "examples.pl"])
def path(request, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 700)
    pyndr.save_examples(EXAMPLES, tmp_path / request.param)
    return tmp_path / request.param


def whole(examples):
    return [(e, e.state.objects, e.next_state.objects) for e in examples]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_pieces_give_the_examples_and_their_lines(path, newline):
    path.write_text(path.read_text(), newline=newline)
    assert len(list(text.read_pieces(path))) > 5
    examples = pyndr.load_examples(path)
    assert whole(examples) == whole(EXAMPLES)
    assert [example.place[1] for example in examples] == [*range(1, 31)]


def test_a_comment_may_be_longer_than_a_piece(path):
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:5], "/*", *lines[5:25], "*/", *lines[25:]]))
    assert pyndr.load_examples(path) == EXAMPLES[:5] + EXAMPLES[25:]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [(b"on(x,y,", "arities"), (b"\xf6n(", "UTF-8"), (b"\0n(", "zero byte"), (b"on((", "")],
)
def test_an_error_in_a_late_piece_has_its_line(path, damage, cause):
    lines = path.read_bytes().split(b"\n")
    lines[24] = damage.join(lines[24].rsplit(b"on(", 1))
    path.write_bytes(b"\n".join(lines))
    with pytest.raises(PyndrError, match=f"{path.name}:25: .*{cause}"):
        pyndr.load_examples(path)


def test_equal_states_are_held_once(path):
    first, again = pyndr.load_examples(path, path)[::30]
    assert first.state is again.state


def test_equal_facts_keep_their_own_objects(path):
    examples = [
        pyndr.Example("p(a)", action, after)
        for action in ("go(a)", "go(b)")
        for after in ("p(a)", "p(c)", "")
    ]
    pyndr.save_examples(examples, path)
    assert whole(pyndr.load_examples(path)) == whole(examples)


def test_packed_examples_come_back_whole(path):
    examples = [random_example(Random(seed)) for seed in range(30)] + pyndr.load_examples(path)
    examples[0] = examples[0].with_constants(("a",))
    packed = pickle.loads(pickle.dumps(pack(examples)))
    assert whole(packed) == whole(examples)
    assert [e.constants for e in packed[:]] == [e.constants for e in examples]
