import re
from random import Random

import pytest
from support import run, step

import pyndr
from pyndr import Example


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
    assert "try --concepts" in note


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
        "no rule uses the concept thing, which is true of everything in every example. "
        "Check its definition.",
        "no rule uses the concept dark.",
    ]


def test_the_ending_and_what_it_rests_on_are_in_use(write):
    walk = [Example("a", "go", "b"), Example("b", "go", "c", done=True), Example("c", "go", "c")]
    assert not any("concept" in note for note in all_notes(walk[:2] * 10))
    model = pyndr.load_model(write("pyndr_model(2). ending(over). over :- home. home :- c."))
    assert not any("concept" in note for note in pyndr.advise(model, walk))


def test_a_concept_that_only_next_states_have_is_sound(write):
    model = pyndr.load_model(write("pyndr_model(1). home :- c. away :- b."))
    assert pyndr.advise(model, [Example("b", "go", "c")])[-1] == (
        "no rule uses the concepts home, away."
    )


def test_a_claim_about_a_sample_says_so(write):
    rule = "rule(go, [], [], [0.5: [p], 0.5: noise], [examples(4000)])."
    model = pyndr.load_model(write(f"pyndr_model(1). idle :- p, \\+ p. {rule}"))
    examples = [step("", "go", ["p"])] * 2000 + [step("", "go", ["q"])] * 2000 + [step("", "go")]
    noise, concept = pyndr.advise(model, examples)
    found = re.match(r"go: (\d+) of 1,000 drawn at random from its 4,000 changes are left", noise)
    assert int(found[1]) == pytest.approx(500, abs=50)
    assert "is true in no example of 1,000 drawn at random." in concept


def test_an_action_that_changes_only_inputs():
    (note,) = notes([Example("t=1", "wait", "t=2")] * 3, inputs=["t"])
    assert "never changed the state in 3 examples, inputs apart" in note


def test_pure_noise_is_not_blamed_on_a_missing_concept():
    rng, facts = Random(0), [f"p{i}(b{j})" for i in range(5) for j in range(6)]
    states = [[fact for fact in facts if rng.random() < 0.3] for _ in range(60)]
    examples = [Example(states[n], "go(b0)", states[n + 30]) for n in range(30)]
    (note,) = all_notes(examples, wider=False)
    assert "30 of its 30 changes are left as noise. The search found no pattern" in note
    assert "--" not in note


def test_a_run_that_is_cut_short_blames_only_the_time(tmp_path):
    examples = [step("on(a,b)", "lift(a)", delete=["on(a,b)"])] * 5 + [step("p", "wait")]
    pyndr.save_examples(examples, path := tmp_path / "e.jsonl")
    _, lift, wait = run("learn", path, "--time-limit", "0").stderr.splitlines()
    assert lift == (
        "note: lift has only the default rule, and 5 of its 5 changes are left as noise. "
        "The search was cut short, and a longer one may do better."
    )
    assert wait.startswith("note: wait never changed the state")


@pytest.mark.parametrize("cut_short", [False, True])
def test_every_drifting_column_is_named_as_an_input(write, cut_short):
    rng, examples = Random(0), []
    for _ in range(1000):
        before = {f"x{n}": round(rng.uniform(0, 100), 2) for n in range(50)}
        after = {name: round(value + rng.gauss(0, 1), 2) for name, value in before.items()}
        examples.append(Example(before, "press", after | {"lit": before["x0"] > 60}))
    functions = " ".join(f"function({name}, 0)." for name in before)
    model = pyndr.load_model(write(f"pyndr_model(2). {functions} predicate(lit, 0)."))
    (note,) = pyndr.advise(model, examples, cut_short=cut_short)
    assert set(re.findall(r"--input (\w+)", note)) == set(before)
    assert ("into noise" in note) != cut_short


def test_a_log_that_takes_turns_hides_no_action(write):
    """Every second example alone would show one action, whose effects would look like inputs."""
    rng, examples = Random(0), []
    for _ in range(1000):
        examples.append(Example("t=0", "heat", [f"t={rng.random()}", *["p"] * rng.randrange(2)]))
        examples.append(Example("t=0", "wait", "t=0"))
    model = pyndr.load_model(write("pyndr_model(2). function(t, 0). predicate(p, 0)."))
    assert not any("--input" in note for note in pyndr.advise(model, examples))
