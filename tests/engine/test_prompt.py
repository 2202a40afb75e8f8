"""Help, listings, assertz/1 and warnings about mistyped names."""

import re

import pytest
from support import BLOCKS, ROOT

import pyndr
from pyndr import PyndrError, PyndrWarning
from pyndr.engine.querying import transcript

MODEL = pyndr.load_model(BLOCKS / "model.pl")
TOWER = "on(b,a), on(a,t), block(a), block(b), table(t)"


def test_help_knows_the_whole_vocabulary():
    overview = transcript(MODEL, "help")
    for answer in MODEL.query("module_property(pyndr, exports(_All)), member(Name/_, _All)"):
        assert f"\n{answer['Name']}(" in f"\n{overview}"
        assert transcript(MODEL, f"help({answer['Name']})").startswith(f"{answer['Name']}(")


@pytest.mark.parametrize("path", [BLOCKS / "model.pl", ROOT / "tests" / "stored" / "model-2.pl"])
def test_a_listing_reads_back_as_the_model(write, path):
    model = pyndr.load_model(path)
    listing = transcript(model, "listing").removesuffix("true")
    again = pyndr.load_model(write(f"pyndr_model(2).\n{listing}"))
    for goal in ("rule(N, A, R, C, O, G)", "concept(H, B)"):
        assert transcript(again, goal) == transcript(model, goal)


@pytest.mark.parametrize(
    ("goal", "values"),
    [
        ("assertz(on(h, b)), on(h, X)", ["b"]),
        ("assertz(on(h, b)), topstack(X, a)", ["h"]),
        ("forall(member(_F, [on(h, b), on(i, h)]), asserta(_F)), clear(X)", ["i"]),
        ("retract(on(b, _)), inhand(X)", ["b"]),
        ("retractall(on(_, _)), inhand(X)", ["a", "b"]),
        (r"assertz((bare(_Y) :- \+ on(_, _Y))), bare(X)", ["b"]),
        ("assertz((p(_Y) :- table(_Y))), assertz((p(_Y) :- clear(_Y))), why(p(X), _)", ["b", "t"]),
        ("assertz((p(_Y) :- q(_Y))), assertz((q(_Y) :- clear(_Y))), why(p(X), _)", ["b"]),
        ("assertz((held :- inhand(_))), once(plan(held, X, _))", [["pickup(b)"]]),
        # These are no concepts, and stay plain Prolog.
        ("assertz(plan(x, y, z)), plan(X, _, _), once(pyndr:plan(clear(a), _, _))", ["x"]),
        ("assertz((h(_Y, _N) :- height(_Y) = _N)), h(b, X)", [2]),
        ("assertz((p(_Y) :- clear(_Y))), assertz(p(7)), p(X)", [7, "b"]),
        (
            "assertz((up(_A, _B) :- on(_A, _B))), "
            "assertz((up(_A, _B) :- on(_A, _C), up(_C, _B))), up(b, X)",
            ["a", "t"],
        ),
    ],
)
def test_what_is_asserted_holds(goal, values):
    assert sorted((a["X"] for a in MODEL.query(goal, TOWER)), key=str) == values
    assert MODEL.query("clear(X)", TOWER) == [{"X": "b"}]


def test_an_asserted_value_replaces_the_last(model_of):
    model = model_of("function(size, 1).")
    assert model.query("assertz(size(a) = 2.5), size(a) = X", "size(a)=1") == [{"X": 2.5}]


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("assertz(clear(a))", "clear/1 is a concept of the model"),
        ("assertz(height(a) = 3)", "height/1 is a concept of the model"),
        ("assertz((on(X, Y) :- above(X, Y)))", "give the concept another name"),
        ("assertz(on(a, _))", "only names and numbers"),
        ("assertz((p(X) :- clear(X), write(X))), why(p(b))", "p/1 is plain Prolog"),
        ("assertz((p(X) :- clear(X))), retractall(p(_)), why(p(b))", "unknown predicate p/1"),
        ("listing(topstak)", "did you mean topstack"),
    ],
)
def test_refusals_say_what_to_do(goal, cause):
    with pytest.raises(PyndrError, match=cause):
        MODEL.query(goal, TOWER)


@pytest.mark.parametrize(
    ("goal", "state", "cause"),
    [
        ("true", "onn(a,b)", "predicate onn/2, so its rules ignore it; did you mean on?"),
        ("true", "on(a)", "there is the predicate on/2"),
        ("true", "clear(a)", "clear/1 is a concept"),
        ("use_state([blokc(a)]), in_state([blokc(b)], true)", None, "did you mean block?"),
        ("holds(clear(a), [tabel(a)])", None, "did you mean table?"),
        ("outcome(pickup(bb), _, _)", TOWER, "no object bb; did you mean b?"),
        ("why_not(pickup('A'), _)", TOWER, "no object 'A'; did you mean a?"),
        ("probability([pickup(z)], clear(a), _)", TOWER, "no object z"),
        ("plan(on(a, tt), _, _)", TOWER, "no object tt; did you mean t?"),
    ],
)
def test_a_slip_is_warned_of_once(goal, state, cause):
    with pytest.warns(PyndrWarning, match=re.escape(cause)) as given:
        MODEL.query(goal, state)
    assert len(given) == 1
