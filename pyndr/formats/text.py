"""The one place where files become text, and text becomes files."""

import errno
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from pyndr.errors import PyndrError
from pyndr.formats.decoding import MAX_LINE, decode, encoding_of, opening, plain_lines

PathLike = str | os.PathLike[str]

MAX_BYTES = 2 << 30

_CHUNK = 1 << 18
# What stands only between two examples, or in a comment, by the first character of the file.
_SEAMS = {"{": (b'}\n{"', b'}\r\n{"'), "t": (b").\ntransition(", b").\r\ntransition(")}


def source_name(path: PathLike) -> str:
    if not isinstance(path, str | os.PathLike):
        raise PyndrError(f"expected the path of a file, not a {type(path).__name__}")
    name = os.fspath(path)
    return "<stdin>" if name == "-" else name.encode(errors="replace").decode()


def read_text(path: PathLike) -> str:
    """The file, or standard input for `-`, unzipped and decoded, with `\\n` ending each line."""
    source = source_name(path)
    with _reading(path) as file:
        raw = b"".join(_chunks(file, source))
    return decode(raw, source)


def read_pieces(path: PathLike) -> Iterator[tuple[int, str]]:
    """The text of `read_text` in pieces of whole examples, each with the number of lines before it.

    Only UTF-8 files with examples that start on new lines are cut. Any other is one piece.
    """
    source, lines = source_name(path), 0
    with _reading(path) as file:
        for raw in _between_examples(_chunks(file, source)):
            with lines_after(lines):
                text = decode(raw, source)
            yield lines, text
            lines += text.count("\n")


@contextmanager
def lines_after(lines: int) -> Iterator[None]:
    """Turns the line of an error in a piece into its line in the file."""
    try:
        yield
    except PyndrError as error:
        raise PyndrError(error.cause, error.source, error.line and error.line + lines) from None


def _between_examples(chunks: Iterator[bytes]) -> Iterator[bytes]:
    held = [next(chunks, b"")]
    is_utf8 = encoding_of(held[0]) == "utf-8"
    seams = _SEAMS.get(opening(held[0].decode(errors="replace")), ()) if is_utf8 else ()
    for chunk in chunks:
        if seam := next((seam for seam in seams if seam in chunk), None):
            cut = chunk.rindex(seam) + seam.index(b"\n") + 1
            piece = b"".join([*held, chunk[:cut]])
            comment = piece.rfind(b"/*") if b"*" in piece else -1
            if comment < 0 or piece.find(b"*/", comment + 2) >= 0:
                yield piece
                held, chunk = [], chunk[cut:]
        held.append(chunk)
    piece = b"".join(held)
    del held
    yield piece


def read_start(path: PathLike) -> str:
    """Enough of any file, text or not, to tell its format."""
    with _reading(path) as file:
        raw = file.read(1 << 20)
    return plain_lines(raw.decode(encoding_of(raw), "replace"))


@contextmanager
def _reading(path: PathLike) -> Iterator[BinaryIO]:
    source = source_name(path)
    try:
        with ExitStack() as stack:
            file: Any
            if os.fspath(path) != "-":
                file = stack.enter_context(Path(path).open("rb"))
            elif sys.stdin is None:
                raise PyndrError("cannot read it: it is closed", source)
            else:
                file = sys.stdin.buffer
            file = file if hasattr(file, "peek") else io.BufferedReader(file)
            zipped = file.peek(1).startswith(b"\x1f")
            file = stack.enter_context(gzip.open(file)) if zipped else file
            yield file
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise PyndrError(f"the gzip file is damaged: {error}", source) from None
    except OSError as error:
        raise PyndrError(f"cannot read it: {error.strerror}", source) from None


def _chunks(file: BinaryIO, source: str) -> Iterator[bytes]:
    """Stops early at what `decode` is sure to refuse, since a pipe or a zipped file may be vast."""
    size = unbroken = 0
    while chunk := file.read(_CHUNK):
        yield chunk
        if not size:
            is_array = opening(chunk.decode(encoding_of(chunk), "replace")) == "["
        size += len(chunk)
        unbroken = 0 if is_array or b"\n" in chunk or b"\r" in chunk else unbroken + len(chunk)
        if unbroken > 4 * MAX_LINE + _CHUNK:
            return
        if size > MAX_BYTES:
            raise PyndrError(f"the file is over the limit of {MAX_BYTES >> 30} GiB", source)


def check_writable(path: PathLike) -> None:
    """Raises now the error that `write_text` would raise after a long run."""
    with _writing(path):
        target = Path(path)
        if _is_stream(target):
            return
        with _temporary(target.resolve()):
            pass


def write_text(path: PathLike, pieces: Iterable[str]) -> None:
    write_bytes(path, "".join(pieces).encode())


def write_bytes(path: PathLike, content: bytes) -> None:
    """Replaces the file in one step, so a failure leaves the old one whole. `.gz` is zipped."""
    if os.fspath(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        return
    with _writing(path):
        target = Path(path)
        if target.suffix == ".gz":
            content = gzip.compress(content, mtime=0)
        if _is_stream(target):
            target.write_bytes(content)
            return
        target = target.resolve()
        with _temporary(target) as temporary:
            with temporary.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)


def _is_stream(path: Path) -> bool:
    """Devices and pipes, such as /dev/null, are written to and never replaced."""
    return os.fspath(path) == "-" or (path.exists() and not path.is_file() and not path.is_dir())


@contextmanager
def _temporary(target: Path) -> Iterator[Path]:
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    temporary.touch(exist_ok=False)
    try:
        yield temporary
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PyndrError(f"cannot write it: {error.strerror}", source_name(path)) from None
