"""The evaluator for sets of examples gives the answers of the plain clauses for one state."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from strategies import PRIMITIVES, antecedents, concept_lists, datasets, effect_lists, with_count

from pyndr import Example, Model
from pyndr.engine.dataset import Dataset, members
from pyndr.engine.language import Language
from pyndr.logic.formula import Atom, Compare, Variable, substitute
from pyndr.logic.rule import Antecedent, Outcome, Rule
from pyndr.settings import Settings

X, Y = Variable(0), Variable(1)


def plain_predictions(examples, antecedent, concepts=(), effects=()):
    rule = Rule("act", antecedent, (Outcome(1.0, effects),))
    return list(Model(Settings(), (), tuple(concepts), (rule,), ()).predict_all(examples))


def plain_cover(examples, antecedent, concepts=()):
    return [n for n, p in enumerate(plain_predictions(examples, antecedent, concepts)) if p.rule]


def plain_outcome_cover(examples, antecedent, effects):
    predictions = plain_predictions(examples, antecedent, (), effects)
    return [n for n, p in enumerate(predictions) if p.rule and p.probability == 1]


@settings(max_examples=300)
@given(datasets(), concept_lists())
def test_concepts_have_the_same_extension(examples, concepts):
    # Every pair of objects is some example's arguments, so the whole extension is compared.
    pairs = [
        Example(example.state, f"act({a},{b})", example.state)
        for example in examples[:5]
        for a, b in product(sorted(example.state.objects), repeat=2)
    ]
    concept = concepts[-1]
    literal = Atom(concept.name, (X, Y)[: len(concept.parameters)])
    tests = [Compare("=", literal, n) for n in range(5)] if concept.value else [literal]
    with Dataset(pairs, concepts) as data:
        for test in tests:
            antecedent = Antecedent((X, Y), (), (test,))
            found = list(members(data.cover(antecedent).examples))
            assert found == plain_cover(pairs, antecedent, concepts)


@settings(max_examples=300)
@given(datasets(), concept_lists(), st.data())
def test_rules_cover_the_same_examples(examples, concepts, source):
    symbols = [*PRIMITIVES, *(concept.symbol for concept in concepts)]
    plain = antecedents(symbols, True)
    either = plain | plain.flatmap(lambda antecedent: with_count(antecedent, symbols))
    with Dataset(examples, concepts, constants=True) as data:
        for antecedent in source.draw(st.lists(either, min_size=3, max_size=3)):
            found = list(members(data.cover(antecedent).examples))
            assert found == plain_cover(examples, antecedent, concepts)


@settings(max_examples=300)
@given(datasets(), antecedents(PRIMITIVES), st.data())
def test_outcomes_cover_the_same_examples(examples, antecedent, source):
    antecedent = antecedent._replace(context=())
    effects = source.draw(effect_lists([v for v in (X, Y) if v in antecedent.args]))
    # Half of the examples get the outcome's own result, or it would seldom cover any.
    results = plain_predictions(examples, antecedent, (), effects)
    examples = [
        Example(e.state, e.action, result.outcomes[0].state) if n % 2 else e
        for n, (e, result) in enumerate(zip(examples, results, strict=True))
    ]
    with Dataset(examples, constants=True) as data:
        covered, substitution = data.cover(antecedent)
        outcome = data.outcome_cover(substitution, effects)
    found = dict.fromkeys(members(outcome.examples & covered), 1.0)
    found |= {n: share for share, part in outcome.shares for n in members(part & covered)}
    plain = enumerate(plain_predictions(examples, antecedent, (), effects))
    assert found == approx({n: p.probability for n, p in plain if p.rule and p.probability})


@settings(max_examples=100)
@given(datasets(), antecedents(PRIMITIVES), st.booleans())
def test_observed_outcomes_give_the_next_states_they_came_from(examples, antecedent, constants):
    if not constants:
        antecedent = substitute(antecedent, {"a": X, "b": X, "c": X, "red": X})._replace(
            args=(X, Y)
        )
    with Dataset(examples[:20], constants=constants) as data:
        covered, substitution = data.cover(antecedent)
        outcomes = data.observed_outcomes(substitution)
    explained = 0
    for outcome in outcomes:
        if outcome.origin & covered:
            plain = plain_outcome_cover(examples[:20], antecedent, outcome.effects)
            assert list(members(outcome.examples & covered)) == plain
            assert not outcome.origin & covered & ~outcome.examples
            explained |= outcome.origin & covered
    assert explained == covered or not constants


@settings(max_examples=25)
@given(datasets(), concept_lists(), antecedents(PRIMITIVES))
def test_the_listed_literals_come_with_the_examples_in_which_they_hold(
    examples, concepts, antecedent
):
    examples, antecedent = examples[:20], antecedent._replace(context=())
    with Dataset(examples, concepts, constants=True) as data:
        covered = data.cover(antecedent).examples
        for literal, holds in Language(data, concepts).new_literals(antecedent, ["a"])[::5]:
            part = antecedent.with_context(literal)
            assert list(members(covered & holds)) == plain_cover(examples, part, concepts)
