"""Noisy deictic rules (section 4)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Variable(NamedTuple):
    number: int


Term = Variable | str
Value = Variable | str | int


class Literal(NamedTuple):
    """`on(X, Y)`, or with an `op` of `=`, `=<` or `>=` and a value, `size(X) >= 2`."""

    name: str
    args: tuple[Term, ...] = ()
    positive: bool = True
    op: str = ""
    value: Value | None = None

    def mentions(self, term: Term) -> bool:
        return term in self.args or term == self.value

    def negated(self) -> "Literal":
        return Literal(self.name, self.args, not self.positive, self.op, self.value)

    def substitute(self, terms: Mapping[Term, Term]) -> "Literal":
        value = self.value
        if isinstance(value, Variable | str):
            value = terms.get(value, value)
        return self._replace(args=tuple(terms.get(arg, arg) for arg in self.args), value=value)


Literals = tuple[Literal, ...]


class Reference(NamedTuple):
    """A deictic reference: `variable` is the one object that satisfies `restriction`."""

    variable: Variable
    restriction: Literals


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
    def constants(self) -> list[str]:
        terms = [term for literal in self.literals for term in (*literal.args, literal.value)]
        return [term for term in dict.fromkeys([*self.args, *terms]) if isinstance(term, str)]

    def new_variable(self) -> Variable:
        """Numbers below the action's arity are kept for its arguments."""
        return Variable(max([len(self.args), *(v.number + 1 for v in self.variables)]))

    def with_context(self, *literals: Literal) -> "Antecedent":
        return Antecedent(self.args, self.references, self.context + literals)

    def with_references(self, *references: Reference) -> "Antecedent":
        return Antecedent(self.args, self.references + references, self.context)

    def with_restriction(self, variable: Variable, restriction: Literals) -> "Antecedent":
        references = (
            Reference(variable, restriction) if reference.variable == variable else reference
            for reference in self.references
        )
        return Antecedent(self.args, tuple(references), self.context)

    def places(self) -> Iterator[tuple[Variable | None, Literal]]:
        """Each literal, with the variable that it restricts, or None if it is in the context."""
        for variable, restriction in self.references:
            yield from ((variable, literal) for literal in restriction)
        yield from ((None, literal) for literal in self.context)

    def replace(self, place: Variable | None, old: Literal, *new: Literal) -> "Antecedent":
        """Puts `new`, which may be nothing, for the literal `old` at one of the `places`."""

        def swap(literals: Literals) -> Literals:
            at = literals.index(old)
            return literals[:at] + new + literals[at + 1 :]

        if place is None:
            return Antecedent(self.args, self.references, swap(self.context))
        return self.with_restriction(place, swap(dict(self.references)[place]))

    def without_reference(self, variable: Variable) -> "Antecedent":
        """Also drops the literals that mention `variable`, and references left with none."""
        gone = [variable]

        def kept(literals: Literals) -> Literals:
            return tuple(lit for lit in literals if not any(map(lit.mentions, gone)))

        references = []
        for other, restriction in self.references:
            if other != variable and (kept(restriction) or not restriction):
                references.append(Reference(other, kept(restriction)))
            else:
                gone.append(other)
        return Antecedent(self.args, tuple(references), kept(self.context))

    def generalisations(self) -> list["Antecedent"]:
        """The rule without each of its references in turn, and then without each literal."""
        shorter = [self.without_reference(variable) for variable, _ in self.references]
        return shorter + [self.replace(place, literal) for place, literal in self.places()]

    def substitute(self, terms: Mapping[Term, Term]) -> "Antecedent":
        references = []
        for variable, restriction in self.references:
            renamed = terms.get(variable, variable)
            assert isinstance(renamed, Variable)
            references.append(Reference(renamed, substitute(restriction, terms)))
        args = tuple(terms.get(arg, arg) for arg in self.args)
        return Antecedent(args, tuple(references), substitute(self.context, terms))


def substitute(literals: Iterable[Literal], terms: Mapping[Term, Term]) -> Literals:
    return tuple(literal.substitute(terms) for literal in literals)


class Outcome(NamedTuple):
    probability: float
    effects: Literals


@dataclass(frozen=True)
class Rule:
    """A rule, or with no conditions and no effects, an action's default rule.

    `examples` is how many training examples it covered. Outcomes that overlap are harder to tell
    apart; then `effective` has, for each, the number of clear examples that would say as much.
    """

    action: str
    antecedent: Antecedent
    outcomes: tuple[Outcome, ...]
    noise: float = 0.0
    examples: int | None = None
    effective: tuple[float, ...] = ()

    @property
    def penalty(self) -> int:
        """PEN of Equation 5: the literals of the restrictions, the context and the outcomes."""
        return len(self.antecedent.literals) + sum(len(o.effects) for o in self.outcomes)
