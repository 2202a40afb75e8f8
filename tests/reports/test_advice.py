import pytest
from support import step

import pyndr


def all_notes(examples, **options):
    return pyndr.advise(pyndr.learn(examples, **options), examples)


def notes(examples, **options):
    return [note for note in all_notes(examples, **options) if "--cautious" not in note]


def test_a_good_model_needs_none(gripper_model, gripper_examples):
    assert pyndr.advise(gripper_model, gripper_examples) == []


def test_an_action_that_never_works():
    (note,) = notes([step("p(a)", "wait(a)")] * 3)
    assert note.startswith("wait never changed the state in 3 examples")


def test_objects_that_cannot_be_named():
    (note,) = notes(pyndr.generate(pyndr.load_world("coins", coins=5), 100), wider=False)
    assert "heads of objects that are not arguments" in note
    assert "--mode relational" in note
    assert "--invent" in note


def test_invention_is_not_suggested_twice():
    (note,) = notes([step("p(a), p(b)", "go", ["q(a)"])] * 3, invent=True, wider=False)
    assert "Try --concepts" in note


def test_references_that_were_turned_off():
    (note,) = notes([step("on(a,b)", "lift(a)", delete=["on(a,b)"])] * 5, references=False)
    assert "only the default rule, and 5 of its 5 changes are left as noise" in note
    assert "Drop --no-references" in note


def test_a_penalty_that_is_too_high():
    (note,) = notes([step("", "go(a)", ["p(a)"])] * 2, alpha=100)
    assert "alpha is 100" in note
    assert "lower --alpha" in note


def test_changes_that_a_model_without_noise_cannot_explain():
    (note,) = notes([step("p(a), p(b)", "go", ["q(a)"])], noise=False)
    assert "1 of its 1 change is unexplained" in note


def test_actions_that_never_fail():
    moves = [step("at(a)", "move(a,b)", ["at(b)"], ["at(a)"]), step("at(a)", "move(a,a)")] * 3
    lifts = [step("p(a)", "lift(a)", ["q(a)"]), step("", "lift(a)")] * 3
    (note,) = all_notes(moves + lifts)
    assert note.startswith("move was never seen to fail")
    assert "--cautious" in note
    assert all_notes(moves + lifts, cautious=True) == []


def test_changes_that_a_cautious_model_cannot_explain():
    examples = [step("p(a), p(b)", "go(c)", ["q(a)"]), step("r(c)", "go(c)", ["q(c)"])] * 3
    (note,) = all_notes(examples, cautious=True, wider=False)
    assert "3 of its 6 changes are" in note


def test_a_next_state_that_is_too_unlikely_to_list_is_not_noise(write):
    rule = r"rule(wait, [each(X): [up(X)]], [], [0.5: [\+ up(X)], 0.4: [], 0.1: noise], "
    rule += "[examples(9)])."
    model = pyndr.load_model(write(f"pyndr_model(2). {rule}"))
    up = [f"up(s{n})" for n in range(80)]
    rare, strange = step(up, "wait", delete=up[::2]), step(up, "wait", ["up(new)"])
    assert model.evaluate([rare, strange]).noise == 1
    assert any("1 of its 2 changes is left" in n for n in pyndr.advise(model, [rare, strange]))


@pytest.mark.parametrize("setting", [{"cautious": True}, {"noise": False}])
@pytest.mark.parametrize("idle", [0, 4])
def test_unexplained_changes_are_no_support_for_no_change(setting, idle):
    examples = [step("p(a), p(b)", "go", ["q(a)"])] * 12 + [step("p(a), p(b)", "go")] * idle
    model = pyndr.learn(examples, wider=False, **setting)
    assert str(model) == "Default rule for go\n  → { 1.000 : no change"
    assert "12 of its 12 changes are unexplained" in pyndr.advise(model, examples)[0]


def test_concepts_that_no_rule_uses(write):
    concepts = write(r"""idle(X) :- lamp(X), \+ lamp(X).    thing(X) :- lamp(X).
                         dark(X) :- lamp(X), \+ lit(X).     fed(X) :- wire(X, Y), live(Y).
                         ready(X) :- fed(X), \+ cut(X), \+ old(X).""")
    rule = "rule(press(X), [], [ready(X)], [1: [lit(X)]], [examples(1)])."
    model = pyndr.load_model(write(f"pyndr_model(1). {concepts.read_text()} {rule}", "model.pl"))
    wired = "lamp(a), lamp(b), wire(a,b), live(b), cut(b), old(b)"
    examples = [step(wired, "press(a)", ["lit(a)"]), step(f"{wired}, lit(b)", "press(b)")]
    assert pyndr.advise(model, examples) == [
        "no rule uses the concept idle, which is true in no example. Check its definition.",
        "no rule uses the concept thing, which is always true. Check its definition.",
        "no rule uses the concept dark.",
    ]
