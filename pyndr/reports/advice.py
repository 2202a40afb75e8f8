"""Why little was learned, and what to try."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from pyndr.engine.prediction import predict_all
from pyndr.formats.display import abridged, counted
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.logic.facts import Action, spell
from pyndr.logic.formula import OneOf
from pyndr.logic.model import ActionModel, in_model_spelling
from pyndr.logic.state import Example, by_action, complete_examples
from pyndr.logic.unpredicted import governed_examples
from pyndr.reports.likely_inputs import input_note
from pyndr.reports.unused_concepts import unused_concept_notes

# A note is given once this share of an action's changes is left as noise. Less is usual.
_NOISY_SHARE = 0.2
# A true random choice takes one rule, or two. More are guesses at something unknown.
_MANY_CHOICES = 3
# A longer list of actions, or of changed names, would bury the advice.
_ACTIONS_SHOWN, _CHANGES_SHOWN = 5, 3


def advise(model: ActionModel, examples: ExamplesLike) -> list[str]:
    """A note for each action that got no rule, or has many of its changes left as noise,
    one for the actions that were never seen to fail, and notes on concepts that no rule uses.

    `examples` are those that `model` was learned from.
    """
    given = complete_examples(as_examples(examples, model.vocabulary))
    listed = governed_examples(model, in_model_spelling(model, given))
    if note := input_note(model, listed):
        return [note]  # the other notes would blame the wrong thing
    groups = by_action(listed)
    unused = unused_concept_notes(model, listed)
    model = replace(model, derived=())  # since the examples no longer list them
    notes = [*(_note(model, group) for group in groups), _caution(model, groups), *unused]
    return [note for note in notes if note]


def _caution(model: ActionModel, groups: Sequence[Sequence[Example]]) -> str:
    names = [spell(group[0].action.name) for group in groups if _never_fails(group)]
    if model.settings.cautious or not names:
        return ""
    listed = abridged(names, _ACTIONS_SHOWN)
    return (
        f"{listed} {'was' if len(names) == 1 else 'were'} never seen to fail, so the rules lack "
        "preconditions and claim to work almost anywhere. If only actions that worked were "
        "recorded, try --cautious."
    )


def _never_fails(examples: Sequence[Example]) -> bool:
    """A move such as go(a, a) may change nothing and not fail, if it never changes anything.

    Trajectories are learned cautiously unless that was turned off, so they need no advice.
    """
    seen = {(e.action, e.next_state == e.state) for e in examples}
    idle = {_repeats(action) for action, same in seen if same}
    working = {_repeats(action) for action, same in seen if not same}
    return (
        bool(working)
        and all(repeats and not any(repeats <= other for other in working) for repeats in idle)
        and not all(example.from_trajectory for example in examples)
    )


def _repeats(action: Action) -> frozenset[tuple[int, int]]:
    """The pairs of positions at which the action has one object."""
    pairs = combinations(enumerate(action.args), 2)
    return frozenset((i, j) for (i, a), (j, b) in pairs if a == b)


def _note(model: ActionModel, examples: Sequence[Example]) -> str:
    action = examples[0].action
    rules, defaults = (
        [r for r in group if r.signature == (action.name, len(action.args))]
        for group in (model.rules, model.defaults)
    )
    name = spell(action.name)
    changes = [example for example in examples if example.next_state != example.state]
    if not changes:
        return (
            f"{name} never changed the state in {counted(len(examples), 'example')}, so it has "
            "only the default rule. Add examples in which it works, and check that next_state is "
            "recorded after the action."
        )
    guessing = sum(any(isinstance(effect, OneOf) for effect in rule.effects) for rule in rules)
    if guessing >= _MANY_CHOICES and not model.settings.invent:
        return (
            f"{name}: {guessing} of its rules pick an object at random. If the world does not, a "
            "concept that tells which object is missing. Try --invent or --concepts."
        )
    expected = sum(rule.noise * (rule.examples or 0) for rule in (*rules, *defaults))
    if model.settings.cautious:  # its default rule has no noise to count
        expected += sum(len(changes) if r.examples is None else r.examples for r in defaults)
    if rules and model.settings.noise and expected < _NOISY_SHARE * len(changes):
        return ""
    noisy = [
        example
        for example, prediction in zip(changes, predict_all(model, changes), strict=True)
        if not prediction.explained
    ]
    if not noisy:
        return ""
    fate = (
        "left as noise" if model.settings.noise and not model.settings.cautious else "unexplained"
    )
    verb = "is" if len(noisy) == 1 else "are"
    share = f"{len(noisy):,} of its {counted(len(changes), 'change')} {verb} {fate}"
    start = f"{name}: {share}." if rules else f"{name} has only the default rule, and {share}."
    return f"{start} {_cause(model, noisy)}"


def _cause(model: ActionModel, noisy: Sequence[Example]) -> str:
    settings = model.settings
    changes = [e.state.facts ^ (e.next_state or e.state).facts for e in noisy]
    outsiders = [
        {arg for fact in facts for arg in fact.args}.difference(example.action.args)
        for example, facts in zip(noisy, changes, strict=True)
    ]
    if not settings.allows_constants and 2 * sum(map(bool, outsiders)) >= len(noisy):
        counts = Counter(fact.name for facts in changes for fact in facts)
        names = ", ".join(sorted(counts, key=lambda name: (-counts[name], name))[:_CHANGES_SHOWN])
        why = f"They change {names} of objects that are not arguments of the action"
        if not settings.allows_references:
            return f"{why}, and no rule can name those without references. Drop --no-references."
        describe = "--concepts" if settings.invent else "--invent or --concepts"
        return (
            f"{why}, and the search found no references to those, even through a chain of "
            f"others. Try {describe} to describe them, or "
            "--mode relational if objects keep their names from one example to the next."
        )
    return (
        f"No rule for them gains enough to pay for its literals (alpha is {settings.alpha:g}, "
        f"p_min is {settings.p_min:g}). Try more examples, a lower --alpha or a lower --p-min."
    )
