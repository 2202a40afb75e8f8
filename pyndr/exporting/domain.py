"""Writing a model as a planning domain, and perhaps a problem for it."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.exporting.actions import ActionWriter, Schema
from pyndr.exporting.any_action import signatures
from pyndr.exporting.concepts import Translator
from pyndr.exporting.forms import (
    FALSE,
    TRUE,
    Form,
    comment,
    conjuncts,
    laid_out,
    renumbered,
    subforms,
    typed,
)
from pyndr.exporting.lexicon import COST, Lexicon, untyped
from pyndr.exporting.problem import Problem
from pyndr.formats.aims import read_goal
from pyndr.formats.text import PathLike, write_text
from pyndr.logic.domain import OBJECT, Typed
from pyndr.logic.formula import Atom
from pyndr.logic.model import ActionModel, known_actions
from pyndr.logic.rule import ANY_ACTION
from pyndr.logic.state import StateLike, true_state

# Each step nests one more quantifier, which a planner has to ground.
MAX_UNROLL = 20

_NOISE = {
    "unchanged": "Noise leaves the state unchanged.",
    "rescale": "Noise is left out, and each rule's other outcomes share its probability.",
    "dead-end": "Noise leads to a dead end.",
}
_OUTCOMES = {
    "likeliest": "Each rule has the likeliest of its outcomes that change something.",
    "all": "Each outcome that changes something is an action.",
}
_REQUIREMENTS = {
    "not": ":negative-preconditions",
    "or": ":disjunctive-preconditions",
    "imply": ":disjunctive-preconditions",
    "=": ":equality",
    "exists": ":existential-preconditions",
    "forall": ":universal-preconditions",
}


def export(
    model: ActionModel,
    to: str = "ppddl",
    path: PathLike | None = None,
    *,
    noise: str | None = None,
    outcomes: str | None = None,
    unroll: int | None = None,
    state: StateLike | None = None,
    goal: str | None = None,
    problem: PathLike | None = None,
) -> str:
    """The model as a `ppddl` domain or a deterministic `pddl` one, also written to `path` if given.

    For `ppddl`, `noise` is `unchanged` (the default), `rescale` or `dead-end`. For `pddl`,
    `outcomes` is `likeliest` (the default) or `all`. With `unroll`, a closure follows at most that
    many steps, and the domain needs no derived predicates.

    With `state` and `goal`, a problem is written to the file `problem`, or else follows the domain.
    """
    _check(model, to, noise, outcomes)
    model = _without_reward_rules(model)
    if unroll is not None and not (isinstance(unroll, int) and 1 <= unroll <= MAX_UNROLL):
        raise PyndrError(f"unroll is a number of steps from 1 to {MAX_UNROLL}, not {unroll!r}")
    if (state is None) != (goal is None) or (problem is not None and state is None):
        raise PyndrError("a problem needs both a state and a goal")
    start = true_state(() if state is None else state)
    aim = () if goal is None else (read_goal(goal, model, start),)
    lexicon = Lexicon(model, (*aim, Atom(model.ending)) if model.ending else aim)
    translator = Translator(lexicon, unroll)
    writers = [ActionWriter(model, *action, translator) for action in signatures(model)]
    independent = any(writer.independent for writer in writers)
    if to == "ppddl":
        noise = noise or "unchanged"
        lost = lexicon.flag("noise-happened", 0) if noise == "dead-end" else None
        actions = [writer.charged(writer.probabilistic(noise, lost)) for writer in writers]
        notes = [
            f"A pyndr model. An action that is not applicable changes nothing. {_NOISE[noise]}"
        ]
        if independent and noise == "unchanged":
            notes.append("Where rules act independently, the noise of one does not stop the rest.")
    else:
        outcomes = outcomes or "likeliest"
        actions = [writer.charged(writer.deterministic(outcomes == "all")) for writer in writers]
        notes = [f"A pyndr model, made deterministic. {_OUTCOMES[outcomes]} Noise is left out."]
        if independent:
            notes.append(
                "A rule that acts on each object, for every action, or in a group other than 0, "
                "has its likeliest outcome, even if that changes nothing."
            )
        notes += _listed(
            "Actions that change nothing are left out",
            [writer.name for writer, schemas in zip(writers, actions, strict=True) if not schemas],
        )
    schemas = _without_empty_parts([schema for listed in actions for schema in listed], lexicon)
    if not schemas:
        raise PyndrError("the model has no rule that changes anything, so there is no domain")
    task = Problem(start, aim[0], translator) if aim else None
    if any(rule.action == ANY_ACTION for rule in model.rules):
        notes.append("The rules for every action are part of each action that the model names.")
    if model.ending:
        notes.append("No action is applicable in a state in which an episode ends.")
    if unroll and translator.has_closure:
        notes.append(f"A closure follows at most {unroll} steps: exact up to {unroll} objects.")
    notes += _notes(model, lexicon)
    requirements = _requirements(translator, schemas, task.goal if task else TRUE, to)
    sections = [laid_out(renumbered(form), 2) for form in _declarations(translator, requirements)]
    sections += [f"\n{comment(s.remark)}\n{laid_out(renumbered(_action(s)), 2)}" for s in schemas]
    body = "\n".join(sections).replace("\n;", "\n  ;").replace("\n(", "\n  (")
    text = "\n".join(
        [*map(comment, notes), f"(define (domain {lexicon.domain.name})", f"  {body})\n"]
    )
    if task and (problem is None or (path and Path(problem).resolve() == Path(path).resolve())):
        text += f"\n{task.text(model)}"
    elif task and problem is not None:
        write_text(problem, [task.text(model)])
    if path is not None:
        write_text(path, [text])
    return text


def _without_reward_rules(model: ActionModel) -> ActionModel:
    kinds = {"reward rules": model.rewards, "ending rules": model.ends}
    if not (lost := [kind for kind, rules in kinds.items() if rules]):
        return model
    cause = f"the exported domain leaves out the model's {' and '.join(lost)}"
    warnings.warn(PyndrWarning(cause), stacklevel=3)
    return replace(model, rewards=(), ends=())


def _check(model: ActionModel, to: str, noise: str | None, outcomes: str | None) -> None:
    if not isinstance(model, ActionModel):
        raise PyndrError("expected a model, such as the one that pyndr.load_model returns")
    if to not in ("ppddl", "pddl"):
        raise PyndrError(f"a model is exported to ppddl or pddl, not {to!r}")
    options = [("noise", noise, _NOISE, "ppddl"), ("outcomes", outcomes, _OUTCOMES, "pddl")]
    for option, value, choices, kind in options:
        if value is not None and value not in choices:
            raise PyndrError(f"{option} is one of {', '.join(choices)}, not {value!r}")
        if value is not None and to != kind:
            raise PyndrError(f"the choice of {option} is only for an export to {kind}")
    if model.rules and not known_actions(model):
        raise PyndrError(
            "PDDL cannot say rule 1: it is for every action, and the model names none. "
            "Add one, as in default_rule(wait, [1.0: []])"
        )


def _without_empty_parts(schemas: list[Schema], lexicon: Lexicon) -> list[Schema]:
    """Readers fail on `(and)` as an effect and `(or)` as a precondition, so both use an atom."""
    if all(schema.effect != TRUE and schema.precondition != FALSE for schema in schemas):
        return schemas
    never = (lexicon.flag("never-true", 0),)
    return [
        schema._replace(
            precondition=never if schema.precondition == FALSE else schema.precondition,
            effect=("not", never) if schema.effect == TRUE else schema.effect,
        )
        for schema in schemas
    ]


def _notes(model: ActionModel, lexicon: Lexicon) -> Iterator[str]:
    spell = lexicon.symbols.spell
    escaped = [
        f"{name!r} is {spelled}"
        for names in (lexicon.symbols, lexicon.actions, lexicon.objects)
        for name, spelled in names.spelled.items()
        if name != spelled
    ]
    for note in _listed("PDDL cannot spell some names", escaped):
        warnings.warn(PyndrWarning(note), stacklevel=3)
        yield note
    yield from _listed(
        "A problem gives these functions as predicates whose last argument is the value, and says "
        f"({lexicon.mere_value} V) of each value that is not also an object",
        [spell(name) for name, numeric in lexicon.numeric.items() if not numeric],
    )
    yield from _listed(
        "Their numbers are names", [f"{n} is {x}" for n, x in lexicon.named_numbers.items()]
    )
    yield from _listed(
        "The model does not predict these inputs, so they never change", model.inputs
    )
    functions = [symbol.name for symbol in model.vocabulary if symbol.kind == "function"]
    unused = [name for name in functions if name not in lexicon.numeric]
    unused += [concept.name for concept in model.concepts if concept.name not in lexicon.concepts]
    yield from _listed("What no rule uses is left out", [repr(name) for name in unused])


def _listed(title: str, items: Sequence[str]) -> list[str]:
    return [f"{title}: {', '.join(items)}."] if items else []


def _declarations(translator: Translator, requirements: Sequence[str]) -> Iterator[Form]:
    lexicon, derived = translator.lexicon, translator.derived
    yield (":requirements", *requirements)
    if types := lexicon.domain.types:
        yield (":types", *typed(Typed(t, (parent,)) for t in types for parent in types[t]))
    if lexicon.constants:
        constants = (Typed(*constant) for constant in lexicon.constants.items())
        yield (":constants", *typed(sorted(constants, key=lambda c: c.types == (OBJECT,))))
    predicates = lexicon.predicates | {name: untyped(len(head)) for name, head, _ in derived}
    # Readers insist on a predicate.
    predicates = predicates or {lexicon.symbols.invent("never-true"): ()}
    yield (":predicates", *((name, *typed(args)) for name, args in predicates.items()))
    if lexicon.functions:
        yield (":functions", *((name, *typed(args)) for name, args in lexicon.functions.items()))
    yield from ((":derived", (name, *typed(head)), body) for name, head, body in derived)


def _requirements(
    translator: Translator, schemas: Sequence[Schema], goal: Form, to: str
) -> list[str]:
    lexicon = translator.lexicon
    effects = [form for schema in schemas for form in subforms(schema.effect)]
    conditions = [goal, *(schema.precondition for schema in schemas)]
    conditions += [body for _, _, body in translator.derived]
    conditions += [form[1] for form in effects if form[0] == "when"]
    forms = [form for condition in conditions for form in subforms(condition)]
    heads = {form[0] for form in forms}
    # To PDDL, negating anything but an atom is a disjunction.
    heads |= {"or" for f in forms if f[0] == "not" and f[1][0] in ("and", "exists", "forall")}
    requirements = {
        ":strips": True,
        ":typing": bool(lexicon.domain.types),
        **{key: True for head, key in _REQUIREMENTS.items() if head in heads},
        ":conditional-effects": any(form[0] in ("when", "forall") for form in effects),
        ":derived-predicates": bool(translator.derived),
        ":fluents": any(
            lexicon.symbols.spell(name) in lexicon.functions for name in lexicon.numeric
        ),
        ":action-costs": COST in lexicon.functions,
        ":probabilistic-effects": to == "ppddl",
        # The domain's own problems may have a reward for their goal.
        ":rewards": to == "ppddl" and bool(lexicon.domain.actions),
    }
    return [key for key, used in requirements.items() if used]


def _action(schema: Schema) -> Form:
    return (
        *(":action", schema.name),
        *(":parameters", typed(schema.parameters)),
        *(":precondition", ("and", *conjuncts(schema.precondition))),
        *(":effect", ("and", *conjuncts(schema.effect))),
    )
