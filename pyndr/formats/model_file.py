"""Model files. prolog/files/model_file.pl parses and checks one."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from pyndr.engine import wire
from pyndr.engine.janus import ask
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.formats.concept_file import refuse_undefined
from pyndr.formats.gloss import gloss
from pyndr.formats.prolog_text import (
    Names,
    atom,
    concept_text,
    list_text,
    number_text,
    rule_names,
    side_text,
    term_text,
)
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.logic.domain import Domain, Typed
from pyndr.logic.formula import Arithmetic, HowMany, Some, walk
from pyndr.logic.model import ActionModel
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Each, Reference, Rule
from pyndr.logic.sensor import Sensor
from pyndr.logic.spelling import did_you_mean
from pyndr.settings import Settings

# These settings are written only if they are changed, so that the first release reads the rest.
_LATER_SETTINGS = ("paper", "wider")
# In the order of the fields of `Sensor`.
_SENSOR_OPTIONS = ("false", "missed", "share", "spread")

# Clauses and not a directive, so that the first release still says that it is too old for the file.
_FOR_SWIPL = """\
% pyndr skips these two clauses. If swipl consults this file, they hand it to the library.
term_expansion(swipl_stops_here, end_of_file) :-
    (   exists_source(library(pyndr))
    ->  use_module(library(pyndr))
    ;   writeln('To query this model, run `pyndr shell FILE`, or install the pack pyndr.')
    ).
