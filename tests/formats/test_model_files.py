import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import (
    PRIMITIVES,
    antecedents,
    concept_lists,
    datasets,
    effect_lists,
    restless,
    wider_models,
)
from support import BLOCKS, ROOT, step

import pyndr
from pyndr import Model, PyndrError, PyndrWarning
from pyndr.formats.gloss import gloss
from pyndr.logic.rule import Outcome, Rule
from pyndr.settings import Settings

STORED = ROOT / "tests" / "stored"
TOWER = [step("table(t), block(a), on(a,t), size(a)=1", "pickup(a)", delete=["on(a,t)"])]


def test_a_learned_model_survives_a_round_trip(gripper_model, tmp_path):
    gripper_model.save(tmp_path / "model.pl")
    assert pyndr.load_model(tmp_path / "model.pl") == gripper_model


@given(datasets(), concept_lists(), st.data())
def test_any_model_predicts_the_same_after_a_round_trip(tmp_path, examples, concepts, source):
    antecedent = source.draw(antecedents([*PRIMITIVES, *[concepts[-1].symbol] * 8], wider=True))
    effects = source.draw(effect_lists(antecedent.variables))
    rule = Rule("act", antecedent, (Outcome(0.75, effects),), 0.25)
    model = Model(Settings(), PRIMITIVES, tuple(concepts), (rule,), ())
    model.save(tmp_path / "model.pl")
    try:
        loaded = pyndr.load_model(tmp_path / "model.pl")
    except PyndrError as error:
        # The random concepts are not all sensible: some compare an integer with `blue`.
        assert "is compared before" in error.cause or "has no value for" in error.cause
    else:
        assert list(loaded.predict_all(examples)) == list(model.predict_all(examples))


@given(datasets(), restless(wider_models()))
def test_a_restless_model_survives_saving_and_pickling(tmp_path, examples, model):
    model.save(tmp_path / "model.pl")
    loaded = pyndr.load_model(tmp_path / "model.pl")
    assert list(loaded.predict_all(examples[:5])) == list(model.predict_all(examples[:5]))
    assert pickle.loads(pickle.dumps(model)) == model
    assert str(loaded)


