"""Rules for one predicate at a time, learned from the examples of all actions together.

That one of its facts becomes true is one event, and that one becomes false another. Each has a case
for every example and fact, and the action that was taken is a condition like any other.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from math import fsum, prod
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import WORD, Dataset
from pyndr.learning.extensions.tables import Numbers, as_grids, as_sets, count
from pyndr.learning.finish import rounded
from pyndr.learning.fluents.cases import Cases, as_flags
from pyndr.learning.fluents.conditions import Condition, Conditions, Scope
from pyndr.learning.fluents.pruning import Cause, Causes, best_causes
from pyndr.learning.fluents.search import ConditionSearch
from pyndr.learning.fluents.tree import Event
from pyndr.learning.fluents.vocabulary import Vocabulary
from pyndr.learning.fluents.writing import literals_of, numbered
from pyndr.learning.score import Equation5
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    IsAction,
    Literals,
    Not,
    Some,
    Term,
    Variable,
    affirmed,
    arguments,
    negate,
    substitute,
    terms,
)
from pyndr.logic.rule import ANY_ACTION, Antecedent, Each, Outcome, Rule, unconditional

# The action and the subjects are numbered beyond the arguments of any action.
_ACTION = Variable(1000)
# Luck gains so many digits one time in a thousand.
_LUCK = 3


class Residuals(NamedTuple):
    """For each example, the sum over its cases of what happened less its probability.

    `pairs` is the sum of the products of those, over all pairs of its cases.
    """

    total: Numbers
    pairs: Numbers


class Law(NamedTuple):
    """One predicate's rules, their score on the examples, and what each event leaves to chance.

    It `is_noise` if to draw every fact anew, whatever the state and the action, scores as well.
    """

    rules: list[Rule]
    log_likelihood: float
    score: float
    residuals: list[Residuals]
    is_noise: bool


class PredicateLearner:
    """`static` are the names that never change."""

    def __init__(
        self, data: Dataset, penalty: Equation5, static: frozenset[str], is_over: Callable[[], bool]
    ) -> None:
        self._data, self._penalty, self._static, self._is_over = data, penalty, static, is_over
        self._vocabulary = Vocabulary(data, static)
        self._actions: dict[tuple[str, int], int] = defaultdict(int)
        for number, (name, args) in enumerate(data.packed.actions):
            self._actions[name, len(args)] |= 1 << number
        self._searches: dict[Literals, ConditionSearch] = {}

    def types(self, predicate: Symbol) -> Literals:
        """Static literals that all its facts satisfy: about them whole, or about each argument."""
        subjects = _subjects(predicate)
        fact, found = Atom(predicate.name, subjects), []
        for args in dict.fromkeys([subjects, *((subject,) for subject in subjects)]):
            fixed = (x for x in self._vocabulary.places if x.name in self._static)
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

    def learn(self, predicate: Symbol) -> Law:
        types, fact = self.types(predicate), Atom(predicate.name, _subjects(predicate))
        search = self._search_for(fact.args, types)
        cases = search.cases
        [true] = (each.any() for each in cases.solutions(Antecedent(()), [(fact,)]))
        events = {}
        for effect, before in ((fact, ~true), (Not(fact), true)):
            facts = self._data.changed_facts(predicate, adds=effect == fact)
            changed = cases.laid_out(cases.subjects, *facts).any()
            events[effect] = Event(search, cases.everything & before, changed)
        # The first is learned again, since the second may have paid for a condition that it needs.
        found = {effect: best_causes(events[effect]) for effect in (fact, Not(fact), fact)}
        rules = [
            self._rule(search, cause, effect, types)
            for effect, causes in found.items()
            for cause in sorted(causes.certain + causes.uncertain, key=lambda x: -count(x.cases))
        ]
        residuals = [_residuals(events[effect], causes) for effect, causes in found.items()]
        likelihood = fsum(causes.log_likelihood for causes in found.values())
        score = fsum(causes.score for causes in found.values())
        after = cases.everything & (true ^ events[fact].changed ^ events[Not(fact)].changed)
        anew = Event(search, cases.everything, after).constant(cases.everything)
        return Law(rules, likelihood, score, residuals, score < anew.log_likelihood + _LUCK)

    def _search_for(self, subjects: tuple[Variable, ...], types: Literals) -> ConditionSearch:
        """Predicates about the same objects share theirs, if they are learned one after another."""
        if (key := (*types, Atom("", subjects))) not in self._searches:
            cases = Cases(self._data, subjects, types)
            sorts = {x: self._vocabulary.sort(cases.grid(x)) for x in subjects}
            root = Scope(Antecedent(()), sorts, cases.everything)
            conditions = Conditions(root, self._penalty)
            for action in sorted(self._actions):
                self._add_tests(conditions, cases, *action)
            search = ConditionSearch(conditions, cases, self._vocabulary, self._is_over)
            self._searches = {key: search}
        return self._searches[key]

    def _add_tests(self, conditions: Conditions, cases: Cases, name: str, arity: int) -> None:
        """A test says which action was taken, and which of its arguments are subjects."""
        root, rule = conditions.given[0], unconditional(arity)
        examples = self._actions[name, arity]
        grids = self._data.variable_grids(rule)
        steps = as_sets(self._data, [examples])
        sorts = {
            x: self._vocabulary.sort(as_grids(self._data, [grids[x]])[0] & steps)
            for x in rule.variables
        }
        scope = Scope(rule, {**root.sorts, **sorts}, cases.of_examples(examples) & root.cases)
        if len(self._actions) == 1:
            conditions.given.append(scope)
            return
        fitting = [
            [
                own,
                *(x for x in cases.subjects if self._vocabulary.overlap(sorts[own], root.sorts[x])),
            ]
            for own in rule.variables
        ]
        price = self._penalty.choice(2 * len(self._actions) * prod(map(len, fitting)))
        # Of tests that agree in all cases, the one that has the most subjects is kept.
        tests = {}
        for args in sorted(product(*fitting), key=lambda args: len({*args} - {*rule.args})):
            if len(set(args)) == len(args):
                test = IsAction(_ACTION, name, args, tuple(x for x in args if x in rule.args))
                bits = cases.solutions(rule, [_equalities(test)])[0].any() & scope.cases
                tests[bits.tobytes()] = test, bits
        for test, bits in tests.values():
            conditions.add(Condition(test, price, root, opens=scope), bits)
            if bits.any() and np.array_equal(bits, scope.cases):
                conditions.actions.append(len(conditions.listed) - 1)

    def _rule(
        self, search: ConditionSearch, cause: Cause, effect: Formula, types: Literals
    ) -> Rule:
        """A rule that needs one action becomes a rule of that action."""
        subjects, formula = list(search.cases.subjects), cause.chance.formula
        # A fact that is true needs no types, but each subject needs some restriction.
        types = tuple(
            x for x in types if not isinstance(effect, Not) or subjects[-1] not in terms(x)
        )
        literals = (*types, negate(effect), *literals_of(cause.path, search.conditions))
        taken = [x for x in literals if isinstance(x, IsAction)]
        if len(self._actions) == 1:
            [(name, arity)] = self._actions
            taken = [IsAction(_ACTION, name, unconditional(arity).args)]
        name, args, same = ANY_ACTION, (_ACTION,), {}
        if taken:
            name, args = taken[0].name, unconditional(len(taken[0].args)).args
            literals = tuple(_of_action(literals, taken[0]))
            for literal in literals:
                match literal:
                    case Compare("=", Variable() as x, Variable() as own) if x in subjects:
                        subjects.remove(x)
                        same[x] = own
        literals, effect, formula = substitute((literals, effect, formula), same)
        context = [x for x in dict.fromkeys(literals) if not _is_trivial(x)]
        for literal in substitute(types, same):
            if len(terms(literal)) == 1 and terms(literal)[0] in args:
                context.remove(literal)
        references = []
        for at, subject in enumerate(subjects):
            later = subjects[at + 1 :]
            own = [x for x in context if _restricts(x, subject, later)]
            references.append(Each(subject, tuple(own)))
            context = [x for x in context if x not in own]
        p, q = rounded([mean := float(cause.chance.each.mean()), 1 - mean])
        outcomes = (Outcome(p, (effect,)), Outcome(q, ()))[: 1 + (q > 0)]
        antecedent = Antecedent(args, tuple(references), tuple(context))
        return numbered(
            Rule(name, antecedent, outcomes, 0.0, int(count(cause.cases)), chance=formula)
        )


def _subjects(predicate: Symbol) -> tuple[Variable, ...]:
    return tuple(Variable(_ACTION.number + 1 + n) for n in range(predicate.arity))


def _equalities(test: IsAction) -> Literals:
    """What the test says of the action's arguments."""
    pairs = zip(test.args, unconditional(len(test.args)).args, strict=True)
    return tuple(Compare("=", x, own) for x, own in pairs if x != own)


