"""One action's examples, held in Prolog, and which of them a rule or an outcome covers.

A set of examples is an integer whose bit `i` stands for `examples[i]`. A grid picks objects
in each example: it is one such set for each object number, laid end to end (prolog/sets/bits.pl).
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import or_
from typing import Any, NamedTuple, Self

from pyndr.engine.janus import ask, uninterrupted
from pyndr.engine.packing import PackedExamples, pack
from pyndr.engine.recurring import recurring_names
from pyndr.engine.transpose import transpose
from pyndr.engine.wire import decode, encode
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Formula, Literals, Variable, size, terms
from pyndr.logic.rule import Antecedent, unconditional
from pyndr.logic.state import Example

# Each set of a grid starts on a machine word, so that numpy can read the grid as it is.
WORD = 64


# Variables, and literals that bind them in that order.
Question = tuple[tuple[Variable, ...], Literals]


class Coverage(NamedTuple):
    """`substitution` numbers the way in which a rule's variables stand for changed objects.

    Rules with the same substitution have the same outcomes to choose from.
    """

    examples: int
    substitution: int


class OutcomeCover(NamedTuple):
    """An outcome of `size` literals, with three sets of examples.

    In `origin`, the `effects` are exactly what changed. In `examples` they give the next state,
    though some may have held already. In `consistent` they change nothing that stayed as it was.
    A OneOf gives the next state only with some probability; `shares` has each with its examples.
    """

    effects: Literals
    size: int
    origin: int
    examples: int
    consistent: int
    shares: tuple[tuple[float, int], ...]

    @property
    def certain(self) -> int:
        """The examples in which it is sure to give the next state."""
        return self.examples & ~union(part for _, part in self.shares)


class ArgumentChanges(NamedTuple):
    """The objects at one position of a symbol's added facts, or of its deleted ones.

    Beyond the action's arguments there are `several` in so many examples. All examples together
    have so many `objects`, in so many `facts`.
    """

    symbol: Symbol
    position: int
    several: int
    objects: int
    facts: int


def members(examples: int) -> Iterator[int]:
    return (number for number, bit in enumerate(f"{examples:b}"[::-1]) if bit == "1")


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


class Dataset:
    """Use it in a `with` block, which releases its storage in Prolog.

    `constants` says whether rules may name any object; if not, they may still name those `named`.
    With `wider`, the search is offered the literals and effects that the paper does not have.
    Its references may then name the objects `recurring`; None stands for all that examples share.
    Examples of several actions have their objects numbered `by_name` (see transpose.py).
    """

    def __init__(
        self,
        examples: Sequence[Example],
        concepts: Sequence[Concept] = (),
        constants: bool = False,
        named: Iterable[str] = (),
        wider: bool = False,
        recurring: Sequence[str] | None = (),
        by_name: bool = False,
    ) -> None:
        self.examples = examples
        self.constants = constants
        self.concepts: list[Concept] = []
        self.arity = len(examples[0].action.args)
        self.words = -(-len(examples) // WORD)
        self.everything = (1 << len(examples)) - 1
        self.packed = packed = pack(examples)
        self.recurring = recurring_names(packed) if recurring is None else list(recurring)
        self._named, self._wider = list(named), wider
        options: list[Any] = ["[]", ["stride", self.words * WORD], *["wider"] * wider]
        options += [["recurring", name] for name in self.recurring]
        names = None if constants else _symbols(packed, concepts).union(self._named, self.recurring)
        rows = transpose(packed, names, frozenset(self.recurring), by_name)
        # For each object number, the examples that have such an object.
        self.present: list[int] = rows[1] or [0]
        self._covers: dict[tuple[Antecedent, Literals], Coverage] = {}
        self._unnamed: dict[int, int] = {}
        self._holds: dict[Antecedent, dict[Formula, int]] = {}
        self._starts: dict[int, Dataset] = {}
        self.values, self.thresholds = cache(self._values), cache(self._thresholds)
        with uninterrupted():
            self._store, changed = ask("search", "open_store", options, *rows)
            self.define(concepts)
        self.changed: int = changed

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with uninterrupted():
            ask("search", "close_store", self._store)
            for start in self._starts.values():
                start.__exit__()

    def first(self, count: int) -> "Dataset":
        """The first `count` examples, for the questions that would take too long on them all."""
        if count < len(self.examples) and count not in self._starts:
            options = (self.constants, self._named, self._wider, self.recurring)
            self._starts[count] = Dataset(self.examples[:count], self.concepts, *options)
        return self._starts.get(count, self)

    def call(self, predicate: str, *inputs: object, language: list[str] | None = None) -> Any:
        """Runs a predicate of prolog/search/. `language` names the concepts that it may use."""
        offered = "any" if language is None else language
        return decode(ask("search", "call", self._store, offered, predicate, encode(inputs)))

    def define(self, concepts: Sequence[Concept]) -> None:
        """Lets rules and later concepts mention these."""
        ask("search", "add_concepts", self._store, encode(list(concepts)))
        self.concepts += concepts
        for start in self._starts.values():
            start.define(concepts)

    def cover(self, antecedent: Antecedent, ranges: Literals = ()) -> Coverage:
        """Outcomes may act on the objects of `ranges`, which are Every and OneOf without effects.

        Prolog is asked once for a rule's references, and once for each literal of its context.
        """
        bare = antecedent.without_context()
        if (known := self._covers.get((bare, ranges))) is None:
            examples, substitution, unnamed = self.call("coverage", bare, ranges)
            known = self._covers[bare, ranges] = Coverage(examples, substitution)
            self._unnamed[substitution] = self._unnamed.get(substitution, 0) | unnamed
        examples, holds = known.examples, self._holds.setdefault(bare, {})
        for literal in antecedent.context:
            if (true := holds.get(literal)) is None:
                true = holds[literal] = self.call("literal_cover", bare, literal)
            examples &= true
        return Coverage(examples, known.substitution)

    def unnamed(self, coverage: Coverage) -> int:
        """The examples covered in which an object changes that no variable names."""
        return self._unnamed[coverage.substitution] & coverage.examples

    def observed_outcomes(self, substitution: int) -> list[OutcomeCover]:
        """One outcome for each distinct change that the variables can express."""
        found = self.call("initial_outcomes", substitution, self.constants)
        return [OutcomeCover(effects, size(effects), *sets) for effects, *sets in found]

    def outcome_cover(self, substitution: int, effects: Literals) -> OutcomeCover:
        sets = self.call("effects_cover", substitution, effects)
        return OutcomeCover(effects, size(effects), 0, *sets)

    def possible_effects(self, rule: Antecedent, constants: Sequence[str]) -> dict[Formula, int]:
        """Each way to write a change in the examples that `rule` covers, and those that show it."""
        return dict(self.call("possible_effects", rule, constants))

    def changes_by_name(self) -> dict[str, int]:
        """The examples in which each predicate or function changes."""
        return dict(self.call("changes_by_name"))

    def changes_by_argument(self) -> list[ArgumentChanges]:
        rows = self.call("changes_by_argument", unconditional(self.arity))
        return [ArgumentChanges(*row) for row in rows]

    def unnamed_objects(self, rule: Antecedent, example: int) -> Sequence[int]:
        """The numbers of the objects that change in `example` and have no variable."""
        return list(self.call("unnamed_slots", rule, example))

    def changed_objects(self, rule: Antecedent, example: int) -> tuple[int, list[int]]:
        """The grid of the objects that change and have no variable.

        And for each of those in `example`, the grid of all objects that change as it does.
        """
        unnamed, *kinds = self.call("changed_objects", rule.without_context(), example)
        return unnamed, kinds

    def variable_grids(self, rule: Antecedent) -> dict[Variable, int]:
        """The object that each variable names in each example."""
        return dict(self.call("variable_grids", rule.without_context()))

    def solutions(
        self, rule: Antecedent, questions: Sequence[Question], most: int = 0
    ) -> list[tuple[list[int], list[int]]]:
        """For each question, the number and the examples of each solution (see solutions.pl)."""
        asked = encode((rule, questions))
        return list(ask("search", "solutions", self._store, asked, most))

    def changed_facts(self, predicate: Symbol, adds: bool) -> tuple[list[int], list[int]]:
        """The same for the facts that are added, or else for those that are deleted."""
        return tuple(self.call("changed_facts", "add" if adds else "delete", predicate))

    def places(self) -> dict[Symbol, tuple[int, ...]]:
        """For each symbol, the grid of the objects that stand at each position of its rows."""
        return dict(self.call("places", language=[concept.name for concept in self.concepts]))

    def _values(self, function: Symbol) -> list[float | str]:
        """The numbers and symbols that a function takes."""
        return list(self.call("function_values", function))

    def _thresholds(self, function: Symbol) -> list[float]:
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
