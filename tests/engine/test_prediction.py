"""What rules and concepts mean, against answers worked out by hand."""

from math import log10

import pytest
from support import BLOCKS, step

from pyndr import PyndrWarning

TOWER = "table(t), block(a), block(b), block(c), block(h), on(a,b), on(b,t), on(c,t), size(a)=2"


def changes(prediction):
    return {(o.add, o.delete): pytest.approx(o.probability) for o in prediction.outcomes}


@pytest.fixture
def extension(model_of):
    """The objects X for which a goal holds in TOWER."""

    def objects(goal, state=TOWER):
        concepts = (BLOCKS / "concepts.pl").read_text()
        model = model_of(f"{concepts} it(X) :- {goal}. rule(go(X), [], [it(X)], [1: []]).")
        return "".join(x for x in "abcht" if model.predict(state, f"go({x})").rule)

    return objects


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("clear(X)", "ach"),
        ("inhand(X)", "h"),
        ("inhand_nil", ""),
        ("above(X, t)", "abc"),
        ("above(a, X)", "bt"),
        ("closure0(on, a, X)", "abt"),
        ("topstack(X, b)", "a"),
        ("topstack(X, X)", "ach"),
        ("height(X) = 1", "bc"),
        ("height(X) >= 2", "a"),
        ("height(X) < 1", "ht"),
        ("height(X) <= 0", "ht"),
        ("height(X) = size(X)", "a"),
        ("on(X, Y), height(X) > height(Y), block(Y)", "a"),
        ("forall(on(Y, X), clear(Y))", "abch"),
        ("aggregate_all(count, on(_, X), N), N >= 2", "t"),
        ("on(X, Y), on(Z, Y), Z \\= X", "bc"),
        ("(table(X) ; inhand(X))", "ht"),
        ("\\+ on(Y, X), \\+ on(X, Y)", "h"),
        ("size(X) =< 5", "a"),
        ("\\+ size(X) =< 5", "bcht"),
    ],
)
def test_the_concept_language(extension, goal, expected):
    assert extension(goal) == expected


def test_a_closure_ends_on_a_cycle(extension):
    assert extension("height(X) = 2", "on(a,b), on(b,a), on(c,a)") == "abc"


def test_overlapping_outcomes_add_up(model_of):
    model = model_of("rule(paint(X), [], [], [0.8: [painted(X), wet], 0.2: []]).")
    assert model.predict("wet, painted(a)", "paint(a)", "wet, painted(a)").probability == 1
    assert changes(model.predict("wet", "paint(a)")) == {(("painted(a)",), ()): 0.8, ((), ()): 0.2}


def test_a_reference_has_to_pick_out_exactly_one_object(model_of):
    model = model_of("rule(lift(X), [Y: [on(X, Y)]], [], [1: [\\+ on(X, Y)]]).")
    states = ("on(a,b)", "on(a,a)", "on(b,a)", "on(a,b), on(a,c)")
    assert [model.predict(state, "lift(a)").rule for state in states] == [1, 1, None, None]


def test_the_context_does_not_help_a_reference(model_of):
    model = model_of("rule(lift(X), [Y: [on(X, Y)]], [red(Y)], [1: []]).")
    assert model.predict("on(a,b), on(a,c), red(b)", "lift(a)").rule is None


def test_the_default_answers_when_two_rules_cover(model_of):
    model = model_of("""rule(go, [], [p], [1: [a]]). rule(go, [], [q], [1: [b]]).
                        default_rule(go, [0.6: [], 0.4: noise]).""")
    assert [model.predict(state, "go").rule for state in ("p", "q", "p, q", "")] == [
        1,
        2,
        None,
        None,
    ]
    assert model.predict("p, q", "go", "p, q").probability == pytest.approx(0.6 + 0.4e-7, abs=1e-12)
    assert model.predict("p, q", "go", "p").probability == pytest.approx(0.4e-7)


def test_an_add_beats_a_delete(model_of):
    model = model_of("rule(move(X, Y), [], [], [1: [at(Y), \\+ at(X)]]).")
    assert changes(model.predict("at(a)", "move(a,a)")) == {((), ()): 1}


def test_setting_a_function_replaces_its_value(model_of):
    model = model_of("rule(give(X, Y), [], [], [1: [owner(X) = Y]]).")
    assert changes(model.predict("owner(a)=b", "give(a,c)")) == {
        (("owner(a)=c",), ("owner(a)=b",)): 1
    }


def test_evaluate_gives_equation_5(model_of):
    model = model_of("""setting(alpha, 2). setting(p_min, 0.001).
                        rule(go, [], [p], [0.9: [q], 0.1: noise]).""")
    found = model.evaluate([step("p", "go", ["q"]), step("p", "go"), step("", "go", ["q"])])
    likelihood = log10(0.9 + 0.0001) + log10(0.0001) + log10(0.001**2)
    assert (found.examples, found.penalty, found.noise, found.impossible) == (3, 2, 1, 1)
    assert (found.log_likelihood, found.score) == pytest.approx((likelihood, likelihood - 4))


def test_unknown_names_are_warned_of_once(model_of):
    model = model_of("predicate(p, 0). rule(go, [], [p], [1: []]).")
    with pytest.warns(PyndrWarning) as caught:
        for _ in range(2):
            prediction = model.predict("p, q(a)", "jump")
    assert sorted(str(w.message).split(",")[0] for w in caught) == [
        "the model never saw the action jump/0",
        "the model never saw the predicate q/1",
    ]
    assert changes(prediction) == {((), ()): 1}


def test_rules_print_in_the_layout_of_the_paper(model_of):
    model = model_of("""
        rule(pickup(B), [U: [on(B, U)], T: [table(T)]], [\\+ wet, size(U) < 3],
             [0.7: [\\+ on(B, U)], 0.2: [on(B, T)], 0.1: noise], [examples(100)]).
        default_rule(pickup(B), [1: []]).""")
    assert str(model).splitlines() == [
        "Rule 1, covers 100 examples",
        "  pickup(X) : { Y : on(X, Y); Z : table(Z) }",
        "  ¬wet, size(Y) ≤ 2",
        "  → ⎧ 0.700 [0.60, 0.78] : ¬on(X, Y)",
        "    ⎪ 0.200 [0.13, 0.29] : on(X, Z)",
        "    ⎩ 0.100 [0.06, 0.17] : noise",
        "",
        "Default rule for pickup(X)",
        "  → { 1.000 : no change",
    ]