def _of_action(literals: Literals, taken: IsAction) -> Iterator[Formula]:
    """Where the action is known, a test of it is a matter of its arguments."""
    for literal in literals:
        if not isinstance(test := affirmed(literal), IsAction):
            yield literal
        elif (test.name, len(test.args)) == (taken.name, len(taken.args)):
            same = _equalities(test)
            if literal == test:
                yield from same
            else:
                yield Not(Some(Variable(-1), same) if same[1:] else same[0])


def _is_trivial(literal: Formula) -> bool:
    return isinstance(literal, Compare) and literal.left == literal.right


def _restricts(literal: Formula, subject: Variable, later: list[Variable]) -> bool:
    """A plain literal goes with the last subject that it mentions."""
    used = arguments(literal) if isinstance(affirmed(literal), Atom) else ()
    return subject in used and set(used).isdisjoint(later)


def _residuals(event: Event, causes: Causes) -> Residuals:
    each = np.zeros(len(event.cases) * WORD)
    for _, cases, chance in causes.uncertain:
        flags = as_flags(cases)
        each[flags] = as_flags(event.changed)[flags] - chance.each
    each = each.reshape(len(event.search.cases.choices), -1)
    total = each.sum(axis=0)
    return Residuals(total, total**2 - (each**2).sum(axis=0))
