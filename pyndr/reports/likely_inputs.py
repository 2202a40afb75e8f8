"""Names that change whatever is done, such as a sensor's, and so turn examples into noise."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import fsum, sqrt
from shlex import quote

from pyndr.engine.prediction import predict_all
from pyndr.formats.display import abridged
from pyndr.logic.facts import Fact, spell
from pyndr.logic.formula import mentioned, simple_effects
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State
from pyndr.logic.unpredicted import governed_examples
from pyndr.reports.sample import sample_of

# A name matters if the rules miss its change in this share of the changing examples, and this many.
_MISSED_SHARE, _MISSED_LEAST = 0.1, 10
# An outcome this unlikely, or with so few examples, only repeats a value that was seen.
_RARE, _FEW = 0.05, 3
# Two rates differ if one is this many times the other, and this many standard errors away from it.
_RATIO, _ERRORS = 1.5, 3
# Steps that agree to this many decimals differ only by rounding.
_DECIMALS = 9
# The flags list every name, so the sentence before them need not.
_NAMES_SHOWN = 5

# Facts by their name.
ByName = dict[str, set[Fact]]


def input_note(model: ActionModel, examples: Sequence[Example], cut_short: bool) -> str:
    """The advice to use --input, if there is reason for it."""
    names = [] if model.settings.paper else likely_inputs(model, examples)
    if not names:
        return ""
    flags = " ".join(f"--input {quote(name)}" for name in names)
    verb, it = ("changes", "it") if len(names) == 1 else ("change", "them")
    harm = (
        "so far do not explain"
        if cut_short
        else "do not explain, and that turns examples into noise or rare outcomes"
    )
    return (
        f"{abridged(list(map(spell, names)), _NAMES_SHOWN)} {verb} whatever the action does, in "
        f"ways that the rules {harm}. If the actions do not govern {it}, try {flags}: rules may "
        f"then test {it}, and do not predict {it}."
    )


def likely_inputs(model: ActionModel, examples: Sequence[Example]) -> list[str]:
    """The names whose changes follow no action, argument or other name, and that rules miss."""
    sample = governed_examples(model, sample_of(examples, model.settings.seed))
    changes = [_changes(e.state, e.next_state or e.state) for e in sample]
    changing = sorted({name for change in changes for name in change})
    if len(changing) < 2:
        return []
    actions = [example.action.name for example in sample]
    having = {name: _bits(name in change for change in changes) for name in changing}
    by_action = [_bits(action == one for action in actions) for one in set(actions)]
    depends = partial(_depends, len(sample))
    names = [
        name
        for name in changing
        if not any(depends(having[name], split) for split in by_action)
        and not any(depends(having[name], having[other]) for other in changing if other != name)
        and not any(depends(*pair) for pair in product(_trends(name, sample, changes), by_action))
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


def _by_name(facts: Iterable[Fact]) -> ByName:
    grouped: ByName = {}
    for fact in facts:
        grouped.setdefault(fact.name, set()).add(fact)
    return grouped


def _changes(before: State, after: State) -> ByName:
    return _by_name(before.facts ^ after.facts)


def _bits(flags: Iterable[bool]) -> int:
    """A set of examples, with a bit for each."""
    return sum(1 << number for number, flag in enumerate(flags) if flag)


def _trends(name: str, examples: Sequence[Example], changes: Sequence[ByName]) -> list[int]:
    """Where `name` rises and where it falls, in its number of facts or the sum of its values."""

    def gain(fact: Fact, before: State) -> float:
        amount = fact.value if isinstance(fact.value, int | float) else 1
        return -amount if fact in before.facts else amount

    pairs = zip(examples, changes, strict=True)
    steps = [fsum(gain(fact, e.state) for fact in change.get(name, ())) for e, change in pairs]
    if 2 * len({round(step, _DECIMALS) for step in steps}) > len(steps):
        return []  # a reading that jitters spoils outcomes, even if it follows the actions loosely
    return [_bits(step > 0 for step in steps), _bits(step < 0 for step in steps)]


def _depends(total: int, events: int, split: int) -> bool:
    """Whether the rate of `events` differs between `split` and the rest of `total` examples."""
    inside, outside = split.bit_count(), total - split.bit_count()
    if not inside or not outside:
        return False
    rates = (events & split).bit_count() / inside, (events & ~split).bit_count() / outside
    low, high = sorted(rates)
    rate = events.bit_count() / total
    error = sqrt(rate * (1 - rate) * (1 / inside + 1 / outside))
    # Among many names, some pair coincides in an example or two by chance.
    least = max(_ERRORS * error, (_FEW - 1) / min(inside, outside))
    return high > _RATIO * low and high - low > least


def _follows_arguments(name: str, examples: Sequence[Example], changes: Sequence[ByName]) -> bool:
    """Whether the objects whose `name` changes are the action's more often than by chance."""
    hits, expected = 0, 0.0
    for example, change in zip(examples, changes, strict=True):
        if changed := {arg for fact in change.get(name, ()) for arg in fact.args}:
            known = (fact for fact in example.facts if fact.name == name)
            objects = {arg for fact in known for arg in fact.args}.union(example.action.args)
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
    model: ActionModel, examples: Sequence[Example], changes: Sequence[ByName]
) -> Counter[str]:
    """For each name, the examples that are noise and in which no outcome changes it as it did."""
    if not model.rules:
        return Counter(name for change in changes for name in change)
    missed: Counter[str] = Counter()
    predictions = predict_all(model, examples)
    for example, change, prediction in zip(examples, changes, predictions, strict=True):
        if (prediction.probability or 0) <= model.settings.p_min:
            foreseen = [_changes(example.state, o.state) for o in prediction.outcomes]
            missed.update(n for n in change if all(c.get(n) != change[n] for c in foreseen))
    return missed
