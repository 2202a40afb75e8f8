"""Section 5.1.5, with the scores that the paper prints."""

import pytest
from support import BLOCKS, learner_of

import pyndr
from pyndr.learning import explain
from pyndr.learning.template import integrate

CONCEPTS = BLOCKS / "worked-example-concepts.pl"
EXAMPLES = pyndr.load_examples(BLOCKS / "worked-example.pl")

ALL_NOISE = "default_rule(puton(X), [1.0: noise])."
R1 = "rule(puton(X), [Y: [inhand(Y)], Z: [on(Z, X)]], [], [0.5: [on(Y, Z)], 0.5: noise])."
R2 = """rule(puton(X), [Y: [inhand(Y)], T: [table(T)]], [],
             [0.33: [on(Y, T)], 0.33: [on(Y, X)], 0.34: noise])."""
R3 = "rule(puton(X), [Y: [inhand(Y)]], [clear(X)], [1.0: [on(Y, X)]])."
R2_WITH_Z = """rule(puton(X), [Y: [inhand(Y)], T: [table(T)], Z: [on(Z, X)]], [],
                    [0.5: [on(Y, Z)], 0.5: [on(Y, T)]])."""


@pytest.mark.parametrize(
    ("rules", "score"),
    [
        (ALL_NOISE, -21),
        (R1 + " " + ALL_NOISE, -16.102),
        (R2, -10.432),
        (R3 + " " + ALL_NOISE, -15.5),
        (R2_WITH_Z + " " + ALL_NOISE, -10.102),
        (R2_WITH_Z + " " + R3, -4.602),
    ],
)
def test_each_rule_set_has_its_score(model_of, rules, score):
    model = model_of(CONCEPTS.read_text() + rules)
    assert model.evaluate(EXAMPLES).score == pytest.approx(score, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_takes_the_path_of_the_paper(seed):
    steps = []
    model = pyndr.learn(EXAMPLES, concepts=CONCEPTS, seed=seed, watch=steps.append, paper=True)
    assert [(step.operator, round(step.score, 3)) for step in steps[:-1]] == [
        ("Start", -21),
        ("ExplainExamples", -10.431),
        ("AddRefs", -10.102),
        ("ExplainExamples", -4.602),
    ]
    assert model.evaluate(EXAMPLES).score == pytest.approx(-4.602, abs=1e-3)
    assert "puton(X) : { Y : inhand(Y); Z : table(Z); W : on(W, X) }" in str(model)


@pytest.mark.parametrize("options", [{}, {"fitting": "conditional-gradient"}, {"refine": False}])
@pytest.mark.parametrize("seed", range(4))
def test_the_default_explains_the_three_examples_as_well_as_the_paper(seed, options):
    model = pyndr.learn(EXAMPLES, concepts=CONCEPTS, seed=seed, **options)
    assert model.evaluate(EXAMPLES).score >= -4.603


def test_explain_examples_proposes_the_three_rules_of_figure_6():
    model, operator = pyndr.learn(EXAMPLES, concepts=CONCEPTS), explain.explain_examples
    with learner_of(EXAMPLES, model.concepts, paper=True) as learner:
        search = learner.search()
        start = search.scorer.rule_set()
        scores = [integrate(new, start, search.scorer).score for new in operator(start, search)]
    assert start.score == pytest.approx(-21)
    assert sorted(scores) == pytest.approx([-16.102, -15.5, -10.431], abs=1e-3)
