"""The search for one factor's rules. It always holds the best rules so far.

A *factor* is a rule set for some of what an action changes. The paper has one for each action.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import NamedTuple

from pyndr.engine.dataset import Dataset
from pyndr.engine.packing import pack
from pyndr.learning.events import Watch
from pyndr.learning.finish import Finished, finish_default, finish_rules
from pyndr.learning.narration import Narrator
from pyndr.learning.outcomes import TIE
from pyndr.learning.rule_set import Choice, learn_rule_set, runners_up
from pyndr.learning.score import DescriptionLength, Equation5
from pyndr.learning.scoring import FittedRule, Fitting, RuleSet, Scorer
from pyndr.learning.search import Search
from pyndr.learning.search_form import as_searched
from pyndr.learning.stopping import Limit
from pyndr.learning.template import Operator
from pyndr.logic.concept import Concept
from pyndr.logic.formula import HowMany, walk
from pyndr.logic.rule import Rule
from pyndr.logic.state import Example
from pyndr.settings import Settings

# The digits of a small rule. However short the rules of its rival, a search gets room for two.
_ONE_RULE = 5


class Method(NamedTuple):
    """How rules are learned. pyndr/api/algorithm.py puts one together.

    The operators of the `slow` turns come after all the others.
    """

    settings: Settings
    fitting: Fitting
    turns: list[list[Operator]]
    slow: list[list[Operator]]


class FactorLearner(ExitStack):
    """Use it in a `with` block. `earlier` are the rules of a model to go on from.

    `names` has the static and the fluent symbols of all actions' examples.
    A time limit or Ctrl-C can end any of its methods; `result` then gives the best so far.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept],
        earlier: Sequence[Rule],
        method: Method,
        names: tuple[frozenset[str], frozenset[str]],
        limit: Limit,
        watch: Watch | None = None,
    ) -> None:
        super().__init__()
        self.examples, self.concepts, self.earlier = examples, concepts, earlier
        self.method, self.settings, self.names = method, method.settings, names
        self.limit, self._watch = limit, watch
        self._best: RuleSet | None = None

    @cached_property
    def scorer(self) -> Scorer:
        self.limit.check()
        settings, named = self.settings, {name for rule in self.earlier for name in rule.constants}
        # From here on, the first so many examples are a random sample.
        examples = pack(self.examples).shuffled(settings.seed)
        language = settings.allows_constants, named, settings.allows_wider
        recurring = None if settings.allows_recurring_names else ()
        data = self.enter_context(Dataset(examples, self.concepts, *language, recurring))
        penalty = (
            DescriptionLength(settings, data, *self.names)
            if settings.refine
            else Equation5(settings)
        )
        return Scorer(data, settings, self.method.fitting, penalty, self.limit)

    def search(
        self,
        invented: Iterable[Concept] = (),
        prices: Mapping[str, float] | None = None,
        is_trial: bool = False,
    ) -> Search:
        """A new search, whose language has the `invented` concepts too, some at `prices`."""
        return Search(self.scorer.pricing(prices or {}), [*self.concepts, *invented], is_trial)

    @property
    def best(self) -> RuleSet:
        if self._best is None:
            self._best = self.start()
        return self._best

    def result(self) -> Finished:
        """The best rules so far. It asks nothing of Prolog."""
        if self._best is not None:
            return finish_rules(self._best, self.scorer)
        changed = [example.next_state != example.state for example in self.examples]
        counts = (0, 0) if self.earlier else (changed.count(False), changed.count(True))
        default = finish_default(self.examples[0].action, *counts, self.settings)
        return Finished(list(self.earlier), [default])

    def start(self) -> RuleSet:
        """The earlier rules, refitted, less any that the examples now make improper."""
        rules: list[FittedRule] = []
        for rule in self.earlier:
            if rule.is_independent or any(isinstance(x, HowMany) for x in walk(rule.antecedent)):
                continue  # other factors, and counts, are found anew
            fitted = self.scorer.fit(as_searched(rule, self.scorer.data.recurring))
            if fitted and not any(fitted.examples & other.examples for other in rules):
                rules.append(fitted)
        return self.scorer.rule_set(rules)

    def climb(
        self, search: Search, start: RuleSet, round: int = 0, briefly: bool = False
    ) -> Iterator[RuleSet]:
        """Runs LearnRuleSet from `start`, and pauses at each rule set, which it keeps if best.

        Scores are at the prices of `search`. `briefly` leaves out the slow operators.
        """
        self._best = search.scorer.rule_set(self.best.rules)
        rule_set = search.scorer.rule_set(start.rules)
        choices = learn_rule_set(
            rule_set, self.method.turns + self.method.slow * (not briefly), search
        )
        if self.narrator:
            self.narrator.resume(rule_set, round)
        while True:
            if rule_set.score > self._best.score - TIE:
                self._best = rule_set
            yield rule_set
            if (choice := next(choices, None)) is None:
                return
            if self.narrator:
                self.narrator.step(choice, round, runners_up(choice, rule_set, search))
            rule_set = choice.rule_set

    def challenge(
        self, search: Search, start: RuleSet, round: int = 0, briefly: bool = False
    ) -> Iterator[RuleSet]:
        """Climbs from other rules while that may beat the best, and pauses with the best."""
        for rule_set in self.climb(search, start, round, briefly):
            yield self.best
            if is_outrun(rule_set.penalty, rule_set.score, self.best):
                break
        if self.narrator:
            self.narrator.resume(self.best, round)

    def take(self, choice: Choice, round: int = 0) -> None:
        """Makes a change to the best rules that is not a step of LearnRuleSet."""
        before, self._best = self._best or self.scorer.rule_set(), choice.rule_set
        if self.narrator and choice.rule_set.rules != before.rules:
            self.narrator.resume(before, round)
            self.narrator.step(choice, round)

    def restore(self, rule_set: RuleSet) -> None:
        """Goes back to rules that it had before."""
        self._best = rule_set

    @cached_property
    def narrator(self) -> Narrator | None:
        return Narrator(self._watch, self.scorer) if self._watch else None


def finish(steps: Iterable[object]) -> None:
    for _ in steps:
        pass


def is_outrun(penalty: float, score: float, rival: RuleSet | Finished) -> bool:
    """Whether a search may be given up: its rules are twice as long as a rival's, and no better."""
    length = max(rival.log_likelihood - rival.score, _ONE_RULE * bool(rival.rules))
    return penalty > 2 * length and score < rival.score
