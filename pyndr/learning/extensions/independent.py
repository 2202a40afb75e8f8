"""Effects that happen independently: side by side, or on each object by itself.

The paper's outcomes are joint, so n independent effects need 2^n of them. Where the joint rules
show that strain, the changes are divided into parts. The ordinary search learns each part from
examples that have only its changes. The likelihoods multiply, so the parts' scores add up.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations
from math import log10
from typing import NamedTuple

from pyndr.engine.dataset import Dataset, union
from pyndr.learning.finish import finish_default
from pyndr.learning.scoring import RuleSet, Scorer
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import Variable, terms
from pyndr.logic.rule import Antecedent, Each, Rule
from pyndr.logic.state import Example, unchecked_example, unchecked_state

# Joint rules are strained by this share of noise, or by a rule with this many outcomes.
_NOISY_SHARE, _MANY_OUTCOMES = 0.02, 4
# Fewer examples than this show no pattern.
_LEAST_EXAMPLES = 3
# Two symbols depend on each other if knowing one raises the other's log likelihood by this.
_DEPENDENCE = 3.0
# Joint outcomes are easier to read, so a division has to gain this much.
_COST = 3.0
# If it gains this much, the joint search need not go on: its later steps gain less.
_FAR = 30.0
# An example has a row for each of its objects. This many rows fix a probability well enough.
_MOST_ROWS = 12_000
# A relation is slow to learn by object, so this share of changes has to suggest it. Fewer are
# accidents, as when a tower falls.
_OFTEN = 0.2
# So many examples are looked through for objects that change alike.
_GLANCE = 2000


class Learned(NamedTuple):
    """The rules of one action, with a default rule for each group that needs one."""

    rules: list[Rule]
    defaults: list[Rule]
    log_likelihood: float
    score: float


# Learns from examples. The flag says whether they may be divided by object.
Learn = Callable[[Sequence[Example], bool], Learned]


class Divisions:
    """The ways to divide one action's changes. Each is learned once, when it is first needed."""

    def __init__(self, scorer: Scorer, learn: Learn, by_object: bool) -> None:
        self._scorer, self._learn, self._by_object = scorer, learn, by_object
        self._changes = scorer.data.changes_by_name()
        self._part = cache(self._learn_part)

    def better_than(self, joint: RuleSet, by_far: bool = False) -> Learned | None:
        """Rules in independent parts, if they beat the `joint` ones."""
        if not _is_strained(joint, self._scorer.data):
            return None
        options = [self._per_object] if self._per_object else []
        if len(blocks := _independent_names(joint, self._changes)) > 1:
            options.append(_together([self._part(block, self._by_object) for block in blocks]))
        best = max(options, key=lambda learned: learned.score, default=None)
        return best if best and best.score > joint.score + (_FAR if by_far else _COST) else None

    @cached_property
    def _per_object(self) -> Learned | None:
        subjects = _subjects(self._scorer.data.examples[:_GLANCE]) if self._by_object else {}
        if not subjects:
            return None
        others = frozenset(self._changes).difference(subjects)
        rest = [self._part(others, False)] if others else []
        return _together([*rest, _for_each_object(self._scorer, subjects, self._learn)])

    def _learn_part(self, names: frozenset[str], by_object: bool) -> Learned:
        examples = [
            _with_changes(e, e.action, (fact for fact in _changes(e) if fact.name in names))
            for e in self._scorer.data.examples
        ]
        return self._learn(examples, by_object)


def _is_strained(joint: RuleSet, data: Dataset) -> bool:
    noise = data.changed & ~union(rule.outcomes.explained for rule in joint.rules)
    if noise.bit_count() >= max(_NOISY_SHARE * data.changed.bit_count(), _LEAST_EXAMPLES):
        return True
    return any(len(rule.outcomes.outcomes) >= _MANY_OUTCOMES for rule in joint.rules)


def _together(parts: Sequence[Learned]) -> Learned:
    """Each part gets groups of its own. Beyond the first, a default rule without noise is idle."""
    rules: list[Rule] = []
    defaults: list[Rule] = []
    for part in parts:
        first = max((rule.group + 1 for rule in (*rules, *defaults)), default=0)
        rules += [replace(rule, group=rule.group + first) for rule in part.rules]
        defaults += [
            replace(r, group=r.group + first) for r in part.defaults if r.noise or not first
        ]
    likelihood = sum(part.log_likelihood for part in parts)
    return Learned(rules, defaults, likelihood, sum(part.score for part in parts))


