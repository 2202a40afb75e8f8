"""Rules for one predicate at a time, learned from the examples of all actions together.

That one of its facts becomes true is one event, and that one becomes false another. Each has a case
for every example and fact, and the action that was taken is a condition like any other.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from math import fsum, inf
from typing import NamedTuple

from pyndr.engine.dataset import WORD, Dataset
from pyndr.engine.packing import pack
from pyndr.learning.extensions.tables import count
from pyndr.learning.finish import Finished
from pyndr.learning.fluents.actions import ACTION, add_actions, examples_by_action
from pyndr.learning.fluents.cases import Cases
from pyndr.learning.fluents.conditions import Conditions, Scope
from pyndr.learning.fluents.pruning import best_causes
from pyndr.learning.fluents.search import ConditionSearch
from pyndr.learning.fluents.ties import Residuals, residuals, tied_rules
from pyndr.learning.fluents.tree import Event
from pyndr.learning.fluents.vocabulary import Vocabulary
from pyndr.learning.fluents.writing import fact_rule
from pyndr.learning.score import DescriptionLength
from pyndr.learning.stopping import Limit
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Atom, Literals, Not, Variable, terms
from pyndr.logic.rule import ANY_ACTION, Antecedent, Rule
from pyndr.logic.state import Example
from pyndr.settings import Settings

# Luck gains so many digits one time in a thousand.
_LUCK = 3
# So many cases fix a probability to 0.001. Rare actions need some examples, however large.
_CASES, _FEWEST_EXAMPLES = 250_000, 500
# With more, there is room for too few conditions.
_MOST_CASES = 4_000_000
# A search among so many conditions takes a second or two.
_FEW_CONDITIONS = 1500


class Law(NamedTuple):
    """One predicate's rules, and what each of its events leaves to luck.

    `of_arguments` has the same for each uncertain rule that is about an action's arguments alone.
    It `is_noise` if to draw every fact anew, whatever the state and the action, scores as well.
    """

    finished: Finished
    residuals: list[Residuals]
    of_arguments: dict[Rule, Residuals]
    is_noise: bool

    @property
    def is_general(self) -> bool:
        """Whether some of its rules hold for every action."""
        return any(rule.action == ANY_ACTION for rule in self.finished.rules)

    @property
    def is_certain(self) -> bool:
        return not self.finished.log_likelihood


class PredicateLearner(ExitStack):
    """Use it in a `with` block. `names` has the static and the fluent symbols.

    When `limit` is reached, trees grow no further, and it has `stopped`.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept],
        settings: Settings,
        names: tuple[frozenset[str], frozenset[str]],
        limit: Limit,
    ) -> None:
        super().__init__()
        self._examples, self._concepts, self._names = examples, concepts, names
        self._settings, self._limit, self.stopped = settings, limit, False
        self._most_conditions = inf
        self._laws: dict[str, Law | None] = {}
        self._searches: dict[Literals, ConditionSearch] = {}

    def law(self, name: str) -> Law | None:
        """None for a function, or for a predicate that has too many facts."""
        if name not in self._laws:
            predicate = self._predicates.get(name)
            with self._limit.catching_ctrl_c():
                self._laws[name] = self._learn(predicate) if predicate else None
        return self._laws[name]

    def laws(
        self, names: Sequence[str], to_beat: float = -inf, briefly: bool = False
    ) -> dict[str, Law]:
        """Those of all of `names`, or none if they score less, are noise or were cut short.

        `briefly` gives up where there are too many conditions to be done soon.
        """
        laws: dict[str, Law] = {}
        self._most_conditions = self._listed() + _FEW_CONDITIONS if briefly else inf
        for name in names if self._predicates.keys() >= {*names} else ():
            law = self.law(name)
            if self.is_over():
                del self._laws[name]
                return {}
            if law is None or (to_beat := to_beat - law.finished.score) > 0:
                return {}
            laws[name] = law
        return {} if all(law.is_noise for law in laws.values()) else laws

    def tied_rules(self, kept: Mapping[str, Finished]) -> set[Rule]:
        """Those among the rules `kept` for each name that are one outcome of an action."""
        laws = (x for name, x in self._laws.items() if x and kept.get(name) is x.finished)
        return tied_rules({rule: luck for law in laws for rule, luck in law.of_arguments.items()})

    def is_over(self) -> bool:
        self.stopped |= self._limit.reached()
        return self.stopped or self._listed() > self._most_conditions

    def _listed(self) -> int:
        return sum(len(search.conditions.listed) for search in self._searches.values())

    @cached_property
    def _predicates(self) -> dict[str, Symbol]:
        states = {state for x in self._examples for state in (x.state, x.next_state or x.state)}
        symbols = {fact.symbol for fact in frozenset().union(*[x.facts for x in states])}
        return {symbol.name: symbol for symbol in symbols if symbol.kind == "predicate"}

    @cached_property
    def _data(self) -> Dataset:
        """A random sample of the examples, so large that the commonest facts have enough cases."""
        examples = pack(self._examples).shuffled(self._settings.seed)
        facts = Counter(fact.name for fact in examples.facts if fact.name in self._names[1])
        # Where the names of objects differ from one example to the next, their facts do too.
        pairs = max(len(objects) ** 2 for objects in set(examples.objects))
        count = max(_CASES // max(min(max(facts.values()), pairs), 1), _FEWEST_EXAMPLES)
        sample = examples[:count] if count < len(examples) else examples
        return self.enter_context(Dataset(sample, self._concepts, wider=True, by_name=True))

    @cached_property
    def _penalty(self) -> DescriptionLength:
        return DescriptionLength(self._settings, self._data, *self._names)

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self._data, self._names[0])

    @cached_property
    def _actions(self) -> dict[tuple[str, int], int]:
        return examples_by_action(self._data)

    def _types(self, predicate: Symbol) -> Literals:
        """Static literals that all its facts satisfy: about them whole, or about each argument."""
        subjects = _subjects(predicate)
        fact, found = Atom(predicate.name, subjects), []
        for args in dict.fromkeys([subjects, *((subject,) for subject in subjects)]):
            fixed = (x for x in self._vocabulary.places if x.name in self._names[0])
            atoms = [Atom(x.name, args) for x in fixed if x == Symbol(x.name, len(args)) and args]
            asked = [((), x) for atom in atoms for x in ((fact, Not(atom)), (atom,))]
            sets = [sets for _, sets in self._data.solutions(Antecedent(()), asked)]
            sizes = {
                atom: sum(examples.bit_count() for examples in true)
                for atom, exceptions, true in zip(atoms, sets[::2], sets[1::2], strict=True)
                if not exceptions
            }
            # The widest is the least likely to hold by chance, unless it says nothing.
            everything = sum(examples.bit_count() for examples in self._data.present)
            found += sorted(sizes, key=lambda x: (sizes[x] == everything, -sizes[x]))[:1]
            if found and args == subjects:
                break
        return tuple(found)

    def _learn(self, predicate: Symbol) -> Law | None:
        types, fact = self._types(predicate), Atom(predicate.name, _subjects(predicate))
        if (search := self._search_for(_subjects(predicate), types)) is None:
            return None
        cases = search.cases
        [true] = (each.any() for each in cases.solutions(Antecedent(()), [(fact,)]))
        events = {}
        for effect, before in ((fact, ~true), (Not(fact), true)):
            facts = self._data.changed_facts(predicate, adds=effect == fact)
            changed = cases.laid_out(cases.subjects, *facts).any()
            events[effect] = Event(search, cases.everything & before, changed)
        # The first is learned again, since the second may have paid for a condition that it needs.
        found = {effect: best_causes(events[effect]) for effect in (fact, Not(fact), fact)}
        only = next(iter(self._actions)) if len(self._actions) == 1 else None
        rules, of_arguments = [], {}
        for effect, causes in found.items():
            for cause in sorted(causes.certain + causes.uncertain, key=lambda x: -count(x.cases)):
                rules.append(rule := fact_rule(search, cause, effect, types, only))
                if not rule.is_independent and rule.outcomes[1:]:
                    of_arguments[rule] = residuals(events[effect], [cause])
        luck = [residuals(events[effect], causes.uncertain) for effect, causes in found.items()]
        likelihood = fsum(causes.log_likelihood for causes in found.values())
        score = fsum(causes.score for causes in found.values())
        after = cases.everything & (true ^ events[fact].changed ^ events[Not(fact)].changed)
        anew = Event(search, cases.everything, after).constant(cases.everything)
        scaled = likelihood * len(self._examples) / len(self._data.examples)
        finished = Finished(rules, [], scaled, score - likelihood + scaled)
        return Law(finished, luck, of_arguments, score < anew.log_likelihood + _LUCK)

    def _search_for(
        self, subjects: tuple[Variable, ...], types: Literals
    ) -> ConditionSearch | None:
        """Predicates about the same objects share theirs, if they are learned one after another."""
        if (key := (*types, Atom("", subjects))) not in self._searches:
            untyped = set(subjects).difference(*map(terms, types))
            if len(self._data.present) ** len(untyped) * len(self._data.examples) > _MOST_CASES:
                return None
            cases = Cases(self._data, subjects, types)
            if not 0 < len(cases.everything) * WORD <= _MOST_CASES:
                return None
            sorts = {x: self._vocabulary.sort(cases.grid(x)) for x in subjects}
            root = Scope(Antecedent(()), sorts, cases.everything)
            conditions = Conditions(root, self._penalty)
            add_actions(conditions, cases, self._vocabulary, self._actions)
            search = ConditionSearch(conditions, cases, self._vocabulary, self.is_over)
            self._searches = {key: search}
        return self._searches[key]


def _subjects(predicate: Symbol) -> tuple[Variable, ...]:
    return tuple(Variable(ACTION.number + 1 + n) for n in range(predicate.arity))
