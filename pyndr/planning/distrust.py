"""Losing faith in a rule where its action keeps failing."""

# The chance that a rule is wrong about one action in one state, before that is tried.
_WRONG = 0.01
# A rule that never saw a failure is still allowed one now and then.
_SUREST = 0.9


def trust(chance: float, failures: int) -> float:
    """By Bayes' rule, the probability that what has `chance` by a rule can happen at all.

    It has been tried `failures` times, and has never happened.
    """
    right = (1 - _WRONG) * (1 - min(chance, _SUREST)) ** failures
    return right / (right + _WRONG)
