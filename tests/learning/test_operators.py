"""Each operator has a situation in which its move beats those of all the others."""

import pytest
from support import learner_of, step

from pyndr.api.algorithm import choose_algorithm
from pyndr.formats.display import rule_lines
from pyndr.learning.finish import finish_rules
from pyndr.learning.rule_set import improve
from pyndr.learning.scoring import Draft
from pyndr.learning.template import operator_name
from pyndr.settings import Settings


@pytest.fixture
def move(model_of):
    """The best move of some operators from the rules given, and the conditions that it leaves."""

    def best_move(examples, rules, choose, **options):
        given = model_of(" ".join(f"rule({rule}, [1.0: []])." for rule in rules)).rules
        with learner_of(examples, **options) as learner:
            search, turns = learner.search(), learner.method.turns + learner.method.slow
            start = search.scorer.rule_set([search.scorer.fit(Draft(r.antecedent)) for r in given])
            operators = [o for turn in turns for o in turn if choose(operator_name(o))]
            if (best := improve(start, operators, search)) is None:
                return None
            learned = finish_rules(best.rule_set, search.scorer).rules
        return best, sorted(" ".join(list(rule_lines(rule))[:2]) for rule in learned)

    return best_move


@pytest.fixture
def winner(move):
    """The one of the paper's operators that wins outright."""

    def win(examples, rules, mode="deictic"):
        best, conditions = move(examples, rules, bool, mode=mode, paper=True)
        second = move(examples, rules, lambda name: name != best.operator, mode=mode, paper=True)
        assert second is None or second[0].rule_set.score < best.rule_set.score - 1e-3
        return best.operator, conditions

    return win


@pytest.fixture
def revised(move):
    """What one of the default's operators makes of the rules."""
    return lambda name, examples, rules: move(examples, rules, name.__eq__, mode="deictic")[1]


def works(state, times=1, action="go(a)", add=("done(a)",)):
    return [step(state, action, add)] * times


def fails(state, times=1, action="go(a)"):
    return [step(state, action)] * times


def test_explain_examples(winner):
    examples = works("p(a), q(a)", 5) + works("p(a)", 5) + fails("q(a)", 5)
    assert winner(examples, []) == ("ExplainExamples", ["go(X) : p(X)"])


def test_drop_rules(winner):
    examples = works("p(a)", 5) + fails("q(a)", 5)
    rules = ["go(X), [], [p(X)]", "go(X), [], [q(X)]"]
    assert winner(examples, rules) == ("DropRules", ["go(X) : p(X)"])


def test_drop_lits(winner):
    examples = works("p(a), q(a)", 5) + fails("r(a)", 5)
    assert winner(examples, ["go(X), [], [p(X), \\+ wet]"]) == (
        "DropLits",
        ["go(X) : p(X)"],
    )


def test_drop_lits_in_a_restriction(winner):
    examples = works("on(a,b), p(c)", 5, add=["done(b)"]) + works(
        "on(a,c), p(b)", 5, add=["done(c)"]
    )
    assert winner(examples, ["go(X), [Y: [on(X, Y), \\+ p(Y)]], []"]) == (
        "DropLits",
        ["go(X) : { Y : on(X, Y) } empty context"],
    )


def test_drop_refs(winner):
    examples = works("p(a), on(a,b)", 5) + fails("on(a,b)", 5)
    assert winner(examples, ["go(X), [Y: [on(X, Y)]], [p(X)]"]) == ("DropRefs", ["go(X) : p(X)"])


def sized(working):
    return [e for n in range(1, 7) for e in (works if n in working else fails)(f"size(a)={n}", 5)]


def test_generalize_equality(winner):
    rules = [f"go(X), [], [size(X) = {n}]" for n in (4, 5, 6)]
    assert winner(sized({4, 5, 6}), rules) == ("GeneralizeEquality", ["go(X) : size(X) ≥ 4"])


def test_change_ranges(winner):
    rules = ["go(X), [], [size(X) >= 2]"]
    assert winner(sized({4, 5, 6}), rules) == ("ChangeRanges", ["go(X) : size(X) ≥ 4"])


def test_split_on_lits(winner):
    examples = works("wet", 10, add=["slipped(a)"]) + works("", 10)
    assert winner(examples, ["go(X), [], []"]) == ("SplitOnLits", ["go(X) : wet", "go(X) : ¬wet"])


def test_split_on_the_values_of_a_function(winner):
    colours = ("blue", "green", "red")
    examples = [e for c in colours for e in works(f"colour(a)={c}", 10, add=[f"got_{c}"])]
    expected = [f"go(X) : colour(X) = {colour}" for colour in colours]
    assert winner(examples, ["go(X), [], []"]) == ("SplitOnLits", expected)


def test_add_lits(winner):
    examples = works("p(a), p(b)", 10) + fails("p(b), p(c)", 10)
    assert winner(examples, ["go(X), [], []"]) == ("AddLits", ["go(X) : p(X)"])


