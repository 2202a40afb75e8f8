"""One action's examples, held in Prolog, and which of them a rule or an outcome covers.

A set of examples is an integer whose bit `i` stands for `examples[i]`.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import Any, NamedTuple, Self

from pyndr.engine.janus import ask, uninterrupted
from pyndr.engine.packing import PackedExamples, pack
from pyndr.engine.recurring import few_of_a_kind, recurring_names
from pyndr.engine.transpose import transpose
from pyndr.engine.wire import decode, encode
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Formula, Literals, size, terms
from pyndr.logic.rule import Antecedent
from pyndr.logic.state import Example

# A pattern that does not show in this many examples is too weak to search chains for.
_SAMPLE = 4000


class Coverage(NamedTuple):
    """`substitution` numbers the way in which a rule's variables stand for changed objects.

    Rules with the same substitution have the same outcomes to choose from.
    """

    examples: int
    substitution: int


class OutcomeCover(NamedTuple):
    """An outcome with three sets of examples.

    In `origin`, the `effects` are exactly what changed. In `examples` they give the next state,
    though some may have held already. In `consistent` they change nothing that stayed as it was.
    A OneOf gives the next state only with some probability; `shares` has each with its examples.
    """

    effects: Literals
    origin: int
    examples: int
    consistent: int
    shares: tuple[tuple[float, int], ...] = ()

    @property
    def size(self) -> int:
        return size(self.effects)

    @property
    def certain(self) -> int:
        """The examples in which it is sure to give the next state."""
        return self.examples & ~union(part for _, part in self.shares)


def members(examples: int) -> Iterator[int]:
    return (number for number, bit in enumerate(f"{examples:b}"[::-1]) if bit == "1")


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


class Dataset:
    """Use it in a `with` block, which releases its storage in Prolog.

    `constants` says whether rules may name any object; if not, they may still name those `named`.
    With `wider`, the search is offered the literals and effects that the paper does not have.
    Its references may then name the objects `recurring`; None stands for all that examples share.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept] = (),
        constants: bool = False,
        named: Iterable[str] = (),
        wider: bool = False,
        recurring: Sequence[str] | None = (),
    ) -> None:
        self.examples = examples
        self.constants = constants
        self.concepts: list[Concept] = []
        self.arity = len(examples[0].action.args)
        self.stride = -(-len(examples) // _SAMPLE)
        self.everything = (1 << len(examples)) - 1
        packed = pack(examples)
        # A number for each distinct state and action of the sample.
        numbers: dict[object, int] = {}
        pairs = zip(packed.before[:: self.stride], packed.actions[:: self.stride], strict=True)
        self.situations = [numbers.setdefault(pair, len(numbers)) for pair in pairs]
        self.recurring = recurring_names(packed) if recurring is None else list(recurring)
        self._named, self._wider = list(named), wider
        options: list[Any] = ["[]", *["wider"] * wider]
        options += [["recurring", name] for name in self.recurring]
        options += [["few_of_a_kind", name] for name in few_of_a_kind(self.recurring, packed)]
        names = None if constants else _symbols(packed, concepts).union(self._named, self.recurring)
        rows = transpose(packed, names, frozenset(self.recurring))
        self._covers: dict[Antecedent, Coverage] = {}
        self._unnamed: dict[Coverage, int] = {}
        with uninterrupted():
            self._store, changed = ask("search", "open_store", options, *rows)
            self.define(concepts)
        self.changed: int = changed

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with uninterrupted():
            ask("search", "close_store", self._store)
            if vars(self).get("sample", self) is not self:
                self.sample.__exit__()

    @cached_property
    def sample(self) -> "Dataset":
        """Every `stride`th example, for the questions that would take too long on them all."""
        if self.stride == 1:
            return self
        options = (self.constants, self._named, self._wider, self.recurring)
        return Dataset(self.examples[:: self.stride], self.concepts, *options)

    def sampled(self, examples: int) -> int:
        """A set of examples, as one of the `sample`."""
        return int(f"{examples:b}"[::-1][:: self.stride][::-1], 2)

    def call(self, predicate: str, *inputs: object, language: list[str] | None = None) -> Any:
        """Runs a predicate of prolog/search/. `language` names the concepts that it may use."""
        offered = "any" if language is None else language
        return decode(ask("search", "call", self._store, offered, predicate, encode(inputs)))

    def define(self, concepts: Sequence[Concept]) -> None:
        """Lets rules and later concepts mention these."""
        ask("search", "add_concepts", self._store, encode(list(concepts)))
        self.concepts += concepts
        if vars(self).get("sample", self) is not self:
            self.sample.define(concepts)

    def cover(self, antecedent: Antecedent) -> Coverage:
        known = self._covers.get(antecedent)
        if known is None:
            examples, substitution, unnamed = self.call("coverage", antecedent)
            known = self._covers[antecedent] = Coverage(examples, substitution)
            self._unnamed[known] = unnamed
        return known

    def narrowed(self, antecedent: Antecedent, literal: Formula, examples: int) -> Antecedent:
        """Adds `literal` to the context, and notes the `examples` that are known to be left."""
        whole, part = self.cover(antecedent), antecedent.with_context(literal)
        coverage = self._covers.setdefault(part, Coverage(examples, whole.substitution))
        self._unnamed[coverage] = self.unnamed(whole) & examples
        return part

    def unnamed(self, coverage: Coverage) -> int:
        """The examples covered in which an object changes that no variable names."""
        return self._unnamed[coverage]

    def observed_outcomes(self, substitution: int) -> list[OutcomeCover]:
        """One outcome for each distinct change that the variables can express."""
        found = self.call("initial_outcomes", substitution, self.constants)
        return [OutcomeCover(*outcome) for outcome in found]

    def outcome_cover(self, substitution: int, effects: Literals) -> OutcomeCover:
        return OutcomeCover(effects, 0, *self.call("effects_cover", substitution, effects))

    def possible_effects(self, rule: Antecedent, constants: Sequence[str]) -> dict[Formula, int]:
        """Each way to write a change in the examples that `rule` covers, and those that show it."""
        return dict(self.call("possible_effects", rule, constants))

    def changes_by_name(self) -> dict[str, int]:
        """The examples in which each predicate or function changes."""
        return dict(self.call("changes_by_name"))

    def unnamed_objects(self, rule: Antecedent, example: int) -> Sequence[int]:
        """The numbers of the objects that change in `example` and have no variable."""
        return list(self.call("unnamed_slots", rule, example))

    def values(self, function: Symbol) -> list[float | str]:
        """The numbers and symbols that a function takes."""
        return list(self.call("function_values", function))

    def thresholds(self, function: Symbol) -> list[float]:
        """A round number between each two neighbouring values."""
        return list(self.call("function_thresholds", function))

    def fingerprints(self, symbols: Sequence[Symbol]) -> list[list[tuple[int, int, int]]]:
        """Each symbol's values, each with two hashes of where it is taken."""
        return list(self.call("fingerprints", symbols))


def _symbols(examples: PackedExamples, concepts: Iterable[Concept]) -> set[str]:
    """The names that a rule without constants may still hold: values, and those in concepts."""
    names = {term for concept in concepts for term in terms(concept.body) if isinstance(term, str)}
    values = {n: fact.value for n, fact in enumerate(examples.facts) if isinstance(fact.value, str)}
    if named := frozenset(values):
        for column in (examples.before, examples.after):
            for state, objects in set(zip(column, examples.objects, strict=True)):
                names |= {values[n] for n in named.intersection(examples.states[state])} - objects
    return names