@pytest.mark.parametrize("examples", ["examples-1.jsonl", "examples-1.pl"])
def test_files_of_format_version_1_still_open(examples):
    model = pyndr.load_model(STORED / "model-1.pl")
    predictions = list(model.predict_all(pyndr.load_examples(STORED / examples)))
    assert [p.rule for p in predictions] == [1, 1, 2, None]
    assert [p.probability for p in predictions] == pytest.approx([0.7, 0.1e-6, 1, 0.95], rel=1e-4)
    assert (model.settings.alpha, model.settings.seed, len(model.concepts)) == (0.75, 7, 6)
    assert (model.rules[0].examples, model.rules[0].effective) == (120, (100.5, 80.0))


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        (":- halt.", "directives are not allowed"),
        ("halt.", "expected a setting"),
        ("p({|string(X)||text|}).", "quasi quotations"),
        ("rule(go, [], [], [1: []]", "syntax error"),
        ("rule(go, [], [], [0.5: [], 0.4: noise]).", "sum to 0.9, not to 1"),
        ("rule(go, [], [], [1.5: [], -0.5: noise]).", "an outcome is a probability"),
        ("rule(go, [], [p(Y)], [1: []]).", "Y in the context is neither"),
        ("rule(go, [], [], [1: [p(_)]]).", "_ in an outcome is neither"),
        ("rule(go(X), [X: [p(X)]], [], [1: []]).", "a reference is a new variable"),
        ("rule(go, [Y: [p(Y, Z)], Z: [q(Z)]], [], [1: []]).", "Z in a restriction"),
        ("rule(go, [], p, [1: []]).", "expected a list as the context"),
        ("rule(go, [], [(p ; q)], [1: []]).", "is not a literal"),
        ("rule(go, [], [], [1: [size >= 2]]).", "sets a value with ="),
        ("rule(go, [], [p, p(a)], [1: []]).", "p is used as a predicate of arity 1"),
        ("c :- p. rule(go, [], [], [1: [c]]).", "outcomes change only primitives"),
        ("rule(go, [], [], [1: []], [examples(many)]).", "expected [examples(N)]"),
        ("default_rule(go, [1: [p]]).", "no outcome but"),
        ("default_rule(go, [1: []]). default_rule(go, [1: []]).", "two default rules"),
        ("setting(alpha, -1).", "alpha has to be"),
        ("setting(beta, 1).", "no setting beta"),
        ("setting(seed, 1). setting(seed, 2).", "given twice"),
        ("c :- shell('touch x').", "shell/1 is a predicate of Prolog"),
    ],
)
def test_a_mistake_in_a_model_is_named_with_its_line(write, clause, cause):
    path = write(f"pyndr_model(1).\n% comment\n{clause}")
    with pytest.raises(PyndrError) as caught:
        pyndr.load_model(path)
    assert str(caught.value).startswith(f"{path}:3: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: not a pyndr model"),
        ("\nrule(a).", ":2: not a pyndr model"),
        ("pyndr_model(4).", "upgrade pyndr"),
    ],
)
def test_the_format_version_comes_first(write, text, message):
    with pytest.raises(PyndrError, match=message):
        pyndr.load_model(write(text))


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        ("a(X) :- b(X).\nb(X) :- \\+ a(X).", "a is defined through itself (a -> b -> a)"),
        ("a(X, Y) :- closure(a, X, Y).", "defined through itself"),
        ("block(X, Y) :- on(X, Y).", "block is used as a predicate of arity 2"),
        ("a(X) :- on(X).", "on is used as a predicate of arity 1"),
        ("a(X) :- size(X).", "elsewhere it is a function"),
        ("a(X) :- closure(block, X, _).", "block is used as a predicate of arity 2"),
        ("a(X) :- halt.", "halt/0 is a predicate of Prolog"),
        ("a(X) :- member(X, X).", "member/2 is a predicate of Prolog"),
        ("a(X) :- assertz(b(X)).", "is a variable or a name"),
        ("a(X) :- X.", "cannot be a goal"),
        ("a(X) :- block(X), !.", "not in the concept language"),
        ("a(X) :- N > 2, size(X) = N.", "N is compared before"),
        ("a(X) :- size(X) > 1.5NaN.", "not a finite number"),
        ("a(X) = N :- aggregate_all(max(S), size(X) = S, N).", "the only aggregate"),
        (
            "a(X) = N :- on(X, Y), aggregate_all(count, on(_, Y), N).",
            "depends only on its arguments",
        ),
        ("a(X) :- heavy(X).", "heavy is undefined: no example has it and no clause defines it"),
        ("a(X) :- block(X), heavy(X).", "so a would be false in every state"),
        ("a(X) :- \\+ heavy(X) ; block(X).", "so a would be true in every state"),
        ("a(X) :- heavy(X). a(X) :- light(X).", "so a would be false in every state"),
        ("a :- forall(heavy(X), block(X)).", "so a would be true in every state"),
        ("a :- forall(block(X), weight(X) > 2).", "it has no value for a to compare"),
        ("a(X) :- block(X) ; closure(under, X, _).", "a has no step to follow"),
        ("a(X) = N :- aggregate_all(count, under(X, _), N).", "a has nothing to count"),
        ("a :- forall(block(X), tabel(X)).", "did you mean table?"),
        ("a(X) :- block(X), \\+ claer(X).", "did you mean clear?"),
        ("heavy(a).", "expected a definition"),
        ("a(X) :- block(X)", "full stop"),
    ],
)
def test_a_mistake_in_a_concept_is_named_with_its_line(write, clause, cause):
    path = write(f"clear(X) :- \\+ on(_, X).\n{clause}")
    with pytest.raises(PyndrError) as caught:
        pyndr.learn(TOWER, concepts=path)
    assert str(caught.value).startswith(f"{path}:2: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    "clause",
    [
        "all :- forall(block(X), painted(X)).",
        "bare(X) :- block(X), \\+ painted(X).",
        "done(X) :- painted(X) ; table(X).",
        "done(X) :- painted(X). done(X) :- table(X).",
    ],
)
def test_a_name_that_a_concept_can_do_without_is_warned_of(write, clause):
    with pytest.warns(PyndrWarning, match=":2: painted is undefined") as caught:
        model = pyndr.learn(TOWER, concepts=write(f"\n{clause}"))
    assert len(caught) == 1
    model.save(path := write(""))
    assert pyndr.load_model(path) == model


