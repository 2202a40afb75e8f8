"""The examples as a regression sees them: each distinct one once, with its next state inside."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from random import Random
from typing import Any, NamedTuple
from zlib import crc32

from pyndr.logic.concept import Concept
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import Atom, Closure, Formula, Tree, mentioned, rewrite
from pyndr.logic.state import Example, State, unchecked_example, unchecked_state

# So many distinct steps fix a mean to about 0.01 of the spread around it.
_MOST_STEPS = 8192
# It marks a name that is read in the next state. No name of a user's can have this character.
_PRIME = "\x01"


class Step(NamedTuple):
    """`target` is the number to be predicted."""

    state: State
    action: Action
    after: State
    target: float


def sample(steps: Sequence[Step], seed: int) -> Counter[Step]:
    """A random sample, with how often it has each step. It owes nothing to their order."""
    code = cache(lambda fact: crc32(repr(fact).encode()) ** 2)
    key = cache(lambda state: sum(map(code, state.facts)))
    ordered = sorted(steps, key=lambda x: (key(x.state), x.action, key(x.after), x.target))
    Random(seed).shuffle(ordered)
    times = Counter[Step]()
    for step in ordered:
        if len(times) == _MOST_STEPS:
            break
        times[step] += 1
    return times


def flattened(times: Counter[Step], foreseen: Collection[str]) -> Counter[tuple[Example, float]]:
    """Each state also has the next state's facts of the names `foreseen`, under primed names."""
    rows = Counter[tuple[Example, float]]()
    primed = cache(lambda fact: Fact(fact.name + _PRIME, fact.args, fact.value))
    for (state, action, after, target), n in times.items():
        if foreseen:
            later = [primed(fact) for fact in after.facts if fact.name in foreseen]
            state = unchecked_state(state.facts.union(later), state.objects)
        rows[unchecked_example(state, action, state, None), target] += n
    return rows


def with_primed(concepts: Sequence[Concept], foreseen: Collection[str]) -> list[Concept]:
    """Those that rest on the names `foreseen` get a copy that is read in the next state."""
    names, copies = {name: name + _PRIME for name in foreseen}, []
    for concept in concepts:
        if not names.keys().isdisjoint(mentioned(concept.body)):
            name = names[concept.name] = concept.name + _PRIME
            copies.append(replace(concept, name=name, body=_renamed(concept.body, names)))
    return [*concepts, *copies]


def primed_names(formula: Formula) -> list[str]:
    return [name for name in mentioned(formula) if name.endswith(_PRIME)]


def unprimed(formula: Formula) -> Formula:
    return _renamed(formula, {name: name[:-1] for name in primed_names(formula)})


def _renamed(tree: Tree, names: dict[str, str]) -> Tree:
    def rename(node: Any) -> Any:
        is_named = isinstance(node, Atom | Closure) and node.name in names
        return replace(node, name=names[node.name]) if is_named else node

    return rewrite(tree, rename)
