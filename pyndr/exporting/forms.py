"""The S-expressions of the file being written, simplified as they are built, and their layout.

They are text and not formulas: declarations, keywords and probabilities are forms too.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import count, groupby
from textwrap import wrap

from pyndr.logic.domain import OBJECT, Typed
from pyndr.logic.formula import substitute, walk

Form = str | tuple["Form", ...]

TRUE: Form = ("and",)
FALSE: Form = ("or",)
WIDTH = 100
# A form has to leave room on its line for the brackets that close around it.
_FITS = WIDTH - 10
# However deep the indent, a wrapped line holds a few names.
_NARROWEST = 20
# How a quantified variable starts. No name that is read has a space.
LOCAL = "? "


def _joined(head: str, absorbing: Form, forms: Iterable[Form]) -> Form:
    parts: dict[Form, None] = {}
    for form in forms:
        parts |= dict.fromkeys(form[1:] if form[0] == head else [form])
    if absorbing in parts:
        return absorbing
    return next(iter(parts)) if len(parts) == 1 else (head, *parts)


def all_of(*forms: Form) -> Form:
    return _joined("and", FALSE, forms)


def any_of(*forms: Form) -> Form:
    return _joined("or", TRUE, forms)


def conjuncts(form: Form) -> Sequence[Form]:
    return form[1:] if form[0] == "and" else (form,)


def negated(form: Form) -> Form:
    if form in (TRUE, FALSE):
        return TRUE if form == FALSE else FALSE
    return form[1] if form[0] == "not" else ("not", form)


def equal(left: str, right: str) -> Form:
    if left == right:
        return TRUE
    return ("=", left, right) if "?" in (left[0], right[0]) else FALSE


def exists(variables: Sequence[Typed], form: Form) -> Form:
    return ("exists", typed(variables), form) if variables and form != FALSE else form


def decimal(number: float) -> str:
    """PDDL has no exponents."""
    return format(Decimal(repr(number)), "f")


def typed(names: Iterable[Typed]) -> tuple[Form, ...]:
    """A name without a type would get that of the next, so only the last may go without."""
    parts: list[Form] = []
    for types, group in groupby(names, lambda name: name.types):
        parts += [*(name for name, _ in group), "-", ("either", *types) if types[1:] else types[0]]
    return tuple(parts[:-2] if parts[-1:] == [OBJECT] else parts)


def subforms(form: Form) -> Iterator[tuple[Form, ...]]:
    if isinstance(form, tuple) and form:
        yield form
        for part in form:
            yield from subforms(part)


def renumbered(form: Form) -> Form:
    """With its quantified variables named ?v1, ?v2 and so on, but for names that it has already."""
    taken = {word.lower() for word in walk(form)}
    fresh = (name for number in count(1) if (name := f"?v{number}") not in taken)
    quantified = dict.fromkeys(word for word in walk(form) if word.startswith(LOCAL))
    return substitute(form, dict(zip(quantified, fresh, strict=False)))


def flat(form: Form) -> str:
    return form if isinstance(form, str) else f"({' '.join(map(flat, form))})"


def laid_out(form: Form, indent: int = 0) -> str:
    """On one line if it fits, and otherwise with each part on a line of its own."""
    text = flat(form)
    if isinstance(form, str) or (indent + len(text) <= _FITS and form[:1] != (":action",)):
        return text
    if all(isinstance(part, str) for part in form):
        return ("\n" + " " * (indent + 2)).join(_wrapped(text, WIDTH - indent - 4))
    first = 2 if form[0] in ("exists", "forall", ":derived", ":action") else 1
    lines, label = [" ".join(map(flat, form[:first]))], ""
    for part in form[first:]:
        if isinstance(part, str):  # A keyword or a probability stays beside what it is for.
            label += f"{part} "
        else:
            fits = indent + len(label) + len(flat(part)) <= _FITS
            lines.append(label + (flat(part) if fits else laid_out(part, indent + 2)))
            label = ""
    return "(" + ("\n" + " " * (indent + 2)).join(lines + label.split()) + ")"


def _wrapped(text: str, width: int) -> list[str]:
    return wrap(text, max(width, _NARROWEST), break_long_words=False, break_on_hyphens=False)


def comment(text: str) -> str:
    return "\n".join(f"; {line}" for line in _wrapped(text, WIDTH - 4))
