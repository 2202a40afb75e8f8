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


def recurring_names(examples: PackedExamples) -> list[str]:
    counts = Counter[str]()
    for objects, times in Counter(examples.objects).items():
        counts.update(dict.fromkeys(objects, times))
    size, usual = len(examples), median(counts.values() or [0])
    least = max(min(_NEARLY_ALL * size, _STANDS_OUT * usual), _A_QUARTER * size, _LEAST_EXAMPLES)
    names = sorted(name for name, count in counts.items() if count >= least)
    if len(names) <= _MOST_NAMES:
        return names
    # The four directions of a grid are likelier to matter than its many cells.
    kinds = defaultdict(set)
    for fact in examples.facts:
        for position, arg in enumerate(fact.args):
            kinds[fact.name, position].add(arg)
    common = set[str]().union(*[kind for kind in kinds.values() if len(kind) > _MOST_NAMES])
    return [name for name in names if name not in common][:_MOST_NAMES]
