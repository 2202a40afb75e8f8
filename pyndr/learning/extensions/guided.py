"""Guided forms of the four operators that make rules longer.

The paper's forms fit a rule for every literal. These let the examples rank the literals first
(prolog/search/describe.pl and shortlists.pl), and fit only the most promising.
"""

from collections.abc import Iterator

from pyndr.learning.explain import action_of, changed_constants, trim
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import NewRules, Revision, operator_template, revisions
from pyndr.logic.rule import Antecedent

# How many examples are explained at a step. Each rule carries over to most that are like its own.
BREADTH = 4


def explain_examples(rule_set: RuleSet, search: Search) -> list[Revision]:
    """Adds a rule made from an example that the default rule covers."""
    rules = explanations(search, rule_set.uncovered, BREADTH)
    return revisions(([rule] for rule in rules), search.scorer)


@operator_template
def split_on_lits(rule: FittedRule, search: Search) -> NewRules:
    """Divides a rule by a literal, or by a function's values, that tells its outcomes apart."""
    yield from search.language.splits(rule.antecedent, rule.constants, rule.outcomes.classes)


@operator_template
def add_lits(rule: FittedRule, search: Search) -> NewRules:
    """Adds a literal that keeps the changes that the rule explains."""
    for antecedent in with_one_more_literal(rule.antecedent, rule, search):
        yield [antecedent]


@operator_template
def add_refs(rule: FittedRule, search: Search) -> NewRules:
    """Adds a reference that names a changed object, or that narrows the rule."""
    wanted = rule.outcomes.explained & search.data.changed
    for reference in search.language.new_references(rule.antecedent, wanted):
        yield [rule.antecedent.with_references(reference)]


def with_one_more_literal(
    antecedent: Antecedent, like: FittedRule, search: Search
) -> Iterator[Antecedent]:
    """Narrower rules that keep the changes that the rule `like` explains.

    A literal goes in a restriction if it helps to pick out the object, and else in the context.
    """
    wanted = like.outcomes.explained & search.data.changed
    yield from search.language.conditions(antecedent, like.constants, wanted)
    restrictions = dict(antecedent.references)
    for variable, literal in search.language.sharper_restrictions(antecedent):
        yield antecedent.with_restriction(variable, (*restrictions[variable], literal))


def explanations(search: Search, examples: int, breadth: int, avoid: int = 0) -> list[Antecedent]:
    """Rules for `breadth` of the examples, and for as many more that those leave as noise.

    None of them covers an example in `avoid`.
    """
    rules: dict[Antecedent, None] = {}
    explained = tried = 0
    for example in search.sample(examples):
        if tried == 2 * breadth:
            break
        if tried < breadth or not explained >> example & 1:
            tried += 1
            rule = _explain(search, example, avoid)
            if fitted := search.scorer.fit(rule):
                rules[rule] = None
                explained |= fitted.outcomes.explained
    return list(rules)


@remembered
def _explain(search: Search, example: int, avoid: int) -> Antecedent:
    """Many examples have the same description, which is then trimmed only once."""
    rule = describe(search, example, avoid)
    known: Antecedent | None = search.memory.get((trim, rule, avoid))
    if known is None or not search.data.cover(known).examples >> example & 1:
        known = search.memory[trim, rule, avoid] = trim(search.scorer, rule, example, avoid)
    return known


def describe(search: Search, example: int, avoid: int = 0) -> Antecedent:
    """Step 1 of Figure 5, with only those of the example's literals that carry over to others."""
    data, language = search.data, search.language
    rule = action_of(search.scorer, example)
    if search.settings.allows_references:
        rule = rule.with_references(*language.describe_objects(rule, example, not search.is_trial))
    expressible = search.scorer.space(rule).expressible
    if not search.settings.noise:
        avoid |= data.changed & ~expressible
    constants, wanted = changed_constants(search.scorer, example), data.changed & expressible
    return rule.with_context(*language.describe_context(rule, example, constants, wanted, avoid))
