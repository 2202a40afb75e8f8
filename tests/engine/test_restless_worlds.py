"""The language of format version 3, against figures worked out by hand."""

from math import exp

import pytest
from pytest import approx
from support import ROOT

import pyndr
from pyndr import PyndrError, PyndrWarning, State
from pyndr.logic.facts import Action
from pyndr.planning.lookahead import Lookahead
from pyndr.planning.planner import Task, new_planner
from pyndr.planning.rewards import Measure

PATH = ROOT / "tests" / "stored" / "model-3.pl"
MODEL = pyndr.load_model(PATH)
# b is down and feeds a, which fails with probability 0.05 + 0.5 * 1 / 2 = 0.3.
NETWORK = State("computer(a), computer(b), running(a), connected(b,a), reboot_prob=0.1")
# Only the cell (r, a) has two living neighbours.
GARDEN = State(
    "row(r), row(q), alive(r,a), alive(r,b), alive(q,a), near(r,a,r,b), near(r,a,q,a), "
    "near(r,b,r,a), hardiness(r,a)=0.25"
)
EXAM = "helps(a,c), helps(b,c), waiting(c)"
RIPENING = "rule(A, [], [A \\= shade], [0.25: [ripe], 0.75: []]). default_rule(noop, [1: []])."


def changes(state, action, model=MODEL):
    outcomes = model.predict(state, action).outcomes
    return {" ".join([*o.add, *(f"-{x}" for x in o.delete)]): o.probability for o in outcomes}


def column(goal, name, state=None, model=MODEL):
    return [answer[name] for answer in model.query(goal, state)]


@pytest.mark.parametrize(
    ("state", "action", "expected"),
    [
        (
            NETWORK,
            "noop",
            {"": 0.63, "-running(a)": 0.27, "running(b)": 0.07, "running(b) -running(a)": 0.03},
        ),
        (NETWORK, "reboot(a)", {"": 0.9, "running(b)": 0.1}),
        (NETWORK, "reboot(b)", {"running(b)": 0.7, "running(b) -running(a)": 0.3}),
        ("computer(b)", "noop", {"": 1}),
        ("computer(b), reboot_prob=high", "noop", {"": 1}),
        ("computer(b), reboot_prob=7", "noop", {"running(b)": 1}),
        ("computer(b), reboot_prob=-1", "noop", {"": 1}),
        (GARDEN, "sow(r,b)", {"-alive(r,a)": 0.75, "": 0.24}),
        (GARDEN, "sow(q,a)", {"": 1}),
        (
            f"{EXAM}, skill(c)=2.5",
            "pass(c)",
            {"passed(c) -waiting(c)": 1 / (1 + exp(-1)), "tired(c)": 1 / (1 + exp(1))},
        ),
        ("helps(a,c), skill(c)=2.5", "pass(c)", {"": 1}),
    ],
)
def test_the_stored_model_predicts_what_its_rules_say(state, action, expected):
    assert changes(state, action) == approx(expected)


@pytest.mark.parametrize(
    ("formula", "probability"),
    [
        ("0.25", 0.25),
        ("2", 0.9),
        ("1 / (size(X) - 2)", 0),
        ("1 - 0.25 - 1 / size(X)", 0.25),
        ("3 - 1 - size(X) + 0.5", 0.5),
        ("logistic(-size(X))", 1 / (1 + exp(2))),
        ("logistic(-1000 * size(X))", 0),
        ("logistic(X) + count(X) + otherwise()", 0.7),
    ],
)
@pytest.mark.filterwarnings("ignore:the model never saw")
def test_a_formula_is_clipped_and_leaves_users_their_names(model_of, formula, probability):
    model = model_of(f"rule(go(X), [], [], [{formula}: [won], otherwise: [], 0.1: noise]).")
    state = "size(a)=2, logistic(a)=0.1, count(a)=0.2, otherwise=0.4"
    assert changes(state, "go(a)", model).get("won", 0) == approx(probability)


