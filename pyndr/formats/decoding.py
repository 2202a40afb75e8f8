"""From the bytes of a file to its text."""

import codecs
import re

from pyndr.errors import PyndrError
from pyndr.logic.facts import QUOTED

MAX_LINE = 10_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEADING = re.compile(r"(?>(?:[\s\ufeff]+|(?:[%#;]|//)[^\n]*|/\*.*?\*/)*)", re.DOTALL)
_PDDL_COMMENT = re.compile(r"();[^\n]*")
_COMMENT = re.compile(
    rf"({QUOTED})|%[^\n]*|^[ \t]*(?:#|//)[^\n]*|/\*(?s:.*?)(?:\*/|\Z)", re.MULTILINE
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def encoding_of(raw: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if raw.startswith(mark)), None):
        return marked
    if raw[:2].count(0) == 1:
        return "utf-16-le" if raw[0] else "utf-16-be"
    return "utf-8"


def decode(raw: bytes, source: str) -> str:
    """The text, with `\\n` ending each line."""
    encoding = encoding_of(raw)
    try:
        text = plain_lines(raw.decode(encoding))
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
            raise PyndrError(f"the {encoding.upper()} text is damaged", source, line) from None
        text = _despite_code_page(plain_lines(raw.decode(errors="surrogateescape")), source)
    _check_text(text, source)
    _check_lines(text, source)
    return text


def plain_lines(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined keep their byte-order marks, and DOS editors end with Ctrl-Z.
    return text.replace("\n\ufeff", "\n").removeprefix("\ufeff").removesuffix("\x1a")


def opening(text: str, length: int = 1) -> str:
    """What follows the blank lines and comments with which a file of any format may start."""
    start = found.end() if (found := _LEADING.match(text)) else 0
    return text[start : start + length]


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _despite_code_page(text: str, source: str) -> str:
    """A file does not say which code page it is in, but in a comment that does not matter."""
    _check_text(text, source)
    comment = _PDDL_COMMENT if opening(text) == "(" else _COMMENT
    text = comment.sub(lambda found: found[1] or _UNDECODED.sub("?", found[0]), text)
    if found := _UNDECODED.search(text):
        cause = (
            f"the byte 0x{ord(found[0]) & 0xFF:02x} is not UTF-8, and the encoding (a Windows code "
            "page?) cannot be told from the file; save it as UTF-8, such as with "
            "iconv -f cp1252 -t utf-8"
        )
        raise PyndrError(cause, source, line_at(text, found.start()))
    return text


def _check_text(text: str, source: str) -> None:
    if (at := text.find("\0")) >= 0:
        raise PyndrError("this is not a text file: it has a zero byte", source, line_at(text, at))


def _check_lines(text: str, source: str) -> None:
    """A JSON array is often one line, so there the limit is on each example."""
    start = 0
    while len(text) - start > MAX_LINE and opening(text) != "[":
        end = text.rfind("\n", start, start + MAX_LINE + 1)
        if end < 0:
            raise long_line(source, line_at(text, start))
        start = end + 1


def long_line(source: str, line: int) -> PyndrError:
    return PyndrError(f"the line is over the limit of {MAX_LINE:,} characters", source, line)
