"""Learning from examples in which actions never fail.

Equation 5 keeps a literal only if it excludes a failure, so it would drop every precondition. A
cautious rule keeps every positive literal over its variables that held in all of its examples.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from pyndr.engine.dataset import Dataset, OutcomeCover
from pyndr.engine.held import defined_concepts, held_literals, possible_effects
from pyndr.learning.outcome_space import OutcomeSet, union
from pyndr.learning.scoring import FittedRule, RuleSet, Scorer
from pyndr.learning.search import Search
from pyndr.logic.rule import Antecedent, Literal, Literals, Variable

# Of the changes that the search leaves out, how many are tried as the start of a rule.
_LEFTOVERS = 20


def learn_cautiously(search: Search, learn: Callable[[], RuleSet]) -> RuleSet:
    """One action's rules. `learn` runs the ordinary search, which most planning domains skip."""
    data = search.data
    if not data.changed:
        return search.scorer.rule_set()
    with _naming_constants(search) as scorer:
        # An action that changed nothing may well have worked, as a move from here to here does.
        for examples in dict.fromkeys([data.everything, data.changed]):
            if rule := certain_rule(scorer, _arguments(scorer, examples), examples):
                return scorer.rule_set([rule])
        rules = [_made_cautious(scorer, rule) for rule in learn().rules]
        return scorer.rule_set(rules + _rules_for_the_rest(search, scorer, rules))


def keep_what_held(data: Dataset, antecedent: Antecedent, examples: int) -> Antecedent:
    """Adds to the context all that held in `examples`."""
    held = held_literals(data, antecedent, _constants(data, antecedent), examples)
    return antecedent.with_context(*(lit for lit in held if lit not in antecedent.literals))


def certain_rule(scorer: Scorer, start: Antecedent, examples: int) -> FittedRule | None:
    """The cautious rule for `examples`, if one outcome explains all that it covers."""
    data = scorer.data
    if examples & ~data.cover(start).examples:
        return None
    antecedent = keep_what_held(data, start, examples)
    outcome = only_outcome(data, antecedent)
    if outcome is None:
        return None
    covered = data.cover(antecedent).examples
    return _scored(scorer, antecedent, scorer.space(antecedent).fit([outcome], covered))


def only_outcome(data: Dataset, antecedent: Antecedent) -> OutcomeCover | None:
    """The effects that give the next state of every example that the rule covers, if any do.

    No one example need show them all, since an effect may be true already, and one with a repeated
    argument does not say which variable was meant. So this starts from every effect that no
    example contradicts, and drops those that the others make needless, the rarest first.
    """
    examples, naming = data.cover(antecedent)

    def consistent(*effects: Literal) -> bool:
        return not examples & ~data.outcome_cover(naming, effects).consistent

    def explains(effects: Literals) -> bool:
        return not examples & ~data.outcome_cover(naming, effects).examples

    def true_after(literal: Literal) -> bool:
        return literal.positive and literal.negated() not in shown and consistent(literal)

    shown = possible_effects(data, antecedent, _constants(data, antecedent))
    commonest = sorted(shown, key=lambda effect: (-shown[effect].bit_count(), _oddness(effect)))
    adds = [*filter(true_after, commonest)]
    deletes = [effect for effect in commonest if not effect.positive]
    # An add that is always true already shows only by undoing a delete.
    named = {*antecedent.args, *(term for effect in shown for term in effect.args)}
    unseen = [
        literal
        for literal in antecedent.context
        if not literal.op and named.issuperset(literal.args)
        if any(literal.name == effect.name for effect in deletes) and true_after(literal)
    ]
    for kept in (adds, adds + unseen):
        effects = (*kept, *(effect for effect in deletes if consistent(*kept, effect)))
        if explains(effects):
            for effect in reversed([e for e in commonest + unseen if e in effects]):
                fewer = tuple(other for other in effects if other != effect)
                effects = fewer if explains(fewer) else effects
            return data.outcome_cover(naming, effects)
    return None


def _oddness(effect: Literal) -> tuple[int, int]:
    """Of two effects that show as often, the one with distinct variables is likelier meant."""
    constants = sum(isinstance(arg, str) for arg in effect.args)
    return len(effect.args) - len(set(effect.args)), constants


def _made_cautious(scorer: Scorer, rule: FittedRule) -> FittedRule:
    if certain := certain_rule(scorer, rule.antecedent, rule.examples):
        return certain
    antecedent = keep_what_held(scorer.data, rule.antecedent, rule.examples)
    return _scored(scorer, antecedent, rule.outcomes)


def _scored(scorer: Scorer, antecedent: Antecedent, outcomes: OutcomeSet) -> FittedRule:
    score = outcomes.score - scorer.settings.alpha * len(antecedent.literals)
    names = frozenset(literal.name for literal in antecedent.literals)
    return FittedRule(antecedent, outcomes.examples, outcomes, score, names)


def _rules_for_the_rest(
    search: Search, scorer: Scorer, rules: Sequence[FittedRule]
) -> list[FittedRule]:
    """The default rule allows no change, so rare changes get rules even though they do not pay."""
    data, found = scorer.data, list[FittedRule]()
    taken = union(rule.examples for rule in rules)
    for example in islice(search.explainer.sample(data.changed & ~taken), _LEFTOVERS):
        if taken >> example & 1:
            continue
        start = _arguments(scorer, 1 << example)
        if scorer.settings.allows_references:
            start = start.with_references(*data.describe_objects(example, start))
        rest = data.cover(start).examples & data.changed & ~taken
        for examples in (rest | 1 << example, 1 << example):
            rule = certain_rule(scorer, start, examples)
            if rule and not rule.examples & taken:
                found.append(rule)
                taken |= rule.examples
                break
    return found


def _arguments(scorer: Scorer, examples: int) -> Antecedent:
    """The rule without conditions for the last of `examples`."""
    if scorer.settings.allows_variables:
        return Antecedent(tuple(map(Variable, range(scorer.data.arity))))
    return Antecedent(scorer.data.examples[examples.bit_length() - 1].action.args)


def _constants(data: Dataset, antecedent: Antecedent) -> list[str]:
    own = antecedent.constants if data.constants else []
    return list(dict.fromkeys([*own, *data.examples[0].constants]))


@contextmanager
def _naming_constants(search: Search) -> Iterator[Scorer]:
    """A scorer whose rules may name the domain's constants, as those of the search may not."""
    data = search.data
    if data.constants or not data.examples[0].constants:
        yield search.scorer
        return
    with Dataset(data.examples, defined_concepts(data), named=data.examples[0].constants) as named:
        yield Scorer(named, search.settings)
