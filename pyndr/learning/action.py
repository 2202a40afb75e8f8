"""The learning of one action: it runs the searches, and always holds the best rules so far."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property, partial

from pyndr.engine.dataset import Dataset
from pyndr.learning.chance import ChancePrices, static_and_fluent
from pyndr.learning.events import Watch
from pyndr.learning.extensions.cautious import learn_cautiously
from pyndr.learning.extensions.independent import Divisions, Learned
from pyndr.learning.extensions.refine import keep_preconditions, split_cheaply
from pyndr.learning.extensions.tidy import tidy
from pyndr.learning.finish import finish_default, finish_rules
from pyndr.learning.narration import Narrator
from pyndr.learning.outcomes import TIE
from pyndr.learning.rule_set import Choice, learn_rule_set, runners_up
from pyndr.learning.scoring import FittedRule, RuleSet, Scorer
from pyndr.learning.search import Search
from pyndr.learning.search_form import as_searched
from pyndr.learning.stopping import Limit
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.formula import Every, OneOf
from pyndr.logic.rule import Each, Rule
from pyndr.logic.state import Example
from pyndr.settings import Settings


class ActionLearner(ExitStack):
    """Use it in a `with` block. `earlier` are the rules of a model to go on from.

    `names` has the static and the fluent symbols of all actions' examples. With `by_object`,
    rules may act on each object independently.

    A time limit or Ctrl-C can end any of its methods; `rules` then gives the best so far.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept],
        earlier: Sequence[Rule],
        settings: Settings,
        limit: Limit,
        watch: Watch | None,
        names: tuple[frozenset[str], frozenset[str]] | None = None,
        by_object: bool = True,
    ) -> None:
        super().__init__()
        self._by_object = by_object and settings.allows_references
        self._independent: Learned | None = None
        self._names = names or static_and_fluent(examples)
        self.examples, self.concepts, self.earlier = examples, concepts, earlier
        self.settings, self.limit, self.watch = settings, limit, watch
        self._best: RuleSet | None = None

    @cached_property
    def scorer(self) -> Scorer:
        self.limit.check()
        named = {name for rule in self.earlier for name in rule.constants}
        constants, wider = self.settings.allows_constants, self.settings.allows_wider
        recurring = None if self.settings.allows_recurring_names else ()
        data = Dataset(self.examples, self.concepts, constants, named, wider, recurring)
        prices = ChancePrices(data, *self._names) if self.settings.refine else None
        return Scorer(self.enter_context(data), self.settings, self.limit, prices)

    def search(
        self, invented: Iterable[Concept] = (), priced: Iterable[str] | None = None
    ) -> Search:
        """A new search, whose language has the `invented` concepts too.

        With some of them `priced`, even none, it is a trial of those concepts.
        """
        scorer = self.scorer.pricing(priced or ())
        return Search(scorer, [*self.concepts, *invented], is_trial=priced is not None)

    @property
    def best(self) -> RuleSet:
        if self._best is None:
            self._best = self.start()
        return self._best

    def rules(self) -> tuple[list[Rule], list[Rule]]:
        """The best rules so far and their default rules. It asks nothing of Prolog."""
        if self._independent is not None:
            return self._independent.rules, self._independent.defaults
        if self._best is not None:
            rules, default = finish_rules(self._best, self.scorer)
            return rules, [default]
        changed = [example.next_state != example.state for example in self.examples]
        counts = (0, 0) if self.earlier else (changed.count(False), changed.count(True))
        return list(self.earlier), [finish_default(self.examples[0].action, *counts, self.settings)]

    def learn(self, search: Search | None = None) -> Iterator[None]:
        """The whole of the learning, from the earlier rules, pausing after each step."""
        search = search or self.search()
        if not self.settings.cautious:
            yield from self._ordinary_steps(search)
            return

        def ordinary() -> RuleSet:
            finish(self._ordinary_steps(search))
            return self.best

        self.take(Choice("Cautious", learn_cautiously(search, ordinary)))

    def improve(self, search: Search, start: RuleSet, round: int) -> None:
        """Runs LearnRuleSet from `start`, and keeps what beats the best rules at its prices."""
        self.restore(search.scorer.rule_set(self.best.rules))
        for rule_set in self._climb(search, search.scorer.rule_set(start.rules), round):
            if rule_set.score > self.best.score + TIE:
                self._best = rule_set

    def polish(self, search: Search) -> None:
        """What we add after the search: refinement, tidying, and independent effects."""
        if self.settings.paper:
            return
        self.restore(search.scorer.rule_set(self.best.rules))
        while self.settings.refine and (finer := split_cheaply(self.best, search)):
            self.take(Choice("SplitCheaply", finer))
        self.take(Choice("Tidy", tidy(self.best, search)))
        if self.settings.refine:
            self.take(Choice("KeepPreconditions", keep_preconditions(self.best, search)))
        self._independent = self._divided(search)
        if self._independent and self._narrator:
            self._narrator.resume(self.best, 0)
            self._narrator.divide(self._independent)

    def _divided(self, search: Search, by_far: bool = False) -> Learned | None:
        """Rules in independent parts, if they beat the best joint ones."""
        if not self.settings.allows_wider or not self.settings.noise or self.settings.cautious:
            return None
        if Divisions not in search.memory:
            learn = partial(self._learn_part, search.language.concepts)
            search.memory[Divisions] = Divisions(self.scorer, learn, self._by_object)
        divisions: Divisions = search.memory[Divisions]
        return divisions.better_than(self.best, by_far)

    def _learn_part(
        self, concepts: Sequence[Concept], examples: Sequence[Example], by_object: bool
    ) -> Learned:
        known = {concept.name: concept for concept in self.scorer.data.concepts}
        needed = with_dependencies([concept.name for concept in concepts], known)
        shared = (self.settings, self.limit, None, self._names)
        with ActionLearner(examples, needed, (), *shared, by_object) as part:
            finish(part.learn())
            likelihood = part.scorer.log_likelihood(part.best)
            return part._independent or Learned(*part.rules(), likelihood, part.best.score)

    def take(self, choice: Choice, round: int = 0) -> None:
        """Makes a change to the best rules that is not a step of LearnRuleSet."""
        before, self._best = self._best or self.scorer.rule_set(), choice.rule_set
        if self._narrator and choice.rule_set.rules != before.rules:
            self._narrator.resume(before, round)
            self._narrator.step(choice, round)

    def restore(self, rule_set: RuleSet) -> None:
        """Goes back to rules that it had before."""
        self._best = rule_set

    def start(self) -> RuleSet:
        """The earlier rules, refitted, less any that the examples now make improper."""
        rules: list[FittedRule] = []
        for rule in self.earlier:
            if rule.group or any(isinstance(r, Each) for r in rule.antecedent.references):
                continue  # independent parts are found anew
            fitted = self.scorer.fit(as_searched(rule, self.scorer.data.recurring))
            if fitted and not any(fitted.examples & other.examples for other in rules):
                rules.append(fitted)
        return self.scorer.rule_set(rules)

    def _ordinary_steps(self, search: Search) -> Iterator[None]:
        for rule_set in self._climb(search, self.start()):
            # After invention there are rules already, and a stop must not find worse ones.
            if self._best is None or rule_set.score > self._best.score:
                self._best = rule_set
            yield
            # Quantifiers can imitate independent effects ever more closely, and ever more slowly.
            quantifies = any(
                isinstance(e, Every | OneOf) for r in rule_set.rules for e in r.effects
            )
            if quantifies and self._divided(search, by_far=True):
                break
        self._best = rule_set
        self.polish(search)

    def _climb(self, search: Search, rule_set: RuleSet, round: int = 0) -> Iterator[RuleSet]:
        """`rule_set`, and then each better one that LearnRuleSet finds."""
        if self._narrator:
            self._narrator.start(rule_set, round)
        yield rule_set
        for choice in learn_rule_set(rule_set, search):
            if self._narrator:
                self._narrator.step(choice, round, runners_up(choice, rule_set, search))
            yield (rule_set := choice.rule_set)

    @cached_property
    def _narrator(self) -> Narrator | None:
        return Narrator(self.watch, self.scorer) if self.watch else None


def finish(steps: Iterable[object]) -> None:
    for _ in steps:
        pass
