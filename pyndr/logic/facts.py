"""Facts and actions, and how they are spelled in text."""

import operator
import re
from fractions import Fraction
from functools import lru_cache
from math import isfinite
from sys import intern
from typing import NamedTuple

from pyndr.errors import PyndrError

MAX_ARITY = 32
MAX_NAME = 1000

_BARE = r"""[^\s(),=\[\]'"%\\<>;|]++"""
QUOTED = r"""(?<!\\)'(?>(?:[^'\\\n]++|\\.|'')*)'|(?<!\\)"(?>(?:[^"\\\n]++|\\.)*)\""""
_WORD = f"(?:{_BARE}|{QUOTED})"
# Nothing here gives back what it has taken, so damaged text is refused in linear time.
_ARGS = rf"(?:{_WORD}(?>(?:\s*+,\s*+{_WORD})*))?"
_FACT = re.compile(rf"\s*+({_WORD})\s*+(?:\(\s*+({_ARGS})\s*+\))?\s*+(?:=\s*+({_WORD})\s*+)?")
# Nearly every fact is of this form, which needs no further check.
_PLAIN_FACT = re.compile(r"([a-zA-Z][\w-]{0,99})\(([\w-]{1,99}(?:,[\w-]{1,99}){0,9})\)")
_NAME = re.compile(_WORD)
_BARE_NAME = re.compile(_BARE)
_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_REAL = re.compile(r"[-+]?([0-9]++\.?[0-9]*+|\.[0-9]+)([eE][-+]?[0-9]+)?")
# As C, Python, JSON and SWI-Prolog print them.
NON_FINITE = re.compile(r"[-+]?(?:[0-9]\.[0-9]++)?(?:nan|inf|infinity)", re.IGNORECASE | re.ASCII)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")
_NEGATED = re.compile(r"\s*+(\\\+|not\s*+\([^(]*+\(|not\s++\w|[¬~!])")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Symbol(NamedTuple):
    """A predicate or a function."""

    name: str
    arity: int
    kind: str = "predicate"


class Fact(NamedTuple):
    """`on(a,b)`, or with a value, `size(a)=2`."""

    name: str
    args: tuple[str, ...] = ()
    value: str | int | float | None = None

    @property
    def symbol(self) -> Symbol:
        return Symbol(self.name, len(self.args), "predicate" if self.value is None else "function")

    def __str__(self) -> str:
        term = _spell_term(self.name, self.args)
        if self.value is None:
            return term
        if isinstance(self.value, str) and looks_like_number(self.value):
            return f"{term}={quote(self.value)}"
        return f"{term}={spell(str(self.value))}"


class Unknown(NamedTuple):
    """Stands among the facts that are being read for one that was not seen. It has no value."""

    fact: Fact


class Action(NamedTuple):
    """`pickup(a)`."""

    name: str
    args: tuple[str, ...] = ()

    def __str__(self) -> str:
        return _spell_term(self.name, self.args)


def looks_like_number(name: str) -> bool:
    """As a value, such a name needs quotes."""
    return bool(_REAL.fullmatch(name) or NON_FINITE.fullmatch(name))


def quote(name: str) -> str:
    return "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"


def spell(name: str) -> str:
    """The name, in quotes only if it would not read back otherwise."""
    return name if _BARE_NAME.fullmatch(name) and not _NEGATED.match(name) else quote(name)


def _spell_term(name: str, args: tuple[str, ...]) -> str:
    return f"{spell(name)}({','.join(map(spell, args))})" if args else spell(name)


