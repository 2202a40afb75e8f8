"""What a domain declares: its name, types, constants, predicates and the actions' parameters.

Nothing here looks at a precondition, or at any effect but a cost; task.py does.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.pddl.expressions import Expression, Spellings, read_expressions, shown
from pyndr.formats.pddl.names import is_legal
from pyndr.formats.text import PathLike, source_name
from pyndr.logic.domain import OBJECT, Domain, Typed, is_cost_number
from pyndr.logic.facts import MAX_ARITY


def read_domain(path: PathLike) -> Domain:
    """The declarations of the first domain in the file."""
    found = definitions(read_expressions(path), "domain")
    if not found:
        raise PyndrError("there is no (define (domain ...) ...) in it", source_name(path))
    return parse_domain(found[0])


def definitions(expressions: Iterable[Expression], kind: str) -> list[Expression]:
    """Those that read `(define (KIND name) ...)`."""
    found = []
    for expression in expressions:
        if expression.head == "in-package":  # The files of 1998 start as Lisp does.
            continue
        title = expression[1] if expression.head == "define" and len(expression) > 1 else ""
        if isinstance(title, str) or title.head not in ("domain", "problem") or len(title) != 2:
            raise expression.error(
                "expected (define (domain NAME) ...) or (define (problem NAME) ...), "
                f"not {shown(expression)}"
            )
        if title.head == kind:
            found.append(expression)
    return found


def defined_name(definition: Expression) -> str:
    return str(definition[1][1])


def sections(definition: Expression, *heads: str) -> Iterator[Expression]:
    """The parts of a definition that start with one of `heads`, or without any, all."""
    for section in definition[2:]:
        if isinstance(section, str) and section.isdigit():  # IPPC 2006 has one, in elevators.
            continue
        if isinstance(section, str) or not section.head.startswith(":"):
            place = definition if isinstance(section, str) else section
            raise place.error(f"expected a section such as (:action ...), not {shown(section)}")
        if not heads or section.head in heads:
            yield section


def parse_domain(definition: Expression) -> Domain:
    kinds = Spellings([OBJECT])
    types: dict[str, tuple[str, ...]] = {}
    for section in sections(definition, ":types"):
        for name, parents in typed_list(section[1:], section):
            kind, above = kinds.add(name), tuple(map(kinds.add, parents))
            types[kind] = tuple(dict.fromkeys(types.get(kind, ()) + above))
    # A type that is only ever a parent is declared by that.
    types |= {kind: (OBJECT,) for above in types.values() for kind in above if kind not in types}
    types.pop(OBJECT, None)

    predicates: dict[str, tuple[Typed, ...]] = {}
    for section in sections(definition, ":predicates"):
        for part in section[1:]:
            if isinstance(part, str):
                _declare(predicates, part, (), section)
            else:
                name = _name(part, 0)
                _declare(predicates, name, parameters(part[1:], part, kinds), part)
    actions: dict[str, tuple[Typed, ...]] = {}
    for section in sections(definition, ":action"):
        listed = action_fields(section).get(":parameters", ())
        if isinstance(listed, str):
            raise section.error(f"expected parameters in brackets, not {shown(listed)}")
        _declare(actions, _name(section, 1), parameters(listed, section, kinds), section)
    constants = declared_objects(sections(definition, ":constants"), kinds, {})
    costs = tuple(
        (name, cost)
        for name, section in zip(actions, sections(definition, ":action"), strict=True)
        if (cost := _cost(section, Spellings([*constants, *(p.name for p in actions[name])])))
    )
    return Domain(defined_name(definition), types, constants, predicates, actions, costs)


def _cost(action: Expression, terms: Spellings) -> tuple[str, ...]:
    """What the action adds to `total-cost`, if that is one number or function, on no condition."""
    effects, amounts = [action_fields(action).get(":effect", "")], []
    for effect in effects:
        if isinstance(effect, Expression) and effect.head == "and":
            effects += effect[1:]
        elif len(effect) == 3 and re.match(r"\(increase \(?total-cost[) ]", str(effect), re.I):
            amounts.append(effect[2])
    match amounts:
        case [str(number)]:
            return (number,) if is_cost_number(number) else ()
        case [[str(function), *args]] if is_legal(function):
            known = [terms.get(str(arg)) or "" for arg in args]
            return (function, *known) if all(known) else ()
    return ()


def action_fields(action: Expression) -> dict[str, Expression | str]:
    """`:parameters`, `:precondition` and so on, each with what follows it."""
    fields: dict[str, Expression | str] = {}
    for at in range(2, len(action), 2):
        key = action[at]
        if not isinstance(key, str) or not key.startswith(":") or at + 1 == len(action):
            place = action if isinstance(key, str) else key
            raise place.error(f"expected a field such as :effect (...), not {shown(key)}")
        if key.lower() in fields:
            raise action.error(f"the action {action[1]} has {key} twice")
        fields[key.lower()] = action[at + 1]
    return fields


def declared_objects(
    lists: Iterable[Expression], kinds: Spellings, known: dict[str, tuple[str, ...]]
) -> dict[str, tuple[str, ...]]:
    """The `known` objects and those of `:objects` or `:constants`, each with its types."""
    objects, names = dict(known), Spellings(known)
    for section in lists:
        for written, types in typed_list(section[1:], section, kinds):
            if written.startswith("?"):
                raise section.error(f"expected an object, not the variable {written}")
            name = names.add(written)
            before = set(objects.get(name, types)) - {OBJECT}
            if (name != written and name not in known) or (before and {*types} - {OBJECT, *before}):
                cause = (
                    f"{name} - {' '.join(objects[name])} and {written} - {' '.join(types)} "
                    "are one name in PDDL, so they are read as one object"
                )
                warnings.warn(PyndrWarning(cause, section.source, section.line), stacklevel=2)
            objects[name] = tuple(dict.fromkeys(objects.get(name, ()) + types))
    return objects


def parameters(
    parts: Sequence[Expression | str], place: Expression, kinds: Spellings
) -> tuple[Typed, ...]:
    listed = typed_list(parts, place, kinds)
    for name, _ in listed:
        if not name.startswith("?"):
            raise place.error(f"expected a variable such as ?x, not {shown(name)}")
    if len(listed) > MAX_ARITY:
        raise place.error(f"there are {len(listed)} parameters, and the limit is {MAX_ARITY}")
    return tuple(listed)


def typed_list(
    parts: Sequence[Expression | str], place: Expression, kinds: Spellings | None = None
) -> list[Typed]:
    """Reads `a b - block c`, and also `?z -zone`. The types have to be among `kinds`, if given."""
    listed: list[Typed] = []
    names: list[str] = []
    rest = iter(parts)
    for part in rest:
        if not isinstance(part, str):
            raise part.error(f"expected a name, not {shown(part)}")
        if not part.startswith("-") or part[1:].isdigit():
            names.append(part)
            continue
        types = _types(part[1:] or next(rest, ""), place, kinds)
        listed.extend(Typed(name, types) for name in names)
        names = []
    return listed + [Typed(name) for name in names]


def _types(part: Expression | str, place: Expression, kinds: Spellings | None) -> tuple[str, ...]:
    if isinstance(part, Expression) and part.head == "either" and len(part) > 1:
        names = part.words()[1:]
    elif isinstance(part, str) and part and part[0] not in "?-":
        names = [part]
    else:
        raise place.error(f"expected a type after the dash, not {shown(part)}")
    if kinds is None:
        return tuple(names)
    for name in names:
        if kinds.get(name) is None:
            raise place.error(f"the type {name} is not declared")
    return tuple(map(kinds.add, names))


def _name(expression: Expression, at: int) -> str:
    name = expression[at] if at < len(expression) else ""
    if not isinstance(name, str) or not name or name[0] in "?:":
        raise expression.error(f"expected a name in {shown(expression)}")
    return name


def _declare(
    known: dict[str, tuple[Typed, ...]], name: str, listed: tuple[Typed, ...], place: Expression
) -> None:
    if name.lower() in map(str.lower, known):
        raise place.error(f"{name} is declared twice")
    known[name] = listed
