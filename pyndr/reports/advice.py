"""Why little was learned, and what to try."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from pyndr.engine.prediction import predict_all
from pyndr.formats.display import abridged, counted
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.logic.facts import Action, Fact, spell
from pyndr.logic.formula import OneOf
from pyndr.logic.model import ActionModel, changing_by_themselves, in_model_spelling
from pyndr.logic.rule import Rule
from pyndr.logic.state import Example, by_action, complete_examples
from pyndr.logic.unpredicted import governed_examples, own_model
from pyndr.reports.likely_inputs import input_note
from pyndr.reports.sample import sample_of
from pyndr.reports.unused_concepts import unused_concept_notes
from pyndr.sensing.signs import misreading_note
from pyndr.settings import Settings

# A note is given once this share of an action's changes is left as noise. Less is usual.
_NOISY_SHARE = 0.2
# A true random choice takes one rule, or two. More are guesses at something unknown.
_MANY_CHOICES = 3
# Fewer changes than this may well all differ, although they follow a pattern.
_MANY_CHANGES = 10
# A longer list of actions, or of changed names, would bury the advice.
_ACTIONS_SHOWN, _CHANGES_SHOWN = 5, 3


def advise(model: ActionModel, examples: ExamplesLike, *, cut_short: bool = False) -> list[str]:
    """A note for each action that got no rule, or has many of its changes left as noise,
    one for the actions that were never seen to fail, and notes on concepts that no rule uses.

    `examples` are those that `model` was learned from. If its search was `cut_short`, no note
    blames them or the language for a missing rule.
    """
    given = complete_examples(as_examples(examples, model.vocabulary, False, bool(model.sensors)))
    if model.sensors or any(example.unknown for example in given):
        # Only the estimate of the true examples can say what the rules lack.
        corrections = getattr(model, "corrections", None)
        given = list(corrections.examples) if corrections else []
    elif note := misreading_note(given):
        return [note]  # the other notes would blame the wrong thing
    given = in_model_spelling(model, given)
    if not given:
        return []
    unused = unused_concept_notes(model, given, cut_short)
    if changing_by_themselves(model):
        # What changes by itself says nothing about an action, and doing nothing needs no rule.
        model = own_model(model)
        acting = {e.action.name for e in governed_examples(model, given) if e.next_state != e.state}
        if not (given := [example for example in given if example.action.name in acting]):
            return unused
    if note := input_note(model, given, cut_short):
        return [note]  # the other notes would blame the wrong thing
    groups = by_action(governed_examples(model, given))
    model = replace(model, derived=())  # since the groups no longer list them
    notes = [_note(model, group, len(groups), cut_short) for group in groups]
    return [note for note in (*notes, _caution(model, groups), *unused) if note]


def _caution(model: ActionModel, groups: Sequence[Sequence[Example]]) -> str:
    names = [
        spell(group[0].action.name)
        for group in groups
        if _of_action(model.rules, group) and _never_fails(group)
    ]
    if model.settings.cautious or not names:
        return ""
    listed = abridged(names, _ACTIONS_SHOWN)
    return (
        f"{listed} {'was' if len(names) == 1 else 'were'} never seen to fail, so the rules may "
        "lack preconditions. If only actions that worked were recorded, try --cautious."
    )


def _of_action(rules: Sequence[Rule], examples: Sequence[Example]) -> list[Rule]:
    name, args = examples[0].action
    return [rule for rule in rules if rule.signature == (name, len(args))]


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


def _note(model: ActionModel, examples: Sequence[Example], actions: int, cut_short: bool) -> str:
    settings, name = model.settings, spell(examples[0].action.name)
    rules, defaults = _of_action(model.rules, examples), _of_action(model.defaults, examples)
    changes = [example for example in examples if example.next_state != example.state]
    if not changes:
        return (
            f"{name} never changed the state in {counted(len(examples), 'example')}"
            f"{', inputs apart' if model.inputs else ''}"
            f"{'' if rules else ', so it has only the default rule'}. Add examples in which it "
            "works, and check that next_state is recorded after the action."
        )
    guessing = sum(any(isinstance(effect, OneOf) for effect in rule.effects) for rule in rules)
    if guessing >= _MANY_CHOICES and not (settings.invent or cut_short):
        return (
            f"{name}: {guessing} of its rules pick an object at random. If the world does not, a "
            "concept that tells which object may be missing. Try --invent or --concepts."
        )
    expected = sum(rule.noise * (rule.examples or 0) for rule in (*rules, *defaults))
    if settings.cautious:  # its default rule has no noise to count
        expected += sum(len(changes) if r.examples is None else r.examples for r in defaults)
    if rules and settings.noise and expected < _NOISY_SHARE * len(changes):
        return ""
    noisy = sample = sample_of(changes, settings.seed, actions)
    if rules:
        pairs = zip(sample, predict_all(model, sample), strict=True)
        noisy = [example for example, prediction in pairs if not prediction.explained]
    if not noisy:
        return ""
    count = len(noisy) if rules else len(changes)  # the default rule explains no change
    whole = f"its {counted(len(changes), 'change')}"
    if rules and len(sample) < len(changes):
        whole = f"{len(sample):,} drawn at random from {whole}"
    fate = "left as noise" if settings.noise and not settings.cautious else "unexplained"
    share = f"{count:,} of {whole} {'is' if count == 1 else 'are'} {fate}"
    start = f"{name}: {share}." if rules else f"{name} has only the default rule, and {share}."
    if cut_short:
        return f"{start} The search was cut short, and a longer one may do better."
    return f"{start} {_cause(model.settings, noisy, bool(rules))}"


def _cause(settings: Settings, noisy: Sequence[Example], has_rules: bool) -> str:
    """What is known of the unexplained changes. The search is greedy, so a rule may still exist."""
    if not has_rules and _mostly_unique(noisy):
        return (
            "The search found no pattern in them, and few are alike, so they may be random. "
            "Check that each next_state belongs to its state and action."
        )
    beyond = [
        {fact.name for fact in _changed(e) if not set(fact.args).issubset(e.action.args)}
        for e in noisy
    ]
    if settings.allows_constants or 2 * sum(map(bool, beyond)) < len(noisy):
        return (
            f"The search found no {'rule for them' if has_rules else 'pattern in them'} that pays "
            f"for its literals (alpha is {settings.alpha:g}, p_min is {settings.p_min:g}). Unless "
            "they are random, try more examples, a lower --alpha or a lower --p-min."
        )
    counts = Counter(name for names in beyond for name in names)
    names = ", ".join(sorted(counts, key=lambda name: (-counts[name], name))[:_CHANGES_SHOWN])
    they = "They" if all(beyond) else "Many of them"
    why = f"{they} change {names} of objects that are not arguments of the action"
    if not settings.allows_references:
        return f"{why}, and a rule needs references to single those out. Drop --no-references."
    describe = "--concepts" if settings.invent else "--invent or --concepts"
    return (
        f"{why}, and the search found no pattern in them. Unless they are random, try {describe} "
        "to describe those objects, or --mode relational if objects keep their names from one "
        "example to the next."
    )


def _mostly_unique(examples: Sequence[Example]) -> bool:
    """Whether most changes are one of a kind, even when it is ignored which objects they touch."""
    kinds = Counter(
        tuple(sorted((fact.name, fact in e.state.facts) for fact in _changed(e))) for e in examples
    )
    unique = sum(count == 1 for count in kinds.values())
    return len(examples) >= _MANY_CHANGES and 2 * unique > len(examples)


def _changed(example: Example) -> frozenset[Fact]:
    return example.state.facts ^ (example.next_state or example.state).facts
