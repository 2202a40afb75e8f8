"""Lays out one action's examples as the rows of prolog/sets/store.pl.

Examples with the same action, change and objects number their objects alike. They are taken
together, so that the row of a fact is found once for all of them.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from functools import partial
from typing import Any

from pyndr.engine.janus import pulse
from pyndr.engine.packing import PULSE, PackedExamples
from pyndr.engine.wire import encode, encode_row
from pyndr.logic.facts import Action, Fact

Row = tuple[str, tuple[Any, ...]]
# What the examples of a group share: the action, the objects, and the facts added and deleted.
Kind = tuple[Action, frozenset[str], frozenset[int], frozenset[int]]


def transpose(
    examples: PackedExamples,
    constants: Container[str] | None,
    everywhere: frozenset[str],
    by_name: bool = False,
) -> list[Any]:
    """The arguments of the request `open_store`.

    Only the names in `constants` can then be used in rules and concepts; None keeps every name.
    Skolem names are all different, so keeping them would cost a row for each. The objects
    `everywhere` are added to the examples that lack them. With `by_name`, objects are numbered in
    the order of their names, so that a fact which never changes stays one row.
    """
    size, facts = len(examples), examples.facts
    empty = partial(bytearray, size // 8 + 1)
    present: dict[int, bytearray] = defaultdict(empty)
    arguments: dict[tuple[int, int], bytearray] = defaultdict(empty)
    names: dict[tuple[int, str], bytearray] = defaultdict(empty)
    relations: dict[Row, bytearray] = defaultdict(empty)
    effects: dict[tuple[str, Row], bytearray] = defaultdict(empty)

    done = 0
    sets: dict[int, bytearray]
    known: dict[frozenset[str], tuple[dict[str, int], dict[int, bytearray]]] = {}
    for (action, objects, added, deleted), group in _groups(examples).items():
        changes = _changes([facts[n] for n in added], [facts[n] for n in deleted])
        if not by_name:
            slots, sets = _number_objects(action.args, objects | everywhere, changes), {}
        elif objects in known:
            slots, sets = known[objects]
        else:
            slots, sets = known[objects] = _number_objects((), objects | everywhere, []), {}
        common = [present[slot] for slot in slots.values()]
        common += [
            names[s, name] for name, s in slots.items() if constants is None or name in constants
        ]
        common += [arguments[position, slots[name]] for position, name in enumerate(action.args)]
        common += [effects[sign, (fact.name, encode_row(fact, slots))] for sign, fact in changes]
        states = [examples.states[examples.before[number]] for number in group]
        for n in set[int]().union(*states).difference(sets):
            sets[n] = relations[facts[n].name, encode_row(facts[n], slots)]
        for number, state in zip(group, states, strict=True):
            done += 1
            if not done % PULSE:
                pulse()  # a time limit or Ctrl-C need not wait for all of this
            byte, bit = number >> 3, 1 << (number & 7)
            for members in common:
                members[byte] |= bit
            for n in state:
                sets[n][byte] |= bit

    symbols = {name: fact.symbol for name, fact in {fact.name: fact for fact in facts}.items()}
    plainest_first = sorted(symbols, key=lambda name: (symbols[name].arity, name))
    tables: dict[str, list[Any]] = {name: [] for name in plainest_first}
    # Sorted, so that nothing downstream depends on the order in which a set is iterated.
    for name, elements in sorted(relations, key=repr):
        tables[name].append((elements, _as_set(relations.pop((name, elements)))))
    return [
        size,
        [_as_set(present[slot]) for slot in range(len(present))],
        [(encode(symbols[name]), rows) for name, rows in tables.items()],
        [
            (sign, encode(symbols[name]), elements, _as_set(members))
            for (sign, (name, elements)), members in effects.items()
        ],
        [(key, _as_set(members)) for key, members in arguments.items()],
        [(key, _as_set(members)) for key, members in names.items()],
    ]


def _groups(examples: PackedExamples) -> dict[Kind, list[int]]:
    """The numbers of the examples of each kind, in the order in which the kinds first occur."""
    groups: dict[Kind, list[int]] = defaultdict(list)
    nothing = frozenset[int]()
    columns = zip(examples.actions, examples.objects, examples.before, examples.after, strict=True)
    for number, (action, objects, before, after) in enumerate(columns):
        if number and not number % PULSE:
            pulse()
        added = deleted = nothing
        if before != after:
            old, new = frozenset(examples.states[before]), frozenset(examples.states[after])
            added, deleted = new - old, old - new
        groups[action, objects, added, deleted].append(number)
    return groups


def _changes(added: Sequence[Fact], deleted: Sequence[Fact]) -> list[tuple[str, Fact]]:
    """A function's old value goes without saying when it gets a new one."""
    assigned = {fact[:2] for fact in added}
    changes = [("add", fact) for fact in added]
    changes += [("delete", fact) for fact in deleted if fact[:2] not in assigned]
    return sorted(changes, key=lambda change: (change[0], change[1][:2]))


def _number_objects(
    args: Sequence[str], objects: frozenset[str], changes: list[tuple[str, Fact]]
) -> dict[str, int]:
    """Arguments first and changed objects next, so that few distinct rows ever change."""
    order = list(args)
    for _, fact in changes:
        order += [term for term in (*fact.args, fact.value) if isinstance(term, str)]
    distinct = dict.fromkeys([*(name for name in order if name in objects), *sorted(objects)])
    return {name: slot for slot, name in enumerate(distinct)}


def _as_set(members: bytearray) -> int:
    return int.from_bytes(members, "little")
