"""Names, literals and concepts as Prolog text that reads back the same."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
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
    HowMany,
    IsAction,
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
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Rule

Names = Mapping[Variable, str]

_PLAIN = re.compile(r"[a-z][a-zA-Z0-9_]*")
_LETTERS = "XYZWVUTSRQ"
_RANKS = {"+": 0, "-": 0, "*": 1, "/": 1, "^": 2, "logistic": 3}


def atom(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else quote(name)


def variable_names(variables: Iterable[Variable]) -> dict[Variable, str]:
    """X, Y, Z and so on, in the order given."""
    rounds = (divmod(n, len(_LETTERS)) for n in range(1 << 30))
    names = (f"{_LETTERS[letter]}{lap or ''}" for lap, letter in rounds)
    return dict(zip(dict.fromkeys(variables), names, strict=False))


def rule_names(rule: Rule | RewardRule) -> dict[Variable, str]:
    """In a rule for every action, that action is A."""
    if rule.action != ANY_ACTION:
        return variable_names(rule.variables)
    action, *others = rule.variables
    return {action: "A"} | variable_names(others)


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


def side_text(side: Quantity, names: Names) -> str:
    """A bare name would be read as a constant here, so a function gets its brackets."""

    def leaf(part: Quantity) -> str:
        return formula_text(part, names) + "()" * (isinstance(part, Atom) and not part.args)

    return arithmetic_text(side, leaf)


def arithmetic_text(side: Quantity, leaf: Callable[[Quantity], str]) -> str:
    """A sum needs no brackets around a product, or around the sum that it begins with."""
    if not isinstance(side, Arithmetic):
        return leaf(side)
    texts = [arithmetic_text(part, leaf) for part in side.operands]
    if side.op == "logistic":
        return f"logistic({texts[0]})"
    for at, part in enumerate(side.operands):
        if isinstance(part, Arithmetic) and _RANKS[part.op] < _RANKS[side.op] + (
            at or side.op == "^"
        ):
            texts[at] = f"({texts[at]})"
    return f" {side.op} ".join(texts)


def formula_text(formula: Formula | Quantity, names: Names) -> str:
    match formula:
        case Atom(name, args):
            return term_text(name, args, names)
        case Compare(op, left, right):
            spelled = side_text if op == "=" else formula_text
            return f"{formula_text(left, names)} {op} {spelled(right, names)}"
        case Arithmetic():
            return side_text(formula, names)
        case Some(variable, restriction):
            return f"some({names[variable]}: {list_text(restriction, names)})"
        case HowMany(variables, restriction):
            over = value_text(variables[0], names)
            over = f"[{', '.join(names[x] for x in variables)}]" if variables[1:] else over
            return f"count({over}: {list_text(restriction, names)})"
        case IsAction(action, name, args, ignored) | Not(IsAction(action, name, args, ignored)):
            sign = "\\=" if isinstance(formula, Not) else "="
            tested = term_text(name, args, {**names, **dict.fromkeys(ignored, "_")})
            return f"{names[action]} {sign} {tested}"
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