def excerpt(text: str) -> str:
    """Text as an error message shows it: on one line, and short."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def check_name(name: str) -> str:
    if not name or _UNPRINTABLE.search(name):
        raise PyndrError(f"the name {excerpt(name)} is empty or has a control character")
    if len(name) > MAX_NAME:
        raise PyndrError(f"the name {excerpt(name)} is over the limit of {MAX_NAME:,} characters")
    return name


def unquote(name: str) -> str:
    if name[0] == "'":
        name = re.sub(r"\\(.)|'(')", lambda found: found[1] or found[2], name[1:-1])
    elif name[0] == '"':
        name = re.sub(r"\\(.)", r"\1", name[1:-1])
    return check_name(name)


# Files repeat the same few facts, and the cache also makes their states share them.
@lru_cache(maxsize=1 << 16)
def parse_fact(text: str) -> Fact:
    if plain := _PLAIN_FACT.fullmatch(text):
        return Fact(intern(plain[1]), tuple(map(intern, plain[2].split(","))))
    if _NEGATED.match(text):
        raise PyndrError(f"{excerpt(text)} is negated; a state lists only what is true")
    found = _FACT.fullmatch(text)
    if not found:
        if text.count("(") > 1:
            raise PyndrError(f"cannot read {excerpt(text)}; facts are not nested, as in on(a,b)")
        raise PyndrError(f"cannot read {excerpt(text)}; expected the form on(a,b) or size(a)=2")
    fact = checked_fact(unquote(found[1]), tuple(map(unquote, _NAME.findall(found[2] or ""))))
    return fact if found[3] is None else fact._replace(value=parse_value(found[3], text))


def checked_fact(name: str, args: tuple[str, ...]) -> Fact:
    if not any(map(str.isalnum, check_name(name))):
        raise PyndrError(f"the name {excerpt(name)} has no letter or digit")
    if len(args) > MAX_ARITY:
        raise PyndrError(f"{name} has {len(args):,} arguments, and the limit is {MAX_ARITY}")
    return Fact(name, tuple(map(check_name, args)))


def is_about(fact: Fact, action: Action) -> bool:
    """Whether the fact has arguments, and the action has all of them."""
    return bool(fact.args) and all(arg in action.args for arg in fact.args)


def normal_number(number: float) -> int | float:
    """A finite number's one spelling, which prolog/numbers.pl explains."""
    rounded = float(f"{number:.11e}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def calculate(op: str, left: float, right: float) -> int | float | None:
    """As in prolog/numbers.pl, but `op` may be `/` too. None for an overflow or a division by 0."""
    try:
        if type(left) is type(right) is int and op != "/":
            result: int | float = int(_OPERATIONS[op](left, right))
        else:
            result = exact_number(_OPERATIONS[op](Fraction(repr(left)), Fraction(repr(right))))
        return result if isfinite(result) else None
    except (OverflowError, ZeroDivisionError):
        return None


def exact_number(number: Fraction) -> int | float:
    """A whole number keeps all its digits."""
    return number.numerator if number.denominator == 1 else normal_number(float(number))


def parse_value(written: str, fact: str) -> str | int | float:
    """The value of a function. `fact` is for the message."""
    if _INTEGER.fullmatch(written):
        return int(written)
    if _REAL.fullmatch(check_name(written)):
        if written.lstrip("+-").isdigit():
            raise PyndrError(f"{excerpt(fact)} has an integer over the limit of 100 digits")
        if not isfinite(float(written)):
            raise PyndrError(f"{excerpt(fact)} has a value that is not a finite number")
        return normal_number(float(written))
    return unquote(written) if _NAME.fullmatch(written) else written


@lru_cache(maxsize=1 << 12)
def parse_action(text: str) -> Action:
    name, args, value = parse_fact(text)
    if value is not None:
        raise PyndrError(f"the action {excerpt(text)} has a value; expected the form pickup(a)")
    return Action(name, args)


def split_facts(text: str) -> list[str]:
    """The facts of `on(b,a), on(a,t)`, which may stand in square brackets."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    parts, depth, start = [], 0, 0
    for token in re.finditer(rf"{QUOTED}|[(),]", text):
        depth += (token[0] == "(") - (token[0] == ")")
        if token[0] == "," and depth == 0:
            parts.append(text[start : token.start()].strip())
            start = token.end()
    last = text[start:].strip()
    return [*parts, last] if last else parts
