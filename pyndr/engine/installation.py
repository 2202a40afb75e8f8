"""Finding the SWI-Prolog that Janus was built against, and starting it.

Left alone, Janus takes its Prolog home from the environment or from the first `swipl` on PATH. If
that belongs to another version, the whole process aborts. So the home is worked out here from the
library that Janus really loads.
"""

import ctypes
import importlib.util
import os
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pyndr.engine import swipl
from pyndr.engine.compiled import caching_goal
from pyndr.errors import PyndrError

OLDEST = 90119  # Janus 1.5.3 calls PL_get_delay_list, which came with 9.1.19

GET_PROLOG = """\
Install SWI-Prolog 9.1.19 or later:
  in a clone of pyndr:  make setup
  macOS:                brew install swi-prolog
  Ubuntu:               sudo apt-add-repository ppa:swi-prolog/stable
                        sudo apt-get install swi-prolog
"""
REBUILD_JANUS = f"""\
With that swipl first on PATH, rebuild Janus:
  {sys.executable} -m pip install --force-reinstall --no-cache-dir janus-swi"""
REINSTALL_WHEEL = f"""\
This SWI-Prolog came in Janus's wheel. Install that again, from the folder of wheels:
  {sys.executable} -m pip install --force-reinstall --no-index --find-links FOLDER janus-swi"""


class Installation(NamedTuple):
    version: int
    library: Path
    home: Path
    bundled: bool = False  # it came in Janus's wheel

    def options(self) -> list[str]:
        """These keep out the user's init.pl, and put Prolog's libraries before the user's own."""
        return [f"--home={self.home}", "-f", "none", "-p", "library=swi(library)"]

    def command(self) -> list[str]:
        """What to run in place of the program swipl."""
        command = [sys.executable, "-I", "-S", swipl.__file__, str(self.library), *self.options()]
        return command if self.edits_lines() else [*command, "-Dreadline=false"]

    def edits_lines(self) -> bool:
        """The wheel leaves GNU Readline to the system, since it is under the GPL."""
        try:
            return not self.bundled or bool(ctypes.CDLL("libreadline.so.8"))
        except OSError:
            return False


class Program(NamedTuple):
    """A `swipl` on PATH."""

    path: Path
    version: int
    home: Path
    library: Path | None


def version_text(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}" if version else "unknown"


def locate() -> Installation:
    """Raises a PyndrError that says how to mend whatever would stop Janus from starting."""
    library, version = _linked_library()
    if version < OLDEST:
        raise _broken(
            f"Janus loads SWI-Prolog {version_text(version)} ({library}), which is too old"
        )
    if home := _bundled_home():
        if not (home / "boot.prc").is_file():
            raise _broken(f"{home / 'boot.prc'} is missing")
        return Installation(version, library, home, bundled=True)
    for home in library.parents[:3]:
        if (home / "boot.prc").is_file():
            return Installation(version, library, home)
    for program in programs():
        same = program.library == library or (not program.library and program.version == version)
        if same and (program.home / "boot.prc").is_file():
            return Installation(version, library, program.home)
    raise _broken(f"the files that belong with {library} (boot.prc and the libraries) are missing")


@cache  # if Ctrl-C cuts short what follows, the Prolog that is running is still our own
def start(installation: Installation, sources: Path) -> None:
    """Starts Prolog for Janus, which takes no options but accepts a Prolog that is running."""
    # pyswip may have loaded another copy of the library, whose functions Janus would then call.
    for loaded in (ctypes.CDLL(None), ctypes.CDLL(str(installation.library))):
        if hasattr(loaded, "PL_is_initialised") and loaded.PL_is_initialised(None, None):
            other = "pyswip" if "pyswip" in sys.modules else "another library"
            raise PyndrError(
                f"{other} has already started SWI-Prolog in this process, and pyndr cannot share "
                f"it. Use pyndr and {other} in separate processes, or use janus_swi in its place."
            )
    janus = _extension().parent
    goal = caching_goal(sources, janus, [installation.library, installation.home / "boot.prc"])
    options = ["-p", f"library={janus}", "-g", goal, "--no-signals"]
    started = swipl.initialise(str(installation.library), [*installation.options(), *options])
    # SWI-Prolog 10 exports its home, but any other swipl that this process runs has its own.
    if "SWI_HOME_DIR" in os.environ:
        os.putenv("SWI_HOME_DIR", os.environ["SWI_HOME_DIR"])
    else:
        os.unsetenv("SWI_HOME_DIR")
    if not started:
        raise _broken(f"SWI-Prolog in {installation.home} does not start")


def _broken(cause: str) -> PyndrError:
    if _bundled_home():
        return PyndrError(f"{cause}.\n{REINSTALL_WHEEL}")
    usable = [program for program in programs() if program.version >= OLDEST]
    if usable:
        remedy = f"SWI-Prolog {version_text(usable[0].version)} at {usable[0].path} would do.\n"
    else:
        found = [f"{p.path} is version {version_text(p.version)}, too old" for p in programs()]
        remedy = f"{'; '.join(found) or 'There is no swipl on PATH'}.\n{GET_PROLOG}"
    return PyndrError(f"{cause}.\n{remedy}{REBUILD_JANUS}")


class _SymbolInfo(ctypes.Structure):
    _fields_ = tuple((name, ctypes.c_char_p) for name in ("file", "base", "symbol", "address"))


def _in_janus(pattern: str) -> Path | None:
    spec = importlib.util.find_spec("janus_swi")
    folders = spec.submodule_search_locations if spec else None
    return next((path for folder in folders or () for path in Path(folder).glob(pattern)), None)


def _bundled_home() -> Path | None:
    """scripts/build_wheels.py puts it there."""
    return _in_janus("swipl")


def _extension() -> Path:
    if extension := _in_janus("_swipl*.so"):
        return extension
    raise _broken("the Python package janus-swi is not installed")


def _linked_library() -> tuple[Path, int]:
    try:
        version_info = ctypes.CDLL(str(_extension())).PL_version_info
    except (OSError, AttributeError) as error:
        cause = f"the SWI-Prolog that Janus was built against is missing or has changed ({error})"
        raise _broken(cause) from None
    info = _SymbolInfo()
    ctypes.CDLL(None).dladdr(ctypes.cast(version_info, ctypes.c_void_p), ctypes.byref(info))
    return Path(os.fsdecode(info.file)).resolve(), int(version_info(1))


def programs() -> list[Program]:
    """Every `swipl` on PATH, in order. This asks each for its settings, so it is slow."""
    import subprocess

    clean = {
        key: value for key, value in os.environ.items() if key not in ("SWI_HOME_DIR", "SWIPL")
    }
    found: dict[Path, Program] = {}
    for path in (Path(folder, "swipl") for folder in os.get_exec_path()):
        if path.resolve() in found or not path.is_file() or not os.access(path, os.X_OK):
            continue
        try:
            command = [str(path), "--dump-runtime-variables"]
            text = subprocess.run(command, capture_output=True, env=clean, timeout=10).stdout
        except (OSError, subprocess.TimeoutExpired):
            text = b""
        pairs = (line.partition("=") for line in os.fsdecode(text).splitlines())
        settings = {key: value.strip('";') for key, _, value in pairs}
        version, library = settings.get("PLVERSION", ""), settings.get("PLLIBSWIPL")
        found[path.resolve()] = Program(
            path,
            int(version) if version.isdigit() else 0,
            Path(settings.get("PLBASE", "")),
            Path(library).resolve() if library else None,
        )
    return list(found.values())
