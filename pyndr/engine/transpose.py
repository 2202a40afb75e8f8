"""Lays out one action's examples as the rows of prolog/sets/store.pl."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import Any

from pyndr.engine.janus import pulse
from pyndr.engine.wire import encode, encode_row
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.state import Example

Row = tuple[str, tuple[Any, ...]]

# Examples between looks at the clock: a few milliseconds of work.
_PULSE = 256


def transpose(examples: Sequence[Example], constants: Container[str] | None) -> list[Any]:
    """The arguments of the request `open_store`.

    Only the names in `constants` can then be used in rules and concepts; None keeps every name.
    Skolem names are all different, so keeping them would cost a row for each.
    """
    present: dict[int, list[int]] = defaultdict(list)
    arguments: dict[tuple[int, int], list[int]] = defaultdict(list)
    names: dict[tuple[int, str], list[int]] = defaultdict(list)
    relations: dict[Row, list[int]] = defaultdict(list)
    effects: dict[tuple[str, Row], list[int]] = defaultdict(list)
    symbols: dict[str, Symbol] = {}

    def row(fact: Fact, slots: dict[str, int]) -> Row:
        name = fact.name
        if name not in symbols:
            symbols[name] = fact.symbol
        return name, encode_row(fact, slots)

    for number, example in enumerate(examples):
        if not number % _PULSE:
            pulse()  # a time limit or Ctrl-C need not wait for all of this
        changes = _changes(example)
        slots = _number_objects(example, changes)
        for name, slot in slots.items():
            present[slot].append(number)
            if constants is None or name in constants:
                names[slot, name].append(number)
        for position, name in enumerate(example.action.args):
            arguments[position, slots[name]].append(number)
        for fact in example.state.facts:
            relations[row(fact, slots)].append(number)
        for sign, fact in changes:
            effects[sign, row(fact, slots)].append(number)

    size = len(examples)
    plainest_first = sorted(symbols, key=lambda name: (symbols[name].arity, name))
    tables: dict[str, list[Any]] = {name: [] for name in plainest_first}
    # Sorted, so that nothing downstream depends on the order in which a set is iterated.
    for name, elements in sorted(relations, key=repr):
        tables[name].append((elements, _as_set(relations[name, elements], size)))
    return [
        size,
        [_as_set(present[slot], size) for slot in range(len(present))],
        [(encode(symbols[name]), rows) for name, rows in tables.items()],
        [
            (sign, encode(symbols[name]), elements, _as_set(members, size))
            for (sign, (name, elements)), members in effects.items()
        ],
        [(key, _as_set(members, size)) for key, members in arguments.items()],
        [(key, _as_set(members, size)) for key, members in names.items()],
    ]


def _changes(example: Example) -> list[tuple[str, Fact]]:
    """A function's old value goes without saying when it gets a new one."""
    assert example.next_state is not None
    before, after = example.state.facts, example.next_state.facts
    if before is after:
        return []
    added = after - before
    assigned = {fact[:2] for fact in added}
    changes = [("add", fact) for fact in added]
    changes += [("delete", fact) for fact in before - after if fact[:2] not in assigned]
    return sorted(changes, key=lambda change: (change[0], change[1][:2]))


def _number_objects(example: Example, changes: list[tuple[str, Fact]]) -> dict[str, int]:
    """Arguments first and changed objects next, so that few distinct rows ever change."""
    objects = example.state.objects
    order = list(example.action.args)
    for _, fact in changes:
        order += [term for term in (*fact.args, fact.value) if isinstance(term, str)]
    distinct = dict.fromkeys([*(name for name in order if name in objects), *sorted(objects)])
    return {name: slot for slot, name in enumerate(distinct)}


def _as_set(members: Iterable[int], size: int) -> int:
    digits = bytearray(b"0" * size)
    for member in members:
        digits[member] = ord("1")
    return int(digits[::-1], 2)
