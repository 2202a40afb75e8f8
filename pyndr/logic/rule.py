"""Noisy deictic rules (section 4)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    HowMany,
    Literals,
    Not,
    Quantified,
    Quantity,
    Term,
    Value,
    Variable,
    affirmed,
    mentioned,
    rewrite,
    simple_effects,
    size,
    terms,
    walk,
)
from pyndr.logic.notebook import displayed

# The action of a rule for every action. No action has this name.
ANY_ACTION = ""


class Reference(NamedTuple):
    """A deictic reference: `variable` is the one object that satisfies `restriction`."""

    variable: Variable
    restriction: Literals


class Each(Reference):
    """In place of a reference: the rule acts on each object that fits, independently."""

    __slots__ = ()


class Antecedent(NamedTuple):
    """What comes before a rule's arrow, less the action's name."""

    args: tuple[Term, ...]
    references: tuple[Reference, ...] = ()
    context: Literals = ()

    @property
    def literals(self) -> Literals:
        return sum((reference.restriction for reference in self.references), ()) + self.context

    @property
    def variables(self) -> list[Variable]:
        named = [arg for arg in dict.fromkeys(self.args) if isinstance(arg, Variable)]
        return named + [reference.variable for reference in self.references]

    @property
    def subjects(self) -> list[Variable]:
        """The variables of `each`."""
        return [reference.variable for reference in self.references if isinstance(reference, Each)]

    @property
    def constants(self) -> list[str]:
        return named_in(self.args + self.literals)

    @property
    def names(self) -> frozenset[str]:
        """The predicates and functions that it tests."""
        return frozenset(mentioned(*self.literals))

    def new_variable(self) -> Variable:
        """Numbers below the action's arity are kept for its arguments."""
        return Variable(max([len(self.args), *(v.number + 1 for v in self.variables)]))

    def with_context(self, *literals: Formula) -> "Antecedent":
        return Antecedent(self.args, self.references, self.context + literals)

    def without_context(self) -> "Antecedent":
        return Antecedent(self.args, self.references)

    def with_references(self, *references: Reference) -> "Antecedent":
        return Antecedent(self.args, self.references + references, self.context)

    def with_restriction(self, variable: Variable, restriction: Literals) -> "Antecedent":
        references = (
            Reference(variable, restriction) if reference.variable == variable else reference
            for reference in self.references
        )
        return Antecedent(self.args, tuple(references), self.context)

    def places(self) -> Iterator[tuple[Variable | None, Formula]]:
        """Each literal, with the variable that it restricts, or None if it is in the context."""
        for variable, restriction in self.references:
            yield from ((variable, literal) for literal in restriction)
        yield from ((None, literal) for literal in self.context)

    def replace(self, place: Variable | None, old: Formula, *new: Formula) -> "Antecedent":
        """Puts `new`, which may be nothing, for the literal `old` at one of the `places`."""

        def swap(literals: Literals) -> Literals:
            at = literals.index(old)
            return literals[:at] + new + literals[at + 1 :]

        if place is None:
            return Antecedent(self.args, self.references, swap(self.context))
        return self.with_restriction(place, swap(dict(self.references)[place]))

    def without_reference(self, variable: Variable) -> "Antecedent":
        """Also drops the literals that mention `variable`, and references left with none."""
        gone = {variable}

        def kept(literals: Literals) -> Literals:
            return tuple(lit for lit in literals if gone.isdisjoint(terms(lit)))

        references = []
        for other, restriction in self.references:
            if other != variable and (kept(restriction) or not restriction):
                references.append(Reference(other, kept(restriction)))
            else:
                gone.add(other)
        return Antecedent(self.args, tuple(references), kept(self.context))

    def generalisations(self) -> list["Antecedent"]:
        """The rule without each of its references in turn, and then without each literal."""
        shorter = [self.without_reference(variable) for variable, _ in self.references]
        return shorter + [self.replace(place, literal) for place, literal in self.places()]


