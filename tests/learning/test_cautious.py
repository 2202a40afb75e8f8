from itertools import product
from random import Random

import pytest
from support import step

import pyndr
from pyndr import Example, State
from pyndr.logic.facts import Action, Fact

ARITIES = {"wet": 0, "p": 1, "q": 1, "on": 2, "between": 3}


def atoms(terms):
    return [(name, args) for name, n in ARITIES.items() for args in product(terms, repeat=n)]


def ground(lifted, args):
    return {Fact(name, tuple(args[at] for at in positions)) for name, positions in lifted}


def strips_examples(rng, arity, count):
    """A random STRIPS action, applied where it works. Arguments repeat, and effects may hold."""
    precondition, add, delete = (rng.sample(atoms(range(arity)), 3) for _ in range(3))
    for _ in range(count):
        args = tuple(rng.choices("abcd", k=arity))
        facts = {Fact(*atom) for atom in atoms("abcd") if rng.random() < 0.3}
        state = State(facts | ground(precondition, args))
        after = state.changed(ground(add, args), ground(delete + precondition[:1], args))
        yield Example(state, Action("act", args), after)


@pytest.mark.parametrize("seed", range(12))
def test_a_strips_action_is_recovered(seed):
    arity = 1 + seed % 6
    examples = list(strips_examples(Random(seed), arity, 90))
    training = examples[: 60 if seed < 6 else 4]
    model = pyndr.learn(training, cautious=True)
    (rule,) = model.rules
    held = {
        a
        for a in atoms(range(arity))
        if all(ground([a], e.action.args) <= e.state.facts for e in training)
    }
    assert {
        (lit.name, tuple(v.number for v in lit.args)) for lit in rule.antecedent.context
    } == held
    assert model.evaluate(examples if seed < 6 else training).log_likelihood == 0


def test_an_add_that_shows_only_by_undoing_a_delete():
    examples = [step("p(a), p(b)", "go(a,b)", delete=["p(a)"]), step("p(a)", "go(a,a)")]
    model = pyndr.learn(examples, cautious=True)
    assert model.evaluate(examples).log_likelihood == 0


def test_failures_do_not_loosen_the_context():
    examples = [step("p(a), q(a)", "go(a)", ["r(a)"]), step("q(a)", "go(a)")] * 3
    model = pyndr.learn(examples, cautious=True)
    states = ("p(b), q(b)", "p(b)", "q(b)")
    assert [model.predict(state, "go(b)").rule for state in states] == [1, None, None]


def test_chance_outcomes_and_references_keep_what_held():
    state = "on(a,b), block(b), wet"
    examples = [step(state, "lift(a)", delete=["on(a,b)"])] * 15 + [step(state, "lift(a)")] * 5
    model = pyndr.learn(examples, cautious=True)
    assert [o.probability for o in model.predict(state, "lift(a)").outcomes] == [0.75, 0.25]
    for other in ("on(a,b), block(b)", "on(a,b), wet"):
        prediction = model.predict(other, "lift(a)", other)
        assert (prediction.rule, prediction.probability, prediction.noise) == (None, 1, 0)


def test_a_rare_change_gets_a_rule_that_the_score_would_not_pay_for():
    examples = [step("on(a,b), p(b)", "go(a)", ["q(b)"]), step("on(a,c)", "go(a)")]
    assert not pyndr.learn(examples, alpha=10).rules
    assert pyndr.learn(examples, alpha=10, cautious=True).evaluate(examples).log_likelihood == 0


def test_functions_keep_their_values_or_bounds():
    examples = [
        step(f"size(a)={n}, colour(a)=red, owner(a)=b", "go(a,b)", ["p(a)"]) for n in (2, 4)
    ]
    model = pyndr.learn(examples, cautious=True)

    def covers(size=3, colour="red", owner="y"):
        state = f"size(x)={size}, colour(x)={colour}, owner(x)={owner}"
        return model.predict(state, "go(x,y)").rule == 1

    assert covers()
    assert not any([covers(size=1), covers(size=5), covers(colour="blue"), covers(owner="x")])


def test_concepts_are_kept_too(write):
    examples = [step("on(a,b)", "go(a)", ["p(a)"])]
    model = pyndr.learn(examples, cautious=True, concepts=write("clear(X) :- \\+ on(_, X)."))
    assert [model.predict(state, "go(a)").rule for state in ("", "on(b,a)")] == [1, None]


@pytest.mark.parametrize("mode", ["relational", "propositional"])
def test_the_other_modes(mode):
    examples = [step(f"p({x}), wet", f"go({x})", ["q(c)"]) for x in "ab"] * 3
    model = pyndr.learn(examples, cautious=True, mode=mode)
    assert model.evaluate(examples).log_likelihood == 0
    assert model.predict("wet", "go(a)").rule is None
