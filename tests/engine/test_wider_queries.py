"""The vocabulary on the wider language, against figures worked out by hand."""

from math import prod

import pytest
from support import ROOT, run

import pyndr
from pyndr import Example, PyndrError, State

PATH = ROOT / "tests" / "stored" / "model-2.pl"
MODEL = pyndr.load_model(PATH)
WAGON = "yard(a), yard(b), parked(a), aboard(c), aboard(d), loose(d)"
CAR = "fuel(c)=5, cost(p)=1.5, x(c)=0, x(p)=7, heat=0.2"
SERVERS = State([f"up(s{n})" for n in range(40)] + [f"hot(s{n})" for n in range(20)])
HALVED = SERVERS.changed(delete=[f"up(s{n})" for n in range(0, 40, 2)])


def column(goal, name, state=None, examples=(), model=MODEL):
    return [answer[name] for answer in model.query(goal, state, examples)]


@pytest.mark.parametrize(
    "goal",
    [
        r"rule(1, haul(_X), [_Y: _], _C, _), "
        r"_C =@= [yard(_X), _X \= _Y, \+ some(_Z: [aboard(_Z), loose(_Z)])]",
        "rule(2, _, _, _, [0.9: [one_of(_: [_, _], [_, _])], 0.1: []])",
        "rule(3, drive(c, p), [], [_, _T], _), _T =@= (heat < 870.5)",
        "rule(5, wait, [each(a): [up(a)]], [hot(a)], _)",
        "rule(4, _, _, _, _, 1)",
        "heat = 0.2, heat < 0.25, fuel(c) = 5.0, fuel(c) - cost(p) = 3.5, heat + 0.1 =:= 0.3",
        "0.3 is heat() + 0.1",
        "use_state([heat = 2.0, fuel(c) = 0.25]), state([fuel(c) = 0.25, heat = 2])",
        r"some(_Z: [x(_Z) > 3]), var(_Z), \+ some(_Z: [x(_Z) > 7])",
    ],
)
def test_true_goals(goal):
    assert MODEL.query(goal, CAR) == [{}]


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("holds(every(Z: [up(Z)], [up(Z)]))", "are effects"),
        ("use_state([heat = 1.0Inf])", "not a finite number"),
        ("heat = 1.5NaN", "not a finite number"),
        (r"achieves(wait, \+ up(_), P)", "out of reach"),
    ],
)
def test_what_has_no_answer_is_an_error(goal, cause):
    with pytest.raises(PyndrError, match=cause):
        MODEL.query(goal, SERVERS)


def test_every_governing_rule_covers():
    assert column("covers(R, drive(c, p))", "R", CAR) == [3, 4]
    state = "up(a), hot(a), up(b), up(c)"
    assert column("covers(R, wait)", "R", state) == ["default", 5, 6]
    assert column("covers(6, wait, B)", "B", state) == [[["X", "b"]], [["X", "c"]]]
    assert column("covers(4, drive(c, p), _), outcome(drive(c, p), _, P)", "P", CAR) == (
        pytest.approx([0.72, 0.18, 0.08, 0.02])
    )


def test_the_variable_of_a_quantifier_is_no_binding(write):
    rule = "rule(go, [Y: [some(Z: [on(Z, Y)])], W: [on(W, Y)]], [], [1: [wet]])."
    model = pyndr.load_model(write(f"pyndr_model(2). {rule}"))
    assert column("covers(1, go, B)", "B", "on(a,b)", model=model) == [[["X", "b"], ["Y", "a"]]]


def test_listings_say_what_they_leave_out():
    *listed, rest = MODEL.query("outcome(wait, C, P)", SERVERS)
    assert len(listed) == 32
    assert rest == {"C": "omitted", "P": pytest.approx(1 - 32 * 0.5**20 * 0.9**20)}
    done = run("query", PATH, "once(successor(wait, _, P))", "--state", str(SERVERS))
    assert "leaves out the less likely next states of wait" in done.stderr


