from math import log10

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import datasets
from support import learner_of, step

import pyndr
from pyndr.formats.display import literal_display
from pyndr.learning.scoring import Draft
from pyndr.logic.formula import Variable
from pyndr.logic.rule import Antecedent

FIGURE_2 = [
    step("heads(c2)", "flip", add=["heads(c1)"]),
    step("heads(c1)", "flip", add=["heads(c2)"]),
    step("heads(c1), heads(c2)", "flip", delete=["heads(c1)", "heads(c2)"]),
    step("heads(c1), heads(c2)", "flip"),
]


def induced(examples, **options):
    """The outcomes of a rule with no conditions, as text, with their probabilities."""
    names = {Variable(n): "XY"[n] for n in range(len(examples[0].action.args))}
    with learner_of(examples, **options) as learner:
        rule = learner.scorer.fit(Draft(Antecedent(tuple(names))))
    if rule is None:
        return None
    texts = [
        ", ".join(sorted(literal_display(e, names) for e in o.effects))
        for o in rule.outcomes.outcomes
    ]
    return {
        text: p for text, p in zip([*texts, "noise"], rule.outcomes.distribution, strict=True) if p
    }


@pytest.mark.parametrize("options", [{}, {"fitting": "conditional-gradient"}, {"paper": True}])
def test_figure_2_ends_with_two_outcomes(options):
    expected = {"heads(c1), heads(c2)": 0.75, "¬heads(c1), ¬heads(c2)": 0.25}
    assert induced(FIGURE_2, mode="relational", **options) == pytest.approx(expected)


@pytest.mark.parametrize("mode", ["relational", "propositional"])
@pytest.mark.parametrize("coins", [2, 6])
def test_the_coins_world_gives_one_rule_with_two_outcomes(coins, mode):
    examples = pyndr.generate(pyndr.load_world("coins", coins=coins), 100, seed=5)
    (rule,) = pyndr.learn(examples, mode=mode, refine=False).rules
    assert [len(outcome.effects) for outcome in rule.outcomes] == [coins, coins]
    assert (rule.antecedent.literals, rule.noise) == ((), 0)


def test_a_change_that_no_variable_can_name_is_noise():
    assert induced(FIGURE_2) == pytest.approx({"": 0.25, "noise": 0.75}, abs=1e-6)


def test_without_noise_such_a_rule_is_abandoned():
    assert induced(FIGURE_2, noise=False) is None


def test_remove_leaves_a_rare_and_long_outcome_to_noise():
    long = [f"p{n}(a)" for n in range(20)]
    examples = [step("", "go(a)", add=["q(a)"])] * 9 + [step("", "go(a)", add=long)]
    assert induced(examples) == pytest.approx({"q(X)": 0.9, "noise": 0.1}, abs=1e-6)
    assert len(induced(examples, noise=False)) == 2
    assert "noise" not in induced(examples, alpha=0.1)


def test_remove_drops_an_outcome_that_the_others_cover():
    examples = [step("", "go", add=["p"]), step("", "go", add=["q"])] * 2
    examples += [step("p", "go"), step("q", "go")]
    assert induced(examples) == pytest.approx({"p": 0.5, "q": 0.5}, abs=1e-4)


def test_a_special_case_does_not_pass_for_no_change():
    """With X and Y one object, `p(X)` is as good as `p(Y)`, and those examples were all lucky."""
    examples = [step("", "go(a,a)", ["p(a)"])] * 40
    examples += [step("p(a)", "go(a,b)", ["p(b)"])] * 40 + [step("p(a)", "go(a,b)")] * 5
    assert induced(examples) == pytest.approx({"p(Y)": 80 / 85, "": 5 / 85})


def test_outcomes_set_and_clear_functions_of_every_kind():
    examples = [
        step("size(a)=1, thing(b)", "go(a,b)", ["size(a)=2", "colour(a)=red"], ["size(a)=1"]),
        step("owner(a)=a, thing(b)", "go(a,b)", ["owner(a)=b"], ["owner(a)=a"]),
        step("size(a)=1, thing(b)", "go(a,b)", delete=["size(a)=1"]),
    ]
    assert set(induced(examples)) == {"colour(X) = red, size(X) = 2", "owner(X) = Y", "size(X) ≠ 1"}


@settings(max_examples=100)
@given(datasets(), st.sampled_from([1e-7, 1e-3]), st.booleans(), st.booleans())
def test_the_bound_that_prunes_the_search_is_never_beaten(examples, p_min, constants, paper):
    antecedent = Draft(Antecedent((Variable(0), Variable(1))))
    mode = "relational" if constants else "deictic"
    with learner_of(examples[:20], mode=mode, p_min=p_min, paper=paper) as learner:
        scorer = learner.scorer
        bounds = (scorer.quick_bound(antecedent), scorer.bound(antecedent))
        assert scorer.fit(antecedent).score <= min(bounds) + 1e-6


def test_the_score_is_the_likelihood_less_the_literals():
    with learner_of(FIGURE_2, mode="relational", refine=False) as learner:
        rule = learner.scorer.fit(Draft(Antecedent(())))
    assert rule.score == pytest.approx(3 * log10(0.75) + log10(0.25) - 0.5 * 4)
