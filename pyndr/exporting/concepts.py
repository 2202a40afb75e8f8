"""The concept language as PDDL conditions and derived predicates."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import combinations_with_replacement
from math import comb

from pyndr.errors import PyndrError
from pyndr.exporting.disjuncts import Disjunct, Meaning, Scope, Tally, all_distinct, counts
from pyndr.exporting.forms import FALSE, TRUE, Form, all_of, any_of, decimal, equal, exists, negated
from pyndr.exporting.lexicon import Lexicon
from pyndr.logic import formula as c
from pyndr.logic.concept import Concept
from pyndr.logic.domain import Typed
from pyndr.logic.formula import Term, Variable

# "At least n" takes n variables, and a planner grounds them all.
MAX_COUNT = 8
# Disjunctions multiply when they are opened, and beyond this no planner would read the result.
_MAX_DISJUNCTS = 256
_MIRRORED = {"=": "=", "<": ">", "=<": ">=", ">": "<", ">=": "=<"}


class Translator:
    """Concepts are expanded where they are used, since many readers have no derived predicates.

    A closure needs them unless it is cut off after `unroll` steps. Then every concept becomes one,
    and `derived` collects the definitions.
    """

    def __init__(self, lexicon: Lexicon, unroll: int | None) -> None:
        self.lexicon = lexicon
        self._unroll = unroll
        bodies = tuple(concept.body for concept in lexicon.concepts.values())
        self.has_closure = any(
            isinstance(node, c.Closure) for node in c.walk((bodies, lexicon.conditions))
        )
        self.derived: list[tuple[str, list[Typed], Form]] = []
        self._names: dict[tuple[str, str], str] = {}
        self._within: list[str] = []

    def condition(self, formula: c.Formula, scope: Scope) -> Form:
        disjuncts = self._disjuncts(formula, Disjunct(scope), counting=False)
        return any_of(*(exists(disjunct.variables, disjunct.condition) for disjunct in disjuncts))

    def fitting(
        self, over: Sequence[Variable], restriction: c.Literals, outer: Disjunct
    ) -> Disjunct:
        """`outer` with more variables, which range over the objects that fit."""
        inner = outer
        for variable in over:
            new = self.lexicon.variable(types=self.lexicon.narrowest(variable, restriction))
            inner = inner.quantifying(new).binding(variable, new.name)
        fits = self.condition(c.And(restriction), inner.scope)
        names = [new.name for new in inner.variables[len(outer.variables) :]]
        return inner.where(self.lexicon.among_objects(names, fits))

    def _disjuncts(self, formula: c.Formula, disjunct: Disjunct, counting: bool) -> list[Disjunct]:
        match formula:
            case c.And(formulas):
                found = [disjunct]
                for part in formulas:
                    found = [new for old in found for new in self._disjuncts(part, old, counting)]
                    if len(found) > _MAX_DISJUNCTS:
                        raise self.refusal(f"it has over {_MAX_DISJUNCTS} alternatives")
                return found
            case c.Or(parts):
                variables = {term for term in c.terms(formula) if isinstance(term, Variable)}
                if counting or not variables.issubset(disjunct.scope):
                    return [new for p in parts for new in self._disjuncts(p, disjunct, counting)]
                return [disjunct.where(any_of(*(self.condition(p, disjunct.scope) for p in parts)))]
            case c.Not(inner):
                return [disjunct.where(negated(self.condition(inner, disjunct.scope)))]
            case c.ForAll(condition, consequence):
                counterexample = c.And((condition, c.Not(consequence)))
                return self._disjuncts(c.Not(counterexample), disjunct, counting)
            case c.Atom(name, terms):
                disjunct, args = self.arguments(name, terms, disjunct)
                return [disjunct.where(self._atom(name, args))]
            case c.Closure(name, start, end, reflexive):
                disjunct, args = self.arguments("", (start, end), disjunct)
                same = self.lexicon.among_objects(args[:1], equal(*args)) if reflexive else FALSE
                return [disjunct.where(any_of(same, self._closure(name, args, self._unroll)))]
            case c.Count(inner, result):
                tally = Tally(lambda least: self._at_least(least, inner, disjunct.scope))
                return [self._unified(disjunct, tally, self.side(result, disjunct)[1])]
            case c.Compare(op, left, right):
                return [self._comparison(op, left, right, disjunct)]
            case c.Some(variable, restriction):
                inner_case = self.fitting([variable], restriction, Disjunct(disjunct.scope))
                return [disjunct.where(exists(inner_case.variables, inner_case.condition))]
        raise self.refusal("it has an effect where a condition should be")

    def arguments(
        self, name: str, terms: Sequence[Term], disjunct: Disjunct
    ) -> tuple[Disjunct, list[str]]:
        args = []
        for at, term in enumerate(terms):
            if isinstance(term, Variable) and term not in disjunct.scope:
                new = self.lexicon.variable(types=self.lexicon.place_types(name, at))
                disjunct = disjunct.quantifying(new).binding(term, new.name)
            meaning = self.lexicon.constant(term) if isinstance(term, str) else disjunct.scope[term]
            if not isinstance(meaning, str):
                raise self.refusal("it uses a number as an object")
            args.append(meaning)
        return disjunct, args

    def _atom(self, name: str, args: list[str]) -> Form:
        if name not in self.lexicon.concepts:
            return self.lexicon.atom(name, args)
        return self._defined(name, "", args, partial(self._body, self.lexicon.concepts[name]))

    def _body(self, concept: Concept, args: list[str]) -> Form:
        scope = dict(zip(concept.parameters, args, strict=True))
        return self.lexicon.among_objects(args, self.condition(concept.body, scope))

    def _closure(self, name: str, args: list[str], steps: int | None) -> Form:
        def body(head: list[str]) -> Form:
            (start, end), middle = head, self.lexicon.variable()
            onward = self._closure(name, [middle.name, end], steps and steps - 1)
            longer = exists([middle], all_of(self._atom(name, [start, middle.name]), onward))
            return any_of(self._atom(name, head), longer)

        return FALSE if steps == 0 else self._defined(name, "-closure", args, body)

    def _defined(
        self, name: str, suffix: str, args: list[str], body: Callable[[list[str]], Form]
    ) -> Form:
        with self.within(f"the concept {name}"):
            if self._unroll or not self.has_closure:
                return body(args)
            if (name, suffix) not in self._names:
                spelled = self.lexicon.symbols.spell(name)
                spelled = self.lexicon.symbols.invent(spelled + suffix) if suffix else spelled
                self._names[name, suffix] = spelled
                head = [self.lexicon.variable() for _ in args]
                self.derived.append((spelled, head, body([variable.name for variable in head])))
            return (self._names[name, suffix], *args)

    def _comparison(
        self, op: str, left: c.Quantity, right: c.Quantity, disjunct: Disjunct
    ) -> Disjunct:
        if not isinstance(left, c.Atom) and isinstance(right, c.Atom):
            op, left, right = _MIRRORED[op], right, left
        if isinstance(left, c.Atom) and self.lexicon.numeric.get(left.name) is False:
            disjunct, args = self.arguments(left.name, left.args, disjunct)
            disjunct, value = self.side(right, disjunct)
            if isinstance(value, str | int | float):
                value = value if isinstance(value, str) else self.lexicon.constant(value)
                return disjunct.where(self.lexicon.atom(left.name, [*args, value]))
            disjunct, first = self.side(left, disjunct)
            return self._unified(disjunct, first, value)
        disjunct, first = self.side(left, disjunct)
        disjunct, second = self.side(right, disjunct)
        if op == "=":
            return self._unified(disjunct, first, second)
        if isinstance(first, Variable) or isinstance(second, Variable):
            return disjunct.where(FALSE)
        return disjunct.where(self._ordered(op, first, second))

    def side(self, side: c.Quantity, disjunct: Disjunct) -> tuple[Disjunct, Meaning | Variable]:
        """A variable stands for itself until it is bound."""
        if isinstance(side, Variable):
            return disjunct, disjunct.scope.get(side, side)
        if isinstance(side, c.HowMany):
            return disjunct, Tally(partial(self._choices, side, disjunct.scope))
        if isinstance(side, c.Arithmetic):
            if side.op in ("logistic", "^"):
                raise self.refusal("it uses the logistic function or a power")
            operands = []
            for operand in side.operands:
                disjunct, form = self.quantity(operand, disjunct)
                operands.append(form)
            return disjunct, (side.op, *operands)
        if not isinstance(side, c.Atom):
            return disjunct, self.lexicon.constant(side) if isinstance(side, str) else side
        disjunct, args = self.arguments(side.name, side.args, disjunct)
        if side.name in self.lexicon.concepts:
            return self._counted(self.lexicon.concepts[side.name], args, disjunct)
        if self.lexicon.numeric[side.name]:
            return disjunct, self.lexicon.fluent(side.name, args)
        value = self.lexicon.variable()
        has_value = self.lexicon.atom(side.name, [*args, value.name])
        return disjunct.quantifying(value).where(has_value), value.name

    def quantity(self, side: c.Quantity, disjunct: Disjunct) -> tuple[Disjunct, Form]:
        """A side that has to be a numeric expression."""
        disjunct, meaning = self.side(side, disjunct)
        if isinstance(meaning, Tally):
            raise self.refusal("it calculates with a count")
        if isinstance(meaning, Variable | str):
            raise self.refusal("it calculates with something that is not a number")
        return disjunct, number(meaning)

    def _counted(
        self, concept: Concept, args: list[str], disjunct: Disjunct
    ) -> tuple[Disjunct, Tally]:
        counted = next(counts(concept.body, concept.value))

        def at_least(least: int) -> Form:
            def body(head: list[str]) -> Form:
                scope = dict(zip(concept.parameters, head, strict=True))
                return self._at_least(least, counted, scope)

            return self._defined(concept.name, f"-at-least-{least}", args, body)

        # The rest of the body says where the function has a value at all.
        with self.within(f"the concept {concept.name}"):
            defined = self._body(concept, args)
        return disjunct.where(defined), Tally(at_least)

    def _unified(
        self, disjunct: Disjunct, first: Meaning | Variable, second: Meaning | Variable
    ) -> Disjunct:
        if isinstance(first, Variable):
            if isinstance(second, Variable):
                raise self.refusal("it equates two variables before either has a value")
            return self._unified(disjunct, second, first)
        if not isinstance(second, Variable):
            return disjunct.where(self._ordered("=", first, second))
        is_fluent = isinstance(first, tuple) and not isinstance(first, Tally)
        return disjunct.binding(second, first).where(
            self._ordered("=", first, first) if is_fluent else TRUE
        )

    def _ordered(self, op: str, left: Meaning, right: Meaning) -> Form:
        if isinstance(left, Tally) or isinstance(right, Tally):
            if isinstance(left, int):
                op, left, right = _MIRRORED[op], right, left
            if not (isinstance(left, Tally) and isinstance(right, int)):
                raise self.refusal("it compares a count with something other than a whole number")
            least = {"=": right, ">=": right, ">": right + 1}.get(op, 0)
            beyond = {"=": right + 1, "=<": right + 1, "<": right}.get(op)
            upper = (
                TRUE if beyond is None else negated(left.at_least(beyond) if beyond > 0 else TRUE)
            )
            return all_of(left.at_least(least) if least > 0 else TRUE, upper)
        if isinstance(left, str) or isinstance(right, str):
            left, right = (
                self.lexicon.constant(x) if isinstance(x, int | float) else x for x in (left, right)
            )
            if op == "=" and isinstance(left, str) and isinstance(right, str):
                return equal(left, right)
            return FALSE
        return ("<=" if op == "=<" else op, number(left), number(right))

    def _copies(self, least: int, scope: Scope) -> list[Disjunct]:
        """One for each of the solutions that a count needs."""
        if least > MAX_COUNT:
            raise self.refusal(f"it needs a count of {least}, and counts compile up to {MAX_COUNT}")
        return [Disjunct(scope)] * least

    def _choices(self, count: c.HowMany, scope: Scope, least: int) -> Form:
        """That at least so many choices of objects fit."""
        copies = self._copies(least, scope)
        return all_distinct(
            [(0, self.fitting(count.variables, count.restriction, x)) for x in copies]
        )

    def _at_least(self, least: int, formula: c.Formula, scope: Scope) -> Form:
        copies = [self._disjuncts(formula, x, counting=True) for x in self._copies(least, scope)]
        if comb(len(copies[0]) + least - 1, least) > _MAX_DISJUNCTS:
            raise self.refusal(f"its count has over {_MAX_DISJUNCTS} alternatives")
        choices = combinations_with_replacement(range(len(copies[0])), least)
        return any_of(
            *(
                all_distinct([(at, copies[n][at]) for n, at in enumerate(choice)])
                for choice in choices
            )
        )

    @contextmanager
    def within(self, subject: str) -> Iterator[None]:
        """Names the rule or concept that a refusal is about."""
        self._within.append(subject)
        yield
        self._within.pop()

    def refusal(self, reason: str) -> PyndrError:
        return PyndrError(f"PDDL cannot say {self._within[-1]}: {reason}")


def number(value: float | Form) -> Form:
    """PDDL has no negative numerals."""
    if isinstance(value, int | float):
        return decimal(value) if value >= 0 else ("-", "0", decimal(-value))
    return value
