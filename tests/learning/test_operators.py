"""Each operator has a situation in which its move beats those of all the others."""

import pytest
from support import step

from pyndr.engine.dataset import Dataset
from pyndr.formats.display import rule_lines
from pyndr.learning.extensions.escapes import (
    explain_remainder,
    make_room,
    replace_lits,
    replace_refs,
)
from pyndr.learning.finish import finish_rules
from pyndr.learning.rule_set import improve
from pyndr.learning.scoring import Scorer
from pyndr.learning.search import Search
from pyndr.learning.template import operator_name
from pyndr.learning.versions import escape_operators, search_operators
from pyndr.settings import Settings


@pytest.fixture(params=["guided", "paper"])
def winner(model_of, request):
    """The operator that wins outright from the rules given, and the conditions it leaves."""

    def win(examples, rules, mode="deictic", escapes=None, stalled=False):
        settings = Settings(mode=mode, paper=request.param == "paper" and not (escapes or stalled))
        given = model_of(" ".join(f"rule({rule}, [1.0: []])." for rule in rules)).rules
        with Dataset(examples, constants=settings.allows_constants) as data:
            search = Search(Scorer(data, settings))
            start = search.scorer.rule_set([search.scorer.fit(r.antecedent) for r in given])
            operators = search_operators(settings)
            if stalled:
                assert improve(start, operators, search) is None
                operators = escape_operators(settings)
            operators = escapes or operators
            best = improve(start, operators, search)
            others = [o for o in operators if operator_name(o) != best.operator]
            second = improve(start, others, search)
            assert second is None or second.rule_set.score < best.rule_set.score - 1e-3
            learned, _ = finish_rules(best.rule_set, search.scorer)
        return best.operator, sorted(" ".join(list(rule_lines(rule))[:2]) for rule in learned)

    return win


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


def test_explain_noise_adds_two_references_at_once(winner):
    examples = works("left(b), right(c)", 5) + works("left(b), right(c)", 5, add=["tied(b,c)"])
    operator, (rule,) = winner(examples, ["go(X), [], []"], stalled=True)
    assert operator == "ExplainNoise"
    assert "left(" in rule
    assert "right(" in rule


def test_replace_lits_swaps_a_literal_for_a_better_one(winner):
    examples = works("p(a), q(a)", 20) + works("p(a), q(a)") + fails("p(a)") + fails("", 20)
    examples += fails("p(a), q(a)", 12)
    assert winner(examples, ["go(X), [], [p(X)]"], escapes=[replace_lits], stalled=True) == (
        "ReplaceLits",
        ["go(X) : q(X)"],
    )


def test_explain_remainder_keeps_clear_of_the_rules_there_are(winner):
    examples = works("on(a,b)", 20) + works("on(a,b)", 20, add=["done(b)"]) + works("r(a), r(b)", 2)
    rules = ["go(X), [Y: [on(X, Y)]], []"]
    assert winner(examples, rules, escapes=[explain_remainder], stalled=True) == (
        "ExplainRemainder",
        ["go(X) : r(X)", "go(X) : { Y : on(X, Y) } empty context"],
    )


def test_replace_refs_puts_one_literal_for_a_restriction(winner):
    state = "p(b), q(b), r(b), p(c), q(d), s(e)"
    examples = works(state, 5, add=["done(b)"])
    assert winner(examples, ["go(X), [Y: [p(Y), q(Y)]], []"], escapes=[replace_refs]) == (
        "ReplaceRefs",
        ["go(X) : { Y : r(Y) } empty context"],
    )


def test_make_room_narrows_the_rule_that_a_new_one_overlaps(winner):
    others = "wide(b), wide(c), odd(b), odd(c)"
    examples = works(f"wide(a), {others}", 30) + fails(others, 30)
    for state in ("odd(a)", "odd(a), wide(a)"):
        examples += works(f"{state}, {others}", 5, add=["rang(a)"])
    assert winner(examples, ["go(X), [], [wide(X)]"], escapes=[make_room]) == (
        "MakeRoom",
        ["go(X) : odd(X)", "go(X) : wide(X), ¬odd(X)"],
    )


def test_every_operator_of_the_paper_is_used_by_some_variant():
    used = {
        operator_name(o)
        for mode in ("deictic", "relational")
        for o in search_operators(Settings(mode))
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
