"""ExplainExamples (Figure 5): from an example that no rule covers to a rule that does."""

from itertools import islice
from math import inf

from pyndr.engine.dataset import members
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import Draft, RuleSet, Scorer
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.rule import Antecedent, Reference, unconditional

# The paper explains every example at every step. Most give the same few rules, and trimming one
# fits some hundreds, so only this many are explained. The examples are in random order.
SAMPLE = 20


def explain_examples(rule_set: RuleSet, search: Search) -> list[Revision]:
    """Adds a rule made from an example that the default rule covers."""
    examples = islice(members(rule_set.uncovered & search.data.changed), SAMPLE)
    rules = dict.fromkeys(explain(search, example) for example in examples)
    return revisions(([Draft(rule)] for rule in rules), search.scorer)  # step 3


@remembered
def explain(search: Search, example: int) -> Antecedent:
    language, constants = search.language, changed_constants(search.scorer, example)
    # Step 1.1: the action, and a context with all that is true of its terms.
    rule = action_of(search.scorer, example)
    rule = rule.with_context(*language.true_literals(rule, example, constants))
    # Step 1.2: a reference for each other object that changed, if all that is true of it is unique.
    for c in (
        search.data.unnamed_objects(rule, example) if search.settings.allows_references else ()
    ):
        restriction = language.true_literals(rule, example, constants, about=c)
        extended = rule.with_references(Reference(rule.new_variable(), restriction))
        if search.data.cover(extended).examples >> example & 1:
            rule = extended
    return trim(search.scorer, rule, example)  # steps 1.3 and 2


def trim(scorer: Scorer, rule: Antecedent, example: int) -> Antecedent:
    """Drops literals while the rule, alone with the default rule, scores better.

    The rule has to go on covering the example, and not merely as noise.
    """
    bit = 1 << example
    start = scorer.fit(Draft(rule))
    explained = start.outcomes.explained & bit if start else 0

    def score(candidate: Antecedent) -> float:
        covered = scorer.data.cover(candidate).examples
        fitted = scorer.fit(Draft(candidate)) if covered & bit else None
        if fitted is None or explained & ~fitted.outcomes.explained:
            return -inf
        return scorer.rule_set([fitted]).score

    while True:
        best = max(rule.generalisations(), key=score, default=rule)
        if score(best) <= score(rule) + TIE:
            return rule
        rule = best


def action_of(scorer: Scorer, example: int) -> Antecedent:
    """The rule without conditions for an example's action."""
    if scorer.settings.allows_variables:
        return unconditional(scorer.data.arity)
    return Antecedent(scorer.data.examples[example].action.args)


def changed_constants(scorer: Scorer, example: int) -> list[str]:
    """The objects of the action and of its changes that get no variable."""
    if not scorer.settings.allows_constants:
        return []
    chosen = scorer.data.examples[example]
    assert chosen.next_state is not None
    changes = chosen.state.facts ^ chosen.next_state.facts
    changed = {name for name in chosen.state.objects for f in changes if name in (*f.args, f.value)}
    arguments = set(chosen.action.args)
    return sorted(changed - arguments if scorer.settings.allows_variables else changed | arguments)
