"""What a rule set pays for its size. Its score is its base-10 log likelihood, less that.

The paper charges alpha for each literal (Equation 5). The default charges the digits that it takes
to write the rules down, which is their *description length*. docs/learner.md has an example.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import chain
from math import comb, factorial, fsum, log10, prod, tau
from operator import itemgetter
from typing import NamedTuple

from pyndr.engine.dataset import Dataset
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.formula import (
    INNERMOST,
    Atom,
    Compare,
    Every,
    Formula,
    HowMany,
    Literals,
    Not,
    OneOf,
    Some,
    Variable,
    affirmed,
    arguments,
    mentioned,
    name_of,
    size,
    substitute,
    symbols,
    terms,
)
from pyndr.logic.rule import Antecedent, Reference
from pyndr.logic.state import Example
from pyndr.settings import Settings

# The digits that a choice between two things takes.
BIT = log10(2)
# What repeating a literal costs. It is far below any evidence, so it only decides between rules
# that fit equally well: for fewer literals, and for those that are not negated.
_REPEAT = 0.01
# A count is compared with one of about so many numbers.
_COUNTS = 4


class Penalty(NamedTuple):
    """A rule's `own` part, and the prices of what other rules may share with it.

    An outcome is the set of its effects. `context` says of each literal if it is expected.
    """

    own: float
    conditions: Mapping[Hashable, float] = {}
    outcomes: Mapping[frozenset[Hashable], float] = {}
    context: Mapping[Hashable, bool] = {}


class Equation5:
    """The paper's penalty. `least_alpha` is what an effect costs at the least, for the bounds."""

    def __init__(self, settings: Settings) -> None:
        self.alpha = self.least_alpha = settings.alpha

    def literal(self, literal: Formula, variables: int) -> float:
        """The price of a condition, where there are so many `variables` to write it with."""
        return self.alpha * size((literal,))

    def probability(self, examples: int) -> float:
        """The price of one more probability, fitted to so many examples."""
        return 0.0

    def rarity(self, examples: int) -> float:
        """What a rule pays for covering only so many examples."""
        return 0.0

    def quantifier(self) -> float:
        """The price of saying some, every or one of, beyond that of the restriction."""
        return 0.0

    def choice(self, among: float) -> float:
        """The price of saying which of so many things is meant."""
        return 0.0

    def rule(self, antecedent: Antecedent, outcomes: Sequence[Literals], examples: int) -> Penalty:
        """`outcomes` has an empty one for no change, and another for noise, if it has them."""
        return Penalty(self.alpha * size(sum(outcomes, antecedent.literals)))

    def rule_set(self, rules: Sequence[Penalty]) -> float:
        """What the rules pay together, beyond their own parts."""
        return 0.0