def named_in(tree: object) -> list[str]:
    """The constants and symbols in formulas."""
    return [term for term in dict.fromkeys(walk(tree)) if isinstance(term, str)]


def unconditional(arity: int) -> Antecedent:
    """The antecedent that covers every use of an action."""
    return Antecedent(tuple(map(Variable, range(arity))))


class Outcome(NamedTuple):
    probability: float
    effects: Literals


@displayed
@dataclass(frozen=True)
class Rule:
    """A rule, or with no conditions and no effects, an action's default rule.

    `examples` is how many training examples it covered. Outcomes that overlap are harder to tell
    apart; then `effective` has, for each, the number of clear examples that would say as much.
    The rules of each `group` act independently of the others; the paper has only group 0.

    A rule for ANY_ACTION is independent of all others, and its one argument stands for the action.
    `chance` is a formula for the probability of the first outcome, and the second then has what
    is left. The numbers of those two are their means.
    """

    action: str
    antecedent: Antecedent
    outcomes: tuple[Outcome, ...]
    noise: float = 0.0
    examples: int | None = None
    effective: tuple[float, ...] = ()
    group: int = 0
    chance: Quantity | None = None

    @property
    def penalty(self) -> int:
        """PEN of Equation 5: the literals of the restrictions, the context and the outcomes."""
        return size(self.tests + self.effects)

    @property
    def signature(self) -> tuple[str, int]:
        """The name and arity of the action."""
        return self.action, len(self.antecedent.args)

    @property
    def tests(self) -> Literals:
        """All that it reads before it draws an outcome. A formula counts as one comparison."""
        formula = () if self.chance is None else (Compare(">", self.chance, 0),)
        return self.antecedent.literals + formula

    @property
    def effects(self) -> Literals:
        return tuple(effect for outcome in self.outcomes for effect in outcome.effects)

    @property
    def variables(self) -> list[Variable]:
        """Those of the action and the references, and then those of quantifiers."""
        found = self.antecedent.variables
        for node in walk(self.tests + self.effects):
            if isinstance(node, Quantified | HowMany):
                found += node.variables if isinstance(node, HowMany) else [node.variable]
        return list(dict.fromkeys(found))

    @property
    def constants(self) -> list[str]:
        return named_in((self.antecedent, self.effects, self.chance))

    @property
    def names(self) -> frozenset[str]:
        """The predicates and functions that it tests or changes."""
        return frozenset(mentioned(*self.tests, *self.effects))

    @property
    def changed(self) -> frozenset[str]:
        """The predicates and functions that it may change."""
        return frozenset(mentioned(effect)[0] for effect in simple_effects(self.effects))

    @property
    def is_wider(self) -> bool:
        """Whether it says anything that the paper's language cannot."""
        literals = map(affirmed, self.antecedent.literals + self.effects)
        plain = self.chance is None and all(map(_is_of_the_paper, literals))
        return self.is_independent or not plain

    @property
    def is_independent(self) -> bool:
        """Whether it may draw an outcome beside another rule, or beside itself."""
        return bool(self.group or self.antecedent.subjects) or self.action == ANY_ACTION

    def __setstate__(self, fields: dict[str, Any]) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, rewrite(value, _migrated))


def _is_of_the_paper(literal: Formula) -> bool:
    match literal:
        case Atom() | Compare("=" | "=<" | ">=", Atom(), Variable() | str() | int()):
            return True
    return False


class Literal(NamedTuple):
    """A literal as the pickles of release c46c8a3 hold it. Nothing else makes one."""

    name: str
    args: tuple[Term, ...]
    positive: bool
    op: str
    value: Value | None


def _migrated(part: object) -> object:
    if not isinstance(part, Literal):
        return part
    atom = Atom(part.name, part.args)
    literal = atom if part.value is None else Compare(part.op, atom, part.value)
    return literal if part.positive else Not(literal)
