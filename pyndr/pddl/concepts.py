"""The concept language as PDDL conditions and derived predicates."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from math import comb

from pyndr.errors import PyndrError
from pyndr.logic import concept as c
from pyndr.logic.rule import Term, Value, Variable
from pyndr.pddl.domain import Typed
from pyndr.pddl.forms import FALSE, TRUE, Form, all_of, any_of, equal, exists, negated
from pyndr.pddl.lexicon import Lexicon
from pyndr.pddl.ways import Meaning, Scope, Tally, Way, all_distinct, counts, has_closure

# "At least n" takes n variables, and a planner grounds them all.
MAX_COUNT = 8
_MAX_WAYS = 256
_MIRRORED = {"=": "=", "<": ">", "=<": ">=", ">": "<", ">=": "=<"}


class Translator:
    """Concepts are expanded where they are used, since many readers have no derived predicates.

    A closure needs them unless it is cut off after `unroll` steps. Then every concept becomes one,
    and `derived` collects the definitions.
    """

    def __init__(self, lexicon: Lexicon, unroll: int | None) -> None:
        self.lexicon = lexicon
        self._unroll = unroll
        self.has_closure = any(has_closure(each.body) for each in lexicon.concepts.values())
        self.derived: list[tuple[str, list[Typed], Form]] = []
        self._names: dict[tuple[str, str], str] = {}
        self._within: list[str] = []

    def condition(self, formula: c.Formula, scope: Scope) -> Form:
        ways = self._ways(formula, Way(scope), counting=False)
        return any_of(*(exists(way.variables, way.condition) for way in ways))

    def _ways(self, formula: c.Formula, way: Way, counting: bool) -> list[Way]:
        match formula:
            case c.And(formulas):
                ways = [way]
                for part in formulas:
                    ways = [new for old in ways for new in self._ways(part, old, counting)]
                    if len(ways) > _MAX_WAYS:
                        raise self._refusal(f"it has over {_MAX_WAYS} alternatives")
                return ways
            case c.Or(formulas):
                unbound = {t for t in c.terms(formula) if isinstance(t, Variable)} - {*way.scope}
                if counting or unbound:
                    return [new for part in formulas for new in self._ways(part, way, counting)]
                return [way.where(any_of(*(self.condition(p, way.scope) for p in formulas)))]
            case c.Not(inner):
                return [way.where(negated(self.condition(inner, way.scope)))]
            case c.ForAll(condition, consequence):
                return self._ways(c.Not(c.And((condition, c.Not(consequence)))), way, counting)
            case c.Atom(name, terms):
                way, args = self._arguments(name, terms, way)
                return [way.where(self._atom(name, args))]
            case c.Closure(name, start, end, reflexive):
                way, args = self._arguments("", (start, end), way)
                same = self.lexicon.among_objects(args[:1], equal(*args)) if reflexive else FALSE
                return [way.where(any_of(same, self._closure(name, args, self._unroll)))]
            case c.Count(inner, result):
                tally = Tally(lambda least: self._at_least(least, inner, way.scope))
                return [self._unified(way, tally, self._side(result, way)[1])]
            case c.Compare(op, left, right):
                return [self._comparison(op, left, right, way)]

    def _arguments(self, name: str, terms: Sequence[Term], way: Way) -> tuple[Way, list[str]]:
        args = []
        for at, term in enumerate(terms):
            if isinstance(term, Variable) and term not in way.scope:
                new = self.lexicon.variable(types=self.lexicon.place_types(name, at))
                way = way.naming(term, new.name)._replace(variables=(*way.variables, new))
            meaning = self.lexicon.constant(term) if isinstance(term, str) else way.scope[term]
            if not isinstance(meaning, str):
                raise self._refusal("it uses a number as an object")
            args.append(meaning)
        return way, args

    def _atom(self, name: str, args: list[str]) -> Form:
        if name not in self.lexicon.concepts:
            return self.lexicon.atom(name, args)
        concept = self.lexicon.concepts[name]

        def body(head: list[str]) -> Form:
            scope = dict(zip(concept.parameters, head, strict=True))
            return self.lexicon.among_objects(head, self.condition(concept.body, scope))

        return self._defined(name, "", args, body)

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
        self._within.append(name)
        if self._unroll or not self.has_closure:
            form = body(args)
        else:
            if (name, suffix) not in self._names:
                spelled = self.lexicon.symbols.spell(name)
                spelled = self.lexicon.symbols.invent(spelled + suffix) if suffix else spelled
                self._names[name, suffix] = spelled
                head = [self.lexicon.variable() for _ in args]
                self.derived.append((spelled, head, body([variable.name for variable in head])))
            form = (self._names[name, suffix], *args)
        self._within.pop()
        return form

    def _comparison(self, op: str, left: c.Atom | Value, right: c.Atom | Value, way: Way) -> Way:
        if not isinstance(left, c.Atom) and isinstance(right, c.Atom):
            op, left, right = _MIRRORED[op], right, left
        if isinstance(left, c.Atom) and self.lexicon.numeric.get(left.name) is False:
            way, args = self._arguments(left.name, left.args, way)
            way, value = self._side(right, way)
            if isinstance(value, str | int):
                value = self.lexicon.constant(value) if isinstance(value, int) else value
                return way.where(self.lexicon.atom(left.name, [*args, value]))
            way, first = self._side(left, way)
            return self._unified(way, first, value)
        way, first = self._side(left, way)
        way, second = self._side(right, way)
        if op == "=":
            return self._unified(way, first, second)
        if isinstance(first, Variable) or isinstance(second, Variable):
            return way.where(FALSE)
        return way.where(self._ordered(op, first, second))

    def _side(self, side: c.Atom | Value, way: Way) -> tuple[Way, Meaning | Variable]:
        """A variable stands for itself until it is bound."""
        if isinstance(side, Variable):
            return way, way.scope.get(side, side)
        if not isinstance(side, c.Atom):
            return way, self.lexicon.constant(side) if isinstance(side, str) else side
        way, args = self._arguments(side.name, side.args, way)
        if side.name in self.lexicon.concepts:
            return self._counted(self.lexicon.concepts[side.name], args, way)
        if self.lexicon.numeric[side.name]:
            return way, self.lexicon.fluent(side.name, args)
        value = self.lexicon.variable()
        way = way._replace(variables=(*way.variables, value))
        return way.where(self.lexicon.atom(side.name, [*args, value.name])), value.name

    def _counted(self, concept: c.Concept, args: list[str], way: Way) -> tuple[Way, Tally]:
        counted = next(counts(concept.body, concept.value))

        def at_least(least: int) -> Form:
            def body(head: list[str]) -> Form:
                scope = dict(zip(concept.parameters, head, strict=True))
                return self._at_least(least, counted, scope)

            return self._defined(concept.name, f"-at-least-{least}", args, body)

        # The rest of the body says where the function has a value at all.
        self._within.append(concept.name)
        defined = self.condition(concept.body, dict(zip(concept.parameters, args, strict=True)))
        self._within.pop()
        return way.where(self.lexicon.among_objects(args, defined)), Tally(at_least)

    def _unified(self, way: Way, first: Meaning | Variable, second: Meaning | Variable) -> Way:
        if isinstance(first, Variable):
            if isinstance(second, Variable):
                raise self._refusal("it equates two variables before either has a value")
            return self._unified(way, second, first)
        if not isinstance(second, Variable):
            return way.where(self._ordered("=", first, second))
        is_fluent = isinstance(first, tuple) and not isinstance(first, Tally)
        return way.naming(second, first).where(
            self._ordered("=", first, first) if is_fluent else TRUE
        )

    def _ordered(self, op: str, left: Meaning, right: Meaning) -> Form:
        if isinstance(left, Tally) or isinstance(right, Tally):
            if isinstance(left, int):
                op, left, right = _MIRRORED[op], right, left
            if not (isinstance(left, Tally) and isinstance(right, int)):
                raise self._refusal("it compares a count with something other than a number")
            least = {"=": right, ">=": right, ">": right + 1}.get(op, 0)
            beyond = {"=": right + 1, "=<": right + 1, "<": right}.get(op)
            upper = (
                TRUE if beyond is None else negated(left.at_least(beyond) if beyond > 0 else TRUE)
            )
            return all_of(left.at_least(least) if least > 0 else TRUE, upper)
        if isinstance(left, str) or isinstance(right, str):
            left, right = (
                self.lexicon.constant(x) if isinstance(x, int) else x for x in (left, right)
            )
            if op == "=" and isinstance(left, str) and isinstance(right, str):
                return equal(left, right)
            return FALSE
        return ("<=" if op == "=<" else op, number(left), number(right))

    def _at_least(self, least: int, formula: c.Formula, scope: Scope) -> Form:
        if least > MAX_COUNT:
            raise self._refusal(
                f"it needs a count of {least}, and counts compile up to {MAX_COUNT}"
            )
        copies = [self._ways(formula, Way(scope), counting=True) for _ in range(least)]
        if comb(len(copies[0]) + least - 1, least) > _MAX_WAYS:
            raise self._refusal(f"its count has over {_MAX_WAYS} alternatives")
        choices = combinations_with_replacement(range(len(copies[0])), least)
        return any_of(
            *(
                all_distinct([(at, copies[n][at]) for n, at in enumerate(choice)])
                for choice in choices
            )
        )

    def _refusal(self, reason: str) -> PyndrError:
        subject = f"the concept {self._within[-1]}" if self._within else "a rule"
        return PyndrError(f"PDDL cannot say {subject}: {reason}")


def number(value: int | Form) -> Form:
    """PDDL has no negative numerals."""
    if isinstance(value, int):
        return str(value) if value >= 0 else ("-", "0", str(-value))
    return value
