"""`model.query` and `pyndr query`: names, values, errors and isolation."""

import _thread
import json
import re
import threading

import pytest
from support import BLOCKS, ROOT, run

import pyndr
from pyndr import PyndrError, State

# The states here have more kinds of fact than the model.
pytestmark = pytest.mark.filterwarnings("ignore:the model never saw")

TOWER = "on(b,a), on(a,t), table(t), size(a)=2, colour(a)=red, fuel=3"


@pytest.fixture(scope="module")
def blocks():
    return pyndr.load_model(BLOCKS / "model.pl")


@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("?- topstack(Y, a).", [{"Y": "b"}]),
        ("clear(b) % a comment", [{}]),
        ("height(X) >= 2", [{"X": "b"}]),
        ("size(X) <= 2", [{"X": "a"}]),
        ("height(X) < size(a), \\+ table(X)", [{"X": "a"}]),
        ("N is height(b) + fuel * size(a)", [{"N": 8}]),
        ("fuel = N, colour(a) = C", [{"N": 3, "C": "red"}]),
        ("colour(a) > 2", []),
        ("size(t) = _", []),
        ("closure(on, b, Z)", [{"Z": "a"}, {"Z": "t"}]),
        ("setof(_X, _Y^on(_X, _Y), L)", [{"L": ["a", "b"]}]),
        ("bagof(_X, (height(_X) > 0), L)", [{"L": ["a", "b"]}]),
        ("include(clear, [a, b], L)", [{"L": ["b"]}]),
        ("maplist([_X, _N]>>(height(_X) = _N), [a, b], L)", [{"L": [1, 2]}]),
        ("_G = clear(X), _G", [{"X": "b"}]),
        ("on(X, _), !", [{"X": "a"}]),
        ("assertz((low(_X) :- height(_X) = 1)), low(X)", [{"X": "a"}]),
        ("holds(F = 3)", [{"F": "fuel"}]),
        ("in_state([on(x, y)], clear(X)), clear(Y)", [{"X": "x", "Y": "b"}]),
        ("holds(clear(X), [on(x, y), objects([h])])", [{"X": "h"}, {"X": "x"}]),
        (
            'A = 1.5, B = "s", C = f([x]), D = _, E = k-1',
            [{"A": 1.5, "B": "s", "C": "f([x])", "D": None, "E": ["k", 1]}],
        ),
    ],
)
def test_users_names_mix_with_prolog(blocks, goal, answers):
    assert blocks.query(goal, TOWER) == answers


AWKWARD = [
    *("table", "at", "in", "call", "halt", "length", "closure", "not-flattire", "forall", "is"),
    *("holds", "state", "covers", "why", "object", "rule", "assertz", "dynamic", "mod", "Würfel"),
]


@pytest.mark.parametrize("arity", range(4))
@pytest.mark.parametrize("name", AWKWARD)
def test_any_name_can_be_asked_about_and_is_never_run(model_of, name, arity):
    args = ["7", "BLOCK-A", "würfel"][:arity]
    fact = f"{name}({','.join(args)})" if args else name
    model, state = model_of(f"predicate('{name}', {arity})."), State([fact])

    def goal(*written):
        return f"'{name}'({', '.join(written[:arity])})" if arity else f"'{name}'"

    for form in ("{}", "pyndr:holds({})", "_G = ({}), _G"):
        assert model.query(form.format(goal(*"XYZ")), state) == [
            dict(zip("XYZ", args, strict=False))
        ]
        assert model.query(form.format(goal("7", "'BLOCK-A'", "würfel")), state) == [{}]
        assert model.query(form.format(goal(*"XYZ")), "") == []
    assert model.query("pyndr:holds(F)", state) == [{"F": fact}]
    assert model.query("pyndr:why(_, _T), _T = yes(G, R, _)", state) == [{"G": fact, "R": "fact"}]


def test_prolog_stays_within_reach(blocks):
    state = "length(a,b), holds(a), wet"
    assert blocks.query("_L = [x], length(_L, N)", state) == [{"N": 1}]
    assert blocks.query("system:length(_L, 1)", state) == [{}]
    assert blocks.query("holds(wet), holds(X)", state) == [{"X": "a"}]


