"""A task: a problem together with its domain's dynamics."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.pddl.axioms import Stratum, read_axioms
from pyndr.formats.pddl.domain import (
    action_fields,
    declared_objects,
    defined_name,
    definitions,
    parameters,
    parse_domain,
    sections,
)
from pyndr.formats.pddl.expressions import Expression, Spellings, read_expressions, shown
from pyndr.formats.pddl.formulas import FormulaReader, number
from pyndr.formats.pddl.names import unescape
from pyndr.formats.text import PathLike, source_name
from pyndr.logic import ppddl
from pyndr.logic.domain import OBJECT, Domain
from pyndr.logic.formula import (
    And,
    Atom,
    Formula,
    Not,
    walk,
)

_OF_DOMAINS = ":requirements :types :constants :predicates :functions :derived :action"
_OF_PROBLEMS = ":domain :requirements :objects :init :goal :goal-reward :metric :length"


@dataclass(frozen=True)
class Task:
    """`objects` gives each its types and theirs. `start` happens to a state with no facts.

    `cost_tables` are the functions that only costs and rewards read. States do not show them.
    """

    domain: Domain
    objects: dict[str, list[str]]
    operators: dict[str, ppddl.ActionSchema]
    derived: dict[str, Stratum]
    start: ppddl.Effects
    goal: Formula | None
    goal_place: tuple[str, int]
    goal_reward: float
    cost_tables: frozenset[str]


def read_task(path: PathLike, domain: PathLike | None = None) -> Task:
    """The domain is `domain`, or else the one in the file, or else `domain.pddl` beside it."""
    own = read_expressions(path)
    other = None if domain is None else read_expressions(domain)
    if (
        domain
        and other is not None
        and definitions(own, "domain")
        and not definitions(own, "problem")
    ):
        own, other, path, domain = other, own, domain, path
    problems = definitions(own, "problem")
    if not problems:
        if domain and other and definitions(other, "problem"):
            raise PyndrError("there is no (define (domain ...) ...) in it", source_name(path))
        raise PyndrError("a world needs a problem file, and this has none", source_name(path))
    if len(problems) > 1:
        raise problems[1].error("this is a second problem; give each a file of its own")
    chosen = other is not None
    if not chosen and not definitions(own, "domain"):
        # A collection may link to a problem in another's folder.
        beside = (place.with_name("domain.pddl") for place in (Path(path), Path(path).resolve()))
        if (domain := next(filter(Path.exists, beside), None)) is None:
            cause = "its domain is neither in it nor in domain.pddl beside it; give --domain"
            raise PyndrError(cause, source_name(path))
        other = read_expressions(domain)
    domains = definitions(own if other is None else other, "domain")
    if not domains:
        raise PyndrError("there is no (define (domain ...) ...) in it", source_name(domain or path))
    wanted = [str(name).lower() for part in sections(problems[0], ":domain") for name in part[1:]]
    named = [each for each in domains if defined_name(each).lower() in wanted]
    if wanted and not named and not chosen:
        cause = f"the problem is for {wanted[0]}, but the domain is {defined_name(domains[0])}"
        warnings.warn(PyndrWarning(cause, problems[0].source, problems[0].line), stacklevel=2)
    return _task((named or domains)[0], problems[0])


def _task(definition: Expression, problem: Expression) -> Task:
    for whole, known in ((definition, _OF_DOMAINS), (problem, _OF_PROBLEMS)):
        for section in sections(whole):
            if section.head not in known.split():
                raise section.error(f"{section.head} is not supported")
    domain = parse_domain(definition)
    kinds = Spellings([OBJECT, *domain.types])
    # A model that was learned without its domain knows types only as unary predicates.
    unary = [
        name
        for name, args in domain.predicates.items()
        if len(args) == 1 and name.lower() != OBJECT and not domain.types
    ]
    sorts = Spellings([OBJECT, *domain.types, *unary])
    objects = declared_objects(sections(problem, ":objects"), sorts, domain.constants)
    functions = dict(_functions(definition, domain, kinds))
    reader = FormulaReader(domain, functions, list(objects))
    reader.kinds = sorts
    derived = read_axioms(sections(definition, ":derived"), reader)
    operators = {}
    for section in sections(definition, ":action"):
        operator = _operator(section, domain, reader)
        _check_primitive(operator.effects, derived, section)
        operators[operator.name] = operator
    if not operators:
        raise definition.error("the domain has no actions")
    initial: ppddl.Effects = tuple(
        Atom(unescape(kind), (unescape(name),))
        for name, types in objects.items()
        for kind in types
        if kind in unary
    )
    for section in sections(problem, ":init"):
        initial += tuple(x for part in section[1:] for x in reader.effects(part, section, {}))
    goal, reward = _only(problem, ":goal"), _only(problem, ":goal-reward")
    _check_primitive(initial, derived, problem)
    aim = reader.condition(goal[1], goal, {}) if goal else None
    nodes = list(walk((*operators.values(), *derived.values(), aim)))
    costs = tuple(node for node in nodes if isinstance(node, ppddl.RewardEffect))
    uses = Counter(node.name for node in nodes if isinstance(node, Atom))
    in_costs = Counter(node.name for node in walk(costs) if isinstance(node, Atom))
    return Task(
        domain,
        {unescape(name): domain.supertypes(types) for name, types in objects.items()},
        operators,
        derived,
        initial,
        aim,
        (problem.source, (goal or problem).line),
        float(number(reward[1], reward)) if reward else 0.0,
        frozenset(name for name, times in in_costs.items() if times == uses[name]),
    )


def _only(problem: Expression, head: str) -> Expression | None:
    found = list(sections(problem, head))
    if found and (len(found) > 1 or len(found[0]) != 2):
        raise found[-1].error(f"expected one {head}, with one part")
    return found[0] if found else None


def _functions(
    definition: Expression, domain: Domain, kinds: Spellings
) -> Iterator[tuple[str, int]]:
    for section in sections(definition, ":functions"):
        for part in section[1:]:
            if isinstance(part, str):
                if part.lower().lstrip("-") not in (
                    "",
                    "number",
                    "int",
                    "integer",
                    "float",
                    "real",
                ):
                    raise section.error(f"functions with values of type {part} are not supported")
            elif not part.head or part.head in map(str.lower, [*domain.predicates, *domain.types]):
                raise part.error(f"expected a function with a name of its own, not {shown(part)}")
            elif part.head not in ("reward", "total-cost"):
                yield str(part[0]), len(parameters(part[1:], part, kinds))


def _operator(section: Expression, domain: Domain, reader: FormulaReader) -> ppddl.ActionSchema:
    name, fields = str(section[1]), action_fields(section)
    for key in fields:
        if key not in (":parameters", ":precondition", ":effect"):
            raise section.error(f"{key} is not supported, as in the action {name}")
    scope, variables, typing = reader.bind(domain.actions[name], section, {})
    empty = Expression()
    precondition = ppddl.flattened(
        reader.condition(fields.get(":precondition", empty), section, scope)
    )
    effects = reader.effects(fields.get(":effect", empty), section, scope)
    # An action that fails changes nothing, so a `when` around all of its effects is a precondition.
    while len(effects) == 1 and isinstance(only := effects[0], ppddl.ConditionalEffect):
        if not ppddl.free_variables(And(only.conditions)).issubset(variables):
            break
        precondition, effects = precondition + only.conditions, only.effects
    return ppddl.ActionSchema(unescape(name), variables, typing, precondition, effects)


def _check_primitive(
    effects: ppddl.Effects, derived: dict[str, Stratum], place: Expression
) -> None:
    for effect in effects:
        match effect:
            case Atom(name) | Not(Atom(name)) if name in derived:
                raise place.error(f"{name} is a derived predicate, so it cannot be set")
            case ppddl.ConditionalEffect(_, inner):
                _check_primitive(inner, derived, place)
            case ppddl.ProbabilisticEffect(_, outcomes):
                _check_primitive(sum(outcomes, ()), derived, place)
