"""On random models, the vocabulary agrees with `predict`, and explanations with the state."""

from collections import Counter
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import (
    PRIMITIVES,
    antecedents,
    concept_lists,
    datasets,
    literals,
    restless,
    wider_models,
)

from pyndr import Model, State
from pyndr.logic.rule import Outcome, Rule
from pyndr.settings import Settings


@st.composite
def models(draw):
    concepts = draw(concept_lists())
    rules = []
    for _ in range(2):
        antecedent = draw(antecedents([*PRIMITIVES, *(concept.symbol for concept in concepts)]))
        effects = st.lists(literals(PRIMITIVES, antecedent.variables, ops=["="]), max_size=2)
        outcomes = tuple(Outcome(p, tuple(draw(effects))) for p in (0.5, 0.25))
        rules.append(Rule("act", antecedent, outcomes, 0.25))
    return Model(Settings(), PRIMITIVES, tuple(concepts), tuple(rules), ())


def predictions(model, state):
    pairs = product(sorted(state.objects), repeat=2)
    return {f"act({x},{y})": model.predict(state, f"act({x},{y})") for x, y in pairs}


def full_state(examples):
    """With the objects that rules may name as constants."""
    return State(examples[0].state, ["a", "b", "red"])


@settings(max_examples=20)
@given(models(), datasets())
def test_open_actions_give_what_predict_gives(model, examples):
    state = full_state(examples)
    expected = predictions(model, state)
    covered = [(a["A"], a["R"]) for a in model.query("covers(R, A, _)", state)]
    assert sorted(covered) == sorted((a, p.rule or "default") for a, p in expected.items())

    found = [(a["A"], sorted(a["S"]), a["P"]) for a in model.query("successor(A, S, P)", state)]
    assert sorted(found) == sorted(
        (action, list(o.state), o.probability) for action, p in expected.items() for o in p.outcomes
    )

    gains = {}
    for action, prediction in expected.items():
        for outcome in prediction.outcomes:
            for fact in outcome.add:
                gains[action, fact] = gains.get((action, fact), 0) + outcome.probability
    goal = "member(F, [wet, block(_), on(_,_), between(_,_,_), level=_, size(_)=_, colour(_)=_, "
    achieved = model.query(goal + "owner(_)=_]), achieves(A, F, P)", state)
    assert sorted(((a["A"], a["F"]), a["P"]) for a in achieved) == sorted(gains.items())


@settings(max_examples=15)
@given(models(), datasets())
def test_examples_are_covered_as_predict_says(model, examples):
    examples = examples[:10]
    expected = list(enumerate(model.predict_all(examples), 1))
    rows = [{"R": p.rule or "default", "N": n} for n, p in expected]
    assert model.query("covers_example(R, N)", None, examples) == rows
    assert model.query("noise_example(R, N)", None, examples) == [
        row
        for row, (n, p) in zip(rows, expected, strict=True)
        if examples[n - 1].next_state not in [o.state for o in p.outcomes]
    ]


@settings(max_examples=40)
@given(wider_models() | restless(wider_models()), datasets())
def test_wider_rules_cover_and_achieve_what_predict_gives(model, examples):
    state = full_state(examples)
    expected = predictions(model, state)
    covered = [
        (a["A"], a["R"]) for a in model.query("A = act(_, _), covers(R, A), integer(R)", state)
    ]
    assert sorted(covered) == sorted(
        (action, n) for action, p in expected.items() for n in {p.rule, *p.rules} - {None}
    )
    gains = Counter()
    for action, prediction in expected.items():
        assume(not prediction.omitted)
        for outcome in prediction.outcomes:
            gains.update({(action, fact): outcome.probability for fact in outcome.add})
    achieved = model.query("A = act(_, _), achieves(A, F, P)", state)
    assert len(achieved) == len(gains)
    assert {(a["A"], a["F"]): a["P"] for a in achieved} == pytest.approx(dict(gains))


def check_tree(tree, state):
    """The leaves say the truth, and the children of a node bear it out."""
    children = [child for child in tree["because"] if isinstance(child, dict)]
    verdicts = [child["holds"] for child in children]
    if tree["reason"] in ("fact", "no_fact") and "_" not in tree["goal"] and tree["goal"].islower():
        assert (tree["goal"] in state) == tree["holds"]
    if tree["reason"] in ("concept", "parts"):
        assert set(verdicts) <= {tree["holds"]}
    if tree["reason"] == "negation":
        assert set(verdicts) == {not tree["holds"]}
    if tree["reason"] in ("rule", "counterexample") and not tree["holds"]:
        assert verdicts == [True] * (len(verdicts) - 1) + [False]
    for child in children:
        check_tree(child, state)


@settings(max_examples=35)
@given(models(), datasets())
def test_exactly_one_of_why_and_why_not_has_a_tree(model, examples):
    state = full_state(examples)
    concept = model.concepts[-1]
    args = ", ".join(["_X", "_Y"][: len(concept.parameters)])
    goal = (f"{concept.name}({args})" if args else concept.name) + " = 1" * bool(concept.value)
    check_explanations(model, state, goal)


@settings(max_examples=30)
@given(restless(models()), datasets(), st.sampled_from(["wet", "block(a)", "on(a,b)", "level=1"]))
def test_ignoring_what_a_goal_cannot_read_keeps_its_probability(model, examples, fact):
    state = full_state(examples)
    first = model.predict(state, "act(a,b)")
    seconds = [model.predict(outcome.state, "act(b,a)") for outcome in first.outcomes]
    assume(not any(prediction.omitted for prediction in (first, *seconds)))
    expected = sum(
        before.probability * after.probability
        for before, second in zip(first.outcomes, seconds, strict=True)
        for after in second.outcomes
        if fact in after.state
    )
    found = model.query(f"probability([act(a,b), act(b,a)], {fact}, P)", state)
    assert found == [{"P": pytest.approx(expected)}]


@settings(max_examples=40)
@given(wider_models() | restless(wider_models()), datasets())
def test_wider_rules_have_exactly_one_tree_too(model, examples):
    check_explanations(model, full_state(examples), "some(_Z: [on(_X, _Z), _Z \\= _Y])")


def check_explanations(model, state, goal):
    for asked in (goal, *(f"covers({rule}, act(_X, _Y))" for rule in (1, 2, "default"))):
        answers = model.query(
            f"object(_X), object(_Y), ({asked} -> Truth = yes ; Truth = no), "
            f"findall(_T, (why({asked}, _T) ; why_not({asked}, _T)), Trees), "
            f"with_output_to(string(Text), once((why({asked}) ; why_not({asked}))))",
            state,
        )
        assert len(answers) == len(state.objects) ** 2
        for answer in answers:
            (tree,) = answer["Trees"]
            assert tree["holds"] == (answer["Truth"] == "yes")
            check_tree(tree, state)


def test_six_arguments_are_not_tried_one_tuple_at_a_time(model_of):
    model = model_of(
        "rule(go(A,B,C,D,E,F), [], [k(A), k(B), k(C), k(D), k(E), k(F), "
        "n(A,B), n(B,C), n(C,D), n(D,E), n(E,F)], [1.0: [at(F)]])."
    )
    state = [*(f"k({n})" for n in range(40)), *(f"n({n},{n + 1})" for n in range(39))]
    goal = "call_with_inference_limit(findall(_A, achieves(_A, at(39), _), L), 5000000, _)"
    assert model.query(goal, state) == [{"L": ["go(34,35,36,37,38,39)"]}]