def test_an_undefined_name_in_a_model_is_named_with_its_line(model_of):
    with pytest.raises(PyndrError, match=r":3: blok is undefined.*did you mean block\?"):
        model_of("predicate(block, 1).\nc(X) :- blok(X).")
    with pytest.warns(PyndrWarning, match=":3: tall is undefined"):
        model = model_of("predicate(block, 1).\nrule(go(X), [], [tall(X)], [1: []]).")
    assert model.predict("tall(a)", "go(a)").rule == 1


def test_each_concept_is_saved_under_its_gloss(tmp_path):
    model = pyndr.learn(TOWER, concepts=BLOCKS / "concepts.pl")
    model.save(tmp_path / "model.pl")
    assert f"% {gloss(model.concepts[0])}\nclear(X) :- " in (tmp_path / "model.pl").read_text()


def test_concepts_may_come_in_any_order_and_have_alternatives(model_of):
    model = model_of("""near(X, Y) :- next-to(X, Y). near(X, X) :- table(X). near(X, 7) :- p(X).
                        next-to(X, Y) :- on(X, Y) ; on(Y, X).
                        rule(go(X, Y), [], [near(X, Y)], [1: []]).""")
    pairs = ("a,b", "b,a", "t,t", "a,7", "a,a", "b,7")
    found = [model.predict("on(a,b), table(t), p(a)", f"go({pair})").rule for pair in pairs]
    assert found == [1, 1, 1, 1, None, None]


@pytest.mark.parametrize(
    "name", ["table", "at", "in", "call", "halt", "length", "closure", "not", "rule"]
)
def test_predicates_may_have_the_names_of_prolog(write, tmp_path, name):
    examples = [
        step(f"{name}(a), p(a)", "go(a)", ["q(a)"]),
        step("p(a)", "go(a)"),
        step(f"{name}(a)", "go(a)"),
    ]
    model = pyndr.learn(examples * 5, concepts=write(f"both(X) :- {name}(X), p(X)."))
    model.save(tmp_path / "model.pl")
    assert "both(X)\n  →" in str(model)
    assert pyndr.load_model(tmp_path / "model.pl").evaluate(examples).log_likelihood == 0


@pytest.mark.filterwarnings("ignore::pyndr.PyndrWarning")
@given(st.integers(0, 1500), st.integers(0, 6), st.text("()[],.:-'=\\+ aX_1%\n", max_size=3))
@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_damaged_model_gives_only_our_own_error(write, version, at, cut, noise):
    text = (STORED / f"model-{version}.pl").read_text()
    try:
        model = pyndr.load_model(write(text[:at] + noise + text[at + cut :]))
    except PyndrError as error:
        assert error.line
    else:
        assert str(model)


def test_the_shipped_concepts_print_as_they_were_written():
    printed = str(pyndr.learn(TOWER, concepts=BLOCKS / "concepts.pl"))
    assert "  height(X) = N :- aggregate_all(count, above(X, _), N).\n" in printed
    assert "  inhand(X) :- block(X), \\+ on(X, _).\n" in printed
