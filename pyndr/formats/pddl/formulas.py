"""Reading conditions and effects, with every name checked against the declarations."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count

from pyndr.formats.pddl import syntax as s
from pyndr.formats.pddl.domain import parameters
from pyndr.formats.pddl.expressions import Expression, Spellings, shown
from pyndr.formats.pddl.names import unescape
from pyndr.logic.domain import OBJECT, Domain, Typed

Part = Expression | str
Scope = Mapping[str, int]

_NUMBER = re.compile(
    r"[-+]?(\d{1,30}/0*[1-9]\d{0,30}|(\d{1,30}\.?|\d{0,30}\.\d{1,400})(e-?\d\d?)?)"
)
_TOTALS = {"reward": 1.0, "total-cost": -1.0}
_UNSUPPORTED = ("oneof", "unknown", "preference", "always", "sometime", "at", "over", "scale-down")
_PARTS = {"not": 1, "imply": 2, "exists": 2, "forall": 2, "when": 2} | dict.fromkeys(
    ["=", "<", "<=", ">", ">=", "assign", "increase", "decrease", "scale-up"], 2
)
# Files give thirds as 0.333334.
_SLACK = Fraction(1, 10**5)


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
    ) -> tuple[Scope, tuple[int, ...], tuple[s.Atom, ...]]:
        """The wider scope, the new variables, and the atoms that give their types."""
        new = {name.lower(): next(self._numbers) for name, _ in typed}
        if len(new) < len(typed):
            raise place.error(f"a variable is listed twice in {' '.join(n for n, _ in typed)}")
        typing = (s.Atom(s.type_relation(types), (new[name.lower()],)) for name, types in typed)
        return {**scope, **new}, tuple(new.values()), tuple(typing)

    def condition(self, part: Part, place: Expression, scope: Scope) -> s.Condition:
        if isinstance(part, str):
            return self.atom(part, place, scope)
        head, rest = _split(part)
        if not part or head in ("and", "or", "not", "imply"):
            inner = tuple(self.condition(each, part, scope) for each in rest)
            if head == "not":
                return s.negation(inner[0])
            if head == "imply":
                return s.Or((s.negation(inner[0]), inner[1]))
            return s.Or(inner) if head == "or" else s.And(inner)
        if head in ("exists", "forall"):
            scope, variables, typing = self._quantified(part, scope)
            body = self.condition(rest[1], part, scope)
            if head == "exists":
                return s.Exists(variables, typing + s.conjuncts(body))
            return s.Not(s.Exists(variables, typing + s.conjuncts(s.negation(body))))
        if head == "=" and all(
            isinstance(x, str) and x.lower() not in self._functions for x in rest
        ):
            return s.Equal((self._term(rest[0], part, scope), self._term(rest[1], part, scope)))
        if head in ("=", "<", "<=", ">", ">="):
            return s.Comparison(head, *(self._quantity(side, part, scope) for side in rest))
        return self.atom(part, place, scope)

    def effects(self, part: Part, place: Expression, scope: Scope) -> s.Effects:
        if isinstance(part, str):
            return (s.Set(self.atom(part, place, scope), True),)
        head, rest = _split(part)
        if not part or head == "and":
            return tuple(effect for each in rest for effect in self.effects(each, part, scope))
        if head == "not":
            return (s.Set(self.atom(rest[0], part, scope), False),)
        if head == "when":
            conditions = s.conjuncts(self.condition(rest[0], part, scope))
            return (s.When(conditions, self.effects(rest[1], part, scope)),)
        if head == "forall":
            scope, _, typing = self._quantified(part, scope)
            inner = self.effects(rest[1], part, scope)
            if len(inner) == 1 and isinstance(inner[0], s.When):
                return (s.When(typing + inner[0].conditions, inner[0].effects),)
            return (s.When(typing, inner),)
        if head == "probabilistic":
            return (self._chance(part, scope),)
        if head in ("assign", "increase", "decrease", "scale-up", "="):
            return self._update(part, scope)
        return (s.Set(self.atom(part, place, scope), True),)

    def atom(self, part: Part, place: Expression, scope: Scope) -> s.Atom:
        return s.Atom(*self._application(part, place, scope, "predicate"))

    def _application(
        self, part: Part, place: Expression, scope: Scope, kind: str
    ) -> tuple[str, tuple[s.Term, ...]]:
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
        return unescape(name), tuple(self._term(arg, place, scope) for arg in args)

    def _term(self, part: Part, place: Expression, scope: Scope) -> s.Term:
        if not isinstance(part, str):
            raise part.error(f"a function as an argument is not supported, as in {shown(place)}")
        if part.lower() in scope:
            return scope[part.lower()]
        if name := self._objects.get(part):
            return unescape(name)
        raise place.error(
            f"the {'variable' if part[0] == '?' else 'object'} {part} is not declared"
        )

    def _quantified(
        self, part: Expression, scope: Scope
    ) -> tuple[Scope, tuple[int, ...], tuple[s.Atom, ...]]:
        if isinstance(part[1], str):
            raise part.error(f"expected variables in brackets after {part.head}")
        return self.bind(parameters(part[1], part, self.kinds), part, scope)

    def _chance(self, part: Expression, scope: Scope) -> s.Chance:
        if len(part) % 2 == 0:
            raise part.error("probabilistic takes pairs of a probability and an effect")
        weights = [number(each, part) for each in part[1::2]]
        outcomes = [self.effects(each, part, scope) for each in part[2::2]]
        total = sum(weights, Fraction())
        if any(weight < 0 for weight in weights):
            raise part.error("a probability is negative")
        if total > 1 + _SLACK:
            raise part.error(f"the probabilities sum to {float(total):g}, which is over one")
        if 1 - total > 1e-12:
            weights, outcomes, total = [*weights, 1 - total], [*outcomes, ()], Fraction(1)
        kept = [at for at, weight in enumerate(weights) if weight]
        return s.Chance(
            tuple(float(weights[at] / total) for at in kept), tuple(outcomes[at] for at in kept)
        )

    def _update(self, part: Expression, scope: Scope) -> s.Effects:
        head, target = part.head, part[1].lower() if isinstance(part[1], str) else part[1].head
        if target in _TOTALS:
            amount = self._quantity(part[2], part, scope, real=True)
            if head == "=":
                return ()
            if head not in ("increase", "decrease"):
                raise part.error(f"{head} of {target} is not supported")
            sign = _TOTALS[target] if head == "increase" else -_TOTALS[target]
            return (s.Reward(s.Arithmetic("*", (sign, amount))),)
        fluent = s.Fluent(*self._application(part[1], part, scope, "function"))
        amount = self._quantity(part[2], part, scope)
        if head == "scale-up":
            amount = s.Arithmetic("*", (fluent, amount))
        elif head == "decrease":
            amount = s.Arithmetic("-", (amount,))
        return (s.Update(fluent, amount, head in ("increase", "decrease")),)

    def _quantity(
        self, part: Part, place: Expression, scope: Scope, real: bool = False
    ) -> s.Quantity:
        if isinstance(part, str) and _NUMBER.fullmatch(part.lower()):
            value = number(part, place)
            if value.denominator > 1 and not real:
                raise place.error(f"real values such as {part} are not supported; use integers")
            return float(value) if real else int(value)
        if isinstance(part, Expression) and part.head in ("+", "-", "*", "/") and len(part) > 1:
            if part.head == "/":
                raise part.error(f"division is not supported, as in {shown(part)}")
            operands = (self._quantity(each, part, scope, real) for each in part[1:])
            return s.Arithmetic(part.head, tuple(operands))
        return s.Fluent(*self._application(part, place, scope, "function"))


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
