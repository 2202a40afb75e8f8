"""Losing faith in a rule where its action keeps failing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache

from pyndr.logic.facts import Action
from pyndr.planning.space import Dynamics, Transition

# The chance that a rule is wrong about one action in one state, before that is tried.
_WRONG = 0.01
# A rule that never saw a failure is still allowed one now and then.
_SUREST = 0.9
# With less trust than this, an action is taken to do nothing in that state.
_HOPELESS = 1e-4
# What failed in one state may work in another, where it keeps at least this share of its chance.
_ELSEWHERE = 0.1


def trust(chance: float, failures: int) -> float:
    """By Bayes' rule, the probability that what has `chance` by a rule can happen at all.

    It has been tried `failures` times, and has never happened.
    """
    return _posterior((1 - min(chance, _SUREST)) ** failures)


def _posterior(likelihood: float) -> float:
    return (1 - _WRONG) * likelihood / ((1 - _WRONG) * likelihood + _WRONG)


# An action in a state, or an action with the changes that the rules promise of it anywhere.
_Claim = tuple[Action, int | frozenset[int]]


class Distrusting:
    """The dynamics of `actions`, in which an action's chances shrink as trust in it does."""

    def __init__(
        self, dynamics: Callable[[Sequence[Action]], Dynamics], actions: Sequence[Action]
    ) -> None:
        self._all = dynamics(actions)
        self._without = lru_cache(64)(lambda out: dynamics([a for a in actions if a not in out]))
        self._likelihoods: dict[_Claim, float] = {}
        self._trust: dict[_Claim, float] = {}
        self._suspects: dict[int, dict[Action, Transition]] = defaultdict(dict)

    def observe(self, state: int, action: Action, changed: bool) -> bool:
        """Notes a real try. True if the dynamics are now different, and plans are out of date."""
        tried = [each for each in self._promised(state) if each.action == action]
        if not tried:
            return False
        chance = sum(p for after, p in tried[0].outcomes.items() if after != state)
        before = dict(self._trust)
        for claim in _claims(state, tried[0]):
            if changed:
                self._likelihoods.pop(claim, None)
                self._trust.pop(claim, None)
                continue
            self._likelihoods[claim] = self._likelihoods.get(claim, 1) * (1 - min(chance, _SUREST))
            # Planning anew is dear, so it waits until trust has halved.
            if (now := _posterior(self._likelihoods[claim])) < self._trust.get(claim, 1) / 2:
                self._trust[claim] = now
        if (action, state) in self._trust:
            self._suspects[state][action] = tried[0]
        elif state in self._suspects:
            self._suspects[state].pop(action, None)
        return self._trust != before

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        found = self._all.transitions(states)
        if not self._trust:
            return found
        for number, state in enumerate(states):
            promised = self._promised(state) if state in self._suspects else found[number]
            found[number] = [x for each in promised if (x := self._doubted(state, each))]
        return found

    def _promised(self, state: int) -> list[Transition]:
        """One action stands for all that the rules call equivalent, so a suspect gives way."""
        if not (suspects := self._suspects.get(state)):
            return self._all.transitions([state])[0]
        return [*self._without(frozenset(suspects)).transitions([state])[0], *suspects.values()]

    def _doubted(self, state: int, transition: Transition) -> Transition | None:
        here, anywhere = (self._trust.get(claim, 1.0) for claim in _claims(state, transition))
        share = min(here, max(anywhere, _ELSEWHERE))
        if share == 1 or share < _HOPELESS:
            return transition if share == 1 else None
        outcomes = {after: p * share for after, p in transition.outcomes.items()}
        outcomes[state] = outcomes.get(state, 0) + 1 - share
        return transition._replace(noise=transition.noise * share, outcomes=outcomes)


def _claims(state: int, transition: Transition) -> tuple[_Claim, _Claim]:
    changes = frozenset(state ^ after for after in transition.outcomes)
    return (transition.action, state), (transition.action, changes)
