"""Counts and formulas in an action's own rules, whose outcomes may have several effects.

Rules that choose between the same two outcomes are a *family*. Which of the two happens is an
event like any other, so a tree can take the family's place.
"""

from collections.abc import Sequence

import numpy as np

from pyndr.learning.extensions.restrictions import sample_for
from pyndr.learning.extensions.selectors import information_gain
from pyndr.learning.extensions.tables import (
    as_grids,
    as_sets,
    at_least,
    conditions,
    occupied,
    restrictions,
    unique,
)
from pyndr.learning.fluents.cases import Cases
from pyndr.learning.fluents.conditions import Conditions, Scope
from pyndr.learning.fluents.search import NEARLY, ConditionSearch
from pyndr.learning.fluents.tree import Event, Path, grow
from pyndr.learning.fluents.vocabulary import Vocabulary
from pyndr.learning.fluents.writing import literals_of
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet, Varying
from pyndr.learning.search import Search
from pyndr.logic.formula import (
    Atom,
    Compare,
    HowMany,
    Literals,
    Not,
    affirmed,
    mentioned,
    terms,
    walk,
)

# A count that matters shows in a bound of at most this.
_COUNTED = 4
# Each literal is paired with so many others, the relations first.
_MOST_LINKS = 24


def with_numbers(rule_set: RuleSet, search: Search, static: frozenset[str]) -> RuleSet:
    """The rule set with a tree for each family where that has a count or a formula, and pays."""
    scorer, vocabulary = search.scorer, None
    for family in _families(rule_set.rules):
        others = [rule for rule in rule_set.rules if not any(rule is x for x in family)]
        whole = _whole(family, search)
        if whole is None or any(whole.examples & rule.examples for rule in others):
            continue
        counts = _count_tells(family, whole, search)
        if not (counts or _function_tells(whole, search)):
            continue
        vocabulary = vocabulary or Vocabulary(search.data, static)
        if leaves := _leaves(whole, search, vocabulary, counts):
            revised = scorer.rule_set([*others, *leaves])
            rule_set = revised if revised.score > rule_set.score + TIE else rule_set
    return rule_set


def _families(rules: Sequence[FittedRule]) -> list[list[FittedRule]]:
    families: list[list[FittedRule]] = []
    for rule in rules:
        akin = [x for x in families if any(_outcomes(rule) & _outcomes(other) for other in x)]
        families = [x for x in families if x not in akin] + [sum(akin, [rule])]
    return families


def _outcomes(rule: FittedRule) -> set[Literals]:
    return {outcome.effects for outcome in rule.outcomes.outcomes if outcome.effects}


def _whole(family: Sequence[FittedRule], search: Search) -> FittedRule | None:
    """One rule for them all, if that has two outcomes.

    It has the references that the effects need, and the facts that all the rules ask for.
    """
    first = family[0]
    antecedent, needed = first.antecedent, {x for effect in first.effects for x in terms(effect)}
    for variable, restriction in reversed(antecedent.references):
        if variable in needed:
            needed.update(*map(terms, restriction))
        else:
            antecedent = antecedent.without_reference(variable)
    shared = (x for x in antecedent.context if all(x in r.antecedent.context for r in family))
    facts = [literal for literal in shared if isinstance(affirmed(literal), Atom)]
    if len(set().union(*map(_outcomes, family))) > 2:
        return None
    whole = search.scorer.fit(first.revised(antecedent.without_context().with_context(*facts)))
    outcomes = whole.outcomes.outcomes if whole else ()
    return whole if len(outcomes) == 2 and not any(x.shares for x in outcomes) else None


def _function_tells(whole: FittedRule, search: Search) -> bool:
    """Whether some bound on a function nearly pays. Asking this first spares most worlds a tree."""
    table = conditions(search, whole.antecedent)
    rows = [row for row, x in enumerate(table.literals) if getattr(x, "op", "=") != "="]
    gains = information_gain(table.bits[rows], as_sets(search.data, whole.outcomes.classes))
    return bool((gains > NEARLY * table.prices[rows]).any())


def _count_tells(family: Sequence[FittedRule], whole: FittedRule, search: Search) -> bool:
    """Whether a bound on how many objects one or two literals pick would pay in these rules."""
    if not (mixed := [rule.outcomes.classes for rule in family if rule.outcomes.classes[1:]]):
        return False
    data = sample_for(search, whole.examples)
    table, _ = restrictions(search, data, whole.antecedent.without_context())
    positive = np.flatnonzero([not isinstance(literal, Not) for literal in table.literals])
    several = occupied(table.bits[positive]) & ~unique(table.bits[positive])
    classes = [as_sets(data, each) for each in mixed]
    links = positive[(several & as_sets(data, [whole.examples])).any(axis=1)]
    for row in sorted(links, key=lambda row: -len(terms(table.literals[row])))[:_MOST_LINKS]:
        sets = at_least(table.bits & table.bits[row], _COUNTED)[1:].reshape(-1, data.words)
        gains = sum(information_gain(sets, each) for each in classes)
        if (gains > table.prices[row] + np.tile(table.prices, _COUNTED - 1)).any():
            return True
    return False


def _leaves(
    whole: FittedRule, search: Search, vocabulary: Vocabulary, counts: bool
) -> list[FittedRule]:
    """The rules of the tree below `whole`, or none if they have no count and no formula."""
    data, scorer, rule = search.data, search.scorer, whole.antecedent.without_context()
    first, second = sorted(whole.outcomes.outcomes, key=lambda outcome: -outcome.size)
    telling = whole.examples & (first.examples ^ second.examples)
    cases, changed = as_sets(data, [telling, first.examples])
    grids = data.variable_grids(rule)
    sorts = {x: vocabulary.sort(as_grids(data, [grid])[0] & cases) for x, grid in grids.items()}
    offered = Conditions(Scope(rule, sorts, cases), scorer.penalty)

    def is_over() -> bool:
        scorer.check_time()
        return False

    # The ordinary search has tried the longer conditions, so only counts of one object are new.
    finder = ConditionSearch(offered, Cases(data), vocabulary, is_over, most_variables=int(counts))
    event, leaves = Event(finder, cases, changed), []
    for path in grow(event, longest=2).leaves:
        antecedent = whole.antecedent.with_context(*literals_of(offered.tests(path)))
        if (leaf := scorer.fit(whole.revised(antecedent))) and leaf.effects:
            has_both = {x.effects for x in leaf.outcomes.outcomes} == {
                first.effects,
                second.effects,
            }
            leaves.append(_with_formula(leaf, event, path, first.effects) if has_both else leaf)
    nodes = walk(tuple(leaf.antecedent.context for leaf in leaves))
    is_new = any(leaf.varying for leaf in leaves) or any(isinstance(x, HowMany) for x in nodes)
    return leaves if is_new else []


def _with_formula(leaf: FittedRule, event: Event, path: Path, effects: Literals) -> FittedRule:
    """The rule with the best chance for the outcome that has `effects`."""
    cases = event.cover(path)
    chance, constant = event.chance(path, cases), event.constant(cases)
    if chance.formula is None:
        return leaf
    likelihood = leaf.outcomes.log_likelihood + chance.log_likelihood - constant.log_likelihood
    return leaf._replace(
        outcomes=leaf.outcomes._replace(log_likelihood=likelihood),
        score=leaf.score + chance.score - constant.score,
        names=leaf.names.union(mentioned(Compare(">", chance.formula, 0))),
        varying=Varying(chance.formula, effects),
    )
