"""After the search: two ways in which Equation 5 misjudges the evidence."""

from collections.abc import Iterator
from math import log10
from typing import NamedTuple

from pyndr.engine.dataset import union
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.logic.formula import Atom, Formula, Not, affirmed, terms
from pyndr.logic.rule import Antecedent

# A meaningless fact that is true half the time holds in this many changes once in a million.
_MANY_CHANGES = 20


class _Split(NamedTuple):
    gain: float
    rule: FittedRule
    halves: list[FittedRule]


def split_cheaply(rule_set: RuleSet, search: Search) -> RuleSet | None:
    """Splits rules on the literal that pays best, if any pays.

    PEN charges both halves of a split for all that they inherit, so the more a rule says, the more
    evidence it takes to learn that its probabilities depend on one more literal. Here a split pays
    only for what is new: alpha for each extra probability and for the literal, and the
    literal's chance price, which counts the choice of a rule too. The literal is paid for once,
    however many rules it divides.
    """
    by_literal: dict[Formula, list[_Split]] = {}
    for rule in rule_set.rules:
        for halves in search.language.splits(
            rule.antecedent, rule.constants, rule.outcomes.classes
        ):
            if len(halves) == 2:
                splits = by_literal.setdefault(affirmed(halves[0].context[-1]), [])
                splits += _if_it_pays(rule, halves, search)

    prices = search.scorer.prices
    variables = max((len(rule.antecedent.variables) for rule in rule_set.rules), default=0)

    def profit(literal: Formula) -> float:
        price = prices.of(literal, variables) + log10(len(rule_set.rules)) if prices else 0
        return sum(split.gain for split in by_literal[literal]) - search.settings.alpha - price

    literal = max(by_literal, key=profit, default=None)
    if literal is None or profit(literal) <= TIE:
        return None
    best = by_literal[literal]
    rules = [rule for rule in rule_set.rules if all(rule is not split.rule for split in best)]
    rules += [
        half for split in best for half in split.halves if half.examples & search.data.changed
    ]
    return search.scorer.rule_set(rules)


def _if_it_pays(rule: FittedRule, halves: list[Antecedent], search: Search) -> Iterator[_Split]:
    extra = max(sum(p > 0 for p in rule.outcomes.distribution) - 1, 1)
    to_beat = rule.outcomes.log_likelihood + search.settings.alpha * extra
    bound = sum(search.scorer.outcome_bound(half, alpha=0) for half in halves)
    # A half may have a precondition that the whole has not, and the bound knows nothing of that.
    if bound > to_beat or _used_up(rule):
        fitted = [_guarded(half, search) for half in map(search.scorer.fit, halves) if half]
        gain = sum(half.outcomes.log_likelihood for half in fitted) - to_beat
        if gain > 0:
            yield _Split(gain, rule, fitted)


def keep_preconditions(rule_set: RuleSet, search: Search) -> RuleSet:
    """Adds to each context some facts that the rule was never seen to work without.

    Few examples or none say whether they are needed, so the search drops them. But an action nearly
    always needs what it uses up. And a fact that held in every one of many changes is no accident,
    so it pays no price of chance: one failure without it can be enough. Nor does an action often
    act on an argument that is tied to nothing.
    """
    rules = [_with_constant_facts(_guarded(rule, search), search) for rule in rule_set.rules]
    return search.scorer.rule_set([_tied(rule, search) for rule in rules])


def _with_constant_facts(rule: FittedRule, search: Search) -> FittedRule:
    changed = rule.examples & search.data.changed
    if changed.bit_count() < _MANY_CHANGES or changed == rule.examples:
        return rule
    for stricter in search.language.conditions(rule.antecedent, rule.constants, changed):
        kept = search.data.cover(stricter).examples
        if isinstance(stricter.context[-1], Atom) and not changed & ~kept:
            fitted = search.scorer.fit(stricter)
            if fitted and fitted.score > rule.score + TIE:
                return _with_constant_facts(fitted, search)
    return rule


def _tied(rule: FittedRule, search: Search) -> FittedRule:
    """Relates each free argument of the effects to another, as it was in every change."""
    changed = rule.examples & search.data.changed
    used = {term for effect in rule.effects for term in terms(effect)}
    for arg in rule.antecedent.args if changed else ():
        if arg not in used or any(arg in terms(x) for x in rule.antecedent.literals):
            continue
        stricter = [
            rule.antecedent.with_context(x)
            for x in search.language.invariants(rule.antecedent, [], changed)
            if isinstance(x, Atom) and {arg} < set(x.args)
        ]
        covers = {each: search.data.cover(each).examples.bit_count() for each in stricter}
        best = min(covers, key=covers.__getitem__, default=None)
        if best is not None and covers[best] < rule.examples.bit_count():
            rule = search.scorer.fit(best) or rule
    return rule


def _used_up(rule: FittedRule) -> list[Formula]:
    """The facts that the rule deletes without asking for them."""
    deleted = dict.fromkeys(effect.formula for effect in rule.effects if isinstance(effect, Not))
    return [fact for fact in deleted if fact not in rule.antecedent.literals]


def _guarded(rule: FittedRule, search: Search) -> FittedRule:
    for fact in _used_up(rule):
        stricter = rule.antecedent.with_context(fact)
        if _loses_only_failures(rule, search.data.cover(stricter).examples, search):
            rule = search.scorer.fit(stricter) or rule
    return rule


def _loses_only_failures(rule: FittedRule, kept: int, search: Search) -> bool:
    """Where an outcome only deletes, and there was nothing to delete, it did not fail."""
    lost = rule.examples & ~kept
    outcomes = [outcome for outcome in rule.outcomes.outcomes if outcome.effects]
    effective = (o.examples for o in outcomes if all(isinstance(e, Not) for e in o.effects))
    return not lost & (search.data.changed | union(effective))
