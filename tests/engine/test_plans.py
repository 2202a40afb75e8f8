"""probability/3 and plan/3, against trying every list of actions with `predict`."""

import json
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import product

import pytest
from support import BLOCKS, ROOT, run

import pyndr
from pyndr import PyndrError, State
from pyndr.logic.facts import calculate

WIDER = ROOT / "tests" / "stored" / "model-2.pl"
TOWER = "on(b,a), on(a,t), on(c,t), block(a), block(b), block(c), table(t)"
ROADS = r"""pyndr_model(2).
ending(sunk).
sunk :- at(X), hole(X).
rule(go(X), [Y: [at(Y)]], [road(Y, X)], [0.7: [at(X), \+ at(Y)], 0.2: [], 0.1: noise]).
rule(drift, [Y: [at(Y)]], [], [1: [one_of(Z: [road(Y, Z)], [at(Z), \+ at(Y)])]]).
"""
# A model, a state, all the actions that can do anything, and goals.
CASES = {
    "blocks": (
        BLOCKS / "model.pl",
        TOWER,
        [f"{name}({x})" for name in ("pickup", "puton") for x in "abct"],
        ["on(b,c)", "inhand(a)", "height(c) = 3", r"clear(a), \+ inhand(_)", "on(a,t)"],
    ),
    "every and constants": (
        WIDER,
        "yard(a), yard(b), parked(a), aboard(c), at(c,a)",
        ["haul(a)", "haul(b)"],
        ["at(c,b)", "parked(depot), at(c,b)", "parked(a), at(c,a)"],
    ),
    "one of": (
        WIDER,
        "at(r,a), way(a,b), way(a,c), way(b,c), way(c,d), way(c,e), shut(e), way(d,a)",
        ["wander(r)"],
        ["at(r,d)", "at(r,c) ; at(r,b)"],
    ),
    "numbers and groups": (
        WIDER,
        "fuel(c)=5, cost(p)=1.5, cost(q)=3, x(c)=0, x(p)=7, x(q)=9, heat=870.3",
        [f"drive({x},{y})" for x in "cpq" for y in "cpq"],
        ["x(c) = 9, fuel(c) < 1", r"fuel(c) = 1, \+ flat(c)", "flat(c)", "heat > 870.45"],
    ),
    "each": (
        WIDER,
        "up(a), hot(a), up(b), up(c)",
        ["wait"],
        [r"\+ up(a), up(b)", r"\+ up(_)", "aggregate_all(count, up(_), 1)"],
    ),
    "endings": (
        ROADS,
        "at(a), road(a,h), road(h,z), road(a,b), road(b,c), road(c,z), hole(h)",
        ["drift", *(f"go({x})" for x in "hbcz")],
        ["at(z)", "at(h)"],
    ),
}
LONGEST = 3


def enumerated(model, state, actions, goal):
    """The probability of the goal after each list of actions."""
    holds = cache(lambda text, at: bool(model.query(f"holds(({text}))", at)))
    predict = cache(model.predict)

    @cache
    def belief(taken):
        if not taken:
            return {State(state): 1.0}
        after = defaultdict(float)
        for before, p in belief(taken[:-1]).items():
            if model.ending and holds(model.ending, before):
                after[before] += p
                continue
            for successor in predict(before, taken[-1]).outcomes:
                after[successor.state] += p * successor.probability
        return after

    lists = [taken for n in range(LONGEST + 1) for taken in product(actions, repeat=n)]
    return {x: sum(p for at, p in belief(x).items() if holds(goal, at)) for x in lists}


@pytest.mark.parametrize(
    ("case", "goal"), [(case, goal) for case, parts in CASES.items() for goal in parts[3]]
)
def test_against_enumeration(write, case, goal):
    source, state, actions, _ = CASES[case]
    model = pyndr.load_model(write(source) if isinstance(source, str) else source)
    names = {action.partition("(")[0] for action in actions}
    model = replace(model, rules=tuple(rule for rule in model.rules if rule.action in names))
    truth = enumerated(model, state, actions, goal)
    lists = ", ".join(f"[{', '.join(taken)}]" for taken in truth)
    found = model.query(f"member(_A, [{lists}]), probability(_A, ({goal}), P)", state)
    assert [answer["P"] for answer in found] == pytest.approx(list(truth.values()))

    query = f"between(0, {LONGEST}, _N), length(A, _N), plan(({goal}), A, P)"
    plans = [(tuple(answer["A"]), answer["P"]) for answer in model.query(query, state)]
    assert plans == sorted(plans, key=lambda plan: (len(plan[0]), -round(plan[1], 9)))
    assert len(dict(plans)) == len(plans) > 0
    assert dict(plans) == pytest.approx({taken: truth[taken] for taken, _ in plans})
    for taken, p in truth.items():  # what is left out is no better than something shorter
        assert p == 0 or any(
            x == taken or (len(x) < len(taken) and q > p - 1e-12) for x, q in plans
        )
    assert pyndr.shortest_plan(model, state, goal) == plans[0]


