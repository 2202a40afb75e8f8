"""Names that change whatever is done, such as a sensor's, and so turn examples into noise."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import fsum, sqrt
from shlex import quote

from pyndr.engine.prediction import predict_all
from pyndr.logic.facts import Fact, spell
from pyndr.logic.formula import mentioned, simple_effects
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State

# Enough examples to compare rates of change, and few enough to predict at once.
_SAMPLE = 1000
# A name matters if the rules miss its change in this share of the changing examples, and this many.
_MISSED_SHARE, _MISSED_LEAST = 0.1, 10
# An outcome this unlikely, or with so few examples, only repeats a value that was seen.
_RARE, _FEW = 0.05, 3
# Two rates differ if one is this many times the other, and this many standard errors away from it.
_RATIO, _ERRORS = 1.5, 3
# Steps that agree to this many decimals differ only by rounding.
_DECIMALS = 9

Changes = dict[str, set[Fact]]


def input_note(model: ActionModel, examples: Sequence[Example]) -> str:
    """The advice to use --input, if there is reason for it. `examples` list no derived facts."""
    names = [] if model.settings.paper else likely_inputs(model, examples)
    if not names:
        return ""
    flags = " ".join(f"--input {quote(name)}" for name in names)
    verb, it = ("changes", "it") if len(names) == 1 else ("change", "them")
    return (
        f"{', '.join(map(spell, names))} {verb} whatever the action does, in ways that the rules "
        "do not explain, and that turns examples into noise or rare outcomes. If the actions do "
        f"not govern {it}, try {flags}: rules may then test {it}, and do not predict {it}."
    )


def likely_inputs(model: ActionModel, examples: Sequence[Example]) -> list[str]:
    sample = examples[:: -(-len(examples) // _SAMPLE)]
    changes = [_changes(e.state.facts, (e.next_state or e.state).facts) for e in sample]
    changing = sorted({name for change in changes for name in change})
    if len(changing) < 2:
        return []
    actions = [example.action.name for example in sample]
    having = {name: [name in change for change in changes] for name in changing}
    by_action = [[action == one for action in actions] for one in set(actions)]
    names = [
        name
        for name in changing
        if not any(_depends(having[name], split) for split in by_action)
        and not any(_depends(*pair) for pair in product(_trends(name, sample), by_action))
        and not any(_depends(having[name], having[other]) for other in changing if other != name)
        and not _follows_arguments(name, sample, changes)
    ]
    missed = _missed(replace(model, derived=()), sample, changes) if names else Counter()
    scale = len(sample) / len(examples)
    enough = max(_MISSED_SHARE * sum(map(bool, changes)), _MISSED_LEAST)
    names = [name for name in names if missed[name] + scale * _memorised(model, name) >= enough]
    # An only action's own effects pass these tests too. A sensor or a clock is then the function.
    if len(by_action) == 1 or names == changing:
        functions = {symbol.name for symbol in model.vocabulary if symbol.kind == "function"}
        names = [name for name in names if name in functions] or names
    return [] if names == changing else names


def _changes(before: frozenset[Fact], after: frozenset[Fact]) -> Changes:
    changes: Changes = {}
    for fact in before ^ after:
        changes.setdefault(fact.name, set()).add(fact)
    return changes


def _trends(name: str, examples: Sequence[Example]) -> list[list[bool]]:
    """Where `name` rises and where it falls, in its number of facts or the sum of its values."""

    def level(state: State) -> float:
        values = (fact.value for fact in state.facts if fact.name == name)
        return fsum(value if isinstance(value, int | float) else 1 for value in values)

    steps = [level(e.next_state or e.state) - level(e.state) for e in examples]
    if 2 * len({round(step, _DECIMALS) for step in steps}) > len(steps):
        return []  # a reading that jitters spoils outcomes, even if it follows the actions loosely
    return [[step > 0 for step in steps], [step < 0 for step in steps]]


def _depends(events: Sequence[bool], split: Sequence[bool]) -> bool:
    """Whether the rate of `events` differs between the two sides of `split`."""
    counts = Counter(zip(split, events, strict=True))
    sizes = [counts[side, True] + counts[side, False] for side in (True, False)]
    if not all(sizes):
        return False
    low, high = sorted([counts[True, True] / sizes[0], counts[False, True] / sizes[1]])
    rate = sum(events) / len(events)
    error = sqrt(rate * (1 - rate) * (1 / sizes[0] + 1 / sizes[1]))
    return high > _RATIO * low and high - low > _ERRORS * error


def _follows_arguments(name: str, examples: Sequence[Example], changes: Sequence[Changes]) -> bool:
    """Whether the objects whose `name` changes are the action's more often than by chance."""
    hits, expected = 0, 0.0
    for example, change in zip(examples, changes, strict=True):
        if changed := {arg for fact in change.get(name, ()) for arg in fact.args}:
            having = {arg for fact in example.facts if fact.name == name for arg in fact.args}
            objects = having.union(example.action.args)
            hits += len(changed.intersection(example.action.args))
            expected += len(changed) * len(set(example.action.args)) / len(objects)
    return hits > _RATIO * expected and hits - expected > _ERRORS * sqrt(expected)


def _memorised(model: ActionModel, name: str) -> float:
    """How many examples have their change of `name` explained only by a rare outcome."""
    return fsum(
        p * rule.examples
        for rule in model.rules
        for p, effects in rule.outcomes
        if rule.examples and (p < _RARE or p * rule.examples < _FEW)
        if any(mentioned(effect)[0] == name for effect in simple_effects(effects))
    )


def _missed(
    model: ActionModel, examples: Sequence[Example], changes: Sequence[Changes]
) -> Counter[str]:
    """For each name, the examples that are noise and in which no outcome changes it as it did."""
    missed: Counter[str] = Counter()
    predictions = predict_all(model, examples)
    for example, change, prediction in zip(examples, changes, predictions, strict=True):
        if (prediction.probability or 0) <= model.settings.p_min:
            foreseen = [_changes(example.state.facts, o.state.facts) for o in prediction.outcomes]
            missed.update(n for n in change if all(c.get(n) != change[n] for c in foreseen))
    return missed
