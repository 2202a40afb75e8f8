"""Learning when an episode ends.

Ending is taken to be a property of the next state. The rule search learns it as the effect of one
made-up action in those states, and the rules under which it is likely become a concept.
The endings that it leaves over are predicted as rewards are.
"""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from pyndr.api.rewards import has_every_action, sum_for
from pyndr.api.schedule import ActionData, learn_actions
from pyndr.engine.prediction import predict_all, step_totals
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
# A state counts as an ending if episodes stop there this often, which leaves room for a few slips.
_NEARLY_ALWAYS = 0.9


def without_ending(model: AnyModel) -> AnyModel:
    """The model less its ending, so that no new rule comes to rest on a concept that may change."""
    used = {name for rule in every_rule(model) for name in rule.names}
    used.update(mentioned(*(concept.body for concept in model.concepts)), model.derived)
    kept = (c for c in model.concepts if c.name != model.ending or c.name in used)
    return replace(model, concepts=tuple(kept), ending=None)


def with_ending(model: AnyModel, examples: Sequence[Example], limit: Limit) -> AnyModel:
    """The model with a concept for the states that end episodes, and rules for other endings."""
    model = _with_concept(model, examples, limit)
    ended = _ended(model, {e.next_state or e.state for e in examples})
    rest = [e for e in examples if e.next_state not in ended]
    if not model.ends or (has_every_action(model, examples) and not limit.reached()):
        ends = sum_for(model, rest, [float(e.done) for e in rest], limit) if rest else ()
        model = replace(model, ends=ends)
    wrong = sum(not e.done for e in examples if e.next_state in ended)
    if model.ends:
        steps = Counter(rest)
        chances = zip(steps.items(), step_totals(model, steps), strict=True)
        wrong += sum(n for (step, n), (_, chance) in chances if (chance > 0.5) != step.done)
    else:
        wrong += sum(e.done for e in rest)
    if wrong:
        cause = (
            f"{sum(e.done for e in examples):,} examples end an episode, and the model is wrong "
            f"about the ending in {wrong:,}; it can be sure only of an ending that the action and "
            "the facts show"
        )
        warnings.warn(PyndrWarning(cause), stacklevel=3)
    return model


def _with_concept(model: AnyModel, examples: Sequence[Example], limit: Limit) -> AnyModel:
    taken = {part.name for part in model.vocabulary} | {part.name for part in model.concepts}
    name = next(x for n in count() if (x := _NAME + "_" * n) not in taken)
    # An episode goes on from its first state too, which may be nobody's next state.
    departures = Counter(e.state for e in examples if e.next_state != e.state or not e.done)
    # An action that ends an episode without leaving such a state says nothing of any state.
    idle = [e for e in examples if e.done and e.next_state == e.state]
    final = {e.action.name for e in idle if e.state in departures}
    unseen = {e for e in idle if e.action.name in final}
    arrivals = [(e.next_state or e.state, e.done) for e in examples if e not in unseen]
    visits, ends = Counter(s for s, _ in arrivals), Counter(s for s, done in arrivals if done)
    if not ends:
        return model
    visits.update(departures)
    made_up = []
    for state, times in visits.items():
        # An ending may be rare, but one that comes twice in one state is no slip.
        copies = _COPIES if ends[state] > 1 else min(times, _COPIES)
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
        if rule.antecedent.literals
        and sum(p for p, effects in rule.outcomes if effects) > _NEARLY_ALWAYS
    ]

    def mistakes(candidate: AnyModel) -> int:
        ended = _ended(candidate, visits)
        return sum(n - ends[s] if s in ended else ends[s] for s, n in visits.items())

    # That a reference fits only one object is said only where it matters.
    concepts = [Concept(name, (), _any_of(likely, unique)) for unique in (False, True) if likely]
    candidates = [replace(model, concepts=(*model.concepts, c), ending=name) for c in concepts]
    return min([model, *candidates], key=mistakes)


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
