"""Names, literals and concepts as Prolog text that reads back the same."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pyndr.logic.concept import Concept
from pyndr.logic.facts import Fact, looks_like_number, quote
from pyndr.logic.formula import (
    And,
    Arithmetic,
    Atom,
    Closure,
    Compare,
    Count,
    Every,
    ForAll,
    Formula,
    Not,
    OneOf,
    Or,
    Quantity,
    Some,
    Value,
    Variable,
    conjuncts,
    terms,
)

Names = Mapping[Variable, str]

_PLAIN = re.compile(r"[a-z][a-zA-Z0-9_]*")
_LETTERS = "XYZWVUTSRQ"


def atom(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else quote(name)


def variable_names(variables: Iterable[Variable]) -> dict[Variable, str]:
    """X, Y, Z and so on, in the order given."""
    rounds = (divmod(n, len(_LETTERS)) for n in range(1 << 30))
    names = (f"{_LETTERS[letter]}{lap or ''}" for lap, letter in rounds)
    return dict(zip(dict.fromkeys(variables), names, strict=False))


def value_text(value: Value, names: Names) -> str:
    if isinstance(value, Variable):
        return names[value]
    return atom(value) if isinstance(value, str) else number_text(value)


def number_text(number: float) -> str:
    """Standard Prolog wants a fraction before an exponent."""
    text = repr(float(number)) if isinstance(number, float) else str(number)
    return text.replace("e", ".0e") if "." not in text else text


def term_text(name: str, args: Iterable[Value], names: Names) -> str:
    listed = ", ".join(value_text(arg, names) for arg in args)
    return f"{atom(name)}({listed})" if listed else atom(name)


def fact_text(fact: Fact) -> str:
    term = term_text(fact.name, fact.args, {})
    if isinstance(fact.value, str) and looks_like_number(fact.value):
        return f"{term} = {quote(fact.value)}"
    return term if fact.value is None else f"{term} = {value_text(fact.value, {})}"


def concept_names(concept: Concept) -> dict[Variable, str]:
    """The value of a function is N, and a variable that occurs once is `_`."""
    occurrences = [*concept.parameters, *terms(concept.body)]
    counts = Counter(term for term in occurrences if isinstance(term, Variable))
    shared = [
        v for v, n in counts.items() if (n > 1 or v in concept.parameters) and v != concept.value
    ]
    names = dict.fromkeys(counts, "_") | variable_names(shared)
    return names if concept.value is None else names | {concept.value: "N"}


def concept_text(concept: Concept) -> str:
    """A plain disjunction is written as a clause for each alternative."""
    body, own = concept.body, set(concept.parameters)
    if isinstance(body, Or) and all(
        isinstance(x, Atom) and {*x.args} == own for x in body.formulas
    ):
        return "\n".join(concept_text(replace(concept, body=part)) for part in body.formulas)
    names = concept_names(concept)
    head = term_text(concept.name, concept.parameters, names)
    value = "" if concept.value is None else " = N"
    return f"{head}{value} :- {_conjunction(concept.body, names)}."


def _conjunction(formula: Formula, names: Names) -> str:
    return ", ".join(formula_text(part, names) for part in conjuncts(formula))


def list_text(formulas: Iterable[Formula], names: Names) -> str:
    return f"[{', '.join(formula_text(formula, names) for formula in formulas)}]"


def _operand(side: Quantity, names: Names, nested: bool = False) -> str:
    """A bare name would be read as a constant here, so a function gets its brackets."""
    if isinstance(side, Arithmetic):
        text = f" {side.op} ".join(_operand(part, names, True) for part in side.operands)
        return f"({text})" if nested else text
    return formula_text(side, names) + "()" * (isinstance(side, Atom) and not side.args)


def formula_text(formula: Formula | Quantity, names: Names) -> str:
    match formula:
        case Atom(name, args):
            return term_text(name, args, names)
        case Compare(op, left, right):
            spelled = _operand if op == "=" else formula_text
            return f"{formula_text(left, names)} {op} {spelled(right, names)}"
        case Arithmetic():
            return _operand(formula, names)
        case Some(variable, restriction):
            return f"some({names[variable]}: {list_text(restriction, names)})"
        case Every(variable, restriction, effects) | OneOf(variable, restriction, effects):
            kind = "every" if isinstance(formula, Every) else "one_of"
            lists = (list_text(part, names) for part in (restriction, effects))
            return f"{kind}({names[variable]}: {', '.join(lists)})"
        case Not(Compare("=", Variable() as left, Variable() as right)):
            return f"{names[left]} \\= {names[right]}"
        case Not(inner):
            return f"\\+ {formula_text(inner, names)}"
        case And():
            return f"({_conjunction(formula, names)})"
        case Or(formulas):
            return f"({' ; '.join(_conjunction(part, names) for part in formulas)})"
        case ForAll(condition, consequence):
            return f"forall({formula_text(condition, names)}, {formula_text(consequence, names)})"
        case Closure(name, start, end, reflexive):
            return term_text("closure0" if reflexive else "closure", (name, start, end), names)
        case Count(inner, result):
            return (
                f"aggregate_all(count, {formula_text(inner, names)}, {value_text(result, names)})"
            )
        case _:
            return value_text(formula, names)