swipl_stops_here."""
# Version 1 can hold no such clause. All that swipl prints of it is the name of a lone variable.
_ADVICE = "To_query_run_pyndr_shell_or_use_module_library_pyndr"


def model_text(model: ActionModel) -> str:
    version = _format_version(model)
    sections = [
        [
            "% A pyndr model. It is read as data, and you may edit it.",
            f"pyndr_model({version}).",
        ],
        [_FOR_SWIPL] if version > 1 else [],
        [f"setting({name}, {_setting(value)})." for name, value in _settings(model).items()],
        [f"{kind}({atom(name)}, {arity})." for name, arity, kind in model.vocabulary],
        [f"{kind}({atom(name)})." for kind, name in _roles(model)],
        list(map(_sensor_line, model.sensors)),
        [*_domain_lines(model.domain)] if model.domain else [],
        [f"% {gloss(concept)}\n{concept_text(concept)}" for concept in model.concepts],
        ["% rule(Action, References, Context, Outcomes, Support)."] if model.rules else [],
        *([*_rule_lines(rule)] for rule in model.rules),
        [*_default_lines(model.defaults, advise=version == 1)],
        [*_reward_lines("reward_rule", model.rewards)],
        [*_reward_lines("ending_rule", model.ends)],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


def _format_version(model: ActionModel) -> int:
    """The lowest that can say the model, so that earlier releases read all that they can."""
    if model.rewards or model.ends or model.sensors or any(map(_needs_version_3, model.rules)):
        return 3
    nodes = walk(tuple(concept.body for concept in model.concepts))
    wider = any(isinstance(node, Some | Arithmetic | float) for node in nodes)
    wider |= any(rule.is_wider for rule in (*model.rules, *model.defaults))
    wider |= bool(model.domain and model.domain.costs)
    return 2 if wider or _roles(model) else 1


def _needs_version_3(rule: Rule) -> bool:
    later = any(isinstance(reference, Each) for reference in rule.antecedent.references[1:])
    counts = any(isinstance(node, HowMany) for node in walk(rule.antecedent))
    return later or counts or rule.action == ANY_ACTION or rule.chance is not None


def _roles(model: ActionModel) -> list[tuple[str, str]]:
    kinds = {"input": model.inputs, "derived": model.derived}
    kinds["ending"] = (model.ending,) if model.ending else ()
    return [(kind, name) for kind, names in kinds.items() for name in names]


def _settings(model: ActionModel) -> dict[str, Any]:
    return {
        name: value
        for name, value in asdict(model.settings).items()
        if name not in _LATER_SETTINGS or value != getattr(Settings, name)
        if name != "recurring_names"
    }


def _sensor_line(sensor: Sensor) -> str:
    parts = zip(_SENSOR_OPTIONS, sensor[1:], Sensor(sensor.name)[1:], strict=True)
    options = (f"{name}({number_text(float(x))})" for name, x, default in parts if x != default)
    return f"sensor({atom(sensor.name)}, [{', '.join(options)}])."


def _read_sensor(name: str, options: Sequence[Sequence[Any]]) -> Sensor:
    field = dict(zip(_SENSOR_OPTIONS, Sensor._fields[1:], strict=True))
    return Sensor(name, **{field[option]: float(x) for option, x in options})


def _domain_lines(domain: Domain) -> Iterator[str]:
    def names(listed: Sequence[str]) -> str:
        return f"[{', '.join(map(atom, listed))}]"

    yield "% The declarations of the PDDL domain, for export. Rules do not test types."
    yield f"domain({atom(domain.name)})."
    for kind, declared in (("type", domain.types), ("constant", domain.constants)):
        for name, types in declared.items():
            yield f"domain_{kind}({atom(name)}, {names(types)})."
    for kind, signatures in (("predicate", domain.predicates), ("action", domain.actions)):
        for name, parameters in signatures.items():
            typed = (f"{atom(p.name.removeprefix('?'))}: {names(p.types)}" for p in parameters)
            yield f"domain_{kind}({atom(name)}, [{', '.join(typed)}])."
    for name, cost in domain.costs:
        yield f"domain_cost({atom(name)}, {names(cost)})."


def _read_declarations(rows: Sequence[Sequence[Any]]) -> Domain | None:
    """The domain of a model file, from a row [kind, name, items] for each of its clauses."""

    def types(wanted: str) -> dict[str, tuple[str, ...]]:
        return {name: tuple(items) for kind, name, items in rows if kind == wanted}

    def signatures(wanted: str) -> dict[str, tuple[Typed, ...]]:
        return {
            name: tuple(Typed(f"?{item[0]}", tuple(item[1:])) for item in items)
            for name, items in types(wanted).items()
        }

    if not rows:
        return None
    (name,) = types("name")
    return Domain(
        name,
        types("type"),
        types("constant"),
        signatures("predicate"),
        signatures("action"),
        tuple(types("cost").items()),
    )


def _setting(value: str | bool | float) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return atom(value) if isinstance(value, str) else number_text(value)


def _rule_lines(rule: Rule) -> Iterator[str]:
    _, references, context = rule.antecedent
    names = rule_names(rule)
    yield f"rule({_action(rule, names)},"
    yield f"     {_tall([_reference(reference, names) for reference in references])},"
    yield f"     {list_text(context, names)},"
    yield f"     {_tall(_outcomes(rule, names))},"
    yield f"     {_support(rule)})."


def _reward_lines(kind: str, rules: Sequence[RewardRule]) -> Iterator[str]:
    if rules:
        yield f"% {kind}(Action, References, Context, Amount, Options). The amounts are summed."
    for rule in rules:
        _, references, context = rule.antecedent
        names = rule_names(rule)
        listed = ", ".join(_reference(reference, names) for reference in references)
        options = [f"after({list_text(rule.after, names)})"] if rule.after else []
        options += [] if rule.examples is None else [f"examples({rule.examples})"]
        antecedent = f"{_action(rule, names)}, [{listed}], {list_text(context, names)}"
        yield f"{kind}({antecedent}, {side_text(rule.amount, names)}, [{', '.join(options)}])."


def _action(rule: Rule | RewardRule, names: Names) -> str:
    return "A" if rule.action == ANY_ACTION else term_text(rule.action, rule.antecedent.args, names)


def _reference(reference: Reference, names: Names) -> str:
    name = names[reference.variable]
    subject = f"each({name})" if isinstance(reference, Each) else name
    return f"{subject}: {list_text(reference.restriction, names)}"


def _default_lines(rules: Sequence[Rule], advise: bool) -> Iterator[str]:
    last = next((rule for rule in reversed(rules) if rule.antecedent.args), None)
    for rule in rules:
        names = rule_names(rule)
        if advise and rule is last:
            yield "% The long variable is for swipl to print, if it consults this file by itself."
            names[next(iter(names))] = _ADVICE
        action = term_text(rule.action, rule.antecedent.args, names)
        yield f"default_rule({action}, [{', '.join(_outcomes(rule, names))}], {_support(rule)})."


def _outcomes(rule: Rule, names: Names) -> list[str]:
    chances = [number_text(outcome.probability) for outcome in rule.outcomes]
    if rule.chance is not None:
        chances[:2] = side_text(rule.chance, names), "otherwise"
    pairs = zip(chances, rule.outcomes, strict=True)
    outcomes = [f"{chance}: {list_text(outcome.effects, names)}" for chance, outcome in pairs]
    return [*outcomes, f"{number_text(rule.noise)}: noise"] if rule.noise else outcomes


def _tall(items: Sequence[str]) -> str:
    return "[ " + ",\n       ".join(items) + " ]" if items else "[]"


def _support(rule: Rule) -> str:
    options = [f"group({rule.group})"] if rule.group else []
    options += [] if rule.chance is None else [f"mean({number_text(rule.outcomes[0].probability)})"]
    options += [] if rule.examples is None else [f"examples({rule.examples})"]
    if rule.effective:
        options.append(f"effective([{', '.join(map(number_text, rule.effective))}])")
    return f"[{', '.join(options)}]"


def read_model(path: PathLike) -> ActionModel:
    """Reads a model file as data: nothing in it is run."""
    source = source_name(path)
    reply = wire.decode(ask("files", "read_model", read_text(path), source))
    (given, *parts, rewards, ends), declarations, undefined, declared = reply
    inputs, derived, endings, sensors = declared
    truth: dict[str, Any] = {"true": True, "false": False}
    values: dict[str, Any] = {name: truth.get(value, value) for name, value in given}
    try:
        settings = Settings(**values)
    except PyndrError as error:
        raise PyndrError(error.cause, source) from None
    roles = (
        inputs,
        derived,
        next(iter(endings), None),
        rewards,
        ends,
        tuple(_read_sensor(*x) for x in sensors),
    )
    model = ActionModel(settings, *parts, _read_declarations(declarations), *roles)  # type: ignore[call-arg]
    _check_names(model, undefined, source)
    return model


def _check_names(model: ActionModel, undefined: Sequence[Sequence[Any]], source: str) -> None:
    """A rule may well test a predicate that the model does not list, but it is often a slip."""
    known = [symbol.name for symbol in model.vocabulary] + [c.name for c in model.concepts]
    why = "the model neither lists it as a predicate or function nor defines it"
    refuse_undefined([row for row in undefined if row[-1] != "rule"], known, why, source)
    in_rules = {name: line for line, name, _, harm in reversed(undefined) if harm == "rule"}
    for name, line in reversed(in_rules.items()):
        cause = f"{name} is undefined: {why}{did_you_mean(name, known)}"
        warnings.warn(PyndrWarning(cause, source, line), stacklevel=4)
