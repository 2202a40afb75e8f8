"""Losing faith in a rule where its action keeps failing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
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
# An action that is avoided cannot show that it was only unlucky. So it gets another chance after
# this many steps, and again whenever their number has doubled.
_FIRST_PARDON = 100
# The transitions of so many states that were really met are remembered.
_KEPT_STATES = 1000


def trust(chance: float, failures: int) -> float:
    """By Bayes' rule, the probability that what has `chance` by a rule can happen at all.

    It has been tried `failures` times, and has never happened.
    """
    return _posterior((1 - min(chance, _SUREST)) ** failures, _WRONG)


def _posterior(likelihood: float, wrong: float) -> float:
    return (1 - wrong) * likelihood / ((1 - wrong) * likelihood + wrong)


# An action in a state, or an action with the changes that the rules promise of it anywhere.
_Claim = tuple[Action, int | frozenset[int]]


@dataclass
class _Record:
    """A claim's successes, the chance of its failures since, and the trust that was last told."""

    successes: int = 0
    likelihood: float = 1.0
    told: float = 1.0

    def fail(self, chance: float) -> bool:
        """True if trust has halved. Planning anew is dear, so less is not told."""
        self.likelihood *= 1 - min(chance, _SUREST)
        # Each success begins a new run of tries that may be unlucky. With the square, the chances
        # of a false alarm in all those runs have a finite sum.
        now = _posterior(self.likelihood, _WRONG / (1 + self.successes) ** 2)
        if halved := now <= self.told / 2:
            self.told = now
        return halved


class Distrusting:
    """The dynamics of `actions`, in which an action's chances shrink as trust in it does."""

    def __init__(
        self, dynamics: Callable[[Sequence[Action]], Dynamics], actions: Sequence[Action]
    ) -> None:
        self._all = dynamics(actions)
        without = lru_cache(64)(lambda out: dynamics([a for a in actions if a not in out]))
        # Asking Prolog takes far longer than a step of a plan that is already made.
        self._others = lru_cache(_KEPT_STATES)(
            lambda state, out: (without(out) if out else self._all).transitions([state])[0]
        )
        self._records: dict[_Claim, _Record] = defaultdict(_Record)
        self._trust: dict[_Claim, float] = {}
        self._suspects: dict[int, dict[Action, Transition]] = defaultdict(dict)
        self._steps, self._next_pardon = 0, _FIRST_PARDON

    def observe(self, state: int, action: Action, changed: bool) -> bool:
        """Notes a real try. True if the dynamics are now different, and plans are out of date."""
        before = dict(self._trust)
        for transition in self._promised(state):
            if transition.action == action:
                self._weigh(state, transition, changed)
        self._steps += 1
        if self._steps == self._next_pardon:
            self._next_pardon *= 2
            self._trust.clear()
            self._suspects.clear()
        return self._trust != before

    def _weigh(self, state: int, tried: Transition, changed: bool) -> None:
        chance = sum(p for after, p in tried.outcomes.items() if after != state)
        here, anywhere = _claims(state, tried)
        for claim, least in ((here, 0.0), (anywhere, _ELSEWHERE)):
            record = self._records[claim]
            if changed:
                self._records[claim] = _Record(record.successes + 1)
                self._trust.pop(claim, None)
            elif record.fail(chance):
                self._trust[claim] = max(record.told, least)
        if here in self._trust:
            self._suspects[state][tried.action] = tried
        elif state in self._suspects:
            self._suspects[state].pop(tried.action, None)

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
        suspects = self._suspects.get(state, {})
        return [*self._others(state, frozenset(suspects)), *suspects.values()]

    def _doubted(self, state: int, transition: Transition) -> Transition | None:
        share = min(self._trust.get(claim, 1.0) for claim in _claims(state, transition))
        if share == 1 or share < _HOPELESS:
            return transition if share == 1 else None
        outcomes = {after: p * share for after, p in transition.outcomes.items()}
        outcomes[state] = outcomes.get(state, 0) + 1 - share
        return transition._replace(noise=transition.noise * share, outcomes=outcomes)


def _claims(state: int, transition: Transition) -> tuple[_Claim, _Claim]:
    changes = frozenset(state ^ after for after in transition.outcomes)
    return (transition.action, state), (transition.action, changes)
