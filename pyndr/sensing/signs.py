"""Noticing that a log looks misread, quickly enough to ask it of every log."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from pyndr.logic.facts import is_about
from pyndr.logic.state import Example

# So many steps are looked at, in runs that keep the episodes together.
_RUNS, _RUN = 10, 60
# A predicate is suspect if so many of its facts come, and so many go, away from the action.
_FEWEST = 3
# Rarer errors than this do a search little harm.
_HARMFUL = 0.002
# With a false and a missed rate that sum to more, a log looks like one without any pattern.
_HOPELESS = 0.5
# No reading of one level falls in a gap of so many spreads.
_APART = 6


def misreading_note(examples: Sequence[Example]) -> str:
    """What looks wrong with the readings, or nothing."""
    stride = max(_RUN, len(examples) // _RUNS)
    sample = [x for at in range(0, len(examples), stride) for x in examples[at : at + _RUN]]
    sample = [example for example in sample if example.next_state is not None]
    if names := _misread(sample):
        sign = f"facts of {', '.join(names)} come and go at random, as if they were misread"
    elif names := _jittering(sample):
        sign = f"the values of {', '.join(names)} jitter by small random amounts"
    else:
        return ""
    return f"{sign}. If a sensor errs, learn with --sensor-errors."


def _misread(sample: Sequence[Example]) -> list[str]:
    """Errors touch most predicates alike, and nothing else in a state foretells them."""
    strays = Counter[tuple[str, bool]]()
    for example in sample:
        before = example.state.facts
        for fact in before ^ (example.next_state or example.state).facts:
            if not (is_about(fact, example.action) or fact in example.unknown):
                strays[fact.name, fact in before] += 1
    names = {fact.name for x in sample[::_RUNS] for fact in x.state.facts if fact.value is None}
    suspects = {x for x in names if min(strays[x, False], strays[x, True]) >= _FEWEST}
    if len(suspects) < max(len(names) / 2, 2):
        return []
    # Few logs get this far, and the others should not wait for numpy.
    from pyndr.sensing.estimate import Estimate
    from pyndr.sensing.readings import Readings

    sensors = Estimate(Readings(sample), may_err=True).sensors()
    erring = [x.name for x in sensors if _HARMFUL <= x.false_rate + x.missed_rate < _HOPELESS]
    erring = sorted(suspects.intersection(erring))
    return erring if len(erring) > len(suspects) / 2 else []


def _jittering(sample: Sequence[Example]) -> list[str]:
    if not any(isinstance(fact.value, float) for x in sample[:_RUN] for fact in x.state.facts):
        return []
    from pyndr.sensing.numbers import spreads

    # Separate examples cannot tell jitter from drift, unless the true values recur.
    in_episodes = 2 * sum(a.next_state == b.state for a, b in pairwise(sample)) > len(sample)
    found = spreads(sample).items()
    return [name for name, spread in found if in_episodes or _recurs(sample, name, spread)]


def _recurs(sample: Sequence[Example], name: str, spread: float) -> bool:
    """Whether most readings have a near neighbour, and yet most of their range is empty."""
    values = (fact.value for x in sample for fact in x.state.facts if fact.name == name)
    gaps = [b - a for a, b in pairwise(sorted(x for x in values if isinstance(x, int | float)))]
    near, empty = sum(gap < spread for gap in gaps), sum(x for x in gaps if x > _APART * spread)
    return 2 * near > len(gaps) and 2 * empty > sum(gaps)
