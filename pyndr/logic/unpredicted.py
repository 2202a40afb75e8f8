"""Inputs and derived facts, which outcomes do not change. prolog/unpredicted.pl defines them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache

from pyndr.logic.formula import Every, Literals, OneOf, mentioned
from pyndr.logic.model import ActionModel, changing_by_themselves
from pyndr.logic.rule import ANY_ACTION, Outcome, Rule
from pyndr.logic.state import Example, State, unchecked_example, unchecked_state


def without(state: State, names: Collection[str]) -> State:
    """The state less the facts of `names`, with all of its objects."""
    if not names:
        return state
    facts = frozenset(f for f in state.facts if f.name not in names)
    unknown = state.unknown and frozenset(f for f in state.unknown if f.name not in names)
    return unchecked_state(facts, state.objects, unknown)


def governed_examples(model: ActionModel, examples: Sequence[Example]) -> Sequence[Example]:
    """The examples as rules see them: inputs keep their values, and derived facts are gone."""
    if not model.inputs and not model.derived:
        return examples
    unpredicted = {*model.inputs, *model.derived}

    @cache
    def parts(state: State, _: frozenset[str]) -> tuple[State, State]:
        return without(state, model.derived), without(state, unpredicted)

    def governed(example: Example) -> Example:
        before, old = parts(example.state, example.state.objects)
        after = example.next_state
        if after is not None:
            changed = old.facts ^ parts(after, after.objects)[1].facts
            after = unchecked_state(before.facts ^ changed, before.objects) if changed else before
        origin = (example.place, example.from_trajectory, example.constants)
        return unchecked_example(
            before, example.action, after, *origin, example.done, example.reward
        )

    return list(map(governed, examples))


def own_model(model: ActionModel) -> ActionModel:
    """What the actions do themselves: the model in which all that changes by itself is an input."""
    if "own" not in model._cache and (restless := changing_by_themselves(model)):
        rules = (without_effects(x, restless) for x in model.rules if x.action != ANY_ACTION)
        model._cache["own"] = replace(model, rules=tuple(rules), inputs=(*model.inputs, *restless))
    own: ActionModel = model._cache.get("own", model)
    return own


def without_effects(rule: Rule, names: Collection[str]) -> Rule:
    """The rule, whose outcomes no longer change `names`."""

    def kept(effects: Literals) -> Literals:
        left: Literals = ()
        for effect in effects:
            if not isinstance(effect, Every | OneOf):
                left += () if mentioned(effect)[0] in names else (effect,)
            elif inner := kept(effect.effects):
                left += (replace(effect, effects=inner),)
        return left

    return replace(rule, outcomes=tuple(Outcome(p, kept(effects)) for p, effects in rule.outcomes))
