"""The cache of compiled Prolog. prolog/compiled.pl fills it and loads from it."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from zlib import crc32


def caching_goal(library: Path, janus: Path, prolog: Sequence[Path]) -> str:
    """What Prolog runs as it starts, before Janus is there to pass it data. It always succeeds.

    `library` and `janus` are folders of sources, and `prolog` are files of SWI-Prolog itself.
    """
    try:
        folder = _private_folder(_digest([library, janus, *prolog]))
        files = [*prolog, janus / "janus.pl", *sorted(library.rglob("*.pl"))]
        stamp = _digest((file, (s := file.stat()).st_size, s.st_ctime_ns) for file in files)
    except (OSError, RuntimeError):  # the latter if the user has no home
        return "true"
    roots = ", ".join(_quoted(f"{root}/") for root in (library, janus))
    keep = f"pyndr_compiled:keep_compiled({_quoted(folder)}, '{stamp}', [{roots}])"
    return f"catch((use_module({_quoted(library / 'compiled.pl')}, []), {keep}), _, true)"


def _private_folder(name: str) -> Path:
    """What is in it gets run, so nobody else may be able to write there."""
    base = Path(os.environ.get("XDG_CACHE_HOME", ""))
    folder = (base if base.is_absolute() else Path.home() / ".cache") / "pyndr" / name
    # Under sudo the home may be another user's, who could not use what root made in it.
    if next(filter(Path.exists, folder.parents)).stat().st_uid not in (os.geteuid(), 0):
        raise PermissionError
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.stat()
    if status.st_uid != os.geteuid() or status.st_mode & 0o022:
        raise PermissionError
    return folder


def _digest(parts: Iterable[object]) -> str:
    return f"{crc32(repr(list(parts)).encode()):08x}"


def _quoted(text: object) -> str:
    """An atom in ASCII, since Prolog does not start if its locale cannot decode an argument."""
    return "'" + "".join(f"\\x{ord(character):x}\\" for character in str(text)) + "'"