def _changes(example: Example) -> frozenset[Fact]:
    return example.state.facts ^ (example.next_state or example.state).facts


def _with_changes(example: Example, action: Action, changes: Iterable[Fact]) -> Example:
    state, changed = example.state, frozenset(changes)
    after = unchecked_state(state.facts ^ changed, state.objects) if changed else state
    return unchecked_example(state, action, after, example.place, done=example.done)


# Side by side.


def _independent_names(joint: RuleSet, changes: dict[str, int]) -> list[frozenset[str]]:
    """The names that change, in blocks such that no two blocks depend on each other in any rule."""
    cells = [joint.uncovered, *(rule.examples for rule in joint.rules)]
    blocks = {name: {name} for name in changes if any(0 != changes[name] & c != c for c in cells)}
    for a, b in combinations(list(blocks), 2):
        if sum(_information(changes[a], changes[b], cell) for cell in cells) > _DEPENDENCE:
            merged = blocks[a] | blocks[b]
            blocks |= dict.fromkeys(merged, merged)
    # A name that always changes under a rule, or never, goes with the one most like it.
    for name in sorted(set(changes).difference(blocks)) if blocks else ():
        blocks[min(blocks, key=lambda other: (changes[other] ^ changes[name]).bit_count())].add(
            name
        )
    return sorted(set(map(frozenset, blocks.values())), key=sorted)


def _information(first: int, second: int, cell: int) -> float:
    """The mutual information of two sets of examples within `cell`, as a log likelihood."""
    return sum(
        n * log10(n * cell.bit_count() / a.bit_count() / b.bit_count())
        for a in (cell & first, cell & ~first)
        for b in (cell & second, cell & ~second)
        if (n := (a & b).bit_count())
    )


# On each object.


def _subjects(examples: Sequence[Example]) -> dict[str, int]:
    """The names that change for several objects at once, each with the argument that varies."""
    counts, relations, changed = Counter[tuple[str, int]](), set(), 0
    for example in examples:
        objects = defaultdict(set)
        for fact in _changes(example):
            relations |= {fact.name} if fact.args[1:] else set()
            for position, arg in enumerate(fact.args):
                objects[fact.name, position, fact in example.state.facts].add(arg)
        counts.update({key[:2] for key, found in objects.items() if len(found) > 1})
        changed += bool(objects)
    return {
        name: position
        for name, position in sorted(counts, key=lambda key: (counts[key], -key[1], key[0]))
        if counts[name, position] >= max(_LEAST_EXAMPLES, (name in relations) * _OFTEN * changed)
    }


def _for_each_object(scorer: Scorer, subjects: dict[str, int], learn: Learn) -> Learned:
    """Learns from a row for each example and object, whose action gets that object too."""
    rows: list[Example] = []
    used = 0
    for example in scorer.data.examples:
        if len(rows) >= _MOST_ROWS:
            break
        changes = [fact for fact in _changes(example) if fact.name in subjects]
        for name in sorted(example.state.objects):
            own = (fact for fact in changes if fact.args[subjects[fact.name]] == name)
            action = Action(example.action.name, (*example.action.args, name))
            rows.append(_with_changes(example, action, own))
        used += 1
    learned = learn(rows, False)
    likelihood = learned.log_likelihood * len(scorer.data.examples) / used
    defaults = [_whole_default(rule, used, scorer) for rule in learned.defaults]
    score = learned.score - learned.log_likelihood + likelihood
    return Learned([*map(_with_each, learned.rules)], defaults, likelihood, score)


def _whole_default(rule: Rule, examples: int, scorer: Scorer) -> Rule:
    """An example is noise if any of its rows is."""
    noisy = min(round(rule.noise * (rule.examples or 0)), examples)
    action = scorer.data.examples[0].action
    return replace(
        finish_default(action, examples - noisy, noisy, scorer.settings), group=rule.group
    )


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