def test_variables_give_an_answer_for_each_instance():
    model, state = pyndr.load_model(WIDER), CASES["one of"][1]
    answers = model.query("probability([wander(r)], at(r, X), P)", state)
    assert {a["X"]: a["P"] for a in answers} == pytest.approx({"a": 0.1, "b": 0.45, "c": 0.45})
    assert pyndr.shortest_plan(model, state, r"at(r, X), X \= a") == (("wander(r)",), 0.9)


def test_what_the_goal_cannot_read_is_not_followed():
    model = replace(pyndr.load_model(WIDER), ending=None)
    state = [f"up(s{n})" for n in range(60)]
    (answer,) = model.query("probability([wait, wait, wait], (up(s0), up(s1)), P)", state)
    assert answer["P"] == pytest.approx(0.9**6)
    (answer,) = model.query(r"once((plan(\+ up(s0), A, P), P > 0.25))", state)
    assert answer == {"A": ["wait"] * 3, "P": pytest.approx(1 - 0.9**3)}


def test_the_search_ends_when_no_plans_are_left(model_of):
    model = model_of(r"""rule(go(X), [Y: [at(Y)]], [road(Y, X)], [1: [at(X), \+ at(Y)]]).""")
    state = "at(a), road(a,z), road(a,b), road(b,c), road(c,z), road(a,p), road(p,q), road(q,p)"
    assert [a["A"] for a in model.query("plan(at(z), A, _)", state)] == [
        ["go(z)"],
        ["go(b)", "go(c)", "go(z)"],
    ]
    assert model.query("plan(at(z), [go(b)|A], _)", state) == [{"A": ["go(c)", "go(z)"]}]
    assert model.query("plan((at(z), at(a)), _, _)", state) == []


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("probability([pickup(X)], clear(a), P)", "without variables"),
        ("probability(pickup(a), clear(a), P)", "a list of actions"),
        ("probability([pikup(a)], clear(a), P)", "did you mean pickup"),
        ("plan(claer(a), A, P)", "did you mean clear"),
        ("plan(G, A, P)", "a variable cannot be"),
        ("plan(clear(a), pickup(X), P)", "a list of actions"),
    ],
)
def test_bad_questions(goal, cause):
    with pytest.raises(PyndrError, match=cause):
        pyndr.load_model(BLOCKS / "model.pl").query(goal, TOWER)


def test_the_command():
    def plan(goal, *flags):
        return run("plan", BLOCKS / "model.pl", "--state", TOWER, "--goal", goal, *flags)

    assert json.loads(plan("on(b,c)", "--json").stdout) == {
        "actions": ["pickup(b)", "puton(c)"],
        "probability": pytest.approx(0.8 * 0.9),
    }
    done = plan("table(a)")
    assert (done.returncode, done.stdout, done.stderr[:14]) == (1, "", "error: no plan")


def model_file(tmp_path, rule):
    (tmp_path / "model.pl").write_text(f"pyndr_model(2).\n{rule}\n")
    return tmp_path / "model.pl"


def test_running_out_of_time_is_not_having_no_plan(tmp_path):
    counter = model_file(tmp_path, "rule(go, [], [], [1: [f = f() + 2]]).")
    done = run("plan", counter, "--state", "f=2", "--goal", "f = 3", "--time-limit", 0.5)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "ran out of time after 0.5 s" in done.stderr
    model = pyndr.load_model(counter)
    with pytest.raises(PyndrError, match="ran out of time"):
        pyndr.shortest_plan(model, "f=2", "f = 3", time_limit=0.1)
    assert pyndr.shortest_plan(model, "f=2", "f = 6", time_limit=None) == (("go", "go"), 1)
    with pytest.raises(PyndrError, match="number of seconds"):
        pyndr.shortest_plan(model, "f=2", "f = 6", time_limit=float("nan"))


def test_a_whole_number_overflows_where_a_float_does(tmp_path):
    model = pyndr.load_model(model_file(tmp_path, "rule(go, [], [], [1: [f = f() * f()]])."))
    assert pyndr.shortest_plan(model, "f=2", "f = 3") is None
    assert len(pyndr.shortest_plan(model, "f=2", "f > 1.0e150").actions) == 9
    assert [calculate("*", 2**511, 2**512), calculate("*", 2**512, 2**512)] == [2**1023, None]


def test_a_state_with_too_many_actions_is_refused(tmp_path):
    free = ", ".join(f"free({x})" for x in "ABCDE")
    file = model_file(tmp_path, f"rule(take(A,B,C,D,E), [], [{free}], [1: [used(A)]]).")
    with pytest.raises(PyndrError, match="over 200,000 actions"):
        pyndr.shortest_plan(pyndr.load_model(file), [f"free(o{n})" for n in range(100)], "used(o1)")
