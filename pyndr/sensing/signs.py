"""Noticing that a log looks misread, quickly enough to ask it of every log."""

from collections import Counter
from collections.abc import Sequence

from pyndr.logic.facts import is_about
from pyndr.logic.state import Example

# So many steps are looked at, in runs that keep the episodes together.
_RUNS, _RUN = 10, 60
# A predicate is suspect if so many of its facts come, and so many go, away from the action.
_FEWEST = 3
# Rarer errors than this do a search little harm.
_HARMFUL = 0.002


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
    erring = [x.name for x in sensors if max(x.false_rate, x.missed_rate) >= _HARMFUL]
    erring = sorted(suspects.intersection(erring))
    return erring if len(erring) > len(suspects) / 2 else []


def _jittering(sample: Sequence[Example]) -> list[str]:
    if not any(isinstance(fact.value, float) for x in sample[:_RUN] for fact in x.state.facts):
        return []
    from pyndr.sensing.numbers import spreads

    return list(spreads(sample))
