"""Steps 1 and 2 of ExplainExamples (Figure 5): from one example to a rule that covers it."""

from collections.abc import Iterator
from math import inf
from random import Random

from pyndr.engine.dataset import members
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import Scorer
from pyndr.logic.rule import Antecedent, Variable


def create_rule(scorer: Scorer, example: int, avoid: int = 0) -> Antecedent:
    """Step 1. prolog/sets/describe.pl says which of the example's literals are written down."""
    data, settings = scorer.data, scorer.settings
    action = data.examples[example].action
    variables = tuple(map(Variable, range(data.arity)))
    rule = Antecedent(variables if settings.allows_variables else action.args)
    if settings.allows_references:
        rule = rule.with_references(*data.describe_objects(example, rule))
    expressible = scorer.space(rule).expressible
    if not settings.noise:
        avoid |= data.changed & ~expressible
    constants = _constants(scorer, example)
    wanted = data.changed & expressible
    return rule.with_context(*data.describe_context(example, rule, constants, wanted, avoid))


def _constants(scorer: Scorer, example: int) -> list[str]:
    """The objects of the action and of its changes that get no variable."""
    if not scorer.settings.allows_constants:
        return []
    chosen = scorer.data.examples[example]
    assert chosen.next_state is not None
    changes = chosen.state.facts ^ chosen.next_state.facts
    changed = {name for name in chosen.state.objects for f in changes if name in (*f.args, f.value)}
    arguments = set(chosen.action.args)
    return sorted(changed - arguments if scorer.settings.allows_variables else changed | arguments)


def trim(scorer: Scorer, rule: Antecedent, example: int, avoid: int = 0) -> Antecedent:
    """Step 2: drops literals while the rule, alone with the default rule, scores better.

    The rule has to go on covering the example, and not merely as noise.
    """

    bit = 1 << example
    start = scorer.fit(rule)
    explained = start.outcomes.explained & bit if start else 0

    def score(candidate: Antecedent) -> float:
        covered = scorer.data.cover(candidate).examples
        fitted = scorer.fit(candidate) if covered & bit and not covered & avoid else None
        if fitted is None or explained & ~fitted.outcomes.explained:
            return -inf
        return scorer.rule_set([fitted]).score

    while True:
        best = max(rule.generalisations(), key=score, default=rule)
        if score(best) <= score(rule) + TIE:
            return rule
        rule = best


class Explainer:
    """Explains a sample of the examples, each only once: most would give the same few rules."""

    def __init__(self, scorer: Scorer, rng: Random) -> None:
        self._scorer = scorer
        self._order = list(members(scorer.data.changed))
        rng.shuffle(self._order)
        self._rules: dict[tuple[int, int], Antecedent] = {}
        self._trimmed: dict[tuple[Antecedent, int], Antecedent] = {}

    def sample(self, examples: int) -> Iterator[int]:
        """The changed ones of `examples`, always in the same shuffled order."""
        wanted = set(members(examples))
        return (example for example in self._order if example in wanted)

    def explain(self, examples: int, breadth: int, avoid: int = 0) -> list[Antecedent]:
        """Rules for `breadth` of the examples, and for as many more that those leave as noise."""
        rules: dict[Antecedent, None] = {}
        explained = tried = 0
        for example in self.sample(examples & self._scorer.data.changed):
            if tried == 2 * breadth:
                break
            if tried < breadth or not explained >> example & 1:
                tried += 1
                rule = self._explain(example, avoid)
                if fitted := self._scorer.fit(rule):
                    rules[rule] = None
                    explained |= fitted.outcomes.explained
        return list(rules)

    def _explain(self, example: int, avoid: int) -> Antecedent:
        if (example, avoid) not in self._rules:
            rule = create_rule(self._scorer, example, avoid)
            known = self._trimmed.get((rule, avoid))
            if known is None or not self._scorer.data.cover(known).examples >> example & 1:
                known = self._trimmed[rule, avoid] = trim(self._scorer, rule, example, avoid)
            self._rules[example, avoid] = known
        return self._rules[example, avoid]
