"""The effects of an outcome as PDDL. prolog/effects.pl says what they mean."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from pyndr.exporting.concepts import Translator
from pyndr.exporting.disjuncts import Disjunct, Scope
from pyndr.exporting.forms import FALSE, TRUE, Form, all_of, any_of, equal, exists, negated, typed
from pyndr.logic.domain import Typed
from pyndr.logic.formula import (
    Arithmetic,
    Atom,
    Compare,
    Every,
    Literals,
    Not,
    OneOf,
    Quantity,
    affirmed,
    walk,
)

_STEPS = {"+": "increase", "-": "decrease"}


class GuardedEffect(NamedTuple):
    variables: tuple[Typed, ...]
    condition: Form
    change: Form


class _Write(NamedTuple):
    """An effect on one predicate or function, which happens for each solution of `where`."""

    where: Disjunct
    positive: bool
    target: Atom
    args: list[str]
    value: Quantity | None


def effects(
    literals: Literals, scope: Scope, translator: Translator, contested: Collection[str] = ()
) -> Iterator[GuardedEffect]:
    """`contested` are the predicates that one independent rule may add as another deletes them.

    A fact changes if any rule changes it. In PDDL an add beats a delete, so there only the
    effects that are real changes may happen.
    """
    lexicon = translator.lexicon
    # The second copy has variables of its own, so that one effect can speak of another.
    writes, others = (list(_writes(literals, Disjunct(scope), translator)) for _ in range(2))
    for at, write in enumerate(writes):
        name, (_, variables, condition) = write.target.name, write.where
        if name in lexicon.kinds:
            raise translator.refusal(f"an outcome changes the type {name}")
        if write.value is not None:
            yield from _function_effects(write, others[at + 1 :], translator)
            continue
        atom = lexicon.atom(name, write.args)
        if name in contested:
            idle = atom if write.positive else _overridden(write, others, translator)
            condition = all_of(condition, negated(idle))
        yield GuardedEffect(variables, condition, atom if write.positive else ("not", atom))


def _writes(literals: Literals, where: Disjunct, translator: Translator) -> Iterator[_Write]:
    for literal in literals:
        positive = not isinstance(literal, Not)
        match affirmed(literal):
            case OneOf():
                raise translator.refusal(
                    "one_of picks an object at random. `pyndr learn --no-wider` (in Python, "
                    "wider=False) gives rules that can be exported"
                )
            case Every(variable, restriction, inner):
                yield from _writes(
                    inner, translator.fitting([variable], restriction, where), translator
                )
            case Compare(_, Atom() as target, value):
                args = translator.arguments(target.name, target.args, where)[1]
                yield _Write(where, positive, target, args, value)
            case Atom() as target:
                args = translator.arguments(target.name, target.args, where)[1]
                yield _Write(where, positive, target, args, None)


def _overridden(write: _Write, others: Sequence[_Write], translator: Translator) -> Form:
    """That one of `others` adds the same fact, or gives the same function a value."""
    cases = []
    for other in others:
        if other.positive and other.target.name == write.target.name:
            where = other.where
            if other.value is not None:
                where = translator.side(other.value, where)[0]
            same = map(equal, write.args, other.args)
            cases.append(exists(where.variables, all_of(where.condition, *same)))
    return any_of(*cases)


def _function_effects(
    write: _Write, later: Sequence[_Write], translator: Translator
) -> Iterator[GuardedEffect]:
    lexicon, name, side = translator.lexicon, write.target.name, write.value
    assert side is not None
    # Two variables may name one object, and then the later value wins.
    wins = negated(_overridden(write, later, translator))
    if lexicon.numeric[name]:
        if write.positive:  # A number is taken away only where the outcome gives it a new value.
            op = "assign"
            if isinstance(side, Arithmetic) and side.op in _STEPS:
                first, amount = side.operands
                op, side = (_STEPS[side.op], amount) if first == write.target else (op, side)
            where, value = translator.quantity(side, write.where)
            yield _once(where.where(wins), (op, lexicon.fluent(name, write.args), value))
        return
    where, meaning = translator.side(side, write.where)
    if not isinstance(meaning, str | int | float):
        raise translator.refusal(f"it gives {name} the value of a count")
    value = meaning if isinstance(meaning, str) else lexicon.constant(meaning)
    fact = lexicon.atom(name, [*write.args, value])
    if write.positive:
        old = lexicon.variable()
        had = lexicon.atom(name, [*write.args, old.name])
        yield GuardedEffect((*where.variables, old), all_of(where.condition, had), ("not", had))
        yield GuardedEffect(where.variables, all_of(where.condition, wins), fact)
    else:
        yield GuardedEffect(where.variables, where.condition, ("not", fact))


def _once(where: Disjunct, change: Form) -> GuardedEffect:
    """PDDL would add an amount once for each solution, where a rule adds it once."""
    used = set(walk(change))
    idle = [variable for variable in where.variables if variable.name not in used]
    kept = tuple(variable for variable in where.variables if variable.name in used)
    return GuardedEffect(kept, exists(idle, where.condition), change)


def effect_form(parts: Iterable[GuardedEffect]) -> Form:
    """PDDL does not nest `when`, so the changes are grouped by all that they depend on."""
    groups: dict[tuple[tuple[Typed, ...], Form], list[Form]] = {}
    for variables, condition, change in parts:
        if condition != FALSE and change != TRUE:
            groups.setdefault((variables, condition), []).append(change)
    forms = []
    for (variables, condition), changes in groups.items():
        form = all_of(*changes) if condition == TRUE else ("when", condition, all_of(*changes))
        forms.append(("forall", typed(variables), form) if variables else form)
    return all_of(*forms)
