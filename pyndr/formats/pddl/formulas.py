"""Reading conditions and effects, with every name checked against the declarations."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from pyndr.formats.pddl.domain import parameters
from pyndr.formats.pddl.expressions import Expression, Spellings, shown
from pyndr.formats.pddl.names import unescape
from pyndr.logic import ppddl
from pyndr.logic.domain import OBJECT, Domain, Typed
from pyndr.logic.facts import exact_number, looks_like_number
from pyndr.logic.formula import (
    And,
    Arithmetic,
    Atom,
    Compare,
    ForAll,
    Formula,
    Not,
    Or,
    Quantity,
    Term,
    Variable,
    negate,
)

Part = Expression | str
Scope = Mapping[str, Variable]

_NUMBER = re.compile(
    r"[-+]?(\d{1,30}/0*[1-9]\d{0,30}|(\d{1,30}\.?|\d{0,30}\.\d{1,400})(e[-+]?\d\d?)?)"
)
_TOTALS = {"reward": 1.0, "total-cost": -1.0}
_UNSUPPORTED = ("oneof", "unknown", "preference", "always", "sometime", "at", "over")
_PARTS = {"not": 1, "imply": 2, "exists": 2, "forall": 2, "when": 2} | dict.fromkeys(
    ["=", "<", "<=", ">", ">=", "assign", "increase", "decrease", "scale-up", "scale-down"], 2
)
# Files give thirds as 0.333334.
_SLACK = Fraction(1, 10**5)
# A remainder this small is rounding in the file, and not an outcome that changes nothing.
_NEGLIGIBLE = 1e-12


class FormulaReader:
    """Each method takes a part of a file, the expression that it stands in, and the variables."""

    def __init__(self, domain: Domain, functions: dict[str, int], objects: Sequence[str]) -> None:
        self.kinds = Spellings([OBJECT, *domain.types])
        self._objects = Spellings(objects)
        self._predicates = {n.lower(): (n, len(p)) for n, p in domain.predicates.items()}
        self._functions = {name.lower(): (name, arity) for name, arity in functions.items()}
        self._numbers = count()

    def bind(
        self, typed: Sequence[Typed], place: Expression, scope: Scope
    ) -> tuple[Scope, tuple[Variable, ...], tuple[Atom, ...]]:
        """The wider scope, the new variables, and the atoms that give their types."""
        new = {name.lower(): Variable(next(self._numbers)) for name, _ in typed}
        if len(new) < len(typed):
            raise place.error(f"a variable is listed twice in {' '.join(n for n, _ in typed)}")
        typing = (Atom(ppddl.type_relation(types), (new[name.lower()],)) for name, types in typed)
        return {**scope, **new}, tuple(new.values()), tuple(typing)

    def condition(self, part: Part, place: Expression, scope: Scope) -> Formula:
        if isinstance(part, str):
            return self.atom(part, place, scope)
        head, rest = _split(part)
        if not part or head in ("and", "or", "not", "imply"):
            inner = tuple(self.condition(each, part, scope) for each in rest)
            if head == "not":
                return negate(inner[0])
            if head == "imply":
                return Or((negate(inner[0]), inner[1]))
            return Or(inner) if head == "or" else And(inner)
        if head in ("exists", "forall"):
            scope, typing = self._quantified(part, scope)
            body = self.condition(rest[1], part, scope)
            witness = And(ppddl.flattened(body if head == "exists" else negate(body)))
            none = ForAll(And(typing), Not(witness))
            return Not(none) if head == "exists" else none
        if head == "=" and all(
            isinstance(x, str) and x.lower() not in self._functions for x in rest
        ):
            return Compare("=", *(self._term(side, part, scope) for side in rest))
        if head in ("=", "<", "<=", ">", ">="):
            sides: list[Any] = [self._quantity(side, part, scope) for side in rest]
            return Compare("=<" if head == "<=" else head, *sides)
        return self.atom(part, place, scope)

    def effects(self, part: Part, place: Expression, scope: Scope) -> ppddl.Effects:
        if isinstance(part, str):
            return (self.atom(part, place, scope),)
        head, rest = _split(part)
        if not part or head == "and":
            return tuple(effect for each in rest for effect in self.effects(each, part, scope))
        if head == "not":
            return (Not(self.atom(rest[0], part, scope)),)
        if head == "when":
            conditions = ppddl.flattened(self.condition(rest[0], part, scope))
            return (ppddl.ConditionalEffect(conditions, self.effects(rest[1], part, scope)),)
        if head == "forall":
            scope, typing = self._quantified(part, scope)
            inner = self.effects(rest[1], part, scope)
            if len(inner) == 1 and isinstance(inner[0], ppddl.ConditionalEffect):
                return (ppddl.ConditionalEffect(typing + inner[0].conditions, inner[0].effects),)
            return (ppddl.ConditionalEffect(typing, inner),)
        if head == "probabilistic":
            return (self._probabilistic(part, scope),)
        if head == "oneof":
            if not rest:
                raise part.error("oneof needs an effect to choose")
            outcomes = tuple(self.effects(each, part, scope) for each in rest)
            return (ppddl.ProbabilisticEffect((1 / len(rest),) * len(rest), outcomes),)
        if head in ("assign", "increase", "decrease", "scale-up", "scale-down", "="):
            return self._update(part, scope)
        return (self.atom(part, place, scope),)

    def atom(self, part: Part, place: Expression, scope: Scope, kind: str = "predicate") -> Atom:
        written, *args = [part] if isinstance(part, str) else part or [""]
        place = place if isinstance(part, str) else part
        known = self._predicates if kind == "predicate" else self._functions
        key, nested = str(written).lower(), any(isinstance(arg, Expression) for arg in args)
        if key in _UNSUPPORTED and (nested or (key not in known and key not in ("at", "over"))):
            raise place.error(f"{key} is not supported, as in {shown(part)}")
        if key in _TOTALS and key not in known:
            raise place.error(f"reading the value of {key} is not supported")
        if not isinstance(written, str) or not key or (nested and key not in known):
            raise place.error(f"expected a {kind} and its arguments, not {shown(part)}")
        if key not in known:
            raise place.error(f"the {kind} {written} is not declared")
        name, arity = known[key]
        if len(args) != arity:
            raise place.error(f"{name} is declared with arity {arity}, but here is {shown(part)}")
        return Atom(unescape(name), tuple(self._term(arg, place, scope) for arg in args))

    def _term(self, part: Part, place: Expression, scope: Scope) -> Term:
        if not isinstance(part, str):
            raise part.error(f"a function as an argument is not supported, as in {shown(place)}")
        if part.lower() in scope:
            return scope[part.lower()]
        if name := self._objects.get(part):
            return unescape(name)
        raise place.error(
            f"the {'variable' if part[0] == '?' else 'object'} {part} is not declared"
        )

    def _quantified(self, part: Expression, scope: Scope) -> tuple[Scope, tuple[Atom, ...]]:
        if isinstance(part[1], str):
            raise part.error(f"expected variables in brackets after {part.head}")
        scope, _, typing = self.bind(parameters(part[1], part, self.kinds), part, scope)
        return scope, typing

    def _probabilistic(self, part: Expression, scope: Scope) -> ppddl.ProbabilisticEffect:
        if len(part) % 2 == 0:
            raise part.error("probabilistic takes pairs of a probability and an effect")
        weights = [number(each, part) for each in part[1::2]]
        outcomes = [self.effects(each, part, scope) for each in part[2::2]]
        total = sum(weights, Fraction())
        if any(weight < 0 for weight in weights):
            raise part.error("a probability is negative")
        if total > 1 + _SLACK:
            raise part.error(f"the probabilities sum to {float(total):g}, which is over one")
        if 1 - total > _NEGLIGIBLE:
            weights, outcomes, total = [*weights, 1 - total], [*outcomes, ()], Fraction(1)
        kept = [at for at, weight in enumerate(weights) if weight]
        return ppddl.ProbabilisticEffect(
            tuple(float(weights[at] / total) for at in kept), tuple(outcomes[at] for at in kept)
        )

    def _update(self, part: Expression, scope: Scope) -> ppddl.Effects:
        head, target = part.head, part[1].lower() if isinstance(part[1], str) else part[1].head
        if target in _TOTALS:
            amount = self._quantity(part[2], part, scope)
            if head == "=":
                return ()
            if head not in ("increase", "decrease"):
                raise part.error(f"{head} of {target} is not supported")
            sign = _TOTALS[target] if head == "increase" else -_TOTALS[target]
            return (ppddl.RewardEffect(Arithmetic("*", (sign, amount))),)
        fluent = self.atom(part[1], part, scope, "function")
        amount = self._quantity(part[2], part, scope)
        if head in ("scale-up", "scale-down"):
            amount = Arithmetic("*" if head == "scale-up" else "/", (fluent, amount))
        elif head == "decrease":
            amount = Arithmetic("-", (amount,))
        op = "increase" if head in ("increase", "decrease") else "assign"
        return (ppddl.NumericEffect(op, fluent, amount),)

    def _quantity(self, part: Part, place: Expression, scope: Scope) -> Quantity:
        if isinstance(part, str) and _NUMBER.fullmatch(part.lower()):
            return exact_number(number(part, place))
        if (
            isinstance(part, str)
            and looks_like_number(part)
            and part.lower() not in self._functions
        ):
            raise place.error(f"{shown(part)} is not a finite number, or is too large or too small")
        if isinstance(part, Expression) and part.head in ("+", "-", "*", "/") and len(part) > 1:
            if part.head == "/" and len(part) != 3:
                raise part.error(f"/ takes two parts, but has {len(part) - 1} in {shown(part)}")
            operands = (self._quantity(each, part, scope) for each in part[1:])
            return Arithmetic(part.head, tuple(operands))
        return self.atom(part, place, scope, "function")


def number(part: Part, place: Expression) -> Fraction:
    if not isinstance(part, str) or not _NUMBER.fullmatch(part.lower()):
        raise place.error(f"expected a number such as 0.25 or 1/4, not {shown(part)}")
    return Fraction(part)


def _split(part: Expression) -> tuple[str, list[Part]]:
    head, rest = part.head, part[1:]
    if len(rest) != _PARTS.get(head, len(rest)):
        wanted = "one part" if _PARTS[head] == 1 else "two parts"
        raise part.error(f"{head} takes {wanted}, but has {len(rest)} in {shown(part)}")
    return head, rest
