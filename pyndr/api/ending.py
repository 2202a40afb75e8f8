"""Learning when an episode ends.

Ending is taken to be a property of the next state. The rule search learns it as the effect of one
made-up action in those states, and the rules under which it is likely become a concept.
"""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from pyndr.api.schedule import ActionData, learn_actions
from pyndr.engine.prediction import predict_all
from pyndr.errors import PyndrWarning
from pyndr.learning.score import static_and_fluent
from pyndr.learning.stopping import Limit
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Fact
from pyndr.logic.formula import (
    And,
    Atom,
    Compare,
    Formula,
    Not,
    Or,
    Some,
    Variable,
    mentioned,
    substitute,
    terms,
)
from pyndr.logic.model import ActionModel, AnyModel, every_rule
from pyndr.logic.rule import Antecedent, Outcome, Rule
from pyndr.logic.state import Example, State
from pyndr.logic.vocabulary import Vocabulary

# The share of a time limit that is kept for this, which costs about as much as one more action.
ENDING_SHARE = 0.2
_NAME, _ACTION = "episode_ends", "arrive"
# A state that a log repeats counts so many times at most, which is enough to pay for a rule.
_COPIES = 5


def without_ending(model: AnyModel) -> AnyModel:
    """The model less its ending, so that no new rule comes to rest on a concept that may change."""
    used = {name for rule in every_rule(model) for name in rule.names}
    used.update(mentioned(*(concept.body for concept in model.concepts)), model.derived)
    kept = (c for c in model.concepts if c.name != model.ending or c.name in used)
    return replace(model, concepts=tuple(kept), ending=None)


def with_ending(model: AnyModel, examples: Sequence[Example], limit: Limit) -> AnyModel:
    """The model with a concept for the states in which `examples` are `done`, if one is found."""
    taken = {part.name for part in model.vocabulary} | {part.name for part in model.concepts}
    name = next(x for n in count() if (x := _NAME + "_" * n) not in taken)
    arrivals = [(e.next_state or e.state, e.done) for e in examples]
    visits, ends = Counter(s for s, _ in arrivals), Counter(s for s, done in arrivals if done)
    # An episode goes on from its first state, which may be nobody's next state.
    visits.update(example.state for example in examples if example.state not in ends)
    made_up = []
    for state, times in visits.items():
        copies = min(times, _COPIES)
        ending = round(copies * ends[state] / times)
        made_up += [Example(state, _ACTION, state.changed([Fact(name, ())]))] * ending
        made_up += [Example(state, _ACTION, state)] * (copies - ending)
    vocabulary = sorted({*model.vocabulary, *Vocabulary(made_up).symbols})
    data = [ActionData(made_up, [], static_and_fluent(made_up))]
    settings = replace(model.settings, invent=False, cautious=False)
    rules = learn_actions(data, model.concepts, vocabulary, settings, limit, 1, None, None).rules
    likely = [
        rule.antecedent
        for rule in rules
        if rule.antecedent.literals and sum(p for p, effects in rule.outcomes if effects) > 0.5
    ]

    def mistakes(candidate: AnyModel) -> int:
        ended = _ended(candidate, visits)
        return sum(n - ends[s] if s in ended else ends[s] for s, n in visits.items())

    # That a reference fits only one object is said only where it matters.
    concepts = [Concept(name, (), _any_of(likely, unique)) for unique in (False, True) if likely]
    candidates = [replace(model, concepts=(*model.concepts, c), ending=name) for c in concepts]
    wrong, best = min(((mistakes(x), x) for x in [model, *candidates]), key=lambda pair: pair[0])
    if wrong:
        cause = (
            f"{ends.total():,} examples end an episode, and the model is wrong about the ending "
            f"in {wrong:,}; it can foresee only an ending that the next state's facts show"
        )
        warnings.warn(PyndrWarning(cause), stacklevel=3)
    return best


def _ended(model: ActionModel, states: Iterable[State]) -> set[State]:
    if model.ending is None:
        return set()
    probe = Rule(_ACTION, Antecedent((), (), (Atom(model.ending),)), (Outcome(1.0, ()),))
    asked = [Example(state, _ACTION) for state in states]
    answers = predict_all(replace(model, rules=(probe,), defaults=()), asked)
    return {e.state for e, answer in zip(asked, answers, strict=True) if answer.rule is not None}


def _any_of(antecedents: Sequence[Antecedent], unique: bool) -> Formula:
    """Holds where one of them does. Each has variables of its own, as a model's file gives it."""
    numbers: dict[tuple[int, Variable], Variable] = {}

    def apart(at: int, formula: Formula) -> Formula:
        own = [term for term in terms(formula) if isinstance(term, Variable)]
        return substitute(
            formula, {x: numbers.setdefault((at, x), Variable(len(numbers))) for x in own}
        )

    parts = [apart(at, _condition(each, unique)) for at, each in enumerate(antecedents)]
    return Or(tuple(parts)) if parts[1:] else parts[0]


def _condition(antecedent: Antecedent, unique: bool) -> Formula:
    literals = antecedent.context
    for variable, restriction in reversed(antecedent.references):
        other = Variable(-1 - variable.number)
        rival = (*substitute(restriction, {variable: other}), Not(Compare("=", other, variable)))
        alone = (Not(Some(other, rival)),) if unique else ()
        literals = (Some(variable, restriction + alone + literals),)
    return literals[0] if len(literals) == 1 else And(literals)
