"""Which names change by themselves, as far as counts can tell before anything is learned."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import cached_property
from math import fsum, sqrt

from pyndr.logic.facts import Fact, is_about
from pyndr.logic.state import Example

# So many examples show every change that is common enough to matter.
_SAMPLE = 5000
# Fewer changes than this show nothing.
_FEWEST = 20
# Chi-square for each change is a third if one action in four cannot make it, as on slippery ice.
# A tie weaker than this comes from chance, or from which objects the actions take.
_WEAK = 1 / 4
# Where several facts change in a lesser share of the changes, those are accidents.
_OFTEN = 1 / 4
# An outcome can list so many facts of one predicate.
_LISTED = 8


class Tally:
    """The changes in a sample of the examples, less those of facts about the arguments alone."""

    def __init__(self, examples: Sequence[Example]) -> None:
        self._sample = sample = examples[:: -(-len(examples) // _SAMPLE)]
        self._actions = [(example.action.name, len(example.action.args)) for example in sample]
        self._changed = [x.state.facts ^ (x.next_state or x.state).facts for x in sample]
        found: dict[str, dict[int, list[Fact]]] = defaultdict(lambda: defaultdict(list))
        for number, (example, facts) in enumerate(zip(sample, self._changed, strict=True)):
            for fact in facts:
                if not is_about(fact, example.action):
                    found[fact.name][number].append(fact)
        self._common = {name: steps for name, steps in found.items() if len(steps) >= _FEWEST}

    def spontaneous_names(self) -> set[str]:
        """Those that change alike under all actions.

        Their changes must not go with those of the other names, as a cost goes with a success.
        """
        found = set()
        for name, trends in self._unsteered.items():
            whole = {n: (trends[n], frozenset(facts)) for n, facts in self._common[name].items()}
            if _excess(whole, self._actions) < _WEAK * len(whole):
                found.add(name)
        others = [any(x.name not in found for x in facts) for facts in self._changed if found]

        def is_apart(steps: Collection[int]) -> bool:
            rest, excess = len(others) - len(steps), _excess(dict.fromkeys(steps), others)
            return rest < _FEWEST or excess < _WEAK * min(rest, len(steps))

        return {name for name in found if is_apart(self._common[name])}

    def is_restless(self) -> bool:
        """A weaker sign: some name rises or falls alike under all actions, and is no mere move."""
        return any(2 * sum(map(abs, x.values())) > len(x) for x in self._unsteered.values())

    @cached_property
    def _unsteered(self) -> dict[str, dict[int, int]]:
        """The names whose trends do not depend on the action, each with its trends."""
        found = {}
        for name, steps in self._common.items():
            if len({self._actions[number] for number in steps}) > 1:
                trends = {n: _trend(facts, self._sample[n]) for n, facts in steps.items()}
                if _excess(trends, self._actions) < _WEAK * len(steps):
                    found[name] = trends
        return found

    def crowded_names(self) -> set[str]:
        """The predicates of which several facts often change alike, and not always the same few."""
        return {name for name, steps in self._common.items() if self._is_crowded(steps)}

    def _is_crowded(self, steps: Mapping[int, Sequence[Fact]]) -> bool:
        several, kinds = 0, defaultdict[str, set[Hashable]](set)
        for number, facts in steps.items():
            state, (action, args) = self._sample[number].state, self._sample[number].action
            deleted = len(state.facts.intersection(facts))
            if facts[0].value is None and max(deleted, len(facts) - deleted) > 1:
                several += 1
                position = {arg: at for at, arg in enumerate(args)}
                kinds[action].update(tuple(position.get(x, x) for x in fact.args) for fact in facts)
        return several > _OFTEN * len(steps) and max(map(len, kinds.values())) > _LISTED


def _trend(facts: Sequence[Fact], example: Example) -> int:
    """Whether there are more facts afterwards or fewer, or the values rose or fell."""
    amounts = ((x, x.value if isinstance(x.value, int | float) else 1) for x in facts)
    gain = fsum(-amount if fact in example.state.facts else amount for fact, amount in amounts)
    return (gain > 0) - (gain < 0)


def _excess(changes: Mapping[int, Hashable], causes: Sequence[Hashable]) -> float:
    """Pearson's chi-square for whether some kind of change is commoner under some of `causes`.

    It is less what luck gives, and plus one standard error, so that a small sample shows no tie
    only if it can rule one out.
    """
    sizes, kinds = Counter(causes), Counter(changes.values())
    pairs = Counter((kind, causes[number]) for number, kind in changes.items())
    ratios = (n * n / kinds[kind] / sizes[cause] for (kind, cause), n in pairs.items())
    freedom = len(kinds) * (len(sizes) - 1)
    return len(causes) * fsum(ratios) - len(changes) - freedom + sqrt(2 * freedom)