class DescriptionLength(Equation5):
    """`static` and `fluent` are the names that never change, and those that do.

    The best of M conditions that mean nothing raises the log likelihood by about log M, which is
    just what it takes to say which one it is. An effect is read off the examples, and not picked
    from many, so it keeps the paper's price. At the paper's alpha a digit costs one.
    """

    def __init__(
        self, settings: Settings, data: Dataset, static: Iterable[str], fluent: Iterable[str]
    ) -> None:
        self.alpha, self.least_alpha = settings.alpha, 0.0
        self._concept_alpha = settings.concept_alpha
        self._digit = settings.alpha / Settings.alpha
        self._data, self._static = data, frozenset(static)
        self._others = len({*fluent, *(concept.name for concept in data.concepts)})
        self._names = len(data.recurring or data.examples[0].state.objects)
        self._choices = cache(self._count_choices)

    def literal(self, literal: Formula, variables: int) -> float:
        test = affirmed(literal)
        if isinstance(test, Some):
            return self.quantifier() + sum(self.literal(x, variables + 1) for x in test.restriction)
        if isinstance(test, Compare) and isinstance(count := test.left, HowMany):
            some = Some(INNERMOST, count.restriction)
            return self.literal(some, variables) + self.choice(2 * _COUNTS)
        choices, places = self._choices(test)
        price = self._digit * log10(choices * (2 * max(variables, 1)) ** places)
        # To treat one object apart from its like is to bring in a concept that holds of it alone.
        return price + self._concept_alpha * bool(name_of(test) and INNERMOST not in terms(test))

    def probability(self, examples: int) -> float:
        """Half the logarithm of their number, as Laplace's approximation has it."""
        return self._digit * log10(max(examples / tau, 1)) / 2

    def rarity(self, examples: int) -> float:
        """A rule for one example is just a way to point at it, and costs as much.

        Conditions that other rules have paid for would otherwise single out any accident for free.
        """
        return self._digit * log10(max(len(self._data.examples) / examples**2, 1))

    def quantifier(self) -> float:
        return self.choice(4)

    def choice(self, among: float) -> float:
        return self._digit * log10(among)

    def rule(self, antecedent: Antecedent, outcomes: Sequence[Literals], examples: int) -> Penalty:
        effects, literals = sum(outcomes, ()), antecedent.literals
        expected, objects = _expected(antecedent, effects), _objects(antecedent)
        sets = [Some(x.variable, x.restriction) for x in effects if isinstance(x, Every | OneOf)]
        conditions = {
            _key(literal, objects, variable): self._price(literal, variable, antecedent)
            for variable, literal in [*antecedent.places(), *((None, some) for some in sets)]
            if literal not in expected
        }
        written = {_outcome_key(x, objects): self.alpha * size(x) for x in outcomes}
        if outcomes.count(()) > 1:
            written[frozenset(["noise"])] = 0.0
        context: dict[Hashable, bool] = {
            (type(x), _key(x, objects)): x in expected for x in antecedent.context
        }
        # A name is printed in its variable's place, and so is no literal.
        repeats: float = size(literals + effects) - sum(map(_is_a_name, antecedent.references))
        repeats += sum(isinstance(x, Not) for x in literals) / 2
        # To delete a fact that was not asked for is odder than to ask for it.
        repeats += 2 * len({x.formula for x in effects if isinstance(x, Not)}.difference(literals))
        own = self._digit * _REPEAT * repeats + self.probability(examples) * (len(outcomes) - 1)
        return Penalty(own, conditions, written, context)

    def rule_set(self, rules: Sequence[Penalty]) -> float:
        """Each condition and each outcome is written once.

        A rule says which earlier one it branches from. Each distinct set of outcomes says which it
        has of the outcomes that several sets have.
        """
        conditions = sorted(
            (x for rule in rules for x in rule.conditions.items()), key=itemgetter(1)
        )
        outcomes = frozenset(x for rule in rules for x in rule.outcomes.items())
        sets = {frozenset(rule.outcomes) for rule in rules}
        common = {outcome for outcome, n in Counter(chain(*sets)).items() if n > 1}
        choices = factorial(max(len(rules) - 1, 0))
        choices *= prod([comb(len(common), len(common & own)) for own in sets])
        # What one rule is expected to need is better not left out of the others.
        expected = {item for rule in rules for item, is_free in rule.context.items() if is_free}
        preconditions = [item for item in expected if all(item in rule.context for rule in rules)]
        unrepeated = 2 * _REPEAT * len(preconditions) * (len(rules) - 1)
        written = fsum(dict(conditions).values()) + _outcomes_price(outcomes, self.alpha)
        return written + self._digit * (log10(choices) - unrepeated)

    def _price(self, literal: Formula, restricts: Variable | None, rule: Antecedent) -> float:
        """A literal chooses among the arguments, and among the references up to its last."""
        used = [n for n, r in enumerate(rule.references, 1) if r.variable in terms(literal)]
        if restricts and _is_a_name(Reference(restricts, dict(rule.references)[restricts])):
            literal = substitute(literal, {restricts: INNERMOST})
        return self.literal(literal, len(rule.args) + max(used, default=0))

    def _count_choices(self, test: Formula) -> tuple[int, int]:
        """The literals like `test`, but for its variables, and how many variables it has.

        A literal says its sign, whether its symbol is static, which symbol it is, and its names
        and value. So the few symbols that change stay cheap among many that do not.
        """
        used, choices = symbols(test), 2 * 2
        for symbol in used:
            choices *= len(self._static) if symbol.name in self._static else max(self._others, 1)
        if used:
            choices *= len("<=>") if used[1:] else self._values(used[0])
        elif not name_of(test):
            choices *= len(self._static) + 1  # equality is one more static relation
        parts = arguments(test) if used else terms(test)
        choices *= max(self._names, 1) ** sum(isinstance(term, str) for term in parts)
        return choices, sum(isinstance(term, Variable) for term in parts)

    def _values(self, symbol: Symbol) -> int:
        """Neighbouring thresholds divide N examples alike, so they count as the root of N."""
        count = len(self._data.values(symbol)) if symbol.kind == "function" else 1
        return max(min(count, round(len(self._data.examples) ** 0.5)), 1)


