"""Imagined examples, which stand in for those that a given model was learned from.

Relearning an action from a handful of new examples alone would forget all that they do not show.
"""

from collections.abc import Sequence
from random import Random

from pyndr.engine.prediction import predict_all
from pyndr.exploration.imagination import Imagination
from pyndr.exploration.situations import Signature, signature
from pyndr.logic.facts import Action
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State

# Steps of a random walk through the model, which begins again after every `_STRETCH` of them.
_WALK, _STRETCH = 300, 30
# Tries are imagined until this many should change the state: enough to pay for a rule, and few
# enough for real examples to outweigh. The second limit is for an action that seldom works.
_CHANGES, _MOST_TRIES = 40, 400


def rehearse(
    model: ActionModel, kind: Signature, start: State, actions: Sequence[Action], rng: Random
) -> list[Example]:
    """Tries that the model says may work, with results drawn from the model.

    Each is repeated with one argument changed, and in another state, to show where it fails.
    """
    imagination = Imagination(model, start.objects, actions, rng)
    states, working = [], []
    state = start
    for step in range(1, _WALK + 1):
        onward = imagination.successors(state)
        states.append(state)
        working += [
            (state, action, sum(p for after, p in outcomes.items() if after != state))
            for action, outcomes in onward
            if signature(action) == kind
        ]
        outcomes = rng.choice(onward)[1] if onward and step % _STRETCH else {start: 1.0}
        [state] = rng.choices(list(outcomes), list(outcomes.values()))
    rivals = [action for action in actions if signature(action) == kind]
    asked, changes = [], 0.0
    for state, action, chance in rng.choices(working, k=_MOST_TRIES) if working else ():
        if (changes := changes + chance) > _CHANGES:
            break
        near = [x for x in rivals if sum(map(str.__ne__, x.args, action.args)) == 1] or [action]
        asked += [(state, action), (state, rng.choice(near)), (rng.choice(states), action)]
    imagined = []
    predictions = predict_all(model, [Example(*each) for each in asked])
    for (state, action), prediction in zip(asked, predictions, strict=True):
        if possible := [each for each in prediction.outcomes if each.probability]:
            [result] = rng.choices(possible, [each.probability for each in possible])
            imagined.append(Example(state, action, result.state))
    return imagined
