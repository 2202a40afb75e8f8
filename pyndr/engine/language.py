"""The literals that a search may add to a rule. The predicates of prolog/search/ list them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from pyndr.engine.dataset import Dataset
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Formula, Literals, Variable
from pyndr.logic.rule import Antecedent, Reference


class Language:
    """The primitives of `data`, and those of its concepts that are given here."""

    def __init__(self, data: Dataset, concepts: Iterable[Concept] = ()) -> None:
        self.data, self.concepts = data, tuple(concepts)
        self._names = [concept.name for concept in self.concepts]
        self._call = partial(data.call, language=self._names)

    def _tests(self, predicate: str, rule: Antecedent, wanted: int, classes: Sequence[int]) -> Any:
        sets = self.data.sampled(wanted), list(map(self.data.sampled, classes))
        return self.data.sample.call(predicate, rule, *sets, language=self._names)

    def _about(self, predicate: str, rule: Antecedent, example: int, *more: object) -> Any:
        """Asks the sample about one of its examples. None if `example` is not among them."""
        number, is_left_out = divmod(example, self.data.stride)
        call = partial(self.data.sample.call, language=self._names)
        return None if is_left_out else call(predicate, rule, number, *more)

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

    # shortlists.pl: only the most promising.

    def splits(
        self, rule: Antecedent, constants: Sequence[str], classes: Sequence[int]
    ) -> list[list[Antecedent]]:
        """The divisions of the rule that best tell `classes` apart."""
        splits = self._call("splits", rule, constants, classes)
        return [[self.data.narrowed(rule, *part) for part in parts] for parts in splits]

    def conditions(
        self, rule: Antecedent, constants: Sequence[str], wanted: int
    ) -> list[Antecedent]:
        """The rule with each literal that keeps the most of `wanted`, and the fewest others."""
        parts = self._call("conditions", rule, constants, wanted)
        return [self.data.narrowed(rule, *part) for part in parts]

    def sharper_restrictions(self, rule: Antecedent) -> list[tuple[Variable, Formula]]:
        """Literals that would help a restriction to pick out its object."""
        return list(self._call("sharper_restrictions", rule))

    def other_restrictions(self, rule: Antecedent) -> list[tuple[Variable, Formula]]:
        """Literals that could stand for a whole restriction."""
        return list(self._call("other_restrictions", rule))

    def new_references(self, rule: Antecedent, wanted: int) -> list[Reference]:
        variable = rule.new_variable()
        found = self._call("new_references", rule, variable, wanted)
        return [Reference(variable, (literal,)) for literal in found]

    def information_gains(self, rule: Antecedent, classes: Sequence[int]) -> dict[str, float]:
        """How well a literal about each symbol tells `classes` apart, the best first."""
        return dict(self._call("information_gains", rule, classes))

    # chains.pl: references that pay only together with a literal.

    def chain_tests(
        self, rule: Antecedent, wanted: int, classes: Sequence[int]
    ) -> list[tuple[tuple[Reference, ...], Formula]]:
        """Chains that refer in `wanted`, each with a literal to tell `classes` apart."""
        return list(self._tests("chain_tests", rule, wanted, classes))

    # quantifiers.pl: restrictions that pick out any number of objects.

    def existence_tests(
        self, rule: Antecedent, wanted: int, classes: Sequence[int]
    ) -> list[tuple[tuple[Reference, ...], Formula]]:
        """As `chain_tests`, with a Some as each literal."""
        return list(self._tests("existence_tests", rule, wanted, classes))

    def object_sets(
        self, rule: Antecedent, example: int
    ) -> list[tuple[str, tuple[Reference, ...], Literals]]:
        """Restrictions, after further references, for the changed objects without a variable."""
        return list(self._about("object_sets", rule, example) or ())

    # describe.pl: what describes one example and carries over to others.

    def describe_objects(
        self, rule: Antecedent, example: int, chains: bool = True, reliable: bool = False
    ) -> list[Reference]:
        """References to the objects that change in `example` and have no variable yet.

        With `chains`, unchanged objects may get references too, on the way to one of those.
        With `reliable`, only the objects whose restriction nearly always picks out their like do.
        """
        reach = "reliable" if reliable else "chains"
        found = self._about("describe_objects", rule, example, reach) if chains else None
        direct = partial(self._call, "describe_objects", rule, example, "direct")
        return list(direct() if found is None else found)

    def describe_context(
        self, rule: Antecedent, example: int, constants: Sequence[str], wanted: int, avoid: int
    ) -> Literals:
        """Literals that hold in `example` and in most of `wanted`, and in few other examples."""
        return tuple(self._call("describe_context", rule, example, constants, (wanted, avoid)))

    # invariants.pl: for cautious rules.

    def invariants(self, rule: Antecedent, constants: Sequence[str], examples: int) -> Literals:
        """The positive literals over the rule's terms that all `examples` have."""
        return tuple(self._call("invariants", rule, constants, examples))
