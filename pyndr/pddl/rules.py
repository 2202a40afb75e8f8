"""One rule as PDDL: when it governs an action, and what its outcomes do."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from pyndr.errors import PyndrError
from pyndr.formats.prolog_text import variable_names
from pyndr.logic.concept import And, literal_formula
from pyndr.logic.rule import Antecedent, Literal, Literals, Rule, Value, Variable
from pyndr.pddl.concepts import Translator, number
from pyndr.pddl.domain import OBJECT, Typed
from pyndr.pddl.forms import FALSE, TRUE, Form, all_of, any_of, equal, exists, negated, typed
from pyndr.pddl.lexicon import Lexicon


class Cover(NamedTuple):
    """A rule covers an action if `condition` holds for some, and so for one, `references`."""

    references: tuple[Typed, ...]
    condition: Form
    scope: dict[Variable, str]

    @property
    def closed(self) -> Form:
        return exists(self.references, self.condition)


class Effect(NamedTuple):
    variables: tuple[Typed, ...]
    condition: Form
    change: Form


def governs(
    rule: Rule, rivals: Iterable[Rule], args: Sequence[str], translator: Translator, named: bool
) -> Cover:
    """The rule covers the action and no other does. If `named`, references are named as printed."""
    cover = covers(rule.antecedent, args, translator, named)
    others = [r.antecedent for r in rivals if not exclusive(rule.antecedent, r.antecedent)]
    alone = (negated(covers(other, args, translator, False).closed) for other in others)
    return cover._replace(condition=all_of(cover.condition, *alone))


def covers(rule: Antecedent, args: Sequence[str], translator: Translator, named: bool) -> Cover:
    lexicon = translator.lexicon
    scope: dict[Variable, str] = {}
    parts = [
        equal(arg, lexicon.constant(term) if isinstance(term, str) else scope.setdefault(term, arg))
        for term, arg in zip(rule.args, args, strict=True)
    ]

    def holds(literals: Literals) -> Form:
        return translator.condition(And(tuple(map(literal_formula, literals))), scope)

    references, printed = [], variable_names(rule.variables)
    for variable, restriction in rule.references:
        types = narrowest(lexicon, variable, restriction, (OBJECT,))
        other = lexicon.variable(types=types)
        own = lexicon.variable(f"?ref-{printed[variable].lower()}" if named else None, types)
        scope[variable] = other.name
        rival = lexicon.among_objects([other.name], holds(restriction))
        scope[variable] = own.name
        same = equal(other.name, own.name)
        unique = ("forall", typed([other]), same if rival == TRUE else ("imply", rival, same))
        parts += [lexicon.among_objects([own.name], holds(restriction)), unique]
        references.append(own)
    return Cover(tuple(references), all_of(*parts, holds(rule.context)), scope)


def narrowest(
    lexicon: Lexicon, variable: Variable, literals: Iterable[Literal], types: tuple[str, ...]
) -> tuple[str, ...]:
    """`types`, or one below them that the positive literals show the variable to have."""
    for literal in literals:
        for at, arg in enumerate(literal.args):
            shown = lexicon.place_types(literal.name, at)
            if literal.positive and arg == variable and len(shown) == 1:
                types = shown if any(lexicon.is_below(shown, kind) for kind in types) else types
    return types


def exclusive(first: Antecedent, second: Antecedent) -> bool:
    """Whether it is plain that two rules never cover the same action in the same state."""
    for one, other in zip(first.args, second.args, strict=True):
        if isinstance(one, str) and isinstance(other, str) and one != other:
            return True
    for (subject, a), (other_subject, b) in product(_claims(first), _claims(second)):
        if subject == other_subject and (_contradict(a, b) or _contradict(b, a)):
            return True
    return False


def _claims(rule: Antecedent) -> Iterator[tuple[Hashable, Literal]]:
    """Literals without variables as values, each with what it is about in any rule's terms."""
    keys: dict[Value | None, Hashable] = {
        arg: ("argument", at) for at, arg in enumerate(rule.args) if isinstance(arg, Variable)
    }

    def about(literal: Literal) -> Hashable:
        return literal.name, tuple(keys.get(arg, arg) for arg in literal.args)

    for variable, restriction in rule.references:
        keys[variable] = ("itself",)
        keys[variable] = frozenset(
            [(about(x), x.positive, x.op, keys.get(x.value, x.value)) for x in restriction]
        )
    return ((about(x), x) for x in rule.literals if not isinstance(x.value, Variable))


def _contradict(a: Literal, b: Literal) -> bool:
    if a.positive != b.positive:
        return (a.op, a.value) == (b.op, b.value)
    if a.positive and isinstance(a.value, int) and isinstance(b.value, int):
        return a.op != ">=" and b.op != "=<" and a.value < b.value
    return a.positive and a.op == b.op == "=" and a.value != b.value


def effects(literals: Literals, scope: dict[Variable, str], lexicon: Lexicon) -> Iterator[Effect]:
    def term(value: Value) -> str:
        return scope[value] if isinstance(value, Variable) else lexicon.constant(value)

    for at, (name, terms, positive, _, value) in enumerate(literals):
        args = [term(arg) for arg in terms]
        if name in lexicon.kinds:
            raise PyndrError(f"PDDL cannot say that an outcome changes the type {name}")
        if value is None or not (positive or lexicon.numeric[name]):
            atom = lexicon.atom(name, args if value is None else [*args, term(value)])
            yield Effect((), TRUE, atom if positive else ("not", atom))
        elif positive:
            # Two variables may name one object, and then the later value wins.
            later = [x.args for x in literals[at + 1 :] if x.positive and x.name == name]
            wins = negated(any_of(*(all_of(*map(equal, args, map(term, x))) for x in later)))
            if lexicon.numeric[name] and isinstance(value, int):
                yield Effect((), wins, ("assign", lexicon.fluent(name, args), number(value)))
            else:
                old = lexicon.variable()
                had = lexicon.atom(name, [*args, old.name])
                yield Effect((old,), had, ("not", had))
                yield Effect((), wins, lexicon.atom(name, [*args, term(value)]))


def effect_form(parts: Iterable[Effect]) -> Form:
    """PDDL does not nest `when`, so the changes are grouped by all that they depend on."""
    groups: dict[tuple[tuple[Typed, ...], Form], list[Form]] = {}
    for variables, condition, change in parts:
        if condition != FALSE:
            groups.setdefault((variables, condition), []).append(change)
    forms = []
    for (variables, condition), changes in groups.items():
        form = all_of(*changes) if condition == TRUE else ("when", condition, all_of(*changes))
        forms.append(("forall", typed(variables), form) if variables else form)
    return all_of(*forms)