@pytest.mark.parametrize(
    ("rule", "version"),
    [
        ("go(X), [], [count(X), logistic(X) >= 2], [1: [otherwise]]", 1),
        ("go, [each(X): [p(X)], Y: [q(X, Y)]], [some(Z: [p(Z)])], [1: []]", 2),
        ("A, [], [], [1: [p]]", 3),
        ("go, [each(X): [p(X)], each(Y): [q(X, Y)]], [], [1: []]", 3),
        ("go, [X: [p(X)], each(Y): [q(X, Y)]], [], [1: []]", 3),
        ("go, [X: [some(Y: [count(Z: [q(Y, Z)]) = 0])]], [], [1: []]", 3),
        ("go, [], [], [level: [p], otherwise: []]", 3),
    ],
)
def test_a_model_is_saved_in_the_lowest_version_that_says_it(model_of, tmp_path, rule, version):
    model, path = model_of(f"rule({rule})."), tmp_path / "saved.pl"
    model.save(path)
    assert f"\npyndr_model({version})." in path.read_text()
    assert pyndr.load_model(path) == model


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        ("rule(A, [], [p(A)], [1: []])", "A is the action and not an object"),
        ("rule(A, [], [], [1: [p(A)]])", "A is the action and not an object"),
        ("rule(A, [each(A): [p]], [], [1: []])", "A is the action and not an object"),
        ("rule(A, [X: []], [A = X], [1: []])", "A is the action and not an object"),
        ("rule(A, [], [go = A], [1: []])", "A is the action and not an object"),
        ("rule(A, [], [A = go(X)], [1: []])", "cannot introduce X"),
        ("rule(A, [], [], [1: []], [group(1)])", "it has no group"),
        ("default_rule(A, [1: []])", "has to name its action"),
        ("default_rule(go, [f: [], otherwise: []])", "no outcome but"),
        ("rule(go, [], [], [0.5: [], f: [p], otherwise: []])", "only the first may have a formula"),
        ("rule(go, [], [], [f: [p], 0.5: []])", "the second is then `otherwise"),
        ("rule(go, [], [], [f: [p]])", "the second is then `otherwise"),
        ("rule(go, [], [], [otherwise: [p], otherwise: []])", "expected a formula"),
        ("rule(go, [], [], [f: noise, otherwise: []])", "expected a formula"),
        ("rule(go(X), [], [], [X / 2: [p], otherwise: []])", "expected a formula"),
        ("rule(go, [], [], [f(Y): [p], otherwise: []])", "Y in a probability is neither"),
        ("rule(go, [], [], [f: [p], otherwise: [], 1: noise])", "leave the formula 0"),
        ("rule(go, [], [], [f: [p], otherwise: []], [mean(1)])", "its mean has to be"),
        ("rule(go, [], [], [1: []], [mean(0.5)])", "only a rule with a formula"),
        ("rule(go, [], [f], [f: [p], otherwise: []])", "f is used as"),
        ("rule(go(X), [], [count(X: [p(X)]) = 0], [1: []])", "count has to introduce a new"),
        ("rule(go, [], [count(Y: [p(Y, Z)]) = 0], [1: []])", "Z in the context is neither"),
        ("rule(go, [], [count(Y: [p(Y)]) = 1, p(Y)], [1: []])", "Y in the context is neither"),
        ("rule(go, [], [count(Y: [p(Y)])], [1: []])", "a count has distinct variables"),
        ("rule(go, [], [count(Y: p(Y)) = 0], [1: []])", "a count has distinct variables"),
        ("rule(go, [], [count([]: [p]) = 0], [1: []])", "a count has distinct variables"),
        ("rule(go, [], [count([Y, Y]: [p]) = 0], [1: []])", "a count has distinct variables"),
        ("rule(go, [], [2 < count(Y: [p(Y)])], [1: []])", "comes first in a comparison"),
        ("rule(go, [], [], [1: [n = count(Y: [p(Y)])]])", "an effect cannot hold count"),
        ("many :- count(Y: [p(Y)]) >= 2", "stands only in a rule"),
    ],
)
def test_a_mistake_is_named_with_its_line(write, clause, cause):
    path = write(f"pyndr_model(3).\n{clause}.")
    with pytest.raises(PyndrError) as caught:
        pyndr.load_model(path)
    assert str(caught.value).startswith(f"{path}:2: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    "goal",
    [
        r"rule(1, _A, [each(_X): _], _C, [_: _, otherwise: []], any), var(_A), "
        r"_C == [_A \= reboot(_X)]",
        "findall(_N, rule(_N, reboot(a), _, _, _), [1, 2, 3, 4])",
        "rule(5, pass(c), [], [_Test], _), call(_Test)",
        "rule(5, pass(c), _, _, [logistic(-1.5 + skill(c)): _|_])",
        "count(_Y: [helps(_Y, c)]) >= 2, count(_Y: [helps(_Y, _)]) = 2, var(_Y)",
        r"_N = count([_Y, _Z]: [helps(_Y, _Z)]), _N == 2, \+ count(_Y: [waiting(_Y)]) > 1",
        "3 is count(_Y: [helps(_Y, c)]) + 1",
        "assertz((helped(_X) :- count(_Y: [helps(_Y, _X)]) >= 2)), why(helped(c), _)",
    ],
)
def test_true_goals(goal):
    assert MODEL.query(goal, EXAM) == [{}]


