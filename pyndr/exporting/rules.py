"""One rule as PDDL: when it governs an action, and what its outcomes do."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from pyndr.errors import PyndrError
from pyndr.exporting.concepts import Translator, number
from pyndr.exporting.forms import FALSE, TRUE, Form, all_of, any_of, equal, exists, negated, typed
from pyndr.exporting.lexicon import Lexicon
from pyndr.formats.prolog_text import variable_names
from pyndr.logic.domain import OBJECT, Typed
from pyndr.logic.formula import (
    And,
    Atom,
    Compare,
    Formula,
    Literals,
    Not,
    Term,
    Value,
    Variable,
    mentioned,
    substitute,
    terms,
)
from pyndr.logic.rule import Antecedent, Rule


class Cover(NamedTuple):
    """A rule covers an action if `condition` holds for some, and so for one, `references`."""

    references: tuple[Typed, ...]
    condition: Form
    scope: dict[Variable, str]

    @property
    def closed(self) -> Form:
        return exists(self.references, self.condition)


class GuardedEffect(NamedTuple):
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
        return translator.condition(And(literals), scope)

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
    lexicon: Lexicon, variable: Variable, literals: Iterable[Formula], types: tuple[str, ...]
) -> tuple[str, ...]:
    """`types`, or one below them that the positive literals show the variable to have."""
    for literal in literals:
        if isinstance(atom := literal.left if isinstance(literal, Compare) else literal, Atom):
            for at, arg in enumerate(atom.args):
                shown = lexicon.place_types(atom.name, at)
                if arg == variable and len(shown) == 1:
                    types = shown if any(lexicon.is_below(shown, kind) for kind in types) else types
    return types


def exclusive(first: Antecedent, second: Antecedent) -> bool:
    """Whether it is plain that two rules never cover the same action in the same state."""
    for one, other in zip(first.args, second.args, strict=True):
        if isinstance(one, str) and isinstance(other, str) and one != other:
            return True
    pairs = product(_canonical_literals(first), _canonical_literals(second))
    return any(_contradict(a, b) or _contradict(b, a) for a, b in pairs)


def _canonical_literals(rule: Antecedent) -> Literals:
    """The rule's literals, with each variable replaced by a description that any rule can share."""
    keys: dict[Term, Any] = {
        arg: Variable(at) for at, arg in enumerate(rule.args) if isinstance(arg, Variable)
    }
    for variable, restriction in rule.references:
        keys[variable] = frozenset(substitute(restriction, keys | {variable: Variable(-1)}))
    return substitute(rule.literals, keys)


def _contradict(a: Formula, b: Formula) -> bool:
    match a, b:
        case Compare(op, f, int(m)), Compare(other_op, g, int(n)):
            return f == g and op != ">=" and other_op != "=<" and m < n
        case Compare("=", f, str() | int() as m), Compare("=", g, str() | int() as n):
            return f == g and m != n
    return a == Not(b)


def effects(
    literals: Literals, scope: dict[Variable, str], lexicon: Lexicon
) -> Iterator[GuardedEffect]:
    def spelled(values: Iterable[Value]) -> list[str]:
        return [scope[x] if isinstance(x, Variable) else lexicon.constant(x) for x in values]

    for at, literal in enumerate(literals):
        name = mentioned(literal)[0]
        if name in lexicon.kinds:
            raise PyndrError(f"PDDL cannot say that an outcome changes the type {name}")
        match literal:
            case Not(Compare()) if lexicon.numeric[name]:
                pass  # the same outcome gives the number a new value
            case Compare(_, Atom(_, arguments), Variable() | str() | int() as value):
                args = spelled(arguments)
                # Two variables may name one object, and then the later value wins.
                later = [x.left for x in literals[at + 1 :] if isinstance(x, Compare)]
                rivals = [spelled(x.args) for x in later if isinstance(x, Atom) and x.name == name]
                wins = negated(any_of(*(all_of(*map(equal, args, rival)) for rival in rivals)))
                if lexicon.numeric[name] and isinstance(value, int):
                    yield GuardedEffect(
                        (), wins, ("assign", lexicon.fluent(name, args), number(value))
                    )
                else:
                    old = lexicon.variable()
                    had = lexicon.atom(name, [*args, old.name])
                    yield GuardedEffect((old,), had, ("not", had))
                    yield GuardedEffect((), wins, lexicon.atom(name, args + spelled([value])))
            case _:
                atom = lexicon.atom(name, spelled(terms(literal)))
                yield GuardedEffect((), TRUE, ("not", atom) if isinstance(literal, Not) else atom)


def effect_form(parts: Iterable[GuardedEffect]) -> Form:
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
