"""Rules for what a step pays."""

from dataclasses import dataclass

from pyndr.logic.formula import Compare, Literals, Quantity, Variable, mentioned
from pyndr.logic.rule import Antecedent, Rule


@dataclass(frozen=True)
class RewardRule:
    """It adds `amount` for each way in which it covers a step. Such rules are never rivals.

    `action` and `antecedent` are as in a Rule, so `each` gives one way for each object that fits.
    They and `amount` are read in the state, and the literals `after` in the next state. An amount
    that has no value is 0. `examples` is how many training examples it covered.
    """

    action: str
    antecedent: Antecedent
    amount: Quantity
    after: Literals = ()
    examples: int | None = None

    @property
    def names(self) -> frozenset[str]:
        """The predicates and functions that it reads."""
        return frozenset(mentioned(*self.tests))

    @property
    def tests(self) -> Literals:
        """All that it reads. The amount counts as one comparison."""
        return (*self.antecedent.literals, *self.after, Compare(">", self.amount, 0))

    @property
    def signature(self) -> tuple[str, int]:
        return self._testing.signature

    @property
    def variables(self) -> list[Variable]:
        return self._testing.variables

    @property
    def constants(self) -> list[str]:
        return self._testing.constants

    @property
    def _testing(self) -> Rule:
        """A rule that mentions what this one does."""
        return Rule(self.action, self.antecedent.with_context(*self.after), (), chance=self.amount)
