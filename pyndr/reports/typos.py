"""Rare names that are one slip away from common ones."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from pyndr.logic.spelling import is_slip, letters
from pyndr.logic.state import Example

# Only so many of the commonest and of the rarest names are compared: there may be millions.
_COMMON, _RARE = 200, 2000
# How many times rarer than the name it resembles a typo is. Objects and values come in families,
# such as room-a and room-b, so theirs must be rarer.
_RARITY = {"action": 3, "predicate": 3, "function": 3, "object": 15, "value": 10}


@dataclass(frozen=True)
class Typo:
    """`name`, which `examples` have, may be a slip for `meant`. The place is that of the first."""

    kind: str
    name: str
    examples: int
    meant: str
    meant_examples: int
    source: str | None
    line: int | None

    def __str__(self) -> str:
        place = "" if self.source is None else f"{self.source}:{self.line}: "
        return (
            f"{place}the {self.kind} {self.name} is in {self.examples:,} of the examples; "
            f"did you mean {self.meant}, which is in {self.meant_examples:,}?"
        )


def likely_typos(examples: Sequence[Example]) -> Iterator[Typo]:
    yield from _typos(examples, "action", _action)
    yield from _typos(examples, "predicate", lambda e: _symbols(e, functions=False))
    yield from _typos(examples, "function", lambda e: _symbols(e, functions=True))
    yield from _typos(examples, "object", lambda example: example.state.objects)
    yield from _typos(examples, "value", _values)


def _action(example: Example) -> list[str]:
    return [f"{example.action.name}/{len(example.action.args)}"]


def _symbols(example: Example, functions: bool) -> set[str]:
    used = {(name, len(args)) for name, args, v in example.facts if (v is not None) == functions}
    return {f"{name}/{arity}" for name, arity in used}


def _values(example: Example) -> set[str]:
    values = {fact.value for fact in example.facts if isinstance(fact.value, str)}
    return values - example.state.objects


def _typos(
    examples: Sequence[Example], kind: str, names: Callable[[Example], Iterable[str]]
) -> Iterator[Typo]:
    counts = Counter(name for example in examples for name in names(example))
    ranked = sorted(counts, key=lambda name: (-counts[name], name))
    rarity, has_arity = _RARITY[kind], kind not in ("object", "value")
    found = {}
    for rank, name in [*enumerate(ranked)][-_RARE:]:
        for meant in ranked[: min(rank, _COMMON)]:
            if not has_arity and counts[name] * rarity > counts[meant]:
                break
            rare = counts[name] * rarity <= counts[meant]
            if _mistaken(name, meant, rare) if has_arity else is_slip(name, meant):
                found[name] = meant
                break
    for example in examples:
        for name in sorted(found.keys() & names(example)) if found else ():
            meant = found.pop(name)
            source, line = example.place or (None, None)
            yield Typo(kind, name, counts[name], meant, counts[meant], source, line)


def _mistaken(written: str, meant: str, rare: bool) -> bool:
    """Names that differ only in case, punctuation or arity are suspect however common they are."""
    (name, _, arity), (other, _, other_arity) = written.rpartition("/"), meant.rpartition("/")
    return letters(name) == letters(other) or (
        rare and arity == other_arity and is_slip(name, other)
    )
