"""Trusting a rule less where its action keeps failing, so that the planner tries something else.

A try *fails* if it changes nothing, apart from facts of other objects that change by themselves.
*Trust* is the probability that the rule is right, given the failures in a row. The planner
multiplies the action's chances by it.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pyndr.logic.facts import Action
from pyndr.planning.dynamics import RuleDynamics
from pyndr.planning.space import Transition

# The chance that a rule is wrong about one action in one state, before that is tried.
_WRONG = 0.01
# A rule's chance of success counts as at most this, so that one failure does not disprove it.
_SUREST = 0.9
# With less trust than this, an action is taken to do nothing in that state.
_HOPELESS = 1e-4
# What failed in one state may work in another, where it keeps at least this share of its chance.
_ELSEWHERE = 0.1
# An action that is avoided cannot show that it was only unlucky. So it gets another chance after
# this many steps, and again whenever their number has doubled.
_FIRST_RETRY = 100
# The transitions of so many states that were really met are remembered.
_KEPT_STATES = 1000


def trust(chance: float, failures: int) -> float:
    """The trust in a result that a rule gives `chance`, after `failures` tries without it."""
    return _posterior((1 - min(chance, _SUREST)) ** failures, _WRONG)


def _posterior(likelihood: float, wrong: float) -> float:
    """Bayes' rule. A wrong rule is sure to fail, and a right one does so with `likelihood`."""
    return (1 - wrong) * likelihood / ((1 - wrong) * likelihood + wrong)


# What is trusted or not: that an action works in one state, or that it makes these changes in any.
_Claim = tuple[Action, int | frozenset[int]]


@dataclass
class _Record:
    """A claim's successes, the likelihood of its failures since, and the trust that plans use."""

    successes: int = 0
    likelihood: float = 1.0
    trust: float = 1.0

    def fail(self, chance: float) -> bool:
        """Notes a failure. `trust` is updated, and True returned, only when it has halved.

        Each update makes the planner start again, which is slow.
        """
        self.likelihood *= 1 - min(chance, _SUREST)
        # After each success, a right rule may again fail often by bad luck. The sum of 1/n² is
        # finite, so dividing by the square bounds the chance of ever distrusting it.
        now = _posterior(self.likelihood, _WRONG / (1 + self.successes) ** 2)
        if halved := now <= self.trust / 2:
            self.trust = now
        return halved


class Distrusting:
    """The dynamics in which an action's chances shrink as trust in it does.

    `restless` gives the bits of the facts whose changes say nothing about an action.
    """

    def __init__(
        self,
        dynamics: RuleDynamics,
        restless: Callable[[Action], int] = lambda _: 0,
    ) -> None:
        self._all, self._restless = dynamics, restless
        # Asking Prolog takes far longer than a step of a plan that is already made.
        self._others = lru_cache(_KEPT_STATES)(
            lambda state, out: dynamics.transitions([state], out)[0]
        )
        self._records: dict[_Claim, _Record] = defaultdict(_Record)
        self._trust: dict[_Claim, float] = {}
        self._suspects: dict[int, dict[Action, Transition]] = defaultdict(dict)
        self._barred: dict[int, frozenset[Action]] = {}
        self._steps, self._next_retry = 0, _FIRST_RETRY

    def bar(self, state: int, actions: frozenset[Action]) -> bool:
        """Notes that the world does not offer `actions` in `state`. True if that is news."""
        if is_news := actions != self._barred.get(state, frozenset()):
            self._barred[state] = actions
        return is_news

    def observe(self, state: int, action: Action, changed: bool) -> bool:
        """Notes a real try. True if the dynamics are now different, and plans are out of date."""
        before = dict(self._trust)
        for transition in self._promised(state):
            if transition.action == action:
                self._weigh(state, transition, changed)
        self._steps += 1
        if self._steps == self._next_retry:
            self._next_retry *= 2
            self._trust.clear()
            self._suspects.clear()
        return self._trust != before

    def _weigh(self, state: int, tried: Transition, changed: bool) -> None:
        own = ~self._restless(tried.action)
        chance = sum(p for after, p in tried.outcomes.items() if (after ^ state) & own)
        here, anywhere = self._claims(state, tried)
        for claim, least in ((here, 0.0), (anywhere, _ELSEWHERE)):
            record = self._records[claim]
            if changed:
                self._records[claim] = _Record(record.successes + 1)
                self._trust.pop(claim, None)
            elif record.fail(chance):
                self._trust[claim] = max(record.trust, least)
        if here in self._trust:
            self._suspects[state][tried.action] = tried
        elif state in self._suspects:
            self._suspects[state].pop(tried.action, None)

    def transitions(self, states: Sequence[int]) -> list[list[Transition]]:
        found = self._all.transitions(states)
        for number, state in enumerate(states):
            if state in self._suspects or state in self._barred:
                found[number] = self._promised(state)
            if self._trust:
                found[number] = [x for each in found[number] if (x := self._doubted(state, each))]
        return found

    def _promised(self, state: int) -> list[Transition]:
        """The transitions with full trust.

        The dynamics list only one of the actions that have the same effects. So they are asked
        without the distrusted ones, which would hide an equivalent action that may work.
        """
        suspects, barred = self._suspects.get(state, {}), self._barred.get(state, frozenset())
        offered = (each for each in suspects.values() if each.action not in barred)
        return [*self._others(state, barred.union(suspects)), *offered]

    def _doubted(self, state: int, transition: Transition) -> Transition | None:
        share = min(self._trust.get(claim, 1.0) for claim in self._claims(state, transition))
        if share == 1:
            return transition
        restless = self._restless(transition.action)
        if share < _HOPELESS:
            if not restless:  # otherwise the action is still a way to wait
                return None
            share = 0.0
        outcomes = {after: p * share for after, p in transition.outcomes.items()}
        for after, p in [*transition.outcomes.items(), (state, transition.noise)]:
            failed = state & ~restless | after & restless
            outcomes[failed] = outcomes.get(failed, 0) + p * (1 - share)
        possible = {after: p for after, p in outcomes.items() if p}
        return transition._replace(noise=transition.noise * share, outcomes=possible)

    def _claims(self, state: int, transition: Transition) -> tuple[_Claim, _Claim]:
        own = ~self._restless(transition.action)
        changes = frozenset((state ^ after) & own for after in transition.outcomes)
        return (transition.action, state & own), (transition.action, changes)
