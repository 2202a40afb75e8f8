"""One action's examples, held in Prolog, and the questions that the search asks about them.

A set of examples is an integer whose bit `i` stands for `examples[i]`.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

from pyndr.engine.janus import ask, uninterrupted
from pyndr.engine.transpose import transpose
from pyndr.engine.wire import concept_wire, wire_literal, wire_literals
from pyndr.logic.concept import Concept, terms
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.rule import Antecedent, Literal, Literals, Reference, Variable
from pyndr.logic.state import Example

# Stands for the objects that a rule's variables name. Rules with one naming share their outcomes.
Naming = tuple[int | str, ...]


class Coverage(NamedTuple):
    examples: int
    naming: Naming


class OutcomeCover(NamedTuple):
    """`effects` is what changed in `origin`, gives the next state in `examples`, and changes
    nothing wrongly in `consistent`."""

    effects: Literals
    origin: int
    examples: int
    consistent: int


def members(examples: int) -> Iterator[int]:
    return (number for number, bit in enumerate(f"{examples:b}"[::-1]) if bit == "1")


class Dataset:
    """Use it in a `with` block, which releases its storage in Prolog.

    `constants` says whether rules may name any object; if not, they may still name those `named`.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept] = (),
        constants: bool = False,
        named: Iterable[str] = (),
    ) -> None:
        self.examples = examples
        self.constants = constants
        self.arity = len(examples[0].action.args)
        self.everything = (1 << len(examples)) - 1
        names = None if constants else _symbols(examples, concepts).union(named)
        rows = transpose(examples, names)
        self._covers: dict[Antecedent, Coverage] = {}
        self._unnamed: dict[Coverage, int] = {}
        with uninterrupted():
            self._store, changed = ask("search", "open_store", *rows)
            self.define(concepts)
            self.offer(concepts)
        self.changed: int = changed

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with uninterrupted():
            ask("search", "close_store", self._store)

    def define(self, concepts: Iterable[Concept]) -> None:
        """Lets rules and later concepts mention these."""
        ask("search", "add_concepts", self._store, [concept_wire(concept) for concept in concepts])

    def offer(self, concepts: Iterable[Concept]) -> None:
        """From now on, new literals are drawn from the primitives and these concepts."""
        ask("search", "offer_concepts", self._store, [concept.name for concept in concepts])

    def fingerprints(self, symbols: Iterable[Symbol]) -> list[list[list[int]]]:
        """For each symbol, a value and two hashes of where it has it (see sets/survey.pl)."""
        return list(ask("invent", "fingerprints", self._store, list(symbols)))

    def telling_symbols(
        self, antecedent: Antecedent, classes: Sequence[int], count: int
    ) -> list[tuple[str, float]]:
        """The symbols whose literals best tell the `classes` of examples apart, and by how much."""
        found = ask("invent", "telling_symbols", self._store, antecedent, list(classes), count)
        return [(name, gain) for name, gain in found]

    def cover(self, antecedent: Antecedent) -> Coverage:
        known = self._covers.get(antecedent)
        if known is None:
            examples, naming, unnamed = ask("search", "cover", self._store, antecedent)
            known = self._covers[antecedent] = Coverage(examples, tuple(naming))
            self._unnamed[known] = unnamed
        return known

    def unnamed(self, coverage: Coverage) -> int:
        """The examples covered in which an object changes that no variable names."""
        return self._unnamed[coverage]

    def observed_outcomes(self, naming: Naming) -> list[OutcomeCover]:
        """One outcome for each distinct change that the variables of `naming` can express."""
        found = ask("search", "observed_outcomes", self._store, list(naming), self.constants)
        return [OutcomeCover(wire_literals(effects), *sets) for effects, *sets in found]

    def outcome_cover(self, naming: Naming, effects: Literals) -> OutcomeCover:
        return OutcomeCover(
            effects, 0, *ask("search", "outcome_cover", self._store, list(naming), effects)
        )

    def values(self, function: str, arity: int) -> list[int | str]:
        """The integers and symbols that a function takes."""
        return list(ask("search", "values", self._store, function, arity))

    def splits(
        self, antecedent: Antecedent, constants: Sequence[str], classes: Sequence[int]
    ) -> tuple[int, list[list[Antecedent]]]:
        """How many literals divide the rule, and the divisions that best tell `classes` apart."""
        request = (antecedent, list(constants), list(classes))
        count, splits = ask("search", "splits", self._store, *request)
        return count, [self._narrowed(antecedent, parts) for parts in splits]

    def conditions(
        self, antecedent: Antecedent, constants: Sequence[str], wanted: int
    ) -> list[Antecedent]:
        """The rule with each literal that keeps the most of `wanted`, and the fewest others."""
        parts = ask("search", "conditions", self._store, antecedent, list(constants), wanted)
        return self._narrowed(antecedent, parts)

    def _narrowed(self, antecedent: Antecedent, parts: list[Any]) -> list[Antecedent]:
        whole = self.cover(antecedent)
        narrower = [antecedent.with_context(wire_literal(literal)) for literal, _ in parts]
        for part, (_, examples) in zip(narrower, parts, strict=True):
            coverage = self._covers.setdefault(part, Coverage(examples, whole.naming))
            self._unnamed[coverage] = self.unnamed(whole) & examples
        return narrower

    def sharper_restrictions(self, antecedent: Antecedent) -> list[tuple[Variable, Literal]]:
        """Literals that would help a restriction to pick out its object."""
        found = ask("search", "sharper_restrictions", self._store, antecedent)
        return [(Variable(number), wire_literal(literal)) for number, literal in found]

    def other_restrictions(self, antecedent: Antecedent) -> list[tuple[Variable, Literal]]:
        """Literals that could stand for a whole restriction."""
        found = ask("search", "other_restrictions", self._store, antecedent)
        return [(Variable(number), wire_literal(literal)) for number, literal in found]

    def new_references(self, antecedent: Antecedent, wanted: int) -> list[Reference]:
        variable = antecedent.new_variable()
        found = ask("search", "new_references", self._store, antecedent, variable.number, wanted)
        return [Reference(variable, (wire_literal(literal),)) for literal in found]

    def describe_objects(
        self, example: int, antecedent: Antecedent, detours: bool = True
    ) -> list[Reference]:
        """References to the objects that change in `example` and have no variable yet.

        With `detours`, an unchanged object may get a reference too, on the way to one of those.
        """
        found = ask("search", "describe_objects", self._store, example, antecedent, detours)
        return [Reference(Variable(number), wire_literals(literals)) for number, literals in found]

    def describe_context(
        self,
        example: int,
        antecedent: Antecedent,
        constants: Iterable[str],
        wanted: int,
        avoid: int,
    ) -> Literals:
        """Literals that hold in `example` and in most of `wanted`, and in few other examples."""
        request = (example, antecedent, list(constants), wanted, avoid)
        return wire_literals(ask("search", "describe_context", self._store, *request))


def _symbols(examples: Iterable[Example], concepts: Iterable[Concept]) -> set[str]:
    """The names that a rule without constants may still hold: values, and those in concepts."""
    names = {term for concept in concepts for term in terms(concept.body) if isinstance(term, str)}
    states = [state for e in examples for state in (e.state, e.next_state or e.state)]
    facts = frozenset[Fact]().union(*[state.facts for state in states])
    if named := frozenset(fact for fact in facts if isinstance(fact.value, str)):
        for state in states:
            names |= {str(fact.value) for fact in state.facts & named} - state.objects
    return names
