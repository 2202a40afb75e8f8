"""The actions that the explorer considers: all of them, or a sample where there are too many."""

from collections import defaultdict
from collections.abc import Sequence
from random import Random

from pyndr.exploration.situations import signature
from pyndr.logic.facts import Action
from pyndr.logic.ground_actions import GroundActions
from pyndr.logic.state import State

# Of an action with more choices of arguments, at most this many are considered.
_MOST_CHOICES = 5000
# The chance that an argument is drawn from the objects that share a fact with the last one. Most
# actions work only on related objects, and among thousands a uniform draw would find none.
_RELATED = 0.75


def candidates(actions: Sequence[Action], state: State, rng: Random) -> list[Action]:
    """GroundActions are never listed in full, so their number costs nothing."""
    if isinstance(actions, GroundActions):
        return [
            action
            for kind, size in zip(actions.kinds, actions.sizes, strict=True)
            for action in (
                _drawn(*kind, state, rng) if size > _MOST_CHOICES else GroundActions([kind])
            )
        ]
    kinds = defaultdict(list)
    for action in actions:
        kinds[signature(action)].append(action)
    return [
        action
        for kind in kinds.values()
        for action in (rng.sample(kind, _MOST_CHOICES) if kind[_MOST_CHOICES:] else kind)
    ]


def _drawn(name: str, places: list[list[str]], state: State, rng: Random) -> list[Action]:
    """The first argument to be drawn is related to a predicate, so that a rare one is met too."""
    holders: dict[str, list[str]] = defaultdict(list)
    related: dict[str, list[str]] = defaultdict(list)
    for fact in sorted(state.facts, key=repr):
        holders[fact.name] += fact.args
        for x in fact.args:
            related[x] += [y for y in fact.args if y != x]
    allowed, firsts = list(map(set, places)), list(holders.values()) or [[]]
    drawn = []
    for _ in range(_MOST_CHOICES):
        args, near = [""] * len(places), rng.choice(firsts)
        for place in rng.sample(range(len(places)), len(places)):
            x = rng.choice(near) if near and rng.random() < _RELATED else ""
            args[place] = x if x in allowed[place] else rng.choice(places[place])
            near = related[args[place]]
        drawn.append(Action(name, tuple(args)))
    return list(dict.fromkeys(drawn))
