"""A model's predictions, which the plain clauses of prolog/rules.pl make."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from pyndr.engine import wire
from pyndr.engine.janus import Held, ask
from pyndr.errors import PyndrWarning
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import symbols
from pyndr.logic.model import (
    ActionModel,
    changing_by_themselves,
    every_rule,
    in_model_spelling,
    known_actions,
)
from pyndr.logic.prediction import Prediction, Successor
from pyndr.logic.spelling import did_you_mean
from pyndr.logic.state import Example, State, check_objects, listed_examples, unchecked_state

# Enough examples to make the cost of one request small, and few enough to show progress.
_BATCH = 200


def prolog_model(model: ActionModel) -> Held:
    """The model as a Prolog term, which is released along with the model."""
    if "term" not in model._cache:
        parts = (
            model.vocabulary,
            model.concepts,
            model.rules,
            model.defaults,
            model.rewards,
            model.ends,
        )
        endings = [model.ending] if model.ending else []
        settings = (float(model.settings.p_min), list(model.inputs), list(model.derived), endings)
        key = ask("predict", "hold_model", *settings, *map(wire.encode, parts))
        model._cache["term"] = Held(key)
    held: Held = model._cache["term"]
    return held


def predict_all(
    model: ActionModel, examples: Iterable[Example], with_rewards: bool = False
) -> Iterator[Prediction]:
    """Expected rewards may take as long again, so they are left out unless they are asked for."""
    rest = iter(examples)
    while batch := listed_examples(islice(rest, _BATCH)):
        batch = in_model_spelling(model, batch)
        _warn_of_unknown_names(model, batch)
        cases = list(map(wire.encode_example, batch))
        answers = ask("predict", "predict", prolog_model(model), cases)
        asked = with_rewards and model.rewards
        rewards = _expected_rewards(model, cases) if asked else [None] * len(batch)
        for example, answer, reward in zip(batch, answers, rewards, strict=True):
            yield _prediction(model, example.state, answer, reward)


def _expected_rewards(model: ActionModel, cases: list[wire.Wire]) -> Sequence[float | None]:
    rewards: list[float | None] = ask("reward", "expected", prolog_model(model), cases)
    if None in rewards:
        cause = "a reward rule's after(...) depends on too many independent changes at once"
        warnings.warn(PyndrWarning(f"the expected reward is left out where {cause}"), stacklevel=4)
    return rewards


def step_totals(model: ActionModel, examples: Iterable[Example]) -> Iterator[tuple[float, float]]:
    """The sum of the reward rules and that of the ending rules, given each real next state."""
    rest = iter(examples)
    while batch := in_model_spelling(model, list(islice(rest, _BATCH))):
        cases = list(map(wire.encode_example, batch))
        yield from map(tuple, ask("reward", "totals", prolog_model(model), cases))


def _prediction(
    model: ActionModel, state: State, answer: list[Any], reward: float | None
) -> Prediction:
    drawn, noise, outcomes, chances, probability, log = answer
    successors = []
    for p, *changes in outcomes:
        add, delete = ([wire.decode_fact(fact) for fact in facts] for facts in changes)
        after = state
        if add or delete:
            objects = check_objects(state.objects.union(*[fact.args for fact in add]))
            after = unchecked_state(state.facts.difference(delete).union(add), objects)
        successors.append(Successor(p, after, tuple(map(str, add)), tuple(map(str, delete))))
    numbers = tuple(dict.fromkeys(number for number in drawn if number != "default"))
    several = numbers if len(drawn) > 1 else ()
    first = next(iter(numbers), None)
    explained = None if probability is None else log is not None
    marginals = tuple([(wire.decode_fact(fact), p) for fact, p in chances])
    return Prediction(
        tuple(successors),
        noise,
        first,
        probability,
        several,
        model.inputs,
        explained,
        log,
        marginals,
        reward,
    )


def _known_symbols(model: ActionModel) -> set[Symbol]:
    actions = {Symbol(*signature, "action") for signature in known_actions(model)}
    # Worlds read from PDDL show types as facts, which rules learned with a domain do without.
    types = map(model.domain.type_predicate, model.domain.types) if model.domain else ()
    tested = {s for rule in every_rule(model) for x in rule.tests for s in symbols(x)}
    derived = (concept.symbol for concept in model.concepts if concept.name in model.derived)
    return {*model.vocabulary, *derived, *actions, *tested, *(Symbol(name, 1) for name in types)}


def _warn_of_unknown_names(model: ActionModel, examples: list[Example]) -> None:
    """Once for each name and model."""
    if "known" not in model._cache:
        model._cache["known"] = _known_symbols(model)
    used = {Symbol(e.action.name, len(e.action.args), "action") for e in examples}
    if model.vocabulary:  # a model written by hand need not list it
        used |= {fact.symbol for fact in set().union(*[e.state.facts for e in examples])}
    for symbol in sorted(used - model._cache["known"]):
        name, arity, kind = symbol
        actions = sorted(name for name, _ in known_actions(model))
        known = actions if kind == "action" else [other.name for other in model.vocabulary]
        hint = did_you_mean(name, known)
        model._cache["known"].add(symbol)
        effect = "it is predicted to change nothing" if kind == "action" else "it is ignored"
        if kind == "action" and changing_by_themselves(model):
            effect = "only the rules for every action apply"
        cause = f"the model never saw the {kind} {name}/{arity}, so {effect}{hint}"
        warnings.warn(PyndrWarning(cause), stacklevel=4)
