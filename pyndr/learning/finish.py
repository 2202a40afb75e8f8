"""Turns the rule set that the search found into the rules of a model."""

from collections.abc import Sequence

from pyndr.learning.intervals import effective_examples
from pyndr.learning.scoring import FittedRule, RuleSet, Scorer, fit_default
from pyndr.logic.facts import Action
from pyndr.logic.rule import Antecedent, Literal, Outcome, Rule, Term, Variable, substitute
from pyndr.settings import Settings


def finish_rules(rule_set: RuleSet, scorer: Scorer) -> list[Rule]:
    """The rules, those that cover the most first."""
    rules = sorted(rule_set.rules, key=lambda rule: (-rule.examples.bit_count(), rule.examples))
    return [_finish(rule, scorer) for rule in rules]


def finish_default(action: Action, unchanged: int, changed: int, settings: Settings) -> Rule:
    """Without noise, an action that no rule covers changes nothing (section 4.1)."""
    noisy = settings.noise and not settings.cautious
    noise = fit_default(unchanged, changed, settings.p_min)[0] if noisy else 0.0
    no_change, noise = _rounded([1 - noise, noise])
    antecedent = Antecedent(tuple(map(Variable, range(len(action.args)))))
    return Rule(action.name, antecedent, (Outcome(no_change, ()),), noise, unchanged + changed)


def _finish(rule: FittedRule, scorer: Scorer) -> Rule:
    outcomes, distribution = rule.outcomes.outcomes, rule.outcomes.distribution
    likelihood = scorer.space(rule.antecedent).likelihood(outcomes, rule.examples)
    effective = effective_examples(likelihood, distribution)
    *shares, noise = _rounded(distribution)
    numbers: dict[Term, Term] = {v: Variable(n) for n, v in enumerate(rule.antecedent.variables)}
    antecedent = rule.antecedent.substitute(numbers)
    order = sorted(range(len(outcomes)), key=lambda i: (not outcomes[i].effects, -shares[i]))
    return Rule(
        scorer.data.examples[0].action.name,
        antecedent._replace(context=tuple(sorted(antecedent.context, key=_reading_order))),
        tuple(
            Outcome(shares[i], substitute(_adds_first(outcomes[i].effects), numbers)) for i in order
        ),
        noise,
        rule.examples.bit_count(),
        tuple(effective[i] for i in order) if effective else (),
    )


def _adds_first(effects: Sequence[Literal]) -> list[Literal]:
    return sorted(effects, key=lambda effect: not effect.positive)


def _reading_order(literal: Literal) -> tuple[bool, bool, int, str]:
    return bool(literal.op), not literal.positive, -len(literal.args), repr(literal)


def _rounded(distribution: Sequence[float]) -> list[float]:
    """Six digits, which is all that a person wants in a file, still summing to one."""
    rounded = [float(f"{p:.6g}") for p in distribution]
    largest = rounded.index(max(rounded))
    rounded[largest] = round(rounded[largest] + 1 - sum(rounded), 12)
    return rounded
