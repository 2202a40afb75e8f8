"""A concept's definition in plain English."""

from collections.abc import Iterable

from pyndr.formats.prolog_text import Names, concept_names, formula_text, variable_names
from pyndr.logic.concept import Concept
from pyndr.logic.facts import spell
from pyndr.logic.formula import (
    And,
    Arithmetic,
    Atom,
    Closure,
    Compare,
    Count,
    ForAll,
    Formula,
    Not,
    Or,
    Quantity,
    Some,
    Variable,
    terms,
)

_OPS = {"=": "is", "<": "is below", "=<": "is at most", ">": "is above", ">=": "is at least"}


def gloss(concept: Concept) -> str:
    """One line, with the variables that the clause is printed with."""
    written = concept_names(concept)
    # English has no anonymous variable, so those get the next letters.
    named = [variable for variable, name in written.items() if name not in ("_", "N")]
    anonymous = [variable for variable, name in written.items() if name == "_"]
    names = variable_names([*named, *anonymous]) | {v: n for v, n in written.items() if n != "_"}
    speaker = _Speaker(names)
    bound = set(concept.parameters)
    head = speaker.term(Atom(concept.name, concept.parameters))
    if isinstance(concept.body, Count) and concept.body.result == concept.value:
        return f"{head} is {speaker.number_of(concept.body.formula, bound)}"
    if concept.value is not None:
        return f"{head} is N, where {speaker.claim(concept.body, bound | {concept.value})}"
    if isinstance(concept.body, Compare) and concept.body.left == concept.body.right:
        return f"{head} holds for every object"
    return f"{head} holds when {speaker.claim(concept.body, bound)}"


class _Speaker:
    def __init__(self, names: Names) -> None:
        self._names = names

    def claim(self, formula: Formula, bound: set[Variable], quantity: str = "some") -> str:
        """The formula, with its own variables introduced."""
        own = _binds(formula, bound)
        said = self._say(formula, bound | set(own))
        return f"there is {quantity} {self._listed(own)} for which {said}" if own else said

    def number_of(self, formula: Formula, bound: set[Variable]) -> str:
        own = _binds(formula, bound)
        counted = f"objects {self._listed(own)}" if len(own) == 1 else "ways"
        return f"the number of {counted} for which {self._say(formula, bound | set(own))}"

    def term(self, part: Quantity) -> str:
        if isinstance(part, Arithmetic):
            return formula_text(part, self._names)
        if isinstance(part, Atom):
            args = ", ".join(map(self.term, part.args))
            return f"{spell(part.name)}({args})" if args else spell(part.name)
        return self._names[part] if isinstance(part, Variable) else spell(str(part))

    def _listed(self, variables: Iterable[Variable]) -> str:
        return " and ".join(self._names[variable] for variable in variables)

    def _say(self, formula: Formula, bound: set[Variable]) -> str:
        match formula:
            case Atom():
                return self.term(formula)
            case Compare(op, left, right):
                return f"{self.term(left)} {_OPS[op]} {self.term(right)}"
            case Closure(name, start, end, reflexive):
                steps = f"{'zero' if reflexive else 'one'} or more steps of {spell(name)}"
                return f"{steps} lead from {self.term(start)} to {self.term(end)}"
            case Some(variable, restriction) | Not(Some(variable, restriction)):
                quantity = "no" if isinstance(formula, Not) else "some"
                return self.claim(And(restriction), bound - {variable}, quantity)
            case Not(Compare("=", left, right)) if not _binds(formula.formula, bound):
                return f"{self.term(left)} is not {self.term(right)}"
            case Not(inner) if _binds(inner, bound):
                return self.claim(inner, bound, "no")
            case Not(inner):
                return f"not {self._part(inner, bound)}"
            case And(formulas) | Or(formulas):
                joint = " and " if isinstance(formula, And) else " or "
                return joint.join(self._part(part, bound) for part in formulas)
            case ForAll(condition, consequence):
                own = _binds(condition, bound)
                inside = bound | set(own)
                start = f"for every {self._listed(own)} with" if own else "if"
                return f"{start} {self._part(condition, inside)}, {self.claim(consequence, inside)}"
            case Count(inner, result):
                return f"{self.number_of(inner, bound)} is {self.term(result)}"
        # A kind that has no words here is given as the clause has it.
        return formula_text(formula, self._names)

    def _part(self, formula: Formula, bound: set[Variable]) -> str:
        said = self._say(formula, bound)
        return f"({said})" if isinstance(formula, And | Or | ForAll) else said


def _binds(formula: Formula, bound: set[Variable]) -> list[Variable]:
    """The variables that get their values in this formula, and not inside a quantifier of it."""
    match formula:
        case And(formulas) | Or(formulas):
            found = [variable for part in formulas for variable in _binds(part, bound)]
        case Not() | ForAll() | Some():
            found = []
        case Count(_, result):
            found = [result] if isinstance(result, Variable) else []
        case _:
            found = [term for term in terms(formula) if isinstance(term, Variable)]
    return [variable for variable in dict.fromkeys(found) if variable not in bound]