def test_an_unbound_action_ranges_over_those_that_the_model_names():
    actions = column("covers(1, A)", "A", "running(a)")
    assert actions == ["noop", "pass(a)", "sow(a,a)"]
    assert column("covers(4, sow(r, r), B)", "B", GARDEN) == [[["X", "r"], ["Y", "a"]]]


def test_the_world_moves_on_during_an_unknown_action():
    with pytest.warns(PyndrWarning, match="only the rules for every action apply"):
        assert column("outcome(nap, [], P)", "P", NETWORK) == [approx(0.63)]


def test_a_list_of_actions_follows_what_a_formula_reads():
    # a survives the first step with 0.7, and the second with 0.7, or with 0.95 if b is back.
    # Or it fails and comes back.
    expected = 0.7 * (0.9 * 0.7 + 0.1 * 0.95) + 0.3 * 0.1
    assert column("probability([noop, noop], running(a), P)", "P", NETWORK) == [approx(expected)]


def test_a_listing_reads_back_as_the_same_rules(model_of, capsys):
    MODEL.query("listing(rule)")
    listed = model_of(capsys.readouterr().out)
    assert [rule.tests for rule in listed.rules] == [rule.tests for rule in MODEL.rules]
    MODEL.query("listing(noop)")
    assert capsys.readouterr().out.count("rule(A,") == 3


@pytest.mark.parametrize(
    ("goal", "state", "lines"),
    [
        (
            "why(covers(4, sow(r, b)))",
            GARDEN,
            [
                "covers(4, sow(r, b), ['X'-r]) holds for a",
                "covers(4, sow(r, b), ['X'-r, 'Y'-a]) holds",
                "sow(r, b) = sow(r, _) holds",
                "= 2 holds: it counts [q, a], [r, b]",
                "[\\+ alive(r, a)] has probability 0.75",
                "hardiness(r, a) = 0.25 is a fact",
            ],
        ),
        ("why_not(covers(4, sow(r, b), ['Y'-b]))", GARDEN, ["= 1 holds: it counts [r, a]"]),
        ("why_not(covers(1, reboot(a)))", NETWORK, ["reboot(a) \\= reboot(a) fails"]),
        ("why_not(reboot(a))", NETWORK, ["is left to the default rule", "running(a) is a fact"]),
        ("why(noop)", "computer(b)", ["has probability 0\n", "the function has no value"]),
    ],
)
def test_explanations(capsys, goal, state, lines):
    assert MODEL.query(goal, state) == [{}]
    printed = capsys.readouterr().out
    assert [line for line in lines if line not in printed] == []


