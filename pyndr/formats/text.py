"""The one place where files become text, and text becomes files."""

import codecs
import errno
import gzip
import os
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pyndr.errors import PyndrError

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def source_name(path: PathLike) -> str:
    name = os.fspath(path)
    return "<stdin>" if name == "-" else name.encode(errors="replace").decode()


def read_text(path: PathLike) -> str:
    """The file, or standard input for `-`, unzipped and decoded, with `\\n` ending each line."""
    source = source_name(path)
    try:
        raw = sys.stdin.buffer.read() if os.fspath(path) == "-" else Path(path).read_bytes()
        if raw.startswith(b"\x1f\x8b"):
            raw = gzip.decompress(raw)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise PyndrError(f"the gzip file is damaged: {error}", source) from None
    except OSError as error:
        raise PyndrError(f"cannot read it: {error.strerror}", source) from None
    text = _decode(raw, source).replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = line_at(text, text.index("\0"))
        raise PyndrError("this is not a text file: it has a zero byte", source, line)
    # Files that were joined keep their byte-order marks, and DOS editors end with Ctrl-Z.
    return text.replace("\n\ufeff", "\n").removeprefix("\ufeff").removesuffix("\x1a")


def _decode(raw: bytes, source: str) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:2].count(0) == 1:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = (
            f"the byte 0x{raw[error.start]:02x} is not {encoding.upper()}, and a code page cannot "
            "be told from the file; save it as UTF-8 (such as with iconv -f cp1252 -t utf-8)"
        )
        raise PyndrError(cause, source, line) from None


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def check_writable(path: PathLike) -> None:
    """Raises now the error that `write_text` would raise after a long run."""
    with _writing(path):
        target = Path(path)
        if _is_stream(target):
            return
        with _temporary(target.resolve()):
            pass


def write_text(path: PathLike, pieces: Iterable[str]) -> None:
    """Replaces the file in one step, so a failure leaves the old one whole. `.gz` is zipped."""
    content = "".join(pieces).encode()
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
