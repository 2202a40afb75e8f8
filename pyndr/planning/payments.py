"""The sum of reward rules for many steps at once. prolog/planning/payments.pl finds its terms."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyndr.engine.janus import Held, ask
from pyndr.engine.prediction import prolog_model
from pyndr.engine.wire import encode
from pyndr.logic.facts import Action
from pyndr.logic.formula import mentioned
from pyndr.logic.model import ActionModel
from pyndr.logic.reward import RewardRule
from pyndr.planning.relevance import with_definitions
from pyndr.planning.space import Space, Transition

# In place of an action's number: every action is paid alike.
_ANY = "any"
# Ground literals about the next state, as a rule's number and the objects they name, or () if none.
_Test = tuple[int | str, ...]
# For each action and test, what each state pays if the next state passes the test.
_Offers = dict[tuple[int | str, _Test], NDArray[np.float64]]


class Payments:
    """`rules` are the reward rules of `model`, or its ending rules."""

    def __init__(
        self,
        rules: Sequence[RewardRule],
        model: ActionModel,
        space: Space,
        actions: Sequence[Action],
    ) -> None:
        self._space = space
        self._numbers = {action: n for n, action in enumerate(dict.fromkeys(actions))}
        self._held = None
        if rules:
            listed = [(action.name, list(action.args)) for action in self._numbers]
            key = ask("payments", "hold", prolog_model(model), encode(tuple(rules)), listed)
            self._held = Held(key)
        after = (name for rule in rules for name in mentioned(*rule.after))
        self._read_after = with_definitions(model, after)

    def of(
        self, states: Sequence[int], transitions: Sequence[Sequence[Transition]]
    ) -> list[list[float | list[float]]]:
        """For each transition of each state, the sum for each of its outcomes.

        That is one number if it is the same for all of them.
        """
        steps = list(chain.from_iterable(transitions))
        origins = np.repeat(np.arange(len(states)), [len(each) for each in transitions])
        actions = np.array([self._numbers[step.action] for step in steps], dtype=int)
        offers = self._offers(states if steps else (), "all")

        sure, rows = np.zeros(len(steps)), _rows(actions)
        for (action, test), values in offers.items():
            if not test and action in rows:
                sure[rows[action]] += values[origins[rows[action]]]
        totals: list[float | list[float]] = [*sure.tolist()]

        if tested := {key: x for key, x in offers.items() if key[1] and key[0] in rows}:
            sizes = [len(step.outcomes) for step in steps]
            nexts = chain.from_iterable(step.outcomes for step in steps)
            later = self._later(tested, np.repeat(origins, sizes), np.repeat(actions, sizes), nexts)
            sums = (np.repeat(sure, sizes) + later).tolist()
            for n, (start, end) in enumerate(pairwise(accumulate(sizes, initial=0))):
                if own := sums[start:end]:
                    totals[n] = own[0] if own.count(own[0]) == len(own) else own
        ends = accumulate(map(len, transitions), initial=0)
        return [totals[start:end] for start, end in pairwise(ends)]

    def rates(self, states: Sequence[int]) -> list[float]:
        """The sum of the rules that neither name nor test an action, if nothing changes."""
        offers, totals = self._offers(states, _ANY), np.zeros(len(states))
        if tested := {key: values for key, values in offers.items() if key[1]}:
            origins = np.arange(len(states))
            totals += self._later(tested, origins, np.zeros_like(origins), states)
        rates: list[float] = (totals + offers.get((_ANY, ()), 0.0)).tolist()
        return rates

    def _offers(self, states: Sequence[int], whose: str) -> _Offers:
        offers: _Offers = defaultdict(lambda: np.zeros(len(states)))
        if self._held and states:
            rows = ask("payments", "offers", self._held, whose, self._space.frontier(states))
            for action, test, value, where in rows:
                offers[action, tuple(test)] += float(value) * _bits(where, len(states))
        return offers

    def _later(
        self, offers: _Offers, origins: NDArray[Any], actions: NDArray[Any], nexts: Iterable[int]
    ) -> NDArray[np.float64]:
        """What `offers` pay for each of `nexts`, whose state and action have these numbers."""
        # Next states that differ only in what no test reads are asked about once.
        absent, names = len(self._space.absent), self._read_after
        facts = enumerate(self._space.facts)
        read = sum(1 << n for n, fact in facts if n < absent or fact.name in names)
        distinct: dict[int, int] = {}
        targets = np.array([distinct.setdefault(after & read, len(distinct)) for after in nexts])
        totals, rows = np.zeros(len(targets)), _rows(actions)
        if not distinct:
            return totals
        tests = list(dict.fromkeys(test for _, test in offers))
        frontier = self._space.frontier(list(distinct))
        sets = ask("payments", "passing", self._held, list(map(list, tests)), frontier)
        passing = dict(zip(tests, sets, strict=True))
        for (action, test), values in offers.items():
            if action in rows:
                at = rows[action]
                totals[at] += values[origins[at]] * _bits(passing[test], len(distinct))[targets[at]]
        return totals


def _rows(actions: NDArray[Any]) -> dict[int | str, Any]:
    """For each action, an index of the places that have it."""
    order = np.argsort(actions, kind="stable")
    numbers, starts = np.unique(actions[order], return_index=True)
    return {
        _ANY: slice(None),
        **dict(zip(numbers.tolist(), np.split(order, starts)[1:], strict=True)),
    }


def _bits(members: int, size: int) -> NDArray[np.uint8]:
    packed = np.frombuffer(members.to_bytes((size + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little")
