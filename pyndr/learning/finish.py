"""Turns the rule set that the search found into the rules of a model."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from pyndr.learning.intervals import effective_examples
from pyndr.learning.scoring import FittedRule, RuleSet, Scorer, fit_default
from pyndr.learning.search_form import as_written
from pyndr.logic.facts import Action
from pyndr.logic.formula import (
    Atom,
    Compare,
    Every,
    Formula,
    HowMany,
    Literals,
    Not,
    OneOf,
    affirmed,
    arguments,
    walk,
)
from pyndr.logic.rule import Outcome, Rule, unconditional
from pyndr.settings import Settings


class Finished(NamedTuple):
    """The rules of one action, with a default rule for each group that needs one."""

    rules: list[Rule]
    defaults: list[Rule]
    log_likelihood: float = -inf
    score: float = -inf


def finish_rules(rule_set: RuleSet, scorer: Scorer) -> Finished:
    """The rules, those that cover the most first, and the default rule."""
    rules = sorted(rule_set.rules, key=lambda rule: (-rule.examples.bit_count(), rule.examples))
    changed = (rule_set.uncovered & scorer.data.changed).bit_count()
    counts = (rule_set.uncovered.bit_count() - changed, changed)
    default = finish_default(scorer.data.examples[0].action, *counts, scorer.settings)
    finished = [_finish(rule, scorer) for rule in rules]
    return Finished(finished, [default], rule_set.log_likelihood, rule_set.score)


def finish_default(action: Action, unchanged: int, changed: int, settings: Settings) -> Rule:
    """Without noise, an action that no rule covers changes nothing (section 4.1).

    If examples contradict that, the rule is no estimate from them, and so it counts none.
    """
    noisy = settings.noise and not settings.cautious
    noise = fit_default(unchanged, changed, settings.p_min)[0] if noisy else 0.0
    no_change, noise = rounded([1 - noise, noise])
    antecedent = unconditional(len(action.args))
    support = None if changed and not noisy else unchanged + changed
    return Rule(action.name, antecedent, (Outcome(no_change, ()),), noise, support)


def _finish(rule: FittedRule, scorer: Scorer) -> Rule:
    outcomes, distribution = rule.outcomes.outcomes, rule.outcomes.distribution
    likelihood = scorer.space(rule.draft).likelihood(outcomes, rule.examples)
    effective = effective_examples(likelihood, distribution)
    *shares, noise = rounded(distribution)
    order = sorted(range(len(outcomes)), key=lambda i: (not outcomes[i].effects, -shares[i]))
    formula, varies = rule.varying or (None, None)
    order.sort(key=lambda i: outcomes[i].effects != varies)
    listed = [outcomes[i].effects for i in order]
    antecedent, effects, chance = as_written(rule.antecedent, listed, formula)
    return Rule(
        scorer.data.examples[0].action.name,
        antecedent._replace(context=tuple(sorted(antecedent.context, key=_reading_order))),
        tuple(
            Outcome(shares[i], _adds_first(each)) for i, each in zip(order, effects, strict=True)
        ),
        noise,
        rule.examples.bit_count(),
        tuple(effective[i] for i in order) if effective else (),
        chance=chance,
    )


def _adds_first(effects: Literals) -> Literals:
    """Quantifiers come last, and have their own effects in the same order."""
    ordered = (
        replace(e, effects=_adds_first(e.effects)) if isinstance(e, Every | OneOf) else e
        for e in effects
    )
    return tuple(sorted(ordered, key=lambda e: (isinstance(e, Every | OneOf), isinstance(e, Not))))


def _reading_order(literal: Formula) -> tuple[bool, bool, int, str]:
    """Predicates before comparisons, positive before negative, and relations before properties."""
    atoms = [node for node in walk(literal) if isinstance(node, Atom)]
    is_comparison = isinstance(affirmed(literal), Compare)
    # A count's lower bound comes before its upper one.
    is_upper = (
        any(isinstance(x, HowMany) for x in walk(literal)) and getattr(literal, "op", "") == "=<"
    )
    text = repr((atoms, is_upper, literal))
    return is_comparison, isinstance(literal, Not), -len(arguments(literal)), text


def rounded(distribution: Sequence[float]) -> list[float]:
    """Six digits, which is all that a person wants in a file, still summing to one."""
    short = [float(f"{p:.6g}") for p in distribution]
    largest = short.index(max(short))
    short[largest] = round(short[largest] + 1 - sum(short), 12)
    return short