def test_add_lits_to_a_restriction(winner):
    # ExplainExamples could name the object too, but not also the one that moves less often.
    state = "on(a,b), red(b), top(t)"
    examples = [
        example
        for facts in (state, f"{state}, on(a,c)", f"{state}, red(c)")
        for example in works(facts, 3, add=["done(b)"]) + works(facts, 3, add=["done(t)"])
    ]
    assert winner(examples, ["go(X), [Y: [on(X, Y)], Z: [top(Z)]], []"]) == (
        "AddLits",
        ["go(X) : { Y : on(X, Y), red(Y); Z : top(Z) } empty context"],
    )


def test_add_refs(winner):
    examples = works("on(a,b), p(c)", 5, add=["done(b)"]) + works(
        "on(a,c), p(a), q(b)", 5, add=["done(c)"]
    )
    assert winner(examples, ["go(X), [], []"]) == (
        "AddRefs",
        ["go(X) : { Y : on(X, Y) } empty context"],
    )


def test_raise_constants(winner):
    examples = [e for x in "ab" for e in works(f"p({x})", 5, f"go({x})", [f"done({x})"])]
    rules = ["go(a), [], []", "go(b), [], []"]
    assert winner(examples, rules, "relational") == ("RaiseConstants", ["go(X) : empty context"])


def test_split_variables(winner):
    examples = works("", 10, "go(a)", ["left"]) + works("", 10, "go(b)", ["right"])
    expected = ["go(a) : empty context", "go(b) : empty context"]
    assert winner(examples, ["go(X), [], []"], "relational") == ("SplitVariables", expected)


def test_add_refs_adds_two_references_at_once(revised):
    examples = works("left(b), right(c)", 5) + works("left(b), right(c)", 5, add=["tied(b,c)"])
    (rule,) = revised("AddRefs", examples, ["go(X), [], []"])
    assert "left(" in rule
    assert "right(" in rule


def test_add_refs_keeps_a_rule_for_the_changes_that_the_reference_loses(revised):
    examples = works("on(a,b), p(c)", 20, add=["done(b)"]) + works("q(a), p(b), p(c)", 20)
    examples = examples + works("on(a,c), p(b)", 20, add=["done(c)"])
    assert revised("AddRefs", examples, ["go(X), [], []"]) == [
        "go(X) : q(X)",
        "go(X) : { Y : on(X, Y) } empty context",
    ]


def test_replace_lits_swaps_a_literal_in_both_halves_of_a_split(revised):
    examples = works("p(a), q(a)", 20) + works("q(a)", 3) + works("p(a)", 3, add=["rang(a)"])
    examples += works("", 20, add=["rang(a)"])
    rules = ["go(X), [], [p(X)]", "go(X), [], [\\+ p(X)]"]
    assert revised("ReplaceLits", examples, rules) == ["go(X) : q(X)", "go(X) : ¬q(X)"]


def test_replace_lits_merges_two_rules_that_do_the_same(revised):
    examples = works("p(a), r(a)", 10) + works("q(a), r(a)", 10) + fails("", 10)
    rules = ["go(X), [], [p(X)]", "go(X), [], [q(X)]"]
    assert revised("ReplaceLits", examples, rules) == ["go(X) : r(X)"]


def test_change_ranges_moves_a_threshold_in_both_halves_of_a_split(revised):
    examples = [
        example
        for heat in range(100)
        for example in works(f"heat={heat}.5", add=["done(a)" if heat >= 52 else "rang(a)"])
    ]
    rules = ["go(X), [], [heat >= 50.0001]", "go(X), [], [heat < 50.0001]"]
    assert revised("ChangeRanges", examples, rules) == ["go(X) : heat < 52", "go(X) : heat ≥ 52"]


def test_replace_refs_puts_one_literal_for_a_restriction(revised):
    examples = works("p(b), q(b), r(b), p(c), q(d), s(e)", 5, add=["done(b)"])
    rules = ["go(X), [Y: [p(Y), q(Y)]], []"]
    assert revised("ReplaceRefs", examples, rules) == ["go(X) : { Y : r(Y) } empty context"]


def test_explain_examples_narrows_a_rule_that_the_new_one_overlaps(revised):
    examples = works("wide(a)", 30) + fails("", 30) + works("odd(a)", 20, add=["rang(a)"])
    examples += works("odd(a), wide(a)", 2, add=["rang(a)"])
    learned = revised("ExplainExamples", examples, ["go(X), [], [wide(X)]"])
    assert len(learned) == 2
    assert any("odd(X)" in rule.replace("¬odd", "") for rule in learned)


def test_every_operator_of_the_paper_is_used_by_some_variant():
    used = {
        operator_name(o)
        for mode in ("deictic", "relational")
        for o in choose_algorithm(Settings(mode, paper=True)).method.turns[0]
    }
    assert used == {
        "ExplainExamples",
        "DropRules",
        "DropLits",
        "DropRefs",
        "GeneralizeEquality",
        "ChangeRanges",
        "SplitOnLits",
        "AddLits",
        "AddRefs",
        "RaiseConstants",
        "SplitVariables",
    }
