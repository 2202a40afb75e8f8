"""The literals that a search may add to a rule. The predicates of prolog/search/ list them."""

from collections.abc import Iterable, Sequence
from functools import partial

from pyndr.engine.dataset import Dataset
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Formula, Literals, Variable
from pyndr.logic.rule import Antecedent


class Language:
    """The primitives of `data`, and those of its concepts that are given here."""

    def __init__(self, data: Dataset, concepts: Iterable[Concept] = ()) -> None:
        self.data, self.concepts = data, tuple(concepts)
        self._names = [concept.name for concept in self.concepts]
        self._call = partial(data.call, language=self._names)

    # paper.pl: every literal, as the paper's operators ask.

    def absent_literals(
        self, rule: Antecedent, constants: Sequence[str], new: Variable | None = None
    ) -> Literals:
        """The positive literals over the rule's terms; with `new`, those that mention it too."""
        return tuple(self._call("absent_literals", rule, new or "context", constants))

    def true_literals(
        self, rule: Antecedent, example: int, constants: Sequence[str], about: int | None = None
    ) -> Literals:
        """Those that hold in `example`; with `about`, of a new variable for that object."""
        subject = "context" if about is None else (rule.new_variable(), about)
        return tuple(self._call("true_literals", rule, example, subject, constants))

    # candidates.pl: for the default's operators, which rank the literals themselves.

    def new_literals(
        self, rule: Antecedent, constants: Sequence[str], new: Variable | None = None
    ) -> list[tuple[Formula, int]]:
        """The positive literals that mention the rule's last reference, if it has any.

        Each comes with the examples in which it holds. With `new` they mention that too, and each
        comes with the grid of the objects that satisfy it.
        """
        return list(self._call("new_literals", rule, new or "context", constants))

    # invariants.pl: for cautious rules.

    def invariants(self, rule: Antecedent, constants: Sequence[str], examples: int) -> Literals:
        """The positive literals over the rule's terms that all `examples` have."""
        return tuple(self._call("invariants", rule, constants, examples))