def _expected(antecedent: Antecedent, effects: Literals) -> set[Formula]:
    """The conditions that go without saying, and so cost nothing.

    An action needs what it uses up. Its arguments lack what it brings about, and one that it acts
    on is tied to the others by some relation.
    """
    found = {e.formula for e in effects if isinstance(e, Not)}.intersection(antecedent.literals)
    loose = {term for effect in effects for term in terms(effect)}.intersection(antecedent.args)
    for literal in antecedent.context:
        if literal in found or not set(terms(literal)).issubset(antecedent.args):
            continue
        if isinstance(literal, Not) and literal.formula in effects:
            found.add(literal)
        elif isinstance(literal, Atom) and literal.args[1:] and not loose.isdisjoint(literal.args):
            found.add(literal)
            loose.difference_update(literal.args)
    return found


@lru_cache(maxsize=1 << 10)
def _outcomes_price(outcomes: frozenset[tuple[frozenset[Hashable], float]], alpha: float) -> float:
    """An outcome that is another less a few effects costs only those."""
    return fsum(
        min([price, *(alpha * len(other - own) for other, _ in outcomes if own < other)])
        for own, price in outcomes
    )


def _is_a_name(reference: Reference) -> bool:
    return len(reference.restriction) == 1 and name_of(reference.restriction[0]) is not None


def _objects(antecedent: Antecedent) -> dict[object, Hashable]:
    """Rules number their variables differently, so a variable is known by its restriction."""
    objects: dict[object, Hashable] = {}
    for variable, restriction in antecedent.references:
        objects[variable] = frozenset([_key(x, objects, variable) for x in restriction])
    return objects


def _outcome_key(effects: Literals, objects: Mapping[object, Hashable]) -> frozenset[Hashable]:
    return frozenset([(type(effect).__name__, _key(effect, objects)) for effect in effects])


def _key(literal: Formula, objects: Mapping[object, Hashable], own: object = None) -> Hashable:
    """What is the same for a literal in all rules. It may be in the restriction of `own`."""
    question, parts = _question(literal)
    return question, tuple([None if term == own else objects.get(term, term) for term in parts])


@lru_cache(maxsize=1 << 14)
def _question(literal: Formula) -> tuple[Hashable, tuple[object, ...]]:
    """What a literal asks, and of which terms. Its opposite asks the same."""
    match test := affirmed(literal):
        case Compare("<", left, right):
            test = Compare(">=", left, right)
        case Compare("=<", left, int() as bound):
            test = Compare(">=", left, bound + 1)
        case Compare("=<", left, right):
            test = Compare(">", left, right)
    return (*mentioned(test), getattr(test, "op", "")), terms(test)


def static_and_fluent(examples: Sequence[Example]) -> tuple[frozenset[str], frozenset[str]]:
    """The names that never change in `examples`, and those that do."""
    facts = frozenset().union(*{example.state.facts for example in examples})
    changed: set[Fact] = set()
    for example in examples:
        before, after = example.state, example.next_state
        if after is not None and after is not before:
            changed |= before.facts ^ after.facts
    fluent = frozenset(fact.name for fact in changed)
    return frozenset(fact.name for fact in facts) - fluent, fluent