def test_a_given_result_has_its_exact_probability():
    exact = [pytest.approx(prod([0.5**20, 0.1**10, 0.9**10]), rel=1e-9, abs=0)]
    assert column(f"successor(wait, [{HALVED}], P)", "P", SERVERS) == exact
    changes = ", ".join(rf"\+ up(s{n})" for n in range(0, 40, 2))
    assert column(f"outcome(wait, [{changes}], P)", "P", SERVERS) == exact


def test_achieves_is_exact_among_many_draws():
    found = MODEL.query(r"achieves(A, (object(X), \+ up(X)), P)", SERVERS)
    assert {a["X"]: a["P"] for a in found if a["A"] == "wait"} == pytest.approx(
        {f"s{n}": 0.5 if n < 20 else 0.1 for n in range(40)}
    )
    assert len(found) == 40
    half = ", ".join(rf"\+ up(s{n})" for n in range(10, 30))
    assert column(f"achieves(wait, ({half}), P)", "P", SERVERS) == [
        pytest.approx(0.5**10 * 0.1**10, rel=1e-9, abs=0)
    ]
    either = r"achieves(wait, (\+ up(s0) ; \+ up(s39)), P)"
    assert column(either, "P", SERVERS) == [pytest.approx(1 - 0.5 * 0.9)]


def test_achieves_reads_through_concepts_and_leaves_out_noise(write):
    model = pyndr.load_model(
        write("""pyndr_model(2). predicate(wet, 1). predicate(tap, 1). predicate(near, 2).
        damp(X) :- near(X, Y), wet(Y).
        rule(rain, [each(X): [tap(X)]], [], [0.5: [wet(X)], 0.4: [], 0.1: noise]).""")
    )
    state = [f"tap(t{n})" for n in range(3)] + ["near(a,t0)", "near(a,t1)"]
    assert model.query("achieves(rain, damp(X), P)", state) == [
        {"X": "a", "P": pytest.approx(0.9 * (0.9**2 - 0.4**2))}
    ]


def test_an_unlisted_next_state_is_not_noise():
    examples = [Example(SERVERS, "wait", s) for s in (HALVED, SERVERS.changed(["up(new)"]))]
    assert column("noise_example(5, N)", "N", examples=examples) == [2]
    assert column("covers_example(R, 1)", "R", examples=examples) == ["default", 5, 6]


@pytest.mark.parametrize(
    ("goal", "state", "lines"),
    [
        ("why_not(haul(b))", WAGON, ["holds: d fits", r"b \= a holds: they differ"]),
        ("why_not(haul(a))", WAGON, [r"a \= a fails: they are the same"]),
        ("why(haul(b))", WAGON[:-10], ["fails: no object fits", "loose(d) is not a fact"]),
        ("why(fuel(c) - cost(p) > 3)", CAR, ["= 3.5 by calculation", "cost(p) = 1.5 is a fact"]),
        ("why_not(fuel(c) + cost(c) > 3)", CAR, ["cost(c) = _ fails: the function has no value"]),
        ("why(drive(c, p))", CAR, ["covers(3, drive(c, p)) holds", "covers(4, drive(c, p)) holds"]),
        ("why(wait)", "up(a), hot(a), up(b)", ["(5, wait) holds for a", "(6, wait) holds for b"]),
        ("why_not(covers(5, wait))", "up(a)", ["for each object", "hot(a) is not a fact"]),
        ("why_not(covers(5, wait))", "hot(a)", ["each { X : up(X) } names no object"]),
        ("why_not(covers(5, wait, ['X'-b]))", "up(a), hot(a), hot(b)", ["does not include b"]),
    ],
)
def test_explanations(capsys, goal, state, lines):
    assert MODEL.query(goal, state) == [{}]
    printed = capsys.readouterr().out
    assert all(line in printed for line in lines), printed


def test_an_action_that_some_rule_governs_is_not_left_to_the_default():
    assert MODEL.query("why_not(wait, _)", "up(a)") == []
    assert MODEL.query("why_not(wait, _)", "hot(a)") == [{}]


def test_real_values_on_the_command_line():
    done = run("query", PATH, "achieves(drive(c, p), heat = H, P)", "--state", CAR)
    assert done.stdout == "H = 0.3, P = 0.8\n"