def test_a_goal_that_only_the_world_brings_is_waited_for(model_of):
    model = model_of(RIPENING)
    action, steps = pyndr.plan(model, [], ["shade", "noop"], goal="ripe")
    assert (str(action), steps) == ("noop", approx(4, abs=0.05))
    assert str(pyndr.plan(model, [], goal="ripe").action) == "noop"
    answers = model.query("length(As, 2), plan(ripe, As, P)")
    assert answers == [{"As": ["noop", "noop"], "P": approx(1 - 0.75**2)}]


@pytest.mark.parametrize(
    "rival",
    [
        "rule(kick, [], [], [1: [\\+ fresh]]).",
        "rule(kick, [], [], [0.9: [dent], 0.1: [\\+ fresh]], [examples(1)]).",
        "rule(kick, [], [], [0.1: [dent], 0.9: noise]).",
    ],
)
def test_no_action_stops_a_world_that_decays(model_of, rival):
    model = model_of(f"rule(A, [], [], [0.5: [\\+ fresh], 0.5: []]). {rival}")
    decision = pyndr.plan(
        model, "fresh", ["kick", "noop"], reward="fresh", depth=1, discount=1, paper=False
    )
    assert (str(decision.action), decision.value) == ("noop", approx(1.5))


def test_an_action_that_keeps_the_state_is_chosen_where_that_is_best(model_of):
    decision = pyndr.plan(model_of(RIPENING), [], ["noop", "shade"], reward="\\+ ripe", discount=1)
    assert (str(decision.action), decision.value) == ("shade", approx(5))


def test_draws_that_do_the_same_are_sampled_independently(model_of):
    model = model_of("rule(A, [each(X): [up(X)], each(Y): [up(Y)]], [], [0.1: [hit(X)], 0.9: []]).")
    state = [f"up(s{n})" for n in range(12)]
    decision = pyndr.plan(model, state, ["noop"], reward="hit(s0)", depth=1, width=400, discount=1)
    assert decision.value == approx(1 - 0.9**12, abs=0.1)


def decisions(model, actions, goal, steps):
    """In a world where the light blinks and no action does anything."""
    state = State([])
    aim = Measure("goal", goal, model, state)
    planner = new_planner(
        Task(model, state.objects, list(map(Action, actions)), aim), Lookahead(), 0
    )
    for _ in range(steps):
        action, after = planner.decide(state, 10).action, State([] if "lit" in state else "lit")
        yield str(action)
        planner.observe(state, action, after)
        state = after


BLINKING = r"""rule(A, [], [lit], [1: [\+ lit]]). rule(A, [], [\+ lit], [1: [lit]]).
    rule(push, [], [], [0.9: [open], 0.1: []]). rule(pull, [], [], [0.3: [open], 0.7: []])."""


def test_a_failing_action_is_distrusted_while_other_facts_change(model_of):
    chosen = list(decisions(model_of(BLINKING), ["push", "pull"], "open", 8))
    assert chosen[0] == "push"
    assert "pull" in chosen


def test_a_reboot_that_fails_is_distrusted_although_machines_stop_by_themselves(model_of):
    model = model_of(r"""rule(A, [each(X): [running(X)]], [], [0.1: [\+ running(X)], 0.9: []]).
        rule(reboot(X), [], [], [1: [running(X)]]).""")
    down, actions = State("spare(a), spare(b)"), [Action("reboot", (x,)) for x in "ab"]
    aim = Measure("reward", "2 * count(running(a)) + count(running(b))", model, down)
    planner = new_planner(Task(model, down.objects, actions, aim), Lookahead(depth=1), 0)
    chosen = []
    for _ in range(6):
        chosen.append(planner.decide(down, 1).action)
        planner.observe(down, chosen[-1], down)
    assert chosen[0] == actions[0]
    assert actions[1] in chosen


def test_a_hopeless_action_is_still_a_way_to_wait(model_of):
    model = model_of(BLINKING + " rule(A, [], [], [0.1: [ripe], 0.9: []]).")
    assert set(decisions(model, ["push"], "ripe", 30)) == {"push"}


def test_the_shortest_plan_may_count():
    goal = "count(Y: [running(Y)]) >= 2"
    assert pyndr.shortest_plan(MODEL, NETWORK, goal).probability == approx(0.7)
