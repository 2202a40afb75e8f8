"""The names that mean the same object in every example, which a deictic rule may therefore use."""

from collections import Counter, defaultdict
from statistics import median

from pyndr.engine.packing import PackedExamples

# A name recurs if nearly all examples have it. Among names that are mostly arbitrary, it is enough
# to stand out by this factor and to be in a quarter of them.
_NEARLY_ALL, _STANDS_OUT, _A_QUARTER = 0.9, 10, 0.25
# In fewer examples than this, any name may recur by accident.
_LEAST_EXAMPLES = 20
# Each name is one more literal to try in every restriction.
_MOST_NAMES = 100
# The four directions of a grid are few of a kind, and its cells are not.
_FEW = 6


def recurring_names(examples: PackedExamples) -> list[str]:
    counts = Counter[str]()
    for objects, times in Counter(examples.objects).items():
        counts.update(dict.fromkeys(objects, times))
    size, usual = len(examples), median(counts.values() or [0])
    least = max(min(_NEARLY_ALL * size, _STANDS_OUT * usual), _A_QUARTER * size, _LEAST_EXAMPLES)
    names = sorted(name for name, count in counts.items() if count >= least)
    return names if len(names) <= _MOST_NAMES else few_of_a_kind(names, examples)[:_MOST_NAMES]


def few_of_a_kind(names: list[str], examples: PackedExamples) -> list[str]:
    """Those of `names` that share no argument of any predicate with many of the others."""
    wanted, kinds = set(names), defaultdict(set)
    for fact in examples.facts:
        for position, arg in enumerate(fact.args):
            if arg in wanted:
                kinds[fact.name, position].add(arg)
    common = set[str]().union(*[kind for kind in kinds.values() if len(kind) > _FEW])
    return [name for name in names if name not in common]
