"""Learning from examples in which actions never fail.

Equation 5 keeps a literal only if it excludes a failure, so it would drop every precondition. A
cautious rule keeps every positive literal over its variables that held in all of its examples.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from pyndr.engine.dataset import Dataset, OutcomeCover, members, union
from pyndr.learning.explain import action_of
from pyndr.learning.extensions.references import describe_objects
from pyndr.learning.scoring import Draft, FittedRule, RuleSet, Scorer
from pyndr.learning.search import Search
from pyndr.logic.formula import Atom, Formula, Literals, Not, arguments, mentioned
from pyndr.logic.rule import Antecedent

# Of the changes that the search leaves out, how many are tried as the start of a rule.
_LEFTOVERS = 20


def learn_cautiously(search: Search, learn: Callable[[], RuleSet]) -> RuleSet:
    """One action's rules. `learn` runs the ordinary search, which most planning domains skip."""
    data = search.data
    if not data.changed:
        return search.scorer.rule_set()
    with _with_constants(search) as named:
        # An action that changed nothing may well have worked, as a move from here to here does.
        for examples in dict.fromkeys([data.everything, data.changed]):
            start = action_of(named.scorer, examples.bit_length() - 1)
            if rule := certain_rule(named, start, examples):
                return named.scorer.rule_set([rule])
        rules = [_made_cautious(named, rule) for rule in learn().rules]
        return named.scorer.rule_set(rules + _rules_for_the_rest(named, rules))


def with_invariants(search: Search, antecedent: Antecedent, examples: int) -> Antecedent:
    """Adds to the context all that held in `examples`."""
    held = search.language.invariants(antecedent, _constants(search.data, antecedent), examples)
    return antecedent.with_context(*(lit for lit in held if lit not in antecedent.literals))


def certain_rule(search: Search, start: Antecedent, examples: int) -> FittedRule | None:
    """The cautious rule for `examples`, if one outcome explains all that it covers."""
    data, scorer = search.data, search.scorer
    if examples & ~data.cover(start).examples:
        return None
    antecedent = with_invariants(search, start, examples)
    outcome = only_outcome(data, antecedent)
    if outcome is None:
        return None
    covered = data.cover(antecedent).examples
    return scorer.with_outcomes(antecedent, scorer.space(Draft(antecedent)).fit([outcome], covered))


def only_outcome(data: Dataset, antecedent: Antecedent) -> OutcomeCover | None:
    """The effects that give the next state of every example that the rule covers, if any do.

    No one example need show them all, since an effect may be true already, and one with a repeated
    argument does not say which variable was meant. So this starts from every effect that no
    example contradicts, and drops those that the others make needless, the rarest first.
    """
    examples, substitution = data.cover(antecedent)

    def consistent(*effects: Formula) -> bool:
        return not examples & ~data.outcome_cover(substitution, effects).consistent

    def explains(effects: Literals) -> bool:
        return not examples & ~data.outcome_cover(substitution, effects).examples

    def true_after(literal: Formula) -> bool:
        return not isinstance(literal, Not) and Not(literal) not in shown and consistent(literal)

    shown = data.possible_effects(antecedent, _constants(data, antecedent))
    commonest = sorted(shown, key=lambda effect: (-shown[effect].bit_count(), _oddness(effect)))
    adds = [*filter(true_after, commonest)]
    deletes = [effect for effect in commonest if isinstance(effect, Not)]
    # An add that is always true already shows only by undoing a delete.
    named = {*antecedent.args, *(term for effect in shown for term in arguments(effect))}
    unseen = [
        literal
        for literal in antecedent.context
        if isinstance(literal, Atom) and named.issuperset(literal.args)
        if literal.name in mentioned(*deletes) and true_after(literal)
    ]
    for kept in (adds, adds + unseen):
        effects = (*kept, *(effect for effect in deletes if consistent(*kept, effect)))
        if explains(effects):
            for effect in reversed([e for e in commonest + unseen if e in effects]):
                fewer = tuple(other for other in effects if other != effect)
                effects = fewer if explains(fewer) else effects
            return data.outcome_cover(substitution, effects)
    return None


def _oddness(effect: Formula) -> tuple[int, int]:
    """Of two effects that show as often, the one with distinct variables is likelier meant."""
    args = arguments(effect)
    return len(args) - len(set(args)), sum(isinstance(arg, str) for arg in args)


def _made_cautious(search: Search, rule: FittedRule) -> FittedRule:
    if certain := certain_rule(search, rule.antecedent, rule.examples):
        return certain
    antecedent = with_invariants(search, rule.antecedent, rule.examples)
    return search.scorer.with_outcomes(antecedent, rule.outcomes)


def _rules_for_the_rest(search: Search, rules: Sequence[FittedRule]) -> list[FittedRule]:
    """The default rule allows no change, so rare changes get rules even though they do not pay."""
    data, found = search.data, list[FittedRule]()
    taken = union(rule.examples for rule in rules)
    for example in islice(members(data.changed & ~taken), _LEFTOVERS):
        if taken >> example & 1:
            continue
        start = action_of(search.scorer, example)
        if search.settings.allows_references:
            start = describe_objects(search, Draft(start), example, data.changed & ~taken)[
                0
            ].antecedent
        rest = data.cover(start).examples & data.changed & ~taken
        for examples in (rest | 1 << example, 1 << example):
            rule = certain_rule(search, start, examples)
            if rule and not rule.examples & taken:
                found.append(rule)
                taken |= rule.examples
                break
    return found


def _constants(data: Dataset, antecedent: Antecedent) -> list[str]:
    own = antecedent.constants if data.constants else []
    return list(dict.fromkeys([*own, *data.examples[0].constants]))


@contextmanager
def _with_constants(search: Search) -> Iterator[Search]:
    """A search whose rules may name the domain's constants, as the ordinary one's may not."""
    data = search.data
    if data.constants or not data.examples[0].constants:
        yield search
        return
    with Dataset(data.examples, data.concepts, named=data.examples[0].constants) as named:
        scorer = Scorer(named, search.settings, search.scorer.fitting, search.scorer.penalty)
        yield Search(scorer, search.language.concepts)
