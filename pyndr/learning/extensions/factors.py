"""Dividing an action's changes into factors, which happen independently of each other.

The paper's outcomes are joint, so n independent effects need 2^n of them. A factor is learned by
the ordinary search, from examples that have only its own changes. The likelihoods of the factors
multiply, so their scores add up.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from math import ceil, comb, fsum, log10
from statistics import fmean
from typing import NamedTuple

import numpy as np

from pyndr.engine.dataset import Dataset, union
from pyndr.engine.janus import pulse
from pyndr.learning.extensions.selectors import information_gain
from pyndr.learning.extensions.tables import Bits, Numbers, as_sets, conditions, count
from pyndr.learning.finish import Finished, finish_default
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import Scorer
from pyndr.learning.search import Search
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import Variable, terms
from pyndr.logic.rule import Antecedent, Each, Rule, unconditional
from pyndr.logic.state import Example, unchecked_example, unchecked_state

# A factor for each object is learned from at most so many rows, which fix a probability to 0.01.
_MOST_ROWS = 10_000
# A relation has a factor for each object only if several change in this share of the changes.
# Fewer are accidents, as when a tower falls, which the noise outcome is there for.
_OFTEN = 1 / 4
# So many examples give a mean to within a tenth of its spread.
_GLANCE = 100


class Factor(NamedTuple):
    """It owns the changes of `names`, and is learned from the first so many `steps`.

    With `subjects` it acts on each object, which stands at that position of each name's facts.
    """

    names: frozenset[str]
    steps: int
    subjects: Mapping[str, int] = {}

    def examples(self, data: Dataset) -> list[Example]:
        """With subjects, a row for each step and object, whose action gets that object too."""
        rows = []
        for example in data.examples[: self.steps]:
            pulse()
            changes = [fact for fact in _changes(example) if fact.name in self.names]
            if not self.subjects:
                rows.append(_with_changes(example, example.action, changes))
            for name in sorted(example.state.objects) if self.subjects else ():
                own = (fact for fact in changes if fact.args[self.subjects[fact.name]] == name)
                action = Action(example.action.name, (*example.action.args, name))
                rows.append(_with_changes(example, action, own))
        return rows


def divide(search: Search, by_object: bool) -> list[Factor]:
    """The factors that are worth learning beside the joint rules, if any are."""
    data, changes = search.data, search.data.changes_by_name()
    steps = len(data.examples)
    if by_object and (subjects := _subjects(data)):
        others = frozenset(changes).difference(subjects)
        sample = min(steps, ceil(_MOST_ROWS / len(data.present)))
        each = Factor(frozenset(subjects), sample, subjects)
        return [Factor(others, steps), each] if others else [each]
    blocks = _independent_names(search, changes)
    return [Factor(names, steps) for names in blocks] if blocks[1:] else []


def joined(parts: Iterable[tuple[Factor, Finished]], scorer: Scorer) -> Finished:
    """Each factor is a group of rules. Beyond the first, a default rule without noise is idle."""
    rules: list[Rule] = []
    defaults: list[Rule] = []
    finished = [_with_subject(part, f.steps, scorer) if f.subjects else part for f, part in parts]
    for part in finished:
        first = max((rule.group + 1 for rule in (*rules, *defaults)), default=0)
        rules += [replace(rule, group=rule.group + first) for rule in part.rules]
        defaults += [
            replace(r, group=r.group + first) for r in part.defaults if r.noise or not first
        ]
    likelihood = fsum(part.log_likelihood for part in finished)
    return Finished(rules, defaults, likelihood, fsum(part.score for part in finished))


def noise_surcharge(search: Search) -> float:
    """The digits beyond the cost of noise that it takes to spell out a typical change.

    Where many facts change at once, even the true law gives a next state less than p_min. Noise
    would then beat every set of factors, so against them it pays for listing the facts that
    changed, or those that are true afterwards.
    """

    def digits(example: Example) -> float:
        changed = Counter(fact.symbol for fact in _changes(example))
        true = Counter(fact.symbol for fact in (example.next_state or example.state).facts)
        possible = {symbol: len(example.state.objects) ** symbol.arity for symbol in changed}
        return sum(
            min(log10(comb(n, min(each[symbol], n))) for each in (changed, true))
            for symbol, n in possible.items()
        )

    sample = (e for e in search.data.examples[:_GLANCE] if e.next_state != e.state)
    return fmean([max(digits(example) - search.noise_cost, 0) for example in sample] or [0])


def _changes(example: Example) -> frozenset[Fact]:
    return example.state.facts ^ (example.next_state or example.state).facts


def _with_changes(example: Example, action: Action, changes: Iterable[Fact]) -> Example:
    state, changed = example.state, frozenset(changes)
    after = unchecked_state(state.facts ^ changed, state.objects) if changed else state
    return unchecked_example(state, action, after, example.place, done=example.done)


# Side by side.


def _independent_names(search: Search, changes: dict[str, int]) -> list[frozenset[str]]:
    """A block for each name that changes, and then one for any two whose changes go together."""
    sets = list(dict.fromkeys(changes.values()))
    # With no more patterns of change than sets, the joint outcomes are no longer than the factors'.
    if len(_patterns(search.data, sets)) <= len(sets):
        return []

    bits, everything = as_sets(search.data, sets), as_sets(search.data, [search.data.everything])
    dependence = np.zeros((len(sets), len(sets)))
    for cell in _cells(search, bits, everything[0]):
        here = (count(bits & cell) > 0) & (count(~bits & cell) > 0)
        gains = _gains(bits, bits, cell) - search.scorer.penalty.probability(int(count(cell)))
        dependence += gains * np.outer(here, here)
    blocks = {i: {i} for i in range(len(sets))}
    together = [(i, j) for i, j in combinations(blocks, 2) if dependence[i, j] > 0]
    for i, j in together:
        blocks |= dict.fromkeys(blocks[i] | blocks[j], blocks[i] | blocks[j])
    found = {frozenset(n for n in changes if sets.index(changes[n]) in b) for b in blocks.values()}
    # The rarest come first, since they are the likeliest to be noise, which ends the attempt.
    return sorted(
        found, key=lambda names: (union(map(changes.__getitem__, names)).bit_count(), sorted(names))
    )


def _patterns(data: Dataset, sets: Iterable[int]) -> list[int]:
    """The sizes of the groups of changes that are in the same `sets`, the greatest first."""
    groups = [data.changed]
    for changed in sets:
        groups = [x for whole in groups for x in (whole & changed, whole & ~changed) if x]
    return sorted((group.bit_count() for group in groups), reverse=True)


def has_few_patterns(data: Dataset) -> bool:
    """Whether as many patterns as there are names that change cover most of the changes."""
    sets = data.changes_by_name().values()
    return 2 * sum(_patterns(data, sets)[: len(sets)]) > data.changed.bit_count()


def _cells(search: Search, changes: Bits, examples: Bits) -> Iterator[Bits]:
    """The leaves of a decision tree. Within one, a shared condition no longer ties two changes."""
    search.scorer.check_time()
    table = conditions(search, unconditional(search.data.arity))
    cost = search.scorer.penalty.probability(int(count(examples)))
    gain = np.maximum(_gains(table.bits, changes, examples) - cost, 0).sum(axis=0) - table.prices
    if gain.max(initial=0) <= TIE:
        yield examples
        return
    for side in (table.bits[gain.argmax()], ~table.bits[gain.argmax()]):
        yield from _cells(search, changes, examples & side)


def _gains(tests: Bits, changes: Bits, examples: Bits) -> Numbers:
    """What each of `tests` says about each of `changes`, a row for each of those."""
    return np.array([information_gain(tests, np.stack([x, ~x]) & examples) for x in changes])


# On each object.


def _subjects(data: Dataset) -> dict[str, int]:
    """The names that change for several objects at once, each with the argument that varies.

    An object has to have just one such change as a rule, or no outcome could say which it was.
    """
    found = [
        (x.several, -x.position, x.symbol.name)
        for x in data.changes_by_argument()
        if x.several > (_OFTEN * data.changed.bit_count() if x.symbol.arity > 1 else 1)
        and x.facts < (1 + _OFTEN) * x.objects
    ]
    return {name: -position for _, position, name in sorted(found)}


def _with_subject(rows: Finished, steps: int, scorer: Scorer) -> Finished:
    """From rules about the rows of so many steps to rules about all of the action's examples."""
    likelihood = rows.log_likelihood * len(scorer.data.examples) / steps
    defaults = []
    for rule in rows.defaults:
        # A step is noise if any of its rows is.
        noisy = min(round(rule.noise * (rule.examples or 0)), steps)
        whole = finish_default(
            scorer.data.examples[0].action, steps - noisy, noisy, scorer.settings
        )
        defaults.append(replace(whole, group=rule.group))
    score = rows.score - rows.log_likelihood + likelihood
    return Finished([*map(_with_each, rows.rules)], defaults, likelihood, score)


def _with_each(rule: Rule) -> Rule:
    """The last argument becomes an Each, restricted by the conditions that are about it alone."""
    (*args, subject), references, context = rule.antecedent
    assert isinstance(subject, Variable)
    later = {reference.variable for reference in references}
    own = tuple(x for x in context if subject in terms(x) and later.isdisjoint(terms(x)))
    rest = tuple(literal for literal in context if literal not in own)
    return replace(
        rule, antecedent=Antecedent(tuple(args), (Each(subject, own), *references), rest)
    )
