"""The learning of one action: it runs the searches, and always holds the best rules so far."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property

from pyndr.engine.dataset import Dataset
from pyndr.events import RunnerUp, Step, Watch
from pyndr.learning.finish import finish_default, finish_rules
from pyndr.learning.refine import drop_doubtful_bound, keep_preconditions, split_cheaply
from pyndr.learning.rule_set import Choice, learn_rule_set
from pyndr.learning.scoring import FittedRule, RuleSet
from pyndr.learning.search import Search
from pyndr.learning.stopping import Limit
from pyndr.learning.tidy import tidy
from pyndr.logic.concept import Concept
from pyndr.logic.rule import Antecedent, Rule, Term, Variable
from pyndr.logic.state import Example
from pyndr.settings import Settings


class ActionLearner(ExitStack):
    """Use it in a `with` block. `earlier` are the rules of a model to go on from."""

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept],
        earlier: Sequence[Rule],
        settings: Settings,
        limit: Limit,
        watch: Watch | None,
    ) -> None:
        super().__init__()
        self.examples, self.concepts, self.earlier = examples, concepts, earlier
        self.settings, self.limit, self.watch = settings, limit, watch
        self.best: RuleSet | None = None
        self._shown: Step | None = None
        self._shown_set: RuleSet | None = None

    @cached_property
    def search(self) -> Search:
        self.limit.check()
        named = {name for rule in self.earlier for name in rule.antecedent.constants}
        data = Dataset(self.examples, self.concepts, self.settings.allows_constants, named)
        return Search(self.enter_context(data), self.settings, self.limit)

    def start(self) -> RuleSet:
        """The earlier rules, refitted, less any that the examples now make improper."""
        rules: list[FittedRule] = []
        for rule in self.earlier:
            fitted = self.search.scorer.fit(_by_position(rule.antecedent))
            if fitted and not any(fitted.examples & other.examples for other in rules):
                rules.append(fitted)
        return self.search.scorer.rule_set(rules)

    def learn(self) -> Iterator[None]:
        """The whole of the learning, pausing after each step."""
        if not self.settings.cautious:
            yield from self._ordinary_steps()
            return
        from pyndr.learning.cautious import learn_cautiously

        def ordinary() -> RuleSet:
            finish(self._ordinary_steps())
            assert self.best
            return self.best

        self.take(Choice("Cautious", learn_cautiously(self.search, ordinary)))

    def _ordinary_steps(self) -> Iterator[None]:
        for rule_set in self.climb(self.start()):
            # After invention there are rules already, and a stop must not find worse ones.
            if self.best is None or rule_set.score > self.best.score:
                self.best = rule_set
            yield
        self.best = rule_set
        self.polish()

    def climb(self, start: RuleSet, round: int = 0) -> Iterator[RuleSet]:
        """LearnRuleSet: `start`, and then each better rule set."""
        self._shown = None
        self._show(Choice("Start", start), round)
        yield start
        for choice in learn_rule_set(start, self.search, runners_up=self.watch is not None):
            self._show(choice, round)
            yield choice.rule_set

    def polish(self) -> None:
        """What follows the search: refinement, if it is wanted, and tidying."""
        assert self.best
        while self.settings.refine and (wider := drop_doubtful_bound(self.best, self.search)):
            self.take(Choice("DropDoubtfulBound", wider))
        while self.settings.refine and (finer := split_cheaply(self.best, self.search)):
            self.take(Choice("SplitCheaply", finer))
        self.take(Choice("Tidy", tidy(self.best, self.search)))
        if self.settings.refine:
            self.take(Choice("KeepPreconditions", keep_preconditions(self.best, self.search)))

    def rules(self) -> tuple[list[Rule], Rule]:
        """The best rules so far and their default rule. It asks nothing of Prolog."""
        if self.best is None:
            changed = [example.next_state != example.state for example in self.examples]
            counts = (0, 0) if self.earlier else (changed.count(False), changed.count(True))
            return list(self.earlier), finish_default(
                self.examples[0].action, *counts, self.settings
            )
        return self._rules_of(self.best)

    def _rules_of(self, rule_set: RuleSet) -> tuple[list[Rule], Rule]:
        changed = (rule_set.uncovered & self.search.data.changed).bit_count()
        counts = (rule_set.uncovered.bit_count() - changed, changed)
        default = finish_default(self.examples[0].action, *counts, self.settings)
        return finish_rules(rule_set, self.search.scorer), default

    def take(self, choice: Choice, round: int = 0) -> None:
        """Makes a change to the best rules that is not a move of the search."""
        before = self.best or self.search.scorer.rule_set()
        self.best = choice.rule_set
        if self.best.rules != before.rules:
            if self._shown is None or (self._shown.round, self._shown_set) != (round, before):
                self._shown = None
                self._show(Choice("Start", before), round)
            self._show(choice, round)

    def _show(self, choice: Choice, round: int) -> None:
        if self.watch is None:
            return
        last, rule_set = self._shown, choice.rule_set
        rules, default = self._rules_of(rule_set)
        likelihood = self.search.scorer.log_likelihood(rule_set)
        penalty = likelihood - rule_set.score
        self._shown = Step(
            action=default.action,
            round=round,
            number=last.number + 1 if last else 0,
            operator=choice.operator,
            rules=tuple(rules),
            default=default,
            added=tuple(rule for rule in rules if last and rule not in last.rules),
            removed=tuple(rule for rule in (last.rules if last else ()) if rule not in rules),
            log_likelihood=likelihood,
            penalty=penalty,
            likelihood_change=likelihood - last.log_likelihood if last else 0.0,
            penalty_change=penalty - last.penalty if last else 0.0,
            runners_up=tuple(RunnerUp(*pair) for pair in choice.runners_up),
        )
        self._shown_set = rule_set
        self.watch(self._shown)


def finish(steps: Iterable[object]) -> None:
    for _ in steps:
        pass


def _by_position(antecedent: Antecedent) -> Antecedent:
    """The search numbers an argument's variable by its position, and references after those."""
    args = antecedent.args
    numbers: dict[Term, Term] = {
        a: Variable(args.index(a)) for a in args if isinstance(a, Variable)
    }
    for n, (variable, _) in enumerate(antecedent.references, len(args)):
        numbers[variable] = Variable(n)
    return antecedent.substitute(numbers)
