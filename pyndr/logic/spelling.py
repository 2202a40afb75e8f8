"""Names that are nearly the same: in another case, or with a slip of the hand."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from unicodedata import normalize

from pyndr.logic.state import Example, renamed


def respelled(
    examples: Sequence[Example],
    symbols: Iterable[str],
    actions: Iterable[str],
    constants: Iterable[str],
) -> list[Example]:
    """The examples, with the names given in place of those that differ from them only in case."""
    facts = set().union(*[e.facts for e in examples], *[e.unknown for e in examples])
    mappings = (
        _case_changes({fact.name for fact in facts}, symbols),
        _case_changes({example.action.name for example in examples}, actions),
        _case_changes(set().union(*[example.state.objects for example in examples]), constants),
    )
    return [renamed(e, *mappings) for e in examples] if any(mappings) else list(examples)


def _case_changes(used: set[str], known: Iterable[str]) -> dict[str, str]:
    listed = sorted(known)
    wanted = {name.lower(): name for name in listed}
    return {name: wanted[name.lower()] for name in used - {*listed} if name.lower() in wanted}


@lru_cache(maxsize=1 << 12)
def letters(name: str) -> str:
    """The name without its case and punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKC", name).lower()))


def is_slip(first: str, second: str) -> bool:
    """Whether two names differ only in case and punctuation, or by one slip in a longer name.

    Names that differ in a digit, such as `part1` and `part2`, are meant to.
    """
    a, b = sorted((letters(first), letters(second)), key=len)
    if a == b:
        return first != second
    if len(b) - len(a) > 1 or [*filter(str.isdigit, a)] != [*filter(str.isdigit, b)]:
        return False
    at = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))
    if len(a) < len(b):
        return len(a) >= 3 and a[at:] == b[at + 1 :]
    swapped = a[at : at + 2] == b[at : at + 2][::-1] and a[at + 2 :] == b[at + 2 :]
    return swapped or (len(a) >= 4 and a[at + 1 :] == b[at + 1 :])


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name, or nothing if no known one is near."""
    near = min((other for other in known if is_slip(name, other)), default=None)
    return "" if near is None else f"; did you mean {near}?"
