"""The names of an exported domain, and the declarations that using them calls for."""

from collections.abc import Iterable, Sequence
from itertools import count

from pyndr.exporting.any_action import signatures
from pyndr.exporting.forms import (
    LOCAL,
    TRUE,
    Form,
    all_of,
    conjuncts,
    decimal,
    equal,
    exists,
    negated,
)
from pyndr.exporting.functions import numeric_functions
from pyndr.formats.pddl.names import escape, is_legal
from pyndr.logic.concept import with_dependencies
from pyndr.logic.domain import OBJECT, Domain, Typed, is_cost_number
from pyndr.logic.formula import Atom, Compare, Formula, Literals, Variable, mentioned
from pyndr.logic.model import ActionModel

COST = "total-cost"


class Namespace:
    """Names that have to differ by more than case. Those of a PDDL domain stay as they are."""

    def __init__(self, declared: Iterable[str], others: Iterable[str]) -> None:
        self.spelled = {name: name for name in declared}
        self._taken = {name.lower() for name in self.spelled}
        for name in others:
            self.spell(name)

    def spell(self, name: str) -> str:
        if name not in self.spelled:
            keep = is_legal(name) and name.lower() not in self._taken
            self.spelled[name] = self.invent(name if keep else escape(name))
        return self.spelled[name]

    def invent(self, wanted: str) -> str:
        while wanted.lower() in self._taken:
            wanted += "-x"
        self._taken.add(wanted.lower())
        return wanted


class Lexicon:
    def __init__(self, model: ActionModel, conditions: Literals = ()) -> None:
        """`conditions` are what will be translated besides the rules, such as a goal."""
        self.domain = domain = model.domain or Domain("learned", {}, {}, {}, {})
        used = mentioned(*(x for r in model.rules for x in r.tests + r.effects))
        needed = with_dependencies(
            used + mentioned(*conditions), {c.name: c for c in model.concepts}
        )
        self.concepts = {concept.name: concept for concept in needed}
        self.numeric = numeric_functions(model.rules, self.concepts, conditions)
        self.conditions = conditions
        self.kinds = {domain.type_predicate(kind): kind for kind in domain.types}
        observed = [symbol for symbol in model.vocabulary if symbol.name not in self.kinds]
        self.symbols = Namespace(
            [*domain.predicates, *domain.types], [*(s.name for s in observed), *self.concepts]
        )
        self.objects = Namespace(domain.constants, ())
        self.actions = Namespace(domain.actions, (name for name, _ in signatures(model)))
        self.constants = dict(domain.constants)
        self.predicates = dict(domain.predicates)
        self.functions: dict[str, tuple[Typed, ...]] = {}
        for name, arity, kind in observed:
            if kind == "predicate":
                self.predicates.setdefault(self.symbols.spell(name), untyped(arity))
        self.named_numbers: dict[float, str] = {}
        self._types: dict[str, tuple[str, ...]] = {}
        self._numbers = count(1)
        self._primitive = {self.symbols.spell(name) for name, _, k in observed if k == "predicate"}
        # To PDDL a function's value is an object like any other, but not to a rule.
        self.mere_value = None if all(self.numeric.values()) else self.flag("mere-value", 1)

    def flag(self, wanted: str, arity: int) -> str:
        """Declares a predicate that the model does not have."""
        name = self.symbols.invent(wanted)
        self.predicates[name] = untyped(arity)
        return name

    def constant(self, value: str | float) -> str:
        if not isinstance(value, str):
            if value not in self.named_numbers:
                wanted = f"n{decimal(value)}".replace(".", "_")
                self.named_numbers[value] = self.objects.invent(wanted)
            name = self.named_numbers[value]
        else:
            name = self.objects.spell(value)
        self._types[name] = self.constants.setdefault(name, (OBJECT,))
        return name

    def variable(self, name: str | None = None, types: tuple[str, ...] = (OBJECT,)) -> Typed:
        name = name or f"{LOCAL}{next(self._numbers)}"
        self._types[name] = types
        return Typed(name, types)

    def atom(self, name: str, args: Sequence[str]) -> Form:
        """A primitive predicate, a function with its value as the last argument, or a type."""
        if name in self.kinds and len(args) == 1:
            if all(self.is_below((kind,), self.kinds[name]) for kind in self._types[args[0]]):
                return TRUE
            other = self.variable(types=(self.kinds[name],))
            return exists([other], equal(other.name, args[0]))
        self.predicates.setdefault(self.symbols.spell(name), untyped(len(args)))
        if name not in self.numeric:
            self._primitive.add(self.symbols.spell(name))
        return (self.symbols.spell(name), *args)

    def fluent(self, name: str, args: Sequence[str]) -> Form:
        self.functions.setdefault(self.symbols.spell(name), untyped(len(args)))
        return (self.symbols.spell(name), *args)

    def charge(self, action: str, args: Sequence[str]) -> Form:
        """The effect that adds the action's cost, as the model's domain gives it, to the total."""
        amount, *terms = dict(self.domain.costs).get(action, ("",))
        if not amount:
            return TRUE
        self.functions[COST] = ()
        if is_cost_number(amount):
            return ("increase", (COST,), amount)
        own = dict(zip((name for name, _ in self.domain.actions[action]), args, strict=True))
        return (
            "increase",
            (COST,),
            self.fluent(amount, [own.get(x) or self.constant(x) for x in terms]),
        )

    def is_below(self, types: tuple[str, ...], kind: str) -> bool:
        return kind in self.domain.supertypes(types)

    def place_types(self, name: str, at: int) -> tuple[str, ...]:
        """The types of what can be that argument of that predicate."""
        if name in self.kinds:
            return (self.kinds[name],)
        declared = self.domain.predicates.get(name, ())
        return declared[at].types if at < len(declared) else (OBJECT,)

    def narrowest(
        self, variable: Variable, literals: Iterable[Formula], types: tuple[str, ...] = (OBJECT,)
    ) -> tuple[str, ...]:
        """`types`, or one below them that the positive literals show the variable to have."""
        for literal in literals:
            if isinstance(atom := literal.left if isinstance(literal, Compare) else literal, Atom):
                for at, arg in enumerate(atom.args):
                    shown = self.place_types(atom.name, at)
                    if arg == variable and len(shown) == 1:
                        types = shown if any(self.is_below(shown, t) for t in types) else types
        return types

    def among_objects(self, terms: Iterable[str], condition: Form) -> Form:
        """The condition, and that each term is an object unless the condition implies it."""
        if self.mere_value is None:
            return condition
        known = {t for atom in conjuncts(condition) if atom[0] in self._primitive for t in atom[1:]}
        return all_of(condition, *(negated((self.mere_value, t)) for t in terms if t not in known))


def untyped(arity: int) -> tuple[Typed, ...]:
    return tuple(Typed(f"?x{at + 1}") for at in range(arity))