def test_numbers_and_hyphens_name_objects(blocks):
    state = "on(7,8), vehicle-at(l-1), size(7)=7"
    assert blocks.query("on(X, 8), X = 7, size(7) = 7", state) == [{"X": "7"}]
    assert blocks.query("on(X, _), X \\= 7", state) == []
    assert blocks.query("vehicle-at(X), X == l-1", state) == [{"X": "l-1"}]
    assert blocks.query("covers(R, pickup(7))", state) == [{"R": 1}]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("", "the query is empty"),
        ("on(a,", "Syntax error.*near character"),
        ("clear(a). clear(b).", "goes on after its full stop"),
        ("claer(X)", "^unknown predicate claer/1; did you mean clear.$"),
        ("\\+ claer(X)", "^unknown predicate claer/1; did you mean clear.$"),
        ("holds(halt)", "^unknown predicate halt/0$"),
        ("on(X)", "there is the predicate on/2"),
        ("sise(a) >= 2", "unknown function sise/1"),
        ("sise(a) <= 2", "unknown function sise/1"),
        ("covers(R, pikup(a))", "unknown action pikup/1"),
        ("why_not(covers(9, pickup(a)))", "no rule 9"),
        ("on(BLOCK-A, X)", "quote a name"),
        ("holds(wet, wet)", "a state is a list"),
        ("use_state([on(_, a)])", "without variables"),
        ("use_state([size(a)=1, size(a)=2])", "two values"),
        ("G", "unbound variable"),
        ("halt", "only in the shell"),
        ("throw(up)", "threw up"),
        ("repeat", "more than 100,000 answers"),
        ("numlist(1, 100000, L), repeat", "cells of memory"),
        ("assertz((p(_X) :- length(_L, 10000), p([_L|_X]))), p([])", "ran out of memory"),
    ],
)
def test_a_bad_query_ends_in_one_error(blocks, goal, message):
    with pytest.raises(PyndrError, match=message):
        blocks.query(goal, TOWER)
    assert blocks.query("clear(X)", TOWER) == [{"X": "b"}]


def test_ctrl_c_stops_a_query(blocks):
    blocks.query("true")
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        blocks.query("repeat, fail")
    assert blocks.query("clear(X)", TOWER) == [{"X": "b"}]


def test_queries_do_not_see_each_other(blocks, model_of):
    other = model_of("clear(X) :- on(_, X).")
    assert other.query("clear(X)", "on(b,a)") == [{"X": "a"}]
    assert blocks.query("clear(X)", "on(b,a)") == [{"X": "b"}]
    assert blocks.query("assertz(mine), use_state([wet]), wet") == [{}]
    for model, goal in [(other, "topstack(_, _)"), (blocks, "mine"), (blocks, "wet")]:
        with pytest.raises(PyndrError, match="unknown predicate"):
            model.query(goal)
    assert blocks.query("state(S)") == [{"S": []}]


def test_queries_leave_nothing_behind(blocks):
    def held():
        (used,) = blocks.query(
            "garbage_collect_clauses, garbage_collect_atoms, garbage_collect, "
            "statistics(modules, M), statistics(atoms, A), statistics(globalused, G)"
        )
        return used

    def ask(numbers):
        for n in numbers:
            blocks.query(f"assertz(seen(o{n})), why(clear(X), T)", f"on(o{n},t)")

    ask(range(5))
    held()
    before = held()
    ask(range(5, 505))
    after = held()
    assert after["M"] == before["M"]
    assert after["A"] < before["A"] + 100
    assert after["G"] < before["G"] + 4000


def test_answers_go_back_into_predict(blocks):
    state = State("on(BLOCK-A,7), table(7)", objects=["h"])
    (answer,) = blocks.query("covers(1, A), once(successor(A, S, P))", state)
    likeliest = blocks.predict(state, answer["A"]).outcomes[0]
    assert (State(answer["S"]), answer["P"]) == (likeliest.state, likeliest.probability)


def test_why_prints_where_python_does(blocks, capsys):
    assert blocks.query("why(on(b, X))", TOWER) == [{"X": "a"}]
    assert capsys.readouterr().out == "on(b, a) is a fact\n"


def test_json_keeps_standard_output_for_the_answers():
    done = run("query", BLOCKS / "model.pl", "why(on(X, a))", "--state", "on(ü,a)", "--json")
    assert json.loads(done.stdout) == [{"X": "ü"}]
    assert done.stderr == "on(ü, a) is a fact\n"


def test_no_two_prolog_modules_share_a_name():
    """One process may query and plan, and the second module of a name would not load."""
    texts = [path.read_text("utf-8") for path in (ROOT / "prolog").rglob("*.pl")]
    names = [name for text in texts for name in re.findall(r"^:- module\((\w+)", text, re.M)]
    assert len(names) == len(set(names))
