"""How a model may explain each step's readings, which judges its rules and corrects the steps."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import log
from random import Random
from typing import Generic, NamedTuple

from pyndr.logic.model import AnyModel
from pyndr.logic.rule import Outcome
from pyndr.logic.state import State

# A rule has to explain the readings better by so many nats for each of its literals.
_PRICE = 2.5
# When rules are judged, a step is taken to be beyond them with this chance.
_BEYOND = 1e-3
# And to fail with this chance, which the first rules have had little occasion to learn.
_FAILS = 0.01
# Noise does not say which facts change, so it gets only this share of the tables' credit.
_VAGUE = 0.01


class Candidate(NamedTuple):
    """A state that a step may have begun in, and the number of the one rule that governs there.

    A *weight* is in proportion to the chance of the step's readings. `still` is that of no change,
    if that were certain, and `outcomes` has those of the next states that the model lists.
    """

    state: State
    rule: int | None
    still: float
    outcomes: list[tuple[float, State]]

    @property
    def weight(self) -> float:
        return sum(weight for weight, _ in self.outcomes)


class Step(NamedTuple):
    """`noise` is the weight of what the rules do not list, and `unruled` the tables' guess."""

    candidates: list[Candidate]
    noise: float
    unruled: tuple[State, State]

    @property
    def weight(self) -> float:
        return max(self.noise * _VAGUE, _BEYOND) + sum(
            x.weight + _FAILS * x.still for x in self.candidates
        )


class Explanations(Generic[AnyModel]):
    """`score` is the log likelihood of the readings, less the rules' price and a constant.

    A rule is *idle* if errors explain its steps about as well. `model` is without those.
    """

    def __init__(self, model: AnyModel, steps: Sequence[Step]) -> None:
        self._steps = steps
        gains: dict[int | None, float] = defaultdict(float)
        for step in steps:
            for rule in {each.rule for each in step.candidates}:
                lost = sum(x.weight - x.still for x in step.candidates if x.rule == rule)
                gains[rule] += log(step.weight / max(step.weight - lost, _BEYOND))
        prices = {n: _PRICE * rule.penalty for n, rule in enumerate(model.rules, 1)}
        self._idle = {n for n, price in prices.items() if n in gains and gains[n] < price}
        self.score = sum(log(step.weight) for step in steps)
        self.score -= sum(gains[n] if n in self._idle else price for n, price in prices.items())
        self.model = _without(model, self._idle)

    def drawn(self, distrust: float, rng: Random) -> list[tuple[State, State]]:
        """The rules are taken to be wrong with the chance `distrust`, so that they can grow."""
        found = []
        for step in self._steps:
            weights, pairs = zip(*self._choices(step, distrust), strict=True)
            found += rng.choices(pairs, weights)
        return found

    def likeliest(self) -> list[tuple[State, State]]:
        """To learn from these would overstate the likely outcomes."""
        return [max(self._choices(x, _BEYOND), key=lambda pair: pair[0])[1] for x in self._steps]

    def _choices(self, step: Step, distrust: float) -> list[tuple[float, tuple[State, State]]]:
        choices = [(max(step.noise * _VAGUE, distrust), step.unruled)]
        for state, rule, still, outcomes in step.candidates:
            if rule in self._idle:
                choices.append((still, (state, state)))
            else:
                choices.append((still * distrust, (state, state)))
                choices += [(weight, (state, after)) for weight, after in outcomes]
        return choices


def _without(model: AnyModel, numbers: set[int]) -> AnyModel:
    """The examples of those rules fall to the default rules."""
    gone = [model.rules[number - 1] for number in numbers]
    defaults = []
    for default in model.defaults:
        own = (x for x in gone if (x.signature, x.group) == (default.signature, default.group))
        count = (default.examples or 0) + sum(rule.examples or 0 for rule in own)
        if count > (default.examples or 0):
            noise = default.noise * (default.examples or 0) / count
            default = replace(
                default, outcomes=(Outcome(1 - noise, ()),), noise=noise, examples=count
            )
        defaults.append(default)
    rules = tuple(rule for number, rule in enumerate(model.rules, 1) if number not in numbers)
    return replace(model, rules=rules, defaults=tuple(defaults))
