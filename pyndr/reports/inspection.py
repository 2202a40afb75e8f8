"""A summary of examples, to read before learning from them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from pyndr.formats.display import abridged
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.logic.facts import Fact, Symbol, spell
from pyndr.logic.state import Example
from pyndr.logic.vocabulary import Vocabulary
from pyndr.reports.typos import Typo, likely_typos
from pyndr.sensing.signs import misreading_note

# So many names or values fit in a row of the table.
_SHOWN = 6


@dataclass(frozen=True)
class ActionSummary:
    """Of its `examples`, `complete` have a next state, and in `changed` that is another state."""

    name: str
    arity: int
    examples: int
    complete: int
    changed: int
    changes: tuple[str, ...]


@dataclass(frozen=True)
class SymbolSummary:
    """`examples` have it in either state, and `changed` change it. Only a function has `values`."""

    name: str
    arity: int
    kind: str
    examples: int
    changed: int
    values: tuple[float | str, ...]


@dataclass(frozen=True)
class Inspection:
    """`objects` are the fewest and the most in one example.

    `unknown` counts the readings that are unknown, once in a state that two steps share.
    """

    examples: int
    objects: tuple[int, int]
    actions: tuple[ActionSummary, ...]
    vocabulary: tuple[SymbolSummary, ...]
    typos: tuple[Typo, ...]
    unknown: int = 0
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        span = " to ".join(f"{n:,}" for n in dict.fromkeys(self.objects))
        unknown = [f"Unknown readings: {self.unknown:,}"] if self.unknown else []
        blocks = [
            [f"Examples: {self.examples:,}", f"Objects in each: {span}", *unknown],
            _table(
                ("Action", "Examples", "Change the state", "Changes"), _action_row, self.actions
            ),
            _table(("Vocabulary", "Examples", "Changed in", ""), _symbol_row, self.vocabulary),
            ["Likely typos", *(f"  {t}" for t in self.typos)]
            if self.typos
            else ["No likely typos."],
            [f"Note: {note}" for note in self.notes],
        ]
        return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def inspect(examples: ExamplesLike) -> Inspection:
    """The actions, vocabulary and likely typos of examples, or of a file or folder of them."""
    listed = list(as_examples(examples))
    sizes = [len(example.state.objects) for example in listed] or [0]
    return Inspection(
        len(listed),
        (min(sizes), max(sizes)),
        tuple(_actions(listed)),
        tuple(_symbols(listed, Vocabulary(listed).symbols)),
        tuple(likely_typos(listed)),
        _unknown_readings(listed),
        tuple(filter(None, [misreading_note(listed)])),
    )


def _unknown_readings(examples: Sequence[Example]) -> int:
    count, last = 0, None
    for example in examples:
        if example.state.unknown and example.state != last:
            count += len(example.state.unknown)
        if last := example.next_state:
            count += len(last.unknown)
    return count


def _actions(examples: Sequence[Example]) -> Iterator[ActionSummary]:
    groups: dict[tuple[str, int], list[Example]] = defaultdict(list)
    for example in examples:
        groups[example.action.name, len(example.action.args)].append(example)
    for (name, arity), group in sorted(groups.items()):
        changes = [_changed_names(example) for example in group if example.next_state]
        counts = Counter(changed for names in changes for changed in names)
        commonest = tuple(sorted(counts, key=lambda changed: (-counts[changed], changed)))
        changed = sum(map(bool, changes))
        yield ActionSummary(name, arity, len(group), len(changes), changed, commonest)


def _symbols(examples: Sequence[Example], symbols: Iterable[Symbol]) -> Iterator[SymbolSummary]:
    present = Counter(name for e in examples for name in {fact.name for fact in e.facts})
    changed = Counter(name for example in examples for name in _changed_names(example))
    values: dict[str, set[float | str]] = defaultdict(set)
    for fact in set[Fact]().union(*[example.facts for example in examples]):
        if fact.value is not None:
            values[fact.name].add(fact.value)
    for name, arity, kind in symbols:
        ordered = tuple(sorted(values[name], key=lambda value: (isinstance(value, str), value)))
        yield SymbolSummary(name, arity, kind, present[name], changed[name], ordered)


def _changed_names(example: Example) -> set[str]:
    if example.next_state is None or example.next_state is example.state:
        return set()
    changed, unknown = example.state.facts ^ example.next_state.facts, example.unknown
    return {fact.name for fact in changed if not (unknown and Fact(*fact[:2]) in unknown)}


def _action_row(action: ActionSummary) -> tuple[str, ...]:
    share = (
        f"{action.changed:,} ({action.changed / action.complete:.0%})" if action.complete else "?"
    )
    name = f"{spell(action.name)}/{action.arity}"
    return name, f"{action.examples:,}", share, _some(action.changes)


def _symbol_row(symbol: SymbolSummary) -> tuple[str, ...]:
    numbers = [value for value in symbol.values if not isinstance(value, str)]
    values = _some(symbol.values)
    if numbers[_SHOWN:] or (numbers[1:] and any(isinstance(n, float) for n in numbers)):
        values = f"{numbers[0]} to {numbers[-1]}"
        if names := symbol.values[len(numbers) :]:
            values += f", {_some(names)}"
    name = f"{spell(symbol.name)}/{symbol.arity}"
    return name, f"{symbol.examples:,}", f"{symbol.changed:,}", values and f"function: {values}"


def _some(items: Sequence[float | str]) -> str:
    return abridged([spell(x) if isinstance(x, str) else str(x) for x in items], _SHOWN)


def _table(
    titles: tuple[str, ...], row: Callable[[Any], tuple[str, ...]], items: Sequence[object]
) -> list[str]:
    rows = [titles, *map(row, items)] if items else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        f"{name:<{widths[0]}}  {count:>{widths[1]}}  {changed:>{widths[2]}}  {rest}".rstrip()
        for name, count, changed, rest in rows
    ]
