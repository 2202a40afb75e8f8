"""Keeping a model up to date, by relearning the actions that surprise it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random
from typing import Generic

from pyndr.engine.prediction import predict_all
from pyndr.errors import quietly
from pyndr.exploration.candidates import candidates
from pyndr.exploration.rehearsal import rehearse
from pyndr.exploration.situations import Features, Signature, signature
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import as_actions
from pyndr.logic.model import AnyModel, changing_by_themselves, own_changes
from pyndr.logic.state import Example
from pyndr.logic.unpredicted import own_model

# A result is a surprise if the model gave it less than this chance. The second is for the rules
# that the user gave. Their examples are not at hand, so relearning them risks more.
_SURPRISE, _SURPRISE_TO_GIVEN = 0.25, 0.01
# Each revision of an action takes this many times as many surprises as the last. So even where
# most results are unlikely, the time for relearning grows no faster than the number of steps.
_PATIENCE = 1.2
# Rules for every action are relearned from real steps alone, so only once there are this many, and
# the model cannot explain this share of them, beyond those that it expects to be noise.
_ENOUGH, _MISSED = 100, 0.05


class Reviser(Generic[AnyModel]):
    """`model` is the latest. `learn(examples, start)` relearns the actions of `examples`.

    `examples` are those that `model` was learned from, as far as they are known.
    """

    def __init__(
        self,
        model: AnyModel,
        learn: Callable[[Sequence[Example], AnyModel], AnyModel],
        rng: Random,
        examples: Sequence[Example] = (),
    ) -> None:
        self.model = self._given = model
        self.examples = list(examples)
        self._learn, self._rng = learn, rng
        # An action's rules are inherited if they rest on more examples than are at hand.
        missing = Counter[Signature]()
        missing.subtract(signature(example.action) for example in examples)
        for rule in (*model.rules, *model.defaults):
            counted = len(examples) + 1 if rule.examples is None else rule.examples
            missing[rule.signature] += 0 if rule.group else counted
        self._inherited = {rule.signature for rule in model.rules if missing[rule.signature] > 0}
        self._imagined: dict[Signature, list[Example]] = defaultdict(list)
        self._surprises: Counter[Signature] = Counter()
        self._revisions: Counter[Signature] = Counter()
        self._failures: dict[Signature, float] = {}
        self._steps, self._missed, self._due = 0, 0.0, _ENOUGH

    def observe(
        self, example: Example, actions: Sequence[Action], read: Example | None = None
    ) -> bool:
        """Whether the step led to a revision. `actions` are those that could have been tried.

        If its states are estimates, they decide what surprises, and the step is kept as `read`.
        """
        kind = signature(example.action)
        self.examples.append(read or example)
        with quietly():
            if self._is_refuted(example):
                self._inherited.clear()
                self.review()
                return True
            # Failures in a row multiply their chances, so a long run of them is a surprise.
            chance, earlier = self._chance(example), self._failures.pop(kind, 1.0)
            restless = changing_by_themselves(self.model)
            if not own_changes(example.state, example.action, example.next_state, restless):
                chance = self._failures[kind] = chance * earlier
            if chance >= (_SURPRISE_TO_GIVEN if self._is_given(kind) else _SURPRISE):
                return False
            self._failures.pop(kind, None)
            self._surprises[kind] += 1
            if self._surprises[kind] < int(_PATIENCE ** self._revisions[kind]):
                return False
            if self._is_given(kind):
                listed = candidates(as_actions(actions), example.state, self._rng)
                self._imagined[kind] = rehearse(
                    own_model(self._given), kind, example.state, listed, self._rng
                )
            # When an episode ends is learned from all actions' examples, and so not here.
            own = [
                Example(e.state, e.action, e.next_state, reward=e.reward)
                for e in self._evidence(kind)
            ]
            refused = (Example(e.state, x, e.state) for e in self.examples for x in e.barred)
            own += [e for e in refused if signature(e.action) == kind and not restless]
            self.model = self._learn(own, self.model)
        self._revisions[kind] += 1
        self._surprises[kind] = 0
        return True

    def review(self) -> None:
        """Learns every action afresh, except those that still have the rules that were given.

        A search from the last rules tends to keep what fitted the first few examples by chance.
        """
        tried = {signature(example.action) for example in self.examples}
        kinds = sorted(kind for kind in tried if not self._is_given(kind))
        if evidence := [example for kind in kinds for example in self._evidence(kind)]:
            # Rules on what changes by itself are kept unless that is learned again.
            restless = changing_by_themselves(self.model)
            kept = tuple(
                x for x in self.model.rules if x.signature not in kinds or x.changed & restless
            )
            self.model = self._learn(evidence, replace(self.model, rules=kept))

    def _is_refuted(self, example: Example) -> bool:
        """Whether it is time to relearn all, since the rules for every action miss many steps."""
        if not changing_by_themselves(self.model):
            return False
        self._steps += 1
        prediction = next(predict_all(self.model, [example]))
        self._missed += (not prediction.explained) - prediction.noise
        if self._steps < self._due or self._missed < _MISSED * self._steps:
            return False
        self._steps, self._missed, self._due = 0, 0.0, 2 * self._due
        return True

    def _is_given(self, kind: Signature) -> bool:
        return kind in self._inherited and not self._revisions[kind]

    def _chance(self, example: Example) -> float:
        """What changes by itself is always unlikely as a whole, and is left to the reviews."""
        prediction = next(predict_all(own_model(self.model), [example]))
        if prediction.explained:
            return prediction.probability or 0.0
        # Rules that are still being learned should come to explain what they now call noise.
        return prediction.noise if self._is_given(signature(example.action)) else 0.0

    def _evidence(self, kind: Signature) -> list[Example]:
        """The real examples, and the imagined ones in situations that no real one has met."""
        real = [example for example in self.examples if signature(example.action) == kind]
        if not self._imagined[kind]:
            return real
        features = Features()
        situation = features.of_arguments if kind[1] else features.situation
        met = {situation(example.state, example.action) for example in real}
        return real + [e for e in self._imagined[kind] if situation(e.state, e.action) not in met]
